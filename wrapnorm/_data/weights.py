"""The rule for weights.

kind      the sample size   chosen by default when
counts    Σw                all are whole numbers
shares    unknown           else, the values are consecutive points of an even grid
relative  (Σw)² / Σw²       otherwise

`shares` says what is done when those must have a size.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from .._blocks import Array
from .beside.align import beside
from .units import OwnUnit

Axis = int | tuple[int, ...] | None

WeightKind = Literal["counts", "shares", "relative"]
KINDS = get_args(WeightKind)
# Above this every double is whole, so that says nothing.
MOST_COUNTED = 2**53
# Where an estimate from shares needs a size, they stand for so many observations.
SIZE_OF_A_TABLE = 1000.0


class Weighing(NamedTuple):
    kind: WeightKind
    #: the number of observations, or what stands for it
    size: float


def weigh(
    weights: Array, kind: WeightKind | None, is_table: Callable[[], bool]
) -> Weighing:
    """Find the size, and the kind unless it is stated. `is_table` may be slow."""
    total = float(weights.sum())
    if kind is None:
        are_whole = total < MOST_COUNTED and (weights == np.rint(weights)).all()
        kind = "counts" if are_whole else "shares" if is_table() else "relative"
    if kind == "relative":
        return Weighing(kind, kish_size(normalised(weights)))
    return Weighing(kind, min(total, 1e300) if kind == "counts" else SIZE_OF_A_TABLE)


def kish_size(weights: Array) -> float:
    """Return Kish's effective sample size, for weights that sum to 1."""
    return float(1 / weights.dot(weights))


def check_kind(kind: Any) -> None:
    if kind is not None and not (isinstance(kind, str) and kind in KINDS):
        raise ValueError(f"weight_kind must be one of {KINDS} or None, not {kind!r}")


def read_weights(
    weights: Any, data: Any, shape: tuple[int, ...], axis: Axis = None
) -> Array | None:
    """Return weights in the data's shape. One that is masked or has no partner is 0."""
    if weights is None:
        return None
    field = beside(data, weights, "weights")
    values = field.numbers(OwnUnit(), missing=0)
    if field.coordinates and not values.ndim:  # xarray's scalars broadcast
        return np.broadcast_to(values, shape)
    if shape in (values.shape, (*values.shape, 1)):
        return values.reshape(shape)
    if axis is not None:
        first, *others = normalize_axis_tuple(axis, len(shape))
        if not others and values.shape == (shape[first],):
            later_axes = [1] * (len(shape) - first - 1)
            return np.broadcast_to(values.reshape(-1, *later_axes), shape)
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
