"""Directions as people record them, checked and brought to one form."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from .._blocks import EPS, Array
from .._circle import Circle
from .._input import doubles

# In radians. However large the data, a longer resultant is not put down to rounding.
MOST_ROUNDING = 1e-8
NO_ARCS = np.empty((3, 0))


class Sample(NamedTuple):
    """Exact points and arcs, as offsets from an origin, with weights that sum to 1.

    The origin lies among the data, or at a fixed mu, so tight data keep their digits.
    """

    circle: Circle
    origin: float
    points: Array
    weights: Array
    #: rows of start, end and width
    arcs: Array
    arc_weights: Array
    #: how far, in radians, rounding may have moved a value
    rounding: float
    #: whether the exact values are all one direction, that of the origin
    identical: bool


def gather(
    data: ArrayLike | CensoredData,
    weights: ArrayLike | None,
    loc: float,
    scale: float,
    circle: Circle,
    origin: float | None,
) -> Sample:
    """Check data and weights, and standardise the data by loc and scale."""

    def standard(values: ArrayLike) -> Array:
        values = doubles(values)
        return values if (loc, scale) == (0, 1) else (values - loc) / scale

    if isinstance(data, CensoredData):
        # CensoredData has no public accessors; SciPy's own fits read these.
        points, left, right, interval = map(
            standard, (data._uncensored, data._left, data._right, data._interval)
        )
        arcs = _arcs(left, right, interval, circle)
        bounds = np.concatenate([points, left, right, interval.ravel()])
        weight = _weights(weights, (len(data),), np.ma.nomask)
    else:
        mask = np.ma.getmask(data) if np.ma.isMaskedArray(data) else np.ma.nomask
        points, arcs = standard(data), NO_ARCS
        weight = _weights(weights, points.shape, mask)
        bounds = points = points.ravel() if mask is np.ma.nomask else points[~mask]
    low, high = _extent(bounds, circle)
    weight, arc_weight = weight[: points.size], weight[points.size :]
    if weights is not None and not weight.all():
        points, weight = points[weight > 0], weight[weight > 0]
    if arcs.size:
        arcs, arc_weight = _distinct(arcs, arc_weight, circle)
        if not (points.size or arcs.size):
            raise ValueError("every interval is a whole turn, which says nothing")
        total = weight.sum() + arc_weight.sum()
        weight, arc_weight = weight / total, arc_weight / total

    if origin is None:
        origin = (
            points[weight.argmax()] if points.size else arcs[0, arc_weight.argmax()]
        )
    points = circle.offset(points, origin)
    if arcs.size:
        arcs[:2] = circle.offset(arcs[:2], origin)
    rounding = min(4 * EPS * (1 + max(-low, high) / circle.radian), MOST_ROUNDING)
    # Copies of one direction on different turns differ by their rounding.
    slack = rounding * circle.radian if high - low > circle.turn / 2 else 0
    identical = bool(points.size) and max(-points.min(), points.max()) <= slack
    return Sample(circle, origin, points, weight, arcs, arc_weight, rounding, identical)


def _weights(weights: ArrayLike | None, shape: tuple[int, ...], mask: Any) -> Array:
    """Return the weights of the unmasked data, flat and summing to 1."""
    count = math.prod(shape) - np.count_nonzero(mask)
    if not count:
        raise ValueError(
            "the data hold 0 values (masked ones do not count); pass at least one angle"
        )
    if weights is None:
        return np.full(count, 1 / count)
    values = doubles(
        np.ma.filled(weights, 0) if np.ma.isMaskedArray(weights) else weights
    )
    if values.shape != shape:
        raise ValueError(
            f"weights have shape {values.shape}, but the data have {shape}"
        )
    values = values.ravel() if mask is np.ma.nomask else values[~mask]
    for fault, where in ("non-finite", ~np.isfinite(values)), ("negative", values < 0):
        if where.any():
            raise ValueError(
                f"{np.count_nonzero(where)} of {count} weights are {fault}; "
                "weights must be finite and 0 or more"
            )
    if not values.any():
        raise ValueError("the weights are all zero; at least one must be positive")
    values = values / values.max()  # the sum might overflow
    return values / values.sum()


def _extent(values: Array, circle: Circle) -> tuple[float, float]:
    """Return the least and greatest value, having checked that they are angles."""
    low, high = float(values.min()), float(values.max())
    if not (math.isfinite(low) and math.isfinite(high)):
        raise ValueError(
            f"the data contain {np.count_nonzero(~np.isfinite(values))} non-finite "
            f"values (nan or inf) among {values.size}; remove them, or mask them with "
            "np.ma.masked_invalid(data)"
        )
    in_radians = math.isclose(circle.radian, 1, rel_tol=1e-6)
    if in_radians and high - low > 3 * circle.turn and max(-low, high) <= 360:
        warnings.warn(
            f"the data run from {low:g} to {high:g}: they look like degrees, but were "
            "fitted as radians. For degrees, use wrapnorm_gen(a=0, b=360).fit(data)",
            UserWarning,
            stacklevel=5,
        )
    return low, high


def _arcs(left: Array, right: Array, interval: Array, circle: Circle) -> Array:
    """Return rows of start, end and width; censored values run from a and to b."""
    a, b, _ = circle
    left = np.where(left == b, b, circle.wrap(left))
    right = np.where(right == b, b, circle.principal(right))
    start = np.concatenate([np.full_like(left, a), right, interval[:, 0]])
    end = np.concatenate([left, np.full_like(right, b), interval[:, 1]])
    return np.array([start, end, end - start])


def _distinct(arcs: Array, weights: Array, circle: Circle) -> tuple[Array, Array]:
    """Merge equal arcs, and drop those that do not affect the likelihood."""
    empty = np.count_nonzero((arcs[2] <= 0) & (weights > 0))
    if empty:
        raise ValueError(
            f"{empty} censored values have probability 0, being left-censored at a or "
            "right-censored at b; remove them, or give them as exact values"
        )
    keep = (weights > 0) & (arcs[2] < circle.turn)
    arcs, weights = arcs[:, keep], weights[keep]
    _, first, which = np.unique(
        arcs[0] + 1j * arcs[1], return_index=True, return_inverse=True
    )
    return arcs[:, first], np.bincount(which, weights, first.size).astype(float)
