"""Ends, parameters and points as users pass them, and results in SciPy's shapes."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._blocks import Array, Function, Result, blockwise, slices
from ..._circle import Axes, Circle
from ..._data.containers import keep_masks
from ..._data.numbers import doubles
from ..._data.points import coordinates, warn_of_order
from ..._data.space import Space
from ..._data.units import stated_unit
from ..._data.values import numbers, read
from ..._normal.normal_nd import check_covariance

# Coordinates in one block. A kernel density takes longer ones, to fill its tiles.
BLOCK_ENTRIES, LONG_BLOCK_ENTRIES = 2**15, 2**18
FEWEST_POINTS = 256
# Of the correlation matrix: the asymmetry that is put down to rounding, in doubles.
ASYMMETRY = 1e-7


def read_ends(a: Any, b: Any) -> tuple[Space, bool]:
    """Return the axes, and whether the one of them stands for any number."""
    lows, highs = doubles(a), doubles(b)
    sizes = {x.size for x in (lows, highs) if x.ndim}
    if max(lows.ndim, highs.ndim) > 1 or len(sizes) > 1 or 0 in sizes:
        raise ValueError(
            "a and b must each be one number, or list one for each axis, not have the "
            f"shapes {lows.shape} and {highs.shape}"
        )
    axes, starts = [], []
    for low, high in np.broadcast(lows, highs):
        if low == -math.inf and math.isfinite(high):
            raise ValueError(
                f"an axis from {low} to {high} is half a line that has no start. A "
                "positive axis runs from a to inf, so change the quantity's sign"
            )
        is_line = low < high == math.inf
        axes.append(None if is_line else Circle.between(float(low), float(high)))
        starts.append(float(low))
    return Space(tuple(axes), tuple(starts), (None,) * len(axes)), not sizes


def read_mu(mu: Any, space: Space) -> tuple[Array, Space]:
    """Return the coordinates along the last dimension, and the space with any units."""
    readings = coordinates(mu, purposes := space.purposes(in_model=True), "mu")
    columns = [np.ma.filled(x.values.astype(float), np.nan) for x in readings]
    if not np.isfinite(columns).all():
        raise ValueError("mu must be finite")
    return np.stack(columns, -1), space.with_units(purposes)


@np.errstate(all="ignore")
def one_point(values: list[Any], space: Space) -> Array:
    """Return the model's coordinates for one value on each axis."""
    readings = [x.values for x in map(read, values, space.purposes())]
    x = np.ma.hstack([[], *map(np.ma.ravel, readings)]).filled(np.nan)
    if x.size != len(values) or not np.isfinite(space.to_model(x)).all():
        raise ValueError(
            "each given value must be one finite number, and above a on a positive "
            f"axis, not {values}"
        )
    return x


def covariance_values(cov: Any) -> Array:
    if stated_unit(cov) is not None:
        raise TypeError("cov must be plain numbers, in the squares of the axes' units")
    # scipy.stats.Covariance has this attribute.
    values = numbers(1 if cov is None else getattr(cov, "covariance", cov))
    is_float = values.dtype.kind == "f"  # its precision says how symmetric it can be
    return np.ma.filled(values if is_float else values.astype(float), np.nan)


def read_cov(values: Array, axes: Axes) -> Array:
    """Return a checked matrix, or only its diagonal if that is all there is."""
    dim, asymmetry = len(axes), max(ASYMMETRY, 32 * float(np.finfo(values.dtype).eps))
    if values.shape not in ((), (dim,), (dim, dim)):
        raise ValueError(
            f"cov has the shape {values.shape}, but on {dim} axes it must be a scalar, "
            f"a diagonal of {dim}, or a {dim} by {dim} matrix"
        )
    count = np.count_nonzero
    if values.ndim == 2 and count(values) == count(values.diagonal()):
        values = values.diagonal()
    values = np.full(values.shape or dim, values, float)
    check_covariance(values, axes, asymmetry)
    return values if values.ndim == 1 else np.where(np.tri(dim), values, values.T)


def at_points(
    at: Function, x: Any, space: Space, width: int | None, far: float, entries: int
) -> Result:
    """Evaluate a function of the model's coordinates, which gives `width` rows.

    A point with a nan or an infinite angle gives nan, and one at the end of a line
    gives `far`. Without a width the result is squeezed, as SciPy's is.
    """
    axes = space.axes
    readings = coordinates(x, space.purposes(), "x", space.names)
    columns = [reading.values for reading in readings]
    shape, size = columns[0].shape, columns[0].size
    plain = [np.asarray(column) for column in columns]
    flat = [c.reshape(-1) if c.ndim < 2 or c.flags["C"] else c.flat for c in plain]
    result = np.empty((size, width or 1))
    is_periodic = np.array([circle is not None for circle in axes])
    with np.errstate(all="ignore"):
        # Very many axes need some points in a block, to pay for the loop over them.
        entries = max(entries, FEWEST_POINTS * len(axes))
        for part in slices(size, entries // max(len(axes), width or 1)):
            block = space.to_model(np.stack([c[part] for c in flat], dtype=float))
            if np.isfinite(block).all():
                result[part] = np.atleast_2d(at(block)).T
                continue
            is_finite = np.isfinite(block)
            values = np.atleast_2d(at(np.where(is_finite, block, 0)))
            values[:, ~is_finite.all(axis=0)] = far
            is_bad = np.isnan(block).any(axis=0) | ~is_finite[is_periodic].all(axis=0)
            values[:, is_bad] = np.nan
            result[part] = values.T
    shaped = result.reshape(*shape, width or 1)
    if any(map(np.ma.isMaskedArray, columns)):
        mask = np.any([np.ma.getmaskarray(column) for column in columns], axis=0)
        shaped = np.ma.MaskedArray(shaped, np.repeat(mask[..., None], width or 1, -1))
    return shaped if width else shaped.squeeze()[()]


@np.errstate(all="ignore")
def on_line(x: Any, space: Space) -> Array:
    """Return the model's coordinate for values on one axis, with any mask."""
    values = read(x, *space.purposes()).values
    return keep_masks(lambda x: space.to_model(np.array([x], float))[0], values)


@np.errstate(all="ignore")
def at_boxes(function: Callable[..., Array], start: Any, end: Any, space: Space) -> Any:
    """Evaluate a function of the model's coordinates of two corners."""

    def on_block(*columns: Array) -> Array:
        corners = np.split(np.array(np.broadcast_arrays(*columns)), 2)
        return function(*map(space.to_model, corners))

    readings = coordinates(start, space.purposes(), "start", space.names)
    readings += coordinates(end, space.purposes(), "end", space.names)
    return keep_masks(partial(blockwise, on_block), *(x.values for x in readings))


def check_same_axes(one: Space, other: Space) -> None:
    """A turn's cut may lie elsewhere, but a positive axis must have the same start."""

    def kinds(space: Space) -> list[tuple[bool, float]]:
        """Return whether each axis is periodic, with its turn or else its start."""
        return [
            (True, float(f"{circle.turn:.12g}")) if circle else (False, start)
            for circle, start in zip(space.axes, space.starts, strict=True)
        ]

    units = zip(one.units, other.units, strict=False)
    if kinds(one) != kinds(other) or any(u and v and u != v for u, v in units):
        raise ValueError(
            f"overlap needs the same axes and units, not {one.ends()} in {one.units} "
            f"and {other.ends()} in {other.units}"
        )
    warn_of_order(other.names, one.names)
