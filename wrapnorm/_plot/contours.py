"""Contours of a density on two axes, over the data."""

import numbers
from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array
from .._data.options import Options
from .._data.points import warn_of_order
from .._data.reader import read_rows
from .._data.space import Space
from .._diagnostics.plausibility import warn_if_implausible
from . import window
from .frame import colour_list, new_axes, set_turn_ticks, set_up_polar, shades

DRAWS = 20_000
DOT_STYLE = {"linewidths": 0, "rasterized": True, "zorder": 0.5}
LABEL_BOX = {"color": "white", "alpha": 0.8, "boxstyle": "round,pad=0.1", "lw": 0}
LABEL_STYLE = {"ha": "center", "va": "center", "size": "x-small", "bbox": LABEL_BOX}


class Rows(NamedTuple):
    #: in the user's units, with a row for each axis
    x: Array
    #: with the mean 1
    weights: Array
    names: tuple[Any, ...]


@np.errstate(all="ignore")
def rows_of(data: Any, weights: Any, space: Space) -> Rows:
    if data is None:
        return Rows(np.empty((len(space.axes), 0)), np.empty(0), space.names)
    # As linear values, calms on a positive axis are shown too.
    linear = space._replace(starts=(-np.inf,) * len(space.axes))
    sample = read_rows(data, linear, Options(weights, nan_policy="omit"))
    warn_if_implausible(sample)
    warn_of_order(sample.space.names, space.names)
    names = sample.space.names or space.names
    return Rows(sample.values.copy(), sample.weights * sample.count, names)


@np.errstate(all="ignore")
def draw(
    density: Any,
    space: Space,
    enclosed: Array,
    fill: bool,
    rows: Rows,
    ax: Any,
    options: dict[str, Any],
) -> Any:
    """`density` is a public one, and the probabilities that are `enclosed` descend."""
    levels = density.contour_level(enclosed)
    ax = new_axes(None) if ax is None else ax
    if (is_polar := ax.name == "polar") and space.axes.count(None) != 1:
        raise ValueError("polar axes need one periodic axis and one linear one")
    order = [1, 0] if is_polar and space.axes[0] is None else [0, 1]
    draws = density.rvs(DRAWS, random_state=0)
    is_inside = density.pdf(draws) >= levels[0]
    is_inside |= is_inside.sum() < 10  # a flat density, or a tiny contour
    nodes, points = [], rows.x[order]
    for axis, j, values in zip((ax.xaxis, ax.yaxis), order, points, strict=True):
        shown = axis.get_view_interval() if ax.has_data() else None
        low, high = _limits(space, j, draws[:, j], is_inside, shown, is_polar)
        if circle := space.axes[j]:
            draws[:, j] = low + (draws[:, j] - low) % circle.turn
            values[:] = low + (values - low) % circle.turn
        nodes.append(window.nodes(low, high, draws[:, j]))
    x, y = np.meshgrid(*nodes)
    z = density.pdf(np.stack([x, y], -1)[..., order])
    copies, scale = [0.0], 1.0
    if is_polar and (circle := space.axes[order[0]]):
        copies, scale = set_up_polar(ax, circle)
    dots, style, bands = _styles(ax, levels.size, options)
    size = np.clip(6000 / max(rows.weights.size, 1), 1, 12) * rows.weights
    for shift in copies:
        if points.size:
            ax.scatter(points[0] * scale + shift, points[1], size, **dots, **DOT_STYLE)
        if z.min() < levels[-1] < z.max() and np.all(np.diff(levels) > 0):
            if fill:
                ax.contourf(x * scale + shift, y, z, [*levels, z.max()], colors=bands)
            lines = ax.contour(x * scale + shift, y, z, **{"levels": levels, **style})
            if "levels" not in options:
                _label(ax, lines, enclosed, y.min())
    _frame(ax, space, nodes, rows.names)
    return ax


def _limits(
    space: Space, j: int, draws: Array, is_inside: Any, shown: Any, is_polar: bool
) -> tuple[float, float]:
    """What is `shown` already stays in view."""
    if circle := space.axes[j]:
        if is_polar:
            return circle.a, circle.b
        is_a_turn = shown is not None and np.isclose(np.ptp(shown), circle.turn)
        return (min(shown), max(shown)) if is_a_turn else window.on_turn(circle, draws)
    low, high = window.on_line(space.starts[j], draws, is_inside)
    if is_polar and np.quantile(draws, 0.25) > 0:  # a radius such as a speed
        low = 0
    return (low, high) if shown is None else (min(low, *shown), max(high, *shown))


def _styles(ax: Any, count: int, options: dict[str, Any]) -> tuple[Any, Any, Any]:
    """Return those of the dots and the lines, and the colours of the bands."""
    style = {"linewidths": np.linspace(0.8, 1.8, count), **options}
    label, cmap = style.pop("label", None), style.pop("cmap", None)
    colours = style.pop("color", shades(cmap, count) if cmap else style.get("colors"))
    if colours is not None:
        colours = colour_list(colours)
    dashes = style.get("linestyles")
    if isinstance(dashes, tuple):  # one style is an offset and a pattern
        is_one = isinstance(dashes[0], numbers.Real)
        dashes = style["linestyles"] = [dashes] if is_one else list(dashes)
    # A legend takes no contours, so give it an empty line, which also picks the colour.
    [line] = ax.plot([], [], label=label, color=colours and colours[-1])
    line.set_linestyle((dashes[-1] if isinstance(dashes, list) else dashes) or "-")
    style["colors"] = colours or [line.get_color()]
    dots = {"color": line.get_color(), "alpha": 0.3} if label else {"color": "0.65"}
    return dots, style, shades(cmap, count, line.get_color())


def _label(ax: Any, lines: Any, enclosed: Array, bottom: float) -> None:
    """Name each contour once, on a long line that is clear of the bottom."""
    for i, (segments, p) in enumerate(zip(lines.allsegs, enclosed, strict=True)):
        longest: Any = max(segments, key=lambda s: np.sum(s[:, 1] - bottom), default=[])
        if len(longest):
            place = longest[int((0.15 + 0.3 * i) * len(longest)) % len(longest)]
            ax.text(*place, f"{100 * p:.6g}%", clip_on=True, **LABEL_STYLE)


def _frame(ax: Any, space: Space, nodes: list[Array], names: tuple[Any, ...]) -> None:
    if ax.name == "polar":
        ax.set(ylim=nodes[1][[0, -1]], xlabel=", ".join(map(str, names)))
        return
    for j, (letter, axis) in enumerate({"x": ax.xaxis, "y": ax.yaxis}.items()):
        if circle := space.axes[j]:
            set_turn_ticks(axis, circle, nodes[j][0])
        shown = nodes[j][nodes[j] > 0] if axis.get_scale() == "log" else nodes[j]
        ax.set(**{f"{letter}lim": shown[[0, -1]]})
        if names:
            axis.set_label_text(names[j])
