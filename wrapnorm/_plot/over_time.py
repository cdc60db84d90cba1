"""Angles against time or a covariate, with no stroke across the plot at its edges."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array, Mask
from .._circle import Circle
from .._data.beside.instants import Instants
from .._data.beside.kinds import Kind
from .frame import new_axes, set_angle_ticks, set_date_ticks

DOT_STYLE = {"linestyle": "none", "marker": ".", "color": "0.6", "zorder": 1}
MARK_STYLES = {
    "outlier": {"marker": "x", "color": "C3"},
    "guess": {"marker": "x", "color": "C3"},
    "stale": {"marker": "_", "color": "C1"},
    "flipped": {"marker": "+", "color": "C4"},
}
# Above the axes, where it hides nothing.
LEGEND_STYLE = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
LEGEND_STYLE |= {
    "frameon": False,
    "fontsize": "small",
    "handletextpad": 0,
    "columnspacing": 0.5,
}
# The view zooms in if what matters spans under this fraction of the turn. It then
# leaves this fraction of that span free on each side.
NARROW, MARGIN = 0.6, 0.12
SECONDS_A_DAY = 86400


class Dots(NamedTuple):
    x: Array
    #: nan where there is none
    angles: Array
    #: which of them are marked, by the names in MARK_STYLES
    marks: dict[str, Mask]

    @property
    def is_plain(self) -> Mask:
        return ~np.any([np.isnan(self.angles), *self.marks.values()], axis=0)


class Curve(NamedTuple):
    #: ascending
    x: Array
    angles: Array
    #: its lower and upper edge, about the angles
    band: tuple[Array, Array] | None


class View(NamedTuple):
    """The part of the angle's axis that is shown."""

    #: the turn that is centred on the data, to which all angles are moved
    window: Circle
    low: float
    high: float

    @classmethod
    def of(cls, circle: Circle, dots: Dots, curve: Curve) -> "View":
        """Return one of the line, the plain dots, and most of the band."""
        angles = np.sort(
            circle.principal(np.append(dots.angles[dots.is_plain], curve.angles))
        )
        gaps = np.diff(angles, append=angles[0] + circle.turn)
        span = circle.turn - gaps.max()
        if span < NARROW * circle.turn:
            centre = angles[gaps.argmax()] - span / 2
        else:  # centre it on the nearest eighth to their mean, if they have one
            mean = np.exp(1j * (angles - circle.a) / circle.radian).mean()
            eighths = round(np.angle(mean) * 4 / np.pi) if abs(mean) > 0.2 else 4
            centre, span = circle.a + circle.turn * eighths / 8, circle.turn
        centre = float(circle.principal(centre))

        if curve.band is not None:
            span += np.median(curve.band[1] - curve.band[0]) / 2
        half = min(span * (0.5 + MARGIN) or circle.turn / 100, circle.turn / 2)
        window = Circle(centre - circle.turn / 2, centre + circle.turn / 2, circle.turn)
        return cls(window, centre - half, centre + half)


def draw(circle: Circle, dots: Dots, curve: Curve, kind: Kind, ax: Any) -> Any:
    """`kind` says what the x values stand for."""
    view = View.of(circle, dots, curve)
    dots = dots._replace(x=_shown(dots.x, kind))
    ax = draw_dots(circle, view, dots, ax)
    x, angles, band = _broken_at_the_cut(view.window, curve)
    _draw_curve(view.window, _shown(x, kind), angles, band, ax)
    draw_marks(view, dots, ax)
    if not isinstance(kind, Instants):
        ax.set_xlabel("time")
    elif kind.calendar is not None:
        ax.set_xlabel(f"days since {kind.model_origin()} ({kind.calendar})")
    else:
        set_date_ticks(ax.xaxis, kind.zone)
    return ax


def _shown(seconds: Array, kind: Kind) -> NDArray[Any]:
    if not isinstance(kind, Instants):
        return seconds
    if kind.calendar is not None:  # matplotlib knows only the real one
        return seconds / SECONDS_A_DAY
    return kind.origin.astype("M8[us]") + np.rint(seconds * 1e6).astype("m8[us]")


def _dot_size(dots: Dots) -> float:
    return float(np.clip(100 / np.sqrt(dots.angles.size), 1.5, 6))


def draw_dots(circle: Circle, view: View, dots: Dots, ax: Any) -> Any:
    """Draw those that have no mark, and set up the angle's axis."""
    ax = new_axes(None) if ax is None else ax
    angles = np.where(dots.is_plain, view.window.wrap(dots.angles), np.nan)
    ax.plot(dots.x, angles, markersize=_dot_size(dots), **DOT_STYLE)
    ax.set_ylim(view.low, view.high)
    set_angle_ticks(ax.yaxis, circle)
    return ax


def draw_marks(view: View, dots: Dots, ax: Any) -> None:
    """Draw the marked dots, with a legend. One that lies outside stands at the edge."""
    inset = (view.high - view.low) / 50
    angles = view.window.wrap(dots.angles).clip(view.low + inset, view.high - inset)
    style = {"linestyle": "none", "markersize": max(_dot_size(dots), 3), "zorder": 1.5}
    lines = [
        ax.plot(
            dots.x[x],
            angles[x],
            label=name,
            **style,
            **MARK_STYLES[name],
        )[0]
        for name, x in dots.marks.items()
        if x.any()
    ]
    if lines:
        ax.legend(handles=lines, ncols=len(lines), **LEGEND_STYLE)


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
