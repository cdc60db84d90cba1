"""Two tests: is there a direction at all, and does one wrapped normal fit?"""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import Array
from ..._data.options import NanPolicy, Options
from ..._data.sample import Sample
from ..._data.shares import with_size
from ..._data.slices import Slices, read_slices
from ..._data.weights import Axis, WeightKind
from ..._dependence.units import check_independence
from ..._diagnostics.counts import warn_if_not_counts
from ..._diagnostics.plausibility import warn_if_misread
from ..._fit.goodness import watson_test
from ..._fit.uniformity import phasors, rayleigh_log_p, uniformity
from ..docstrings import documented
from ..types import Seed
from .estimators import exact_sample
from .internals import check_random_state, circle_of

FEWEST_TO_TEST = 4


class SignificanceResult(NamedTuple):
    """What a test returns. With `axis`, each is an array.

    Attributes
    ----------
    statistic : float
        Larger is less like the hypothesis.
    pvalue : float
        The probability of one as large, if the hypothesis is true.

    Examples
    --------
    >>> statistic, pvalue = wrapnorm.uniformity_test([0.1, 0.3, 0.4, 0.6, 6.2])
    >>> print(f"{pvalue:.3f}")
    0.003
    """

    statistic: Any
    pvalue: Any


SignificanceResult.__module__ = "wrapnorm.results"  # which is what a pickle names
UNKNOWN = SignificanceResult(np.float64(np.nan), np.float64(np.nan))


@np.errstate(all="ignore")
@documented
def uniformity_test(
    self: rv_continuous,
    x: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    time_series: bool | None = None,
    groups: Any = None,
    axis: Axis = None,
    nan_policy: NanPolicy = "raise",
) -> SignificanceResult:
    """Rayleigh's test of whether angles have a direction at all.

    It looks for one peak, so two opposite ones pass as uniform. Test those on half the
    turn.

    Parameters
    ----------
    x : array_like
        The angles.
    {weights}
    {weight_kind}
    {time_series}
    {groups}
    axis : int or tuple of ints, optional
        Test each slice along this axis. By default all values are one sample.
    {nan_policy}

    Returns
    -------
    results.SignificanceResult
        The statistic is the squared resultant in units of its variance: for independent
        rows, Rayleigh's z = n R².

    See Also
    --------
    fit_interval : Which direction, and how sure.
    goodness_of_fit : Whether one wrapped normal fits.

    Notes
    -----
    Groups are tested by their resultants. A series' resultant is compared with its slow
    cosines.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> result = compass.uniformity_test([350, 10, 40, 300, 25, 95, 330, 5])
    >>> print(f"z = {result.statistic:.2f}, p = {result.pvalue:.4f}")
    z = 4.45, p = 0.0075
    """
    options = Options(weights, weight_kind, None, nan_policy, time_series, groups)
    if axis is not None:
        slices = read_slices(x, circle_of(self), options, axis)
        warn_if_misread(slices.as_recorded)
        statistic, pvalue = _of_slices(slices).reshape(2, *slices.shape)
        return SignificanceResult(statistic, pvalue)

    sample = exact_sample(x, circle_of(self), options)
    warn_if_not_counts(sample)
    if not sample.has_nan:
        check_independence(sample)
    return _of_one(sample)


def _of_one(sample: Sample) -> SignificanceResult:
    if not sample.count or sample.has_nan:
        return UNKNOWN
    return SignificanceResult(*np.array(uniformity(with_size(sample, "a test"))))


def _of_slices(slices: Slices) -> Array:
    """Return a row of the statistics, and one of the p-values."""
    count, size = slices.values.shape
    is_dependent = slices.groups is not None or slices.options.time_series
    if slices.given is None and not is_dependent:
        lengths = np.abs(phasors(slices.values, slices.circle.turn).sum(axis=1)) / size
        return np.array([size * lengths**2, np.exp(rayleigh_log_p(lengths, size))])
    return np.reshape([_of_one(slices.sample(i)) for i in range(count)], (count, 2)).T


@np.errstate(all="ignore")
@documented
def goodness_of_fit(
    self: rv_continuous,
    x: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
    n_mc_samples: int = 999,
    random_state: Seed = None,
) -> SignificanceResult:
    """Watson's test of whether one wrapped normal, with any mu and sigma, fits.

    The rows must be independent.

    Parameters
    ----------
    x : array_like
        The angles, or a regression's residuals.
    weights : array_like, optional
        How often each value was seen, in whole numbers.
    resolution : float, optional
        The step to which the angles were rounded, or 0. By default it is found from
        them, with a warning if values repeat but show no step.
    {nan_policy}
    n_mc_samples : int, optional
        How many samples to draw from the fit. Each is rounded like the data, and fitted
        again. The least p-value is 1 / (1 + n_mc_samples).
    random_state : int, Generator or RandomState, optional
        For those samples. By default a fixed seed, so that the result repeats.

    Returns
    -------
    results.SignificanceResult
        The statistic is U², which does not depend on where the cut lies.

    See Also
    --------
    fit_mixture : A model for data that one peak does not fit.
    uniformity_test : Whether there is a direction at all.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> one_peak = compass.rvs(0, 30, size=100, random_state=2).round()
    >>> two_peaks = compass.mixture([0, 70], 20).rvs(100, random_state=2)
    >>> [compass.goodness_of_fit(x).pvalue.item() for x in (one_peak, two_peaks)]
    [0.497, 0.001]
    """
    if operator.index(n_mc_samples) < 1:
        raise ValueError(f"n_mc_samples must be at least 1, not {n_mc_samples}")
    options = Options(weights, resolution=resolution, nan_policy=nan_policy)
    sample = exact_sample(x, circle_of(self), options)
    if sample.has_nan:
        return UNKNOWN
    if sample.kind != "counts":
        raise ValueError("a test of fit takes weights only as counts, in whole numbers")
    if sample.size < FEWEST_TO_TEST:
        raise ValueError(
            f"too few rows: {sample.size:g}, where a test of fit needs {FEWEST_TO_TEST}"
        )
    warn_if_not_counts(sample)
    rng = check_random_state(0 if random_state is None else random_state)
    found = watson_test(sample.columns[0], n_mc_samples, rng)
    return SignificanceResult(*np.array(found))
