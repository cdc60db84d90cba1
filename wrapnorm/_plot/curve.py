"""A density over a rose of the data."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.options import Options
from .._data.reader import read_sample
from .._diagnostics import rounding
from .._diagnostics.plausibility import warn_if_implausible
from .._mixture.density import Components
from .contours import Rows
from .frame import calendar_ticks, new_axes, set_up_polar

Pair = tuple[Array, Array]

CURVE_POINTS = 1441
# The curve gets further points at each narrow peak, if there are at most so many.
MOST_PEAKS = 2000
SECTOR_COUNTS = np.array([8, 12, 16, 24, 36, 72])
ROSE_STYLE = {"color": "0.82", "edgecolor": "0.55", "linewidth": 0.5, "align": "edge"}


def draw(
    x: Array, curves: list[Array], circle: Circle, rose: Any, ax: Any, options: Any
) -> Any:
    """The curves are the density, and then the two edges of any band."""
    ax = new_axes("polar") if ax is None else ax
    drawn, style = len(ax.patches), _draw_polar if ax.name == "polar" else _draw_on_line
    x, (y, *band) = style(ax, circle, x, np.maximum(curves, 0), rose)
    return _draw_curve(ax, x, y, band, drawn, options)


def draw_line(x: Array, curves: list[Array], rows: Rows, ax: Any, options: Any) -> Any:
    """Do the same on a linear or positive axis, over a histogram."""
    ax = new_axes(None) if ax is None else ax
    drawn, (y, *band) = len(ax.patches), np.maximum(curves, 0)
    if (values := rows.x[0]).size:
        edges = _bins(values, x[0], x[-1])
        counts = np.histogram(values, edges, weights=rows.weights)[0] / values.size
        ax.bar(edges[:-1], counts / np.diff(edges), np.diff(edges), **ROSE_STYLE)
    ax.set(xlabel="".join(map(str, rows.names)), ylabel="density")
    return _draw_curve(ax, x, y, band, drawn, options)


def _bins(values: Array, low: float, high: float) -> Array:
    """Rounded values get whole steps in each bin."""
    width = (high - low) / min(2 * values.size**0.5, 40)
    step = min(np.diff(np.unique(values)), default=width)
    step = step if step < 4 * width else width
    width = step * np.ceil(width / step)
    return np.arange(low - (low - values[0] + step / 2) % width, high + width, width)


def on_line(ppf: Any) -> Array:
    """Return where to draw the curve, leaving out far tails."""
    crowded = ppf(np.linspace(0.001, 0.999, 250))
    low, high = crowded[[5, -6]]
    crowded = crowded.clip(low - (high - low) / 2, high + (high - low) / 2)
    return np.union1d(crowded, np.linspace(crowded[0], crowded[-1], 400))


def _draw_curve(ax: Any, x: Any, y: Any, band: Any, drawn: int, options: Any) -> Any:
    """The patches after those `drawn` are the bars of this curve's data."""
    [curve] = ax.plot(x, y, **options)
    if band:
        ax.fill_between(x, *band, color=curve.get_color(), alpha=0.25, linewidth=0)
    if options.keys() & {"label", "color", "c"}:  # one group among several
        for bar in ax.patches[drawn:]:
            bar.set(color=curve.get_color(), alpha=0.2)
    # Unlike a fixed limit, this leaves room for a later and higher curve.
    curve.sticky_edges.y.append(0)
    ax.update_datalim([(0, 0)], updatex=False)
    ax.autoscale(axis="y")
    return ax


def angles(mixture: Components) -> Array:
    """Return where to draw the curve."""
    a, b, turn = circle = mixture.circle
    narrow = np.flatnonzero(mixture.sigma < 4 * turn / CURVE_POINTS)[:MOST_PEAKS, None]
    mu, sigma = circle.offset(mixture.mu[narrow], 0.0), mixture.sigma[narrow]
    at_peaks = circle.wrap(mu + sigma * np.linspace(-6, 6, 49))
    return np.union1d(np.linspace(a, b, CURVE_POINTS), at_peaks)


def rose_of(data: Any, given: Any, circle: Circle) -> Pair | None:
    """Return the sectors' edges, over one turn from a or just below, and densities."""
    if data is None:
        return None
    with np.errstate(all="ignore"):
        sample = read_sample(data, circle, Options(given, nan_policy="omit"))
        warn_if_implausible(sample)
    [column] = sample.columns
    positions, weights, turn = column.atoms
    counts, edge, step = SECTOR_COUNTS, circle.a, rounding.step(column)
    if step and (steps := round(turn / step)) < 10 * SECTOR_COUNTS[-1]:
        # Whole steps in each sector, so that all hold equally many possible values.
        counts = np.array([n for n in range(4, steps + 1) if steps % n == 0])
        edge = positions[weights.argmax()] - turn / steps / 2
    ideal = min(2 * sample.size**0.5, 48)
    count = int(counts[np.abs(np.log(counts / ideal)).argmin()])
    width = turn / count
    edge = circle.a - (circle.a - edge) % width
    sectors = np.floor((positions - edge) / width).astype(np.intp) % count
    densities = np.bincount(sectors, weights, count) / width
    return edge + width * np.arange(count + 1), densities


def _draw_on_line(ax: Any, circle: Circle, x: Array, y: Array, rose: Any) -> Pair:
    """Draw the rose and the axes, and return the curve."""
    if rose is not None:
        edges, densities = rose
        # The first sector may straddle the cut, and so shows at both ends.
        lefts = np.clip(edges, circle.a, circle.b)
        widths = np.diff(lefts, append=circle.b)
        ax.bar(lefts, np.resize(densities, lefts.size), widths, **ROSE_STYLE)
    ax.set(xlim=(circle.a, circle.b), ylabel="density")
    if calendar := calendar_ticks(circle):
        ax.set_xticks(*calendar)
    return x, y


def _draw_polar(ax: Any, circle: Circle, x: Array, y: Array, rose: Any) -> Pair:
    """The radius is the root of the density, so that areas are true to probability."""
    copies, to_theta = set_up_polar(ax, circle)
    if rose is not None:
        edges, densities = rose
        for shift in copies:
            lefts, widths = edges[:-1] * to_theta + shift, np.diff(edges) * to_theta
            ax.bar(lefts, np.sqrt(densities), widths, **ROSE_STYLE)
    ax.set_yticks([])
    thetas = np.concatenate([x * to_theta + shift for shift in copies])
    return thetas, np.tile(np.sqrt(y), len(copies))
