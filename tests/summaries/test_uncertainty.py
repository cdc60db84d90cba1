"""`confidence_interval`, against closed forms and by its coverage."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from ..simulations.dependent import GROUPS, animals, headings

COMPASS = wrapnorm_gen(a=0, b=360)
WIND = multivariate_wrapnorm_gen(a=0, b=[360, np.inf])
PEAKS = COMPASS.mixture([0, 150], [25, 40], [0.6, 0.4])
OTHER = COMPASS(60, 45)
OUTLIERS = COMPASS.mixture([0, 0], [10, 40], [0.9, 0.1])
CLIMATE = WIND.mixture([[355, 1], [200, 2]], [400, 0.1], [0.7, 0.3])
X = PEAKS.rvs(300, 0)


def density(rng):
    return COMPASS.kde(PEAKS.rvs(300, rng)).confidence_interval(lambda d: d(25))


def peak(rng):
    estimate = COMPASS.kde(PEAKS.rvs(300, rng))
    ends = estimate.confidence_interval(lambda d: d.modes()[0], circular=True)
    return np.array(ends) - 360 * (ends[1] > 180)


def overlap(rng):
    one, other = (COMPASS.kde(x.rvs(300, rng)) for x in (PEAKS, OTHER))
    return one.confidence_interval(lambda f, g: f.overlap(g), other)


def weight(rng):
    fit = COMPASS.fit_mixture(PEAKS.rvs(300, rng), 2)
    return fit.confidence_interval(lambda d: d.weights[0])


def sigma_with_outliers(rng):
    fit = COMPASS.fit_mixture(OUTLIERS.rvs(200, rng), 1)
    return fit.confidence_interval(lambda d: d.sigma[0])


def weight_on_two_axes(rng):
    fit = WIND.fit_mixture(CLIMATE.rvs(300, rng), 2)
    return fit.confidence_interval(lambda d: d.weights[0])


@pytest.mark.filterwarnings("ignore:neighbouring rows")
@pytest.mark.parametrize("count", [8, pytest.param(25, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("interval", "truth", "widest"),
    [
        (density, PEAKS.pdf(25), 0.004),
        (peak, 0, 40),
        (overlap, PEAKS.overlap(OTHER), 0.2),
        (weight, 0.6, 0.15),
        (sigma_with_outliers, np.sqrt(0.9 * 10**2 + 0.1 * 40**2), 10),
        (weight_on_two_axes, 0.7, 0.14),
    ],
)
def test_coverage_and_width(interval, truth, widest, count):
    low, high = np.transpose([interval(np.random.default_rng(i)) for i in range(count)])
    covered = np.count_nonzero((low <= truth) & (truth <= high))
    assert covered >= stats.binom.ppf(0.05, count, 0.9)
    assert np.median(high - low) < widest


def test_few_narrow_rows_get_students_interval():
    x = np.random.default_rng(0).normal(100, 2, 12)
    found = COMPASS.fit_mixture(x, 1).confidence_interval(
        lambda d: d.mu[0], confidence=0.9
    )
    assert_allclose(found, stats.ttest_1samp(x, 0).confidence_interval(0.9), 1e-3)


def test_a_direction_at_the_cut():
    fit = COMPASS.fit_mixture(X - COMPASS.fit_mixture(X, 2).mu[0] + 0.1, 2)
    low, high = fit.confidence_interval(lambda d: d.mu[0], circular=True)
    assert -6 < low < -2 and 2 < high < 6
    rows = CLIMATE.rvs(300, 0) + np.array([5, 0])
    low, high = WIND.fit_mixture(rows, 2).confidence_interval(
        lambda d: d.modes()[0], circular=True
    )
    assert (high - low < [12, 0.5]).all()


@pytest.mark.parametrize(
    "make",
    [
        lambda: COMPASS.kde(X),
        lambda: COMPASS.kde(X, "adaptive"),
        lambda: COMPASS.kde(X, 10, weights=1 + np.sin(X) ** 2),
        lambda: COMPASS.kde(X.round(-1), groups=GROUPS),
        lambda: COMPASS.fit_mixture(X, 2, uniform=True),
        lambda: COMPASS.fit_mixture(X, 2, fmu=[None, 0]),
        lambda: WIND.kde(CLIMATE.rvs(200, 0)).marginal(0),
        lambda: WIND.fit_mixture(CLIMATE.rvs(200, 0), 2).conditional({1: 4}),
    ],
)
def test_a_band_encloses_the_estimate_and_repeats(make):
    at, estimate = np.arange(0, 360, 30).reshape(3, 4), make()
    low, high = estimate.confidence_interval(lambda d: d(at))
    assert (low <= estimate(at)).all() and (estimate(at) <= high).all()
    assert low.shape == (3, 4) and 0 < high[0, 0] - low[0, 0] < 2 * estimate(0)
    assert_array_equal(make().confidence_interval(lambda d: d(at)), (low, high))


def test_a_fixed_mu_has_no_error():
    fit = COMPASS.fit_mixture(X, 2, fmu=[None, 0])
    low, high = fit.confidence_interval(lambda d: d.mu, circular=True)
    assert low[1] == high[1] == 0 and high[0] - low[0] > 5


@pytest.mark.parametrize(
    ("x", "options"),
    [(headings(0, 0.9), {"time_series": True}), (animals(0), {"groups": GROUPS})],
)
def test_dependence_widens_it(x, options):
    def width(**options):
        return np.ptp(COMPASS.kde(x, **options).confidence_interval(lambda d: d(40)))

    assert width(**options) > 1.4 * width(time_series=False)
    with pytest.warns(UserWarning, match="time_series=True"):
        width()


@pytest.mark.long
def test_the_peak_of_ten_groups():
    """A mode jumps between refits, which left a jackknife covering 78%."""
    truth, covered = COMPASS.mixture([180, 330], [25, 40], [7, 3]), 0
    for rng in map(np.random.default_rng, range(12)):
        x = truth.rvs(300, rng) + rng.normal(0, 12, 10)[GROUPS]
        estimate = COMPASS.kde(x, groups=GROUPS)
        low, high = estimate.confidence_interval(lambda d: d.modes()[0], circular=True)
        covered += low < 180 < high
    assert covered >= 10


def test_refusals():
    estimate = COMPASS.kde(X)
    for other in PEAKS, pickle.loads(pickle.dumps(estimate)), OTHER:
        with pytest.raises(ValueError, match="loaded or hand-made"):
            estimate.confidence_interval(lambda f, g: f.overlap(g), other)
    with pytest.raises(ValueError, match="loaded or hand-made"):
        CLIMATE.confidence_interval(lambda d: d.weights)
    with pytest.raises(ValueError, match="fixed number of values"):
        COMPASS.kde(X, 3).confidence_interval(lambda d: d.modes())
    with pytest.raises(ValueError, match="confidence"):
        estimate.confidence_interval(lambda d: d(0), confidence=95)
    shares = COMPASS.kde([0, 90, 180], 40, weights=[5, 3, 2], weight_kind="shares")
    with pytest.raises(ValueError, match="counts"):
        shares.confidence_interval(lambda d: d(0))


def test_nan_propagates():
    unknown = COMPASS.kde([1, 2, np.nan], nan_policy="propagate")
    assert np.isnan(unknown.confidence_interval(lambda d: d([0, 1]))).all()


def test_a_band_reaches_the_peak_that_the_kernel_flattened():
    """Even quantiles have no noise, so all of the estimate's error is bias."""
    count, sigma, bandwidth = 10**6, 30, 8
    x = stats.norm.ppf((np.arange(count) + 0.5) / count, 0, sigma)
    estimate = COMPASS.kde(np.random.default_rng(0).permutation(x), bandwidth)
    true, flattened = stats.norm.pdf(0, 0, [sigma, np.hypot(sigma, bandwidth)])
    low, high = estimate.confidence_interval(lambda d: d.pdf(0))
    assert low < true < high < true + (true - flattened) / 4
