"""matplotlib axes that are labelled for a turn. Only this file imports matplotlib."""

import math
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.units import unit_of

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30]) / 365


def new_axes(projection: str | None) -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "plot needs matplotlib: install it, or the extra wrapnorm[plot]"
        ) from error
    return pyplot.figure().add_subplot(projection=projection)


def calendar_ticks(circle: Circle) -> tuple[Array, list[str]] | None:
    """Return where each weekday or month starts, and its name, on a turn of days."""
    if unit_of(circle.turn) != "day":
        return None
    if circle.turn < 8:
        return circle.a + np.arange(7.0), WEEKDAYS
    return circle.a + circle.turn * MONTH_STARTS, MONTHS.split()


def set_up_polar(ax: Any, circle: Circle) -> tuple[list[float], float]:
    """Return the shift of each copy of the turn, and the factor from x to theta."""
    unit = unit_of(circle.turn)
    is_axial = unit is not None and round(circle.turn) in (3, 180)
    copies = [0, math.pi] if is_axial else [0.0]
    to_theta = math.tau / len(copies) / circle.turn
    if calendar := calendar_ticks(circle):
        ax.set(theta_offset=math.pi / 2 + circle.a * to_theta, theta_direction=-1)
        ax.set_xticks(calendar[0] * to_theta % math.tau, calendar[1])
    else:
        if unit in ("degree", "hour"):
            ax.set(theta_offset=math.pi / 2, theta_direction=-1)
        thetas = np.arange(8) * (math.tau / 8)
        ticks = thetas / to_theta if is_axial else circle.principal(thetas / to_theta)
        ax.set_xticks(thetas, [_label(tick, unit) for tick in ticks])
    ax.tick_params(axis="x", pad=8)
    return copies, to_theta


def _label(tick: float, unit: str | None) -> str:
    if unit == "radian":
        in_pi = f"{round(tick / math.pi, 6):g}π".replace("1π", "π")
        return in_pi if abs(tick) > 1e-9 else "0"
    if unit == "hour":
        return f"{tick % 24:02.0f}:00"
    return f"{tick:g}°" if unit == "degree" else f"{tick:.4g}"
