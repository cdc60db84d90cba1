"""A sample as the likelihood of one component sees it."""

import numpy as np
from scipy.stats import FitError

from .._blocks import Array
from .._circle import Circle
from .._data.column import Column

Pair = tuple[float, float]


class Centred:
    """Exact points and arcs, as offsets from an origin, with weights that sum to 1.

    The origin lies among the data, or at a fixed mu, so tight data keep their digits.
    """

    def __init__(self, sample: Column, origin: float | None = None) -> None:
        circle, points, arcs = sample.circle, sample.values, sample.arcs
        weights = sample.weights
        weights = np.full(sample.rows, 1 / sample.rows) if weights is None else weights
        weight, arc_weight = weights[: points.size], weights[points.size :]
        if sample.weights is not None and not weight.all():  # some have underflowed
            points, weight = points[weight > 0], weight[weight > 0]
        #: the fraction of the weight that affects the likelihood
        self.informative = 1.0
        if arcs.size:
            arcs, arc_weight = _distinct(arcs, arc_weight, circle)
            if not (points.size or arcs.size):
                raise ValueError("every interval is a whole turn, which says nothing")
            self.informative = total = weight.sum() + arc_weight.sum()
            weight, arc_weight = weight / total, arc_weight / total
        if origin is None:
            is_weighted = sample.weights is not None and points.size
            heaviest = weight.argmax() if is_weighted else 0
            origin = points[heaviest] if points.size else arcs[0, arc_weight.argmax()]
        points = circle.offset(points, origin)
        if arcs.size:
            arcs[:2] = circle.offset(arcs[:2], origin)
        if sample.resolution:
            centres, which = np.unique(points, return_inverse=True)
            arcs = np.hstack([arcs, arcs_around(centres, sample.resolution)])
            arc_weight = np.concatenate([arc_weight, np.bincount(which, weight)])
            points = weight = np.empty(0)
        self.circle, self.origin, self.points = circle, origin, points
        self.weights, self.arcs, self.arc_weights = weight, arcs, arc_weight
        self.rounding, slack = sample.precision()
        #: whether the exact values are all one direction, that of the origin
        self.identical = points.size > 0 and max(-points.min(), points.max()) <= slack


def arcs_around(centres: Array, width: float) -> Array:
    starts, ends = centres - width / 2, centres + width / 2
    return np.array([starts, ends, np.full_like(centres, width)])


def direction(sample: Centred, mu: float) -> float:
    """Return origin + mu in [a, b). The origin may be many turns away."""
    circle, origin = sample.circle, sample.origin
    if not circle.a <= origin + mu < circle.b:
        return float(circle.principal(float(circle.offset(origin, 0.0)) + mu))
    return origin + mu


def refuse_identical(sample: Centred) -> None:
    if sample.identical and not sample.arcs.size:
        raise FitError(
            "all values are the same direction, so sigma would be 0; use more varied "
            "data, or fix sigma with fit(data, fsigma=)"
        )


def _distinct(arcs: Array, weights: Array, circle: Circle) -> tuple[Array, Array]:
    """Return the distinct arcs that affect the likelihood, and their weights."""
    empty = np.count_nonzero((arcs[2] <= 0) & (weights > 0))
    if empty:
        raise ValueError(
            f"{empty} censored values have probability 0, being left-censored at a or "
            "right-censored at b; remove them, or give them as exact values"
        )
    keep = (weights > 0) & (arcs[2] < circle.turn)
    arcs, weights = arcs[:, keep], weights[keep]
    keys = arcs[0] + 1j * arcs[1]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return arcs[:, first], np.bincount(which, weights, first.size).astype(float)
