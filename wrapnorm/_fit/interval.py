"""Intervals for mu and sigma: by the profile likelihood, and by replicates."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special
from scipy.stats import FitError

from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import ASK_FOR_COUNTS
from .._diagnostics.dependence import check_independence
from .._diagnostics.rounding import arc_width
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, Pair, direction, refuse_identical
from .likelihood import log_likelihood
from .newton import local_maximum
from .replicates import half_width, replicates
from .search import maximise

Profile = Callable[[float], float]

# Of a root, relative to its distance from the estimate.
TOLERANCE = 1e-12
# A global maximum this much higher, per observation, is another maximum.
OTHER_MAXIMUM = 1e-9
# A sigma this far below the estimate in its logarithm counts as 0.
MOST_LOG_SHRINK = 40.0


def interval(sample: Sample, confidence: float) -> Any:
    """Dependent rows are no surer than independent ones, so take the union."""
    if sample.kind == "shares":
        sample = _shares_as_counts(sample)
    ends = np.array(_by_profile(sample.columns[0], confidence))
    check_independence(sample)
    if sample.is_dependent:
        wider = _by_replicates(sample, confidence)
        ends = np.stack([np.fmin(ends, wider)[:, 0], np.fmax(ends, wider)[:, 1]], 1)
    return ends


def _by_replicates(sample: Sample, confidence: float) -> tuple[Pair, Pair]:
    """Work in the log of the circular variance, which is finite for uniform data."""
    [data], (weights, scale, freedom) = sample.columns, replicates(sample)
    turn, radian = data.circle.turn, data.circle.radian

    def estimate(column: Column) -> Any:
        refuse_identical(centred := Centred(column))
        mu, sigma = maximise(centred, free_mu=True, fixed_sigma=None)
        variance = -np.expm1(-0.5 * np.square(sigma / radian))
        return np.array([direction(centred, mu), np.log(variance)])

    mu, log_variance = own = estimate(data)
    try:
        changes = np.array(
            [
                estimate(data.as_arcs(arc_width(data)).reweighted(x)) - own
                for x in weights
            ]
        )
    except FitError:  # one group holds all the spread
        return (mu - turn / 2, mu + turn / 2), (0, math.inf)
    changes[:, 0] = data.circle.offset(changes[:, 0], 0.0)
    half, log_half = half_width([(scale * (changes**2).sum(0), freedom)], confidence)
    variances = np.exp(np.minimum(log_variance + np.array([-log_half, log_half]), 0))
    low, high = radian * np.sqrt(-2 * np.log1p(-variances))
    return (mu - min(half, turn / 2), mu + min(half, turn / 2)), (low, high)


def _by_profile(data: Column, confidence: float) -> tuple[Pair, Pair]:
    circle, sample = data.circle, Centred(data)
    n = data.size * sample.informative
    if not n > 1:
        raise ValueError(
            f"an interval needs a sample size above 1, not {n:g}. For counts that is "
            "the total weight, and for relative weights (Σw)²/Σw²"
        )
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=True, fixed_sigma=None)
    # The cut n log(1 + F / (n - 1)) on twice the drop, as a drop per observation.
    # F is the square of Student's t, so narrow data get Student's interval.
    t = -special.stdtrit(n - 1, (1 - confidence) / 2) if confidence < 1 else math.inf
    drop = math.log1p(t * t / (n - 1)) / 2
    floor = log_likelihood(sample, mu, sigma) - drop
    allows_uniform = log_likelihood(sample, mu, math.inf) >= floor
    if allows_uniform:  # then the profile at every mu is above the floor too
        below = above = circle.turn / 2
    else:
        first_step = min(sigma, circle.radian) * math.sqrt(math.expm1(min(2 * drop, 2)))
        below = _mu_end(sample, mu, sigma, -1, floor, first_step)
        above = _mu_end(sample, mu, sigma, 1, floor, first_step)
    widest = UNIFORM_FROM * circle.radian
    start, first_step = min(sigma, widest), math.sqrt(drop)
    low = _sigma_end(sample, mu, start, -1, floor, first_step)
    high = math.inf
    if not allows_uniform:
        high = _sigma_end(sample, mu, start, 1, floor, first_step)
    centre = direction(sample, mu)
    return (centre - below, centre + above), (low, high)


def _shares_as_counts(data: Sample) -> Sample:
    """What only looks like shares may be fractional counts, so warn if they can be."""
    counted = data.taken_as("counts")
    if data.columns[0].stated_kind or not counted.size > 1:
        raise ValueError(f"an interval {ASK_FOR_COUNTS}")
    warn(
        f"the weights look like shares, but were taken as {counted.size:g} "
        f"observations. An interval {ASK_FOR_COUNTS}"
    )
    return counted


def _crossing(profile: Profile, floor: float, first_step: float, limit: float) -> float:
    """Return the distance at which a profile falls to the floor, or else the limit."""
    if not first_step or profile(0.0) <= floor:
        return 0.0
    near, far = 0.0, min(first_step, limit)
    while profile(far) >= floor:
        if far == limit:
            return limit
        near, far = far, min(2 * far, limit)
    tolerance = TOLERANCE * far
    return optimize.brentq(lambda x: profile(x) - floor, near, far, xtol=tolerance)


def _mu_end(
    sample: Centred, mu: float, sigma: float, side: int, floor: float, first_step: float
) -> float:
    """Return how far mu may move to one side."""

    def profile(distance: float) -> float:
        at = mu + side * distance
        # For narrow data this start is the maximum.
        widened = math.hypot(sigma, distance)
        maximum = local_maximum(sample, at, widened, free_mu=False, free_sigma=True)
        return log_likelihood(sample, at, maximum.sigma)

    return _crossing(profile, floor, first_step, sample.circle.turn / 2)


def _sigma_end(
    sample: Centred, mu: float, sigma: float, side: int, floor: float, first_step: float
) -> float:
    """Follow the nearest maximum in mu; search them all only if another is higher."""

    def local(distance: float) -> float:
        spread = sigma * math.exp(side * distance)
        nearest = local_maximum(sample, mu, spread, free_mu=True, free_sigma=False)
        return log_likelihood(sample, nearest.mu, spread)

    def overall(distance: float) -> float:
        tried = sigma * math.exp(side * distance)
        return log_likelihood(sample, *maximise(sample, True, tried))

    widest = UNIFORM_FROM * sample.circle.radian
    limit = MOST_LOG_SHRINK if side < 0 else math.log(widest / sigma)
    distance = _crossing(local, floor, first_step, limit)
    if 0 < distance < limit and overall(distance) > floor + OTHER_MAXIMUM:
        distance = _crossing(overall, floor, first_step, limit)
    if distance == limit:
        return 0.0 if side < 0 else np.inf
    return sigma * math.exp(side * distance)
