"""Data and weights as recorded, read and checked once for every estimator."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import ArrayLike, NDArray
from scipy.stats import CensoredData

from .. import _input
from .._blocks import Array
from .._circle import Circle
from .plausibility import warn_if_misread

NAN_POLICIES = "raise", "omit", "propagate"
Axis = int | tuple[int, ...] | None


class Observations(NamedTuple):
    """Angles with weights above 0, both flat. Only "propagate" leaves a nan in them."""

    values: Array
    #: None if each is 1
    weights: Array | None

    @property
    def has_nan(self) -> bool:
        return any(x is not None and math.isnan(x.min(initial=0)) for x in self)


class Table(NamedTuple):
    """Angles and weights in the data's shape, and which of them count."""

    values: Array
    weights: Array | None
    keep: NDArray[np.bool_] | None

    def flat(self) -> Observations:
        values, weights, keep = self
        if keep is None:
            return Observations(
                values.ravel(), None if weights is None else weights.ravel()
            )
        return Observations(values[keep], None if weights is None else weights[keep])

    def slices(
        self, axis: int | tuple[int, ...]
    ) -> tuple[tuple[int, ...], Iterator[Observations]]:
        """Return the shape without the axes, and a slice for each place in it."""
        axes = normalize_axis_tuple(axis, self.values.ndim)
        last = range(-len(axes), 0)
        moved = [None if x is None else np.moveaxis(x, axes, last) for x in self]
        shape = tuple(n for i, n in enumerate(self.values.shape) if i not in axes)
        tables = (
            Table._make(None if x is None else x[(*index, ...)] for x in moved)
            for index in np.ndindex(shape)
        )
        return shape, (table.flat() for table in tables)


def observe(
    data: Any, weights: ArrayLike | None, nan_policy: str, circle: Circle
) -> Observations:
    """Read data that are exact or rounded, and hold at least one value."""
    if isinstance(data, CensoredData):
        raise TypeError(
            "only fit and fit_interval take CensoredData; for rounded values pass "
            "resolution="
        )
    return read_table(data, weights, nan_policy, circle).flat()


def read_table(
    data: Any,
    weights: ArrayLike | None,
    nan_policy: str,
    circle: Circle,
    *,
    loc: float = 0,
    scale: float = 1,
    axis: Axis = None,
) -> Table:
    """Standardise the data by loc and scale. With no axis, some value must count."""
    if nan_policy not in NAN_POLICIES:
        raise ValueError(
            f"nan_policy must be one of {NAN_POLICIES}, not {nan_policy!r}"
        )
    angles, factor = _input.read(data, circle.turn, scale)
    values, weight = _input.doubles(angles), read_weights(weights, angles.shape, axis)
    keep = ~np.ma.getmaskarray(angles) if np.ma.isMaskedArray(angles) else None
    if nan_policy == "omit":
        missing = np.isnan(values) | (False if weight is None else np.isnan(weight))
        keep = ~missing if keep is None else keep & ~missing
    table = Table(values, weight, keep)
    kept = table.flat()
    if axis is None and not kept.values.size:
        raise ValueError(
            "the data hold 0 values (masked and omitted ones do not count); pass at "
            "least one angle"
        )
    nan_passes = nan_policy == "propagate"
    finite = check_finite(kept.values, nan_passes)
    if weight is not None and kept.weights is not None:
        check_weights(kept.weights, nan_passes, may_be_zero=axis is not None)
        if not kept.weights.all():
            table = Table(
                values, weight, (weight != 0) & (True if keep is None else keep)
            )
            finite = check_finite(table.flat().values, nan_passes)
    if finite.size:
        recorded = Circle(
            circle.a * scale + loc, circle.b * scale + loc, circle.turn * scale
        )
        warn_if_misread(finite, recorded, factor)
    return (
        table
        if (loc, scale) == (0, 1)
        else table._replace(values=(values - loc) / scale)
    )


def check_finite(values: Array, nan_passes: bool = False) -> Array:
    """Return the values that are not nan, having refused any other bad ones."""
    if np.isfinite(values).all():
        return values
    bad = np.count_nonzero(np.isinf(values) if nan_passes else ~np.isfinite(values))
    if bad:
        raise ValueError(
            f"the data contain {bad} non-finite values (nan or inf) among "
            f"{values.size}; remove them, mask them with np.ma.masked_invalid(data), "
            "or for nan "
            'pass nan_policy="omit"'
        )
    return values[~np.isnan(values)]


def read_weights(
    weights: ArrayLike | None, shape: tuple[int, ...], axis: Axis = None
) -> Array | None:
    """Return weights in the data's shape. A masked one is 0."""
    if weights is None:
        return None
    values = _input.doubles(np.ma.filled(_input.numbers(weights), 0))
    if values.shape == shape:
        return values
    if axis is not None:
        first, *others = normalize_axis_tuple(axis, len(shape))
        if not others and values.shape == (shape[first],):
            return np.broadcast_to(
                values.reshape(-1, *[1] * (len(shape) - first - 1)), shape
            )
    raise ValueError(f"weights have shape {values.shape}, but the data have {shape}")


def check_weights(
    weights: Array, nan_passes: bool = False, may_be_zero: bool = False
) -> None:
    infinite = np.isinf(weights) if nan_passes else ~np.isfinite(weights)
    for fault, where in ("non-finite", infinite), ("negative", weights < 0):
        if where.any():
            raise ValueError(
                f"{np.count_nonzero(where)} of {weights.size} weights are {fault}; "
                "weights must be finite and 0 or more"
            )
    if not (may_be_zero or weights.any()):
        raise ValueError("the weights are all zero; at least one must be positive")


def normalised(weights: Array) -> Array:
    weights = weights / weights.max()  # the sum might overflow
    return weights / weights.sum()


def read_resolution(resolution: Any, circle: Circle, scale: float = 1) -> float | None:
    if resolution is None:
        return None
    step = _input.doubles(_input.angles(resolution, circle.turn, scale)) / scale
    if step.size != 1 or not 0 < step < circle.turn:
        raise ValueError(
            f"resolution must be one number, above 0 and below a turn, not {resolution}"
        )
    return step.item()
