"""The global maximum of the likelihood: where to start Newton's method.

exact data, sigma free     the circular moments
censored data, sigma free  those, the uniform distribution, and the best of a grid
sigma fixed                branch and bound over mu, where maxima may be many
"""

import math

import numpy as np
from scipy.stats import FitError

from .. import _kernels
from .._blocks import Array
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, Pair
from .likelihood import log_likelihood, moment_estimate
from .newton import NOISE, Maximum, local_maximum

GRID_DIRECTIONS = 24
GRID_SIGMAS = np.array([0.1, 0.2, 0.4, 0.7, 1.0, 1.4, 2.0, 3.0])  # radians
NEAR_THE_TOP = 0.1  # in log-likelihood per observation
# Branch and bound follows at most so many cells. More survive only when so many
# maxima all but tie.
MOST_CELLS = 64
MOST_HALVINGS = 64
# A fixed sigma below this fraction of the data's spread has the same best mu, that of
# least squares on the circle, but derivatives that cancel.
NARROWEST = 1e-5
# The probe for a likelihood with no maximum: how far it shrinks sigma, and the loss
# of log-likelihood per observation that it puts down to rounded bin edges.
SHRINK = 1024
NO_LOSS = 1e-10


def maximise(
    sample: Centred, free_mu: bool, fixed_sigma: float | None, start: Pair | None = None
) -> Pair:
    """Return mu, as an offset from the origin, and sigma.

    With a start, return the maximum that it leads to.
    """
    free_sigma = fixed_sigma is None
    if start is not None:
        starts = [start]
    elif fixed_sigma is not None:
        spread = 0 if sample.arcs.size else np.abs(sample.points).max()
        starts = _starts_for_fixed_sigma(sample, max(fixed_sigma, NARROWEST * spread))
    else:
        starts = [moment_estimate(sample, not free_mu)]
        if sample.arcs.size:
            starts += [(0.0, math.inf), *_grid_starts(sample, free_mu)]
    maxima = [
        local_maximum(sample, mu, sigma, free_mu, free_sigma)
        if sigma < UNIFORM_FROM * sample.circle.radian
        else Maximum(mu, sigma, converged=True)
        for mu, sigma in starts
    ]
    best = _highest(sample, maxima)
    may_collapse = free_sigma and sample.arcs.size
    if may_collapse and _rises_as_sigma_shrinks(sample, best, free_mu):
        raise FitError(
            "the likelihood has no maximum: it does not fall as sigma shrinks to 0, "
            "because one direction lies in or on the edge of every observation. Use "
            "finer bins or more data, or fix sigma with fsigma="
        )
    if not best.converged:
        raise FitError("the search for the maximum likelihood did not converge")
    return best.mu, fixed_sigma or best.sigma


def _highest(sample: Centred, maxima: list[Maximum]) -> Maximum:
    """Return the highest; among equals, the first that converged."""
    if len(maxima) == 1:
        return maxima[0]
    logliks = [log_likelihood(sample, mu, sigma) for mu, sigma, _ in maxima]
    floor = max(logliks) - NOISE * (1 + abs(max(logliks)))
    tied = [s for s, loglik in zip(maxima, logliks, strict=True) if not loglik < floor]
    return max(tied, key=lambda maximum: maximum.converged)


def _logliks(sample: Centred, mus: Array, sigma: float) -> Array:
    return np.array([log_likelihood(sample, mu, sigma) for mu in mus])


def _grid_starts(sample: Centred, free_mu: bool) -> list[tuple[float, float]]:
    """Return the best direction for each sigma of a grid, where it is near the top."""
    count = GRID_DIRECTIONS if free_mu else 1
    mus = np.linspace(0, sample.circle.turn, count, endpoint=False)
    sigmas = GRID_SIGMAS * sample.circle.radian
    logliks = np.array([_logliks(sample, mus, sigma) for sigma in sigmas])
    is_near = logliks.max(axis=1) >= logliks.max() - NEAR_THE_TOP
    best_mus = mus[logliks.argmax(axis=1)]
    return [(float(best_mus[i]), float(sigmas[i])) for i in np.flatnonzero(is_near)]


def _starts_for_fixed_sigma(sample: Centred, sigma: float) -> list[tuple[float, float]]:
    """Return the mean direction and the best mu that branch and bound finds.

    The log-likelihood curves down no faster than the log density at its mode. That
    bounds it within a cell by its values at the two ends.
    """
    turn = sample.circle.turn
    starts = [(moment_estimate(sample, mu_is_fixed=False)[0], sigma)]
    if sigma >= UNIFORM_FROM * sample.circle.radian:
        return starts  # only the first harmonic is left
    curvature_bound = -_kernels.active.hermite(0.0, 0.0, sigma, turn)[1]
    width = turn / GRID_DIRECTIONS
    left = starts[0][0] + width * (np.arange(GRID_DIRECTIONS) - GRID_DIRECTIONS // 2)
    at_left = _logliks(sample, left, sigma)
    at_right = np.roll(at_left, -1)
    top, best = at_left.max(), left[at_left.argmax()]
    for _ in range(MOST_HALVINGS):
        above_chord = curvature_bound * (width / sigma) ** 2 / 2
        peak = np.clip(0.5 + (at_right - at_left) / (2 * above_chord), 0, 1)
        bound = at_left + peak * (at_right - at_left + above_chord * (1 - peak))
        keep = np.argsort(-bound)[:MOST_CELLS]
        keep = keep[bound[keep] > top + NOISE * (1 + abs(top))]
        if not keep.size:
            break
        width /= 2
        middle = left[keep] + width
        at_middle = _logliks(sample, middle, sigma)
        top, best = max((top, best), (at_middle.max(), middle[at_middle.argmax()]))
        left = np.concatenate([left[keep], middle])
        at_left = np.concatenate([at_left[keep], at_middle])
        at_right = np.concatenate([at_middle, at_right[keep]])
    return [*starts, (float(best), sigma)]


def _rises_as_sigma_shrinks(sample: Centred, best: Maximum, free_mu: bool) -> bool:
    """Say whether a far narrower peak, at a point or an edge, does as well."""
    circle, (mu, sigma, _) = sample.circle, best
    if sample.identical:  # their density is unbounded; do all the arcs allow it?
        start, _, width = sample.arcs
        slack = sample.rounding * circle.radian
        if (np.mod(slack - start, circle.turn) <= width + 2 * slack).all():
            return True
    if sample.points.size or math.isinf(sigma):
        return False
    from_edges = circle.offset(mu, sample.arcs[:2].ravel())
    nearest = from_edges[np.abs(from_edges).argmin()] if free_mu else 0.0
    narrow = log_likelihood(sample, mu - nearest + nearest / SHRINK, sigma / SHRINK)
    return narrow >= log_likelihood(sample, mu, sigma) - NO_LOSS
