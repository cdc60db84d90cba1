"""Intervals for mu and sigma: by the profile likelihood, and by replicates."""

import math

import numpy as np
from scipy import special
from scipy.stats import FitError

from .._blocks import Array
from .._data.cells import Cells
from .._data.cloud import Points
from .._data.column import Column
from .._data.sample import Sample
from .._data.shares import with_size
from .._dependence.units import check_independence
from .._dependence.variance import Variance, half_width
from .._diagnostics.rounding import arc_width
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, Pair, direction, refuse_identical
from .likelihood import log_likelihood, peak_scores
from .newton import local_maximum
from .profile import distance_to_floor
from .replicates import Influences, replicates
from .search import maximise
from .uniformity import uniformity

# A global maximum this much higher, per observation, is another maximum.
OTHER_MAXIMUM = 1e-9
# A sigma this far below the estimate in its logarithm counts as 0.
MOST_LOG_SHRINK = 40.0


def interval(sample: Sample, confidence: float) -> Array:
    """Return the ends for mu and for sigma, a row each.

    Dependent rows are no surer than independent ones, so take the union.
    """
    sample = with_size(sample, "an interval")
    ends = np.array(_by_profile(sample.columns[0], confidence))
    check_independence(sample)
    if sample.is_dependent:
        wider = _by_replicates(sample, confidence)
        ends = np.stack([np.fmin(ends, wider)[:, 0], np.fmax(ends, wider)[:, 1]], 1)
    return ends


def _by_replicates(sample: Sample, confidence: float) -> tuple[Pair, Pair]:
    """Return the intervals that the changes among refits give.

    Work in the log of the circular variance, which is finite for uniform data.
    """
    [data] = sample.columns
    turn, radian = data.circle.turn, data.circle.radian

    def estimate(column: Column) -> tuple[float, float, float]:
        refuse_identical(centred := Centred(column))
        mu, sigma = maximise(centred, free_mu=True, fixed_sigma=None)
        variance = -np.expm1(-0.5 * np.square(sigma / radian))
        return direction(centred, mu), sigma, np.log(variance)

    mu, sigma, log_variance = estimate(data)
    cells = Cells.one_each(Points(data.places[None], sample.weights, sample.axes))
    scores = peak_scores(data.places, mu, sigma, data.circle)
    _, _, widths = data.arcs  # a wide arc's score is not that of its middle
    influences = Influences(scores, are_complete=widths.max(initial=0) < sigma)
    each, variance = replicates(sample, cells, influences)

    arcs, changes = data.as_arcs(arc_width(data)), []
    for weights, step in each:
        try:
            refit_mu, _, refit_log_variance = estimate(arcs.reweighted(weights))
        except FitError:  # one group holds all the spread
            return (mu - turn / 2, mu + turn / 2), (0, math.inf)
        turned = data.circle.offset(refit_mu, mu)
        changes.append(np.array([turned, refit_log_variance - log_variance]) / step)

    of_mu, of_log_variance = map(variance, np.transpose(changes))
    half, log_half = (half_width([x], confidence) for x in (of_mu, of_log_variance))
    variances = np.exp(np.minimum(log_variance + np.array([-log_half, log_half]), 0))
    low, high = radian * np.sqrt(-2 * np.log1p(-variances))
    if sample.groups is not None:
        high = max(high, _with_unseen_spread(sigma, of_mu, confidence))
    reach = min(float(half), turn / 2)
    if sigma > radian and uniformity(sample)[1] > 1 - confidence:
        reach, high = turn / 2, math.inf
    return (mu - reach, mu + reach), (low, high)


def _with_unseen_spread(sigma: float, of_mu: Variance, confidence: float) -> float:
    """Return sigma's upper end, if a few groups lie close by chance.

    No reweighting moves them apart. But mu's variance shows the sum of squares between
    them, which has a chi-squared distribution.
    """
    seen = of_mu.value * of_mu.dof
    lowest = special.chdtri(of_mu.dof, confidence)
    unseen = seen * ((of_mu.dof + 1) / lowest - 1)
    return float(np.sqrt(sigma**2 + unseen))


def _by_profile(data: Column, confidence: float) -> tuple[Pair, Pair]:
    """Return the intervals of the profile likelihood, for independent rows."""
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
    top = log_likelihood(sample, mu, sigma)
    floor = top - drop
    # A uniform distribution has no mu, so ruling it out takes two degrees of freedom.
    of_two = -math.log1p(-confidence) / (n - 1) if confidence < 1 else math.inf
    allows_uniform = log_likelihood(sample, mu, math.inf) >= top - max(of_two, drop)
    if allows_uniform:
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

    return distance_to_floor(profile, floor, first_step, sample.circle.turn / 2)


def _sigma_end(
    sample: Centred, mu: float, sigma: float, side: int, floor: float, first_step: float
) -> float:
    """Return one end of sigma's interval.

    Follow the nearest maximum in mu; search them all only if another is higher.
    """

    def local(distance: float) -> float:
        spread = sigma * math.exp(side * distance)
        nearest = local_maximum(sample, mu, spread, free_mu=True, free_sigma=False)
        return log_likelihood(sample, nearest.mu, spread)

    def overall(distance: float) -> float:
        tried = sigma * math.exp(side * distance)
        return log_likelihood(sample, *maximise(sample, True, tried))

    widest = UNIFORM_FROM * sample.circle.radian
    limit = MOST_LOG_SHRINK if side < 0 else math.log(widest / sigma)
    distance = distance_to_floor(local, floor, first_step, limit)
    if 0 < distance < limit and overall(distance) > floor + OTHER_MAXIMUM:
        distance = distance_to_floor(overall, floor, first_step, limit)
    if distance == limit:
        return 0.0 if side < 0 else np.inf
    return sigma * math.exp(side * distance)
