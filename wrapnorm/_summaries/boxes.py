"""The probability of an arc on each periodic axis and an interval on each other.

Independent axes give a product. Correlated ones are separated as by Genz (1992): each
in turn is drawn within its range, given those before, and the ranges' probabilities are
multiplied. An arc's range is all of its images.
"""

import numpy as np
from scipy import special

from .._blocks import MOST_ENTRIES, Array, slices
from .._circle import Axes, Circle
from .._mixture.density_nd import Mixture
from .._normal.formulas import ARC_PROB
from .._normal.images import too_many_terms
from .._normal.normal_nd import correlation
from .integrals_nd import uniform_points

POINTS, MOST_IMAGES = 2**13, 2000
# In sigmas. An arc's images beyond this, and beyond the nearest two, are left out.
REACH = 7


@np.errstate(all="ignore")
def box_prob(mixture: Mixture, start: Array, end: Array) -> Array:
    """The ends have a row for each axis, and a column for each box."""
    axes, total = mixture.axes, np.zeros(start.shape[1])
    is_whole = (start == -np.inf) & (end == np.inf)
    for j, circle in enumerate(axes):
        if circle:  # from here on, an arc ends within a turn after its start
            fraction = ARC_PROB(circle, start[j], end[j], 0.0, np.inf)
            length = circle.turn * fraction
            start[j] = np.where(is_whole[j], 0, circle.offset(start[j], 0.0))
            end[j] = start[j] + np.where(is_whole[j], circle.turn, length)
    if mixture.spread.ndim == 2:
        for part in slices(len(mixture.mu), MOST_ENTRIES // total.size):
            mu, sigma = mixture.mu[part].T, np.sqrt(mixture.spread[part]).T
            factors = map(_within, axes, start, end, mu[..., None], sigma[..., None])
            total += mixture.weights[part] @ np.prod(list(factors), axis=0)
        return np.minimum(total, 1)
    is_known = ~np.isnan([start, end]).any(axis=(0, 1)) & (not mixture.is_unknown)
    for i in np.flatnonzero(is_known):
        on = np.flatnonzero(~is_whole[:, i]).tolist() or [0]
        rest, ends = mixture.marginal(on), np.column_stack([start[on, i], end[on, i]])
        for weight, mu, cov in zip(rest.weights, rest.mu, rest.cov, strict=True):
            total[i] += weight * _of_component(rest.axes, ends, mu, cov)
    return np.where(is_known, np.minimum(total, 1), np.nan)


def _within(circle: Circle | None, start: Array, end: Array, *normal: Array) -> Array:
    """Return the probability of a range on one axis, given mu and sigma."""
    if circle:
        is_whole = end >= start + circle.turn
        return np.where(is_whole, 1, ARC_PROB(circle, start, end, *normal))
    mu, sigma = normal
    return _between((start - mu) / sigma, (end - mu) / sigma)


def _between(low: Array, high: Array) -> Array:
    """Return a standard normal's probability, from the tail that keeps the digits."""
    side = np.where(low > 0, -1, 1)
    return np.maximum(side * (special.ndtr(side * high) - special.ndtr(side * low)), 0)


def _of_component(axes: Axes, ends: Array, mu: Array, cov: Array) -> float:
    sigma, matrix = correlation(cov)
    # The least likely range goes first, since that leaves the least variance.
    order = np.argsort(np.ravel(list(map(_within, axes, *ends.T, mu, sigma))))
    factor = np.linalg.cholesky(matrix[np.ix_(order, order)])
    factor = np.where(factor == 0, 0, factor * sigma[order, None])
    total = 0.0
    for u in uniform_points(POINTS, len(axes)):
        z, product = np.zeros_like(u), np.ones(u.shape[1])
        for k, j in enumerate(order):
            given = axes[j], *ends[j], mu[j] + factor[k, :k] @ z[:k], factor[k, k]
            product *= _within(*given)
            if factor[k + 1 :, k].any():
                z[k] = _drawn_within(u[k], *given)
        total += product.sum()
    return total / POINTS


def _drawn_within(
    u: Array, circle: Circle | None, start: Array, end: Array, mu: Array, sigma: float
) -> Array:
    """Return the standard normal's quantiles u, given that it falls in the range."""
    starts, ends = (start - mu)[None], (end - mu)[None]
    if circle:
        if (reach := int(REACH * sigma / circle.turn) + 1) > MOST_IMAGES / 2:
            raise too_many_terms()
        turns = circle.turn * np.arange(-reach - 1, reach + 1)[:, None]
        starts = circle.offset(starts, 0.0) + turns
        ends = starts + (end - start)
    masses = _between(starts / sigma, ends / sigma)
    before = np.cumsum(masses, axis=0) - masses
    wanted = u * masses.sum(axis=0)
    image = (before <= wanted).sum(axis=0) - 1, np.arange(u.size)
    low = starts[image] / sigma
    side = np.where(low > 0, -1, 1)
    tail = special.ndtr(side * low) + side * (wanted - before[image])
    return side * special.ndtri(np.clip(tail, 1e-308, 1 - 1e-16))
