"""Angles against time or a covariate, with no stroke across the plot at the cut."""

from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.beside.instants import Instants
from .._data.beside.kinds import Kind
from .frame import new_axes, set_date_ticks, set_turn_ticks

DOT_STYLE = {"linestyle": "none", "marker": ".", "color": "0.6", "zorder": 1}


class Curve(NamedTuple):
    #: ascending
    x: Array
    angles: Array
    #: its lower and upper edge, about the angles
    band: tuple[Array, Array] | None


def draw(
    circle: Circle, times: Array, readings: Array, curve: Curve, ax: Any, clock: Kind
) -> Any:
    def shown(seconds: Array) -> Any:
        if not isinstance(clock, Instants):
            return seconds
        if clock.calendar is not None:  # matplotlib knows only the real one
            return seconds / 86400
        return clock.origin.astype("M8[us]") + np.rint(seconds * 1e6).astype("m8[us]")

    ax = draw_readings(circle, shown(times), readings, ax)
    x, angles, band = _broken_at_the_cut(circle, curve)
    _draw_curve(circle, shown(x), angles, band, ax)
    if not isinstance(clock, Instants):
        ax.set_xlabel("time")
    elif clock.calendar is not None:
        ax.set_xlabel(f"days since {clock.model_origin()} ({clock.calendar})")
    else:
        set_date_ticks(ax.xaxis, clock.zone)
    return ax


def draw_readings(circle: Circle, x: Any, readings: Array, ax: Any) -> Any:
    ax = new_axes(None) if ax is None else ax
    size = float(np.clip(100 / np.sqrt(readings.size), 1.5, 6))
    ax.plot(x, circle.wrap(readings), markersize=size, **DOT_STYLE)
    ax.set_ylim(circle.a, circle.b)
    set_turn_ticks(ax.yaxis, circle, circle.a)
    return ax


def _draw_curve(
    circle: Circle, x: Any, angles: Array, band: Array | None, ax: Any
) -> None:
    """Draw what `_broken_at_the_cut` gives. The band may reach round either edge."""
    [line] = ax.plot(x, angles)
    if band is None:
        return
    for shift in -circle.turn, 0, circle.turn:
        low, high = np.clip(band + shift, circle.a, circle.b)
        ax.fill_between(x, low, high, color=line.get_color(), alpha=0.25, linewidth=0)


def _broken_at_the_cut(circle: Circle, curve: Curve) -> tuple[Array, Array, Any]:
    """Lead the line out by one edge and in by the other, with a nan between."""
    x, angles = curve.x, circle.principal(curve.angles)
    rises = circle.offset(angles[1:], angles[:-1])
    before = np.flatnonzero(np.abs(np.diff(angles) - rises) > circle.turn / 2)
    exits = np.where(rises[before] > 0, circle.b, circle.a)
    fractions = np.nan_to_num((exits - angles[before]) / rises[before]).clip(0, 1)

    def with_crossings(values: Array) -> Array:
        between = values[before] + fractions * np.diff(values)[before]
        return np.insert(values, np.repeat(before + 1, 3), np.repeat(between, 3))

    edges = np.column_stack([exits, exits * np.nan, circle.a + circle.b - exits])
    broken = np.insert(angles, np.repeat(before + 1, 3), edges.ravel())
    if curve.band is None:
        return with_crossings(x), broken, None
    reaches = np.array([with_crossings(edge - curve.angles) for edge in curve.band])
    return with_crossings(x), broken, broken + reaches
