"""The rule for weights."""

from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from .._blocks import Array
from .._input.numbers import doubles
from .._input.reading import numbers

Axis = int | tuple[int, ...] | None


def are_counts(weights: Array) -> bool:
    return bool((weights == np.rint(weights)).all() and weights.sum() < 2**53)


def read_weights(
    weights: Any, shape: tuple[int, ...], axis: Axis = None
) -> Array | None:
    """Return weights in the data's shape. A masked one is 0."""
    if weights is None:
        return None
    values = doubles(np.ma.filled(numbers(weights), 0))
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
