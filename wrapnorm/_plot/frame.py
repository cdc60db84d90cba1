"""matplotlib axes that are labelled for a turn. Only this file imports matplotlib."""

import datetime
import math
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.units import unit_of

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
MULTIPLES_OF_PI = {0.0: "0", 1.0: "π", -1.0: "-π"}
MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30]) / 365
#: Into how many parts ticks may cut each turn. From the last on, any round number does.
PARTS_OF_A_TURN: dict[str | None, tuple[int, ...]] = {
    "degree": (2, 4, 8, 12, 24, 36, 72, 180),
    "hour": (2, 4, 8, 12, 24, 48, 96, 144, 288, 720, 1440, 2880),
    "radian": (2, 4, 8, 16, 32),
}
#: The unit that those finer ticks are labelled in.
FINE_UNITS: dict[str | None, str] = {"degree": "degree"}
# In the font's size.
LETTER_WIDTH, LINE_HEIGHT = 0.62, 1.2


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


def colour_list(colours: Any) -> list[Any]:
    from matplotlib.colors import to_rgba_array

    return [tuple(colour) for colour in to_rgba_array(colours)]


def shades(cmap: Any, count: int, colour: Any = None) -> list[Any]:
    """Return a colour for each band between contours, from the outermost inward."""
    from matplotlib import colors, pyplot

    if cmap is not None:
        return list(pyplot.get_cmap(cmap)(np.linspace(0.3, 0.9, count)))
    return [colors.to_rgba(colour, alpha) for alpha in np.linspace(0.15, 0.6, count)]


def set_turn_ticks(axis: Any, circle: Circle, start: float) -> None:
    """Label an ordinary axis that shows one turn from this start."""
    if calendar := calendar_ticks(circle):
        axis.set_ticks(start + (calendar[0] - start) % circle.turn, calendar[1])
    elif unit := unit_of(circle.turn):
        ticks = start + circle.turn * np.arange(9) / 8
        values = ticks if start == circle.a else circle.principal(ticks)
        axis.set_ticks(ticks, [_label(value, unit) for value in values])


def set_angle_ticks(axis: Any, circle: Circle) -> None:
    """Label an ordinary axis that shows part of a turn, in the turn's own values."""
    from matplotlib import ticker

    (low, high), unit = axis.get_view_interval(), unit_of(circle.turn)
    room = int(np.clip(axis.get_tick_space(), 3, 8))
    if (calendar := calendar_ticks(circle)) and high - low > circle.turn / 3:
        ticks = low + (calendar[0] - low) % circle.turn
        shown = np.argsort(ticks)[: np.count_nonzero(ticks <= high)]
        shown = shown[:: math.ceil(shown.size / room)]
        axis.set_ticks(ticks[shown], [calendar[1][j] for j in shown])
        return

    # Ticks at a whole fraction of the turn keep their places beyond its ends.
    parts = PARTS_OF_A_TURN.get(unit, ())
    fitting = [count for count in parts if (high - low) / circle.turn * count <= room]
    if fitting and fitting[-1] != parts[-1]:
        step, decimals = circle.turn / fitting[-1], 9
        ticks = step * np.arange(math.ceil(low / step - 1e-9), high / step + 1e-9)
    else:
        ticks = ticker.MaxNLocator(room, steps=[1, 2, 5, 10]).tick_values(low, high)
        decimals = max(math.ceil(-math.log10(ticks[1] - ticks[0]) - 1e-9), 0)
        ticks, unit = ticks[(low <= ticks) & (ticks <= high)], FINE_UNITS.get(unit)
    is_inside = (circle.a <= ticks) & (high <= circle.b)
    values = np.where(is_inside, ticks, circle.principal(ticks))
    axis.set_ticks(ticks, [_label(round(x, decimals), unit, 12) for x in values])


def set_date_ticks(axis: Any, zone: datetime.tzinfo | None) -> None:
    """Label an axis of dates in UTC briefly, in this zone, and as thinly as fits."""
    from matplotlib import dates

    zone, room = zone or datetime.UTC, int(np.clip(axis.get_tick_space(), 5, 9))
    locator = dates.AutoDateLocator(zone, minticks=2, maxticks=room)
    axis.set_major_locator(locator)
    axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))


def set_level_ticks(ax: Any, names: list[str]) -> None:
    """Label the levels at 0, 1 and so on: upright if they would touch, and if need be
    only some.
    """
    # matplotlib reckons the room in ticks of three times the font's size.
    room = 3 * max(ax.xaxis.get_tick_space(), 1)
    is_crowded = LETTER_WIDTH * (1 + max(map(len, names))) * len(names) > room
    every = math.ceil(LINE_HEIGHT * len(names) / room)
    ax.set_xticks(range(len(names))[::every], names[::every], rotation=90 * is_crowded)
    ax.set_xlim(-0.5, len(names) - 0.5)


def set_up_polar(ax: Any, circle: Circle) -> tuple[list[float], float]:
    """Return the shift of each copy of the turn, and the factor from x to theta."""
    unit = unit_of(circle.turn)
    is_axial = unit is not None and round(circle.turn) in (3, 180)
    copies = [0, math.pi] if is_axial else [0.0]
    to_theta = math.tau / len(copies) / circle.turn
    if calendar := calendar_ticks(circle):
        ax.set(theta_offset=math.pi / 2 + circle.a * to_theta, theta_direction=-1)
        thetas, labels = calendar[0] * to_theta, calendar[1]
    else:
        if unit in ("degree", "hour"):
            ax.set(theta_offset=math.pi / 2, theta_direction=-1)
        thetas = np.linspace(0, math.tau, 8, endpoint=False)
        ticks = thetas / to_theta if is_axial else circle.principal(thetas / to_theta)
        labels = [_label(tick, unit) for tick in ticks]
    # A tick outside the user's sector would widen it.
    low, high = sorted(ax.get_xlim())
    thetas = low + np.maximum((thetas - low + 1e-9) % math.tau - 1e-9, 0)
    shown = np.flatnonzero(thetas <= high + 1e-9)
    ax.set_xticks(np.minimum(thetas[shown], high), [labels[i] for i in shown])
    ax.tick_params(axis="x", pad=8)
    return copies, to_theta


def _label(tick: float, unit: str | None, digits: int = 4) -> str:
    if unit == "radian":
        multiple = round(tick / math.pi, 6)
        return MULTIPLES_OF_PI.get(multiple, f"{multiple:g}π")
    if unit == "hour":
        hours, minutes = divmod(round(60 * tick) % 1440, 60)
        return f"{hours:02}:{minutes:02}"
    return f"{tick:.{digits}g}" + "°" * (unit == "degree")
