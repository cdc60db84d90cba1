"""Exact, rounded and censored directions, brought to the form that fits use."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, FitError

from .._blocks import EPS, Array
from .._circle import Circle
from .._input import doubles
from .observations import (
    Observations,
    check_weights,
    normalised,
    read_table,
    read_weights,
)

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
    #: the sum of the weights as given
    total_weight: float


def read_sample(
    data: Any,
    weights: ArrayLike | None,
    nan_policy: str,
    circle: Circle,
    origin: float | None = None,
    resolution: float | None = None,
    loc: float = 0,
    scale: float = 1,
) -> Sample | None:
    """Check data and weights, and standardise the data. None means a nan propagates."""
    if not isinstance(data, CensoredData):
        table = read_table(data, weights, nan_policy, circle, loc=loc, scale=scale)
        observations, arcs = table.flat(), NO_ARCS
    else:
        # CensoredData has no public accessors; SciPy's own fits read these.
        groups = data._uncensored, data._left, data._right, data._interval
        read_table(
            np.concatenate(groups, axis=None),
            None,
            nan_policy,
            circle,
            loc=loc,
            scale=scale,
        )
        points, left, right, interval = ((doubles(x) - loc) / scale for x in groups)
        given = read_weights(weights, (len(data),))
        if given is not None:
            check_weights(given)
        observations, arcs = (
            Observations(points, given),
            _arcs(left, right, interval, circle),
        )
    if nan_policy == "propagate" and observations.has_nan:
        return None
    return gather(observations, circle, origin, resolution, arcs)


def gather(
    observations: Observations,
    circle: Circle,
    origin: float | None = None,
    resolution: float | None = None,
    arcs: Array = NO_ARCS,
) -> Sample:
    """Any arcs' weights follow those of the values."""
    points, given = observations
    count = points.size + arcs.shape[1]
    total_weight = count if given is None else float(given.sum())
    weights = np.full(count, 1 / count) if given is None else normalised(given)
    bounds = np.concatenate([points, arcs[:2].ravel()]) if arcs.size else points
    low, high = float(bounds.min()), float(bounds.max())
    weight, arc_weight = weights[: points.size], weights[points.size :]
    if given is not None and not weight.all():
        points, weight = points[weight > 0], weight[weight > 0]
    if arcs.size:
        arcs, arc_weight = _distinct(arcs, arc_weight, circle)
        if not (points.size or arcs.size):
            raise ValueError("every interval is a whole turn, which says nothing")
        informative = weight.sum() + arc_weight.sum()
        weight, arc_weight = weight / informative, arc_weight / informative
        total_weight *= informative

    if origin is None:
        heaviest = 0 if given is None or not points.size else weight.argmax()
        origin = points[heaviest] if points.size else arcs[0, arc_weight.argmax()]
    points = circle.offset(points, origin)
    if arcs.size:
        arcs[:2] = circle.offset(arcs[:2], origin)
    if resolution is not None:
        centres, which = np.unique(points, return_inverse=True)
        arcs = np.concatenate([arcs, arcs_around(centres, resolution)], axis=1)
        arc_weight = np.concatenate([arc_weight, np.bincount(which, weight)])
        points = weight = np.empty(0)
    rounding = rounding_of(max(-low, high), circle)
    # Copies of one direction on different turns differ by their rounding.
    slack = rounding * circle.radian if high - low > circle.turn / 2 else 0
    identical = bool(points.size) and max(-points.min(), points.max()) <= slack
    return Sample(
        circle,
        origin,
        points,
        weight,
        arcs,
        arc_weight,
        rounding,
        identical,
        total_weight,
    )


def rounding_of(largest: float, circle: Circle) -> float:
    """Return how far, in radians, rounding may have moved angles of this size."""
    return min(4 * EPS * (1 + largest / circle.radian), MOST_ROUNDING)


def arcs_around(centres: Array, width: float) -> Array:
    return np.array(
        [centres - width / 2, centres + width / 2, np.full_like(centres, width)]
    )


def direction(sample: Sample, mu: float) -> float:
    """Return origin + mu in [a, b). The origin may be many turns away."""
    circle, origin = sample.circle, sample.origin
    if not circle.a <= origin + mu < circle.b:
        return float(circle.principal(float(circle.offset(origin, 0.0)) + mu))
    return origin + mu


def refuse_identical(sample: Sample) -> None:
    if sample.identical and not sample.arcs.size:
        raise FitError(
            "all values are the same direction, so sigma would be 0; use more varied "
            "data, or fix sigma with fit(data, fsigma=)"
        )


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
