"""Contours of a density on two axes, over the data."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle, principal
from .._data.reader import Options, read_rows
from .._data.space import Space
from .._mixture.density_nd import Mixture
from .frame import calendar_ticks, new_axes, set_up_polar

ENCLOSED = np.array([0.95, 0.8, 0.5])
# The levels are quantiles of the density at so many seeded draws, so good to 0.3%.
DRAWS = 50_000
EVEN_NODES, QUANTILE_NODES = 241, 81
DOT_STYLE = {"color": "0.6", "linewidths": 0, "rasterized": True}


@np.errstate(all="ignore")
def draw(
    density: Mixture,
    space: Space,
    data: Any,
    weights: Any,
    ax: Any,
    options: dict[str, Any],
) -> Any:
    axes, names = space.axes, space.names
    if len(axes) != 2:
        raise ValueError(
            f"plot draws two axes, not {len(axes)}; choose them with marginal"
        )
    if np.isnan(density.weights[0]):
        raise ValueError("plot needs valid parameters, but these are nan")
    points, areas = np.empty((2, 0)), np.empty(0)
    if data is not None:
        sample = read_rows(data, space, Options(weights, nan_policy="omit"))
        points, names = principal(axes, sample.values), sample.space.names or names
        areas = sample.weights * sample.count
    draws = density.draw(DRAWS, np.random.default_rng(0))
    levels = np.unique(np.quantile(density.pdf(draws), 1 - ENCLOSED))
    nodes = list(map(_nodes, axes, draws, points))
    x, y = np.meshgrid(*nodes)
    densities = density.pdf(np.array([x.ravel(), y.ravel()])).reshape(x.shape)
    ax = new_axes(None) if ax is None else ax
    if "color" in options:
        options["colors"] = options.pop("color")
    label, copies = options.pop("label", None), [0.0]
    if ax.name == "polar":
        if (axes[0] is None) == (axes[1] is None):
            raise ValueError("polar axes need one periodic axis and one linear one")
        if axes[0] is None:
            x, y, points, axes, names = y, x, points[::-1], axes[::-1], names[::-1]
        copies, to_theta = set_up_polar(ax, axes[0])  # type: ignore[arg-type]
        x, points = x * to_theta, points * [[to_theta], [1]]
    for shift in copies:
        size = np.clip(6000 / max(points.shape[1], 1), 1, 12)
        if points.size:
            ax.scatter(points[0] + shift, points[1], size * areas, **DOT_STYLE)
        if np.ptp(densities) > 1e-12 * densities.max():
            contours = ax.contour(
                x + shift, y, densities, **{"levels": levels, "colors": "C0", **options}
            )
            if (
                label is not None
            ):  # a legend takes no contours, so give it an empty line
                ax.plot([], [], color=contours.get_edgecolor()[0], label=label)
                label = None
    if ax.name == "polar":
        is_positive = np.quantile(y, 0.25) > 0 and not (points[1] < 0).any()
        ax.set_ylim(0 if is_positive else y.min(), y.max())
        ax.set_xlabel(", ".join(map(str, names)))
        return ax
    for axis, circle, along, name in zip(
        "xy", axes, nodes, names or ("", ""), strict=True
    ):
        ax.set(**{f"{axis}lim": along[[0, -1]]})
        if name != "":
            ax.set(**{f"{axis}label": name})
        if circle and (calendar := calendar_ticks(circle)):
            getattr(ax, f"set_{axis}ticks")(*calendar)
    return ax


def _nodes(circle: Circle | None, draws: Array, data: Array) -> Array:
    """Cover the turn or the draws evenly, and more closely where the draws crowd."""
    crowded = np.quantile(draws, np.linspace(0, 1, QUANTILE_NODES))
    if circle is None:
        low, high = np.quantile(draws, [0.0005, 0.9995])
        low, high = data.min(initial=low), data.max(initial=high)
        low, high = low - (high - low) / 20, high + (high - low) / 20
    else:
        low, high = circle.a, circle.b
    return np.union1d(np.linspace(low, high, EVEN_NODES), np.clip(crowded, low, high))
