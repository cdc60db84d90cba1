"""A density over a rose of the data. Only this file needs matplotlib."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._blocks import Array
from .._circle import Circle
from .._input.units import unit_of
from .._sample.reading import read_sample

CURVE_POINTS = 1441
# The curve gets further points at each narrow peak, if there are at most so many.
MOST_PEAKS = 2000
SECTOR_COUNTS = np.array([8, 12, 16, 24, 36, 72])
ROSE_STYLE = {"color": "0.82", "edgecolor": "0.55", "linewidth": 0.5}


def draw(
    pdf: Callable[[Array], Array],
    mu: Array,
    sigma: Array,
    circle: Circle,
    data: ArrayLike | None,
    ax: Any,
) -> Any:
    x = _curve_angles(mu, sigma, circle)
    y, rose = pdf(x), None if data is None else _rose(data, circle)
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError(
                "plot needs matplotlib: install it, or the extra wrapnorm[plot]"
            ) from error
        ax = pyplot.figure().add_subplot(projection="polar")
    (_draw_polar if ax.name == "polar" else _draw_on_line)(ax, circle, x, y, rose)
    # Unlike a fixed limit, this leaves room for a later and higher curve.
    ax.lines[-1].sticky_edges.y.append(0)
    ax.update_datalim([(0, 0)], updatex=False)
    ax.autoscale(axis="y")
    return ax


def _curve_angles(mu: Array, sigma: Array, circle: Circle) -> Array:
    a, b, turn = circle
    narrow = sigma < 4 * turn / CURVE_POINTS
    mu, sigma = mu[narrow][:MOST_PEAKS, None], sigma[narrow][:MOST_PEAKS, None]
    at_peaks = circle.wrap(circle.offset(mu, 0.0) + sigma * np.linspace(-6, 6, 49))
    return np.union1d(np.linspace(a, b, CURVE_POINTS), at_peaks)


def _rose(data: ArrayLike, circle: Circle) -> tuple[Array, Array]:
    """Return the sectors' edges, over one turn from a or just below, and densities."""
    with np.errstate(all="ignore"):
        sample = read_sample(data, circle, None, None, "omit")
    positions, weights, turn = sample.atoms
    counts, edge = SECTOR_COUNTS, circle.a
    if sample.step and (steps := round(turn / sample.step)) < 10 * SECTOR_COUNTS[-1]:
        # Whole steps in each sector, so that all hold equally many possible values.
        counts = np.array([n for n in range(4, steps + 1) if steps % n == 0])
        edge = positions[weights.argmax()] - turn / steps / 2
    count = int(counts[np.abs(np.log(counts / min(2 * sample.size**0.5, 48))).argmin()])
    width = turn / count
    edge = circle.a - (circle.a - edge) % width
    sectors = np.floor((positions - edge) / width).astype(np.intp) % count
    return edge + width * np.arange(count + 1), np.bincount(
        sectors, weights, count
    ) / width


def _draw_on_line(
    ax: Any, circle: Circle, x: Array, y: Array, rose: tuple[Array, Array] | None
) -> None:
    if rose is not None:
        edges, heights = rose
        # The first sector may straddle the cut, and so shows at both ends.
        lefts = np.clip(edges, circle.a, circle.b)
        widths = np.diff(lefts, append=circle.b)
        ax.bar(
            lefts, np.append(heights, heights[0]), widths, align="edge", **ROSE_STYLE
        )
    ax.plot(x, y)
    ax.set(xlim=(circle.a, circle.b), ylabel="density")


def _draw_polar(
    ax: Any, circle: Circle, x: Array, y: Array, rose: tuple[Array, Array] | None
) -> None:
    """The radius is the root of the density, so that areas are true to probability."""
    unit = unit_of(circle.turn)
    is_axial = unit is not None and round(circle.turn) in (3, 180)
    copies = [0, math.pi] if is_axial else [0]
    to_theta = math.tau / len(copies) / circle.turn
    if rose is not None:
        edges, heights = rose
        for shift in copies:
            lefts, widths = edges[:-1] * to_theta + shift, np.diff(edges) * to_theta
            ax.bar(lefts, np.sqrt(heights), widths, align="edge", **ROSE_STYLE)
    ax.plot(
        np.concatenate([x * to_theta + shift for shift in copies]),
        np.tile(np.sqrt(y), len(copies)),
    )
    if unit in ("degree", "hour"):
        ax.set(theta_offset=math.pi / 2, theta_direction=-1)
    thetas = np.arange(8) * (math.tau / 8)
    ticks = thetas / to_theta if is_axial else circle.principal(thetas / to_theta)
    ax.set_xticks(thetas, [_label(tick, unit) for tick in ticks])
    ax.tick_params(axis="x", pad=8)
    ax.set_yticks([])


def _label(tick: float, unit: str | None) -> str:
    if unit == "radian":
        return (
            f"{round(tick / math.pi, 6):g}π".replace("1π", "π")
            if abs(tick) > 1e-9
            else "0"
        )
    return {
        "degree": f"{tick:g}°",
        "hour": f"{tick % 24:02.0f}:00",
        None: f"{tick:.4g}",
    }[unit]
