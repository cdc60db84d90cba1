"""The distribution of some axes, given the values of the others."""

import math

import numpy as np

from .._blocks import Array, log_sum_exp
from .._circle import offsets, principal, turns
from .._kernels.portable.e_step import nearby_images
from .._mixture.density_nd import Mixture
from .._normal.lattice import points_within

# Images are kept down to the first depth in the exponent, where weights underflow. If
# that makes too many, the second still gives every digit of the bulk.
DEEP, SHALLOW, MANY_IMAGES = 700.0, 45.0, 100


@np.errstate(all="ignore")
def conditional(
    mixture: Mixture, given: list[int], x: Array, rest: list[int]
) -> Mixture:
    """Each component is reweighted by its density at x, and split over x's images."""
    others = mixture.marginal(rest)
    if mixture.is_unknown or not given:
        return others
    logs = mixture.marginal(given).log_terms(x[:, None])[:, 0]
    if logs.max() == -np.inf:
        raise ValueError("the given values are so far out that they have no density")
    weights = np.exp(logs - logs.max())
    weights /= weights.sum()
    if mixture.spread.ndim == 2:
        return others.like(others.mu, weights)
    parts = []
    for k in np.flatnonzero(weights).tolist():
        shifts, cov, shares = _of_component(mixture, k, given, x, rest)
        for shift, weight in zip(shifts, weights[k] * shares, strict=True):
            if weight:
                parts.append((others.mu[k] + shift, cov, weight))
    mu, cov, weights = map(np.array, zip(*parts, strict=True))
    return Mixture(principal(others.axes, mu.T).T, cov, weights, others.axes)


def _of_component(
    mixture: Mixture, k: int, given: list[int], x: Array, rest: list[int]
) -> tuple[Array, Array, Array]:
    """Return each image's shift of the mean, their covariance, and their shares."""
    cov, axes = mixture.cov[k], tuple(mixture.axes[j] for j in given)
    if not cov[np.ix_(given, rest)].any():
        return np.zeros((1, len(rest))), cov[np.ix_(rest, rest)], np.ones(1)
    is_tied = np.count_nonzero(cov[given], axis=1) > 1
    d = offsets(axes, x[:, None], mixture.mu[k, given])[is_tied]
    lengths = turns(axes, on_line=0)[is_tied]
    tied = np.array(given)[is_tied]
    factor = np.linalg.cholesky(cov[np.ix_(tied, tied)])
    spacings = (lengths / np.diag(factor))[lengths > 0]
    is_crowded = points_within(spacings, math.sqrt(2 * DEEP)) > MANY_IMAGES
    nearest = nearby_images(d, factor, lengths, np.zeros(1))[1]
    budget = (nearest**2).sum(axis=0) / 2 + (SHALLOW if is_crowded else DEEP)
    z = nearby_images(d, factor, lengths, budget)[1]
    logs = -(z * z).sum(axis=0) / 2
    slopes = np.linalg.solve(factor, cov[np.ix_(tied, rest)])
    left = cov[np.ix_(rest, rest)] - slopes.T @ slopes
    return z.T @ slopes, left, np.exp(logs - log_sum_exp(logs))
