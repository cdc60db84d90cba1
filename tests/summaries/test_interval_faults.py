"""Intervals under rounding, rotation, slow dependence and at a boundary."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from ..simulations import dependent

COMPASS = wrapnorm_gen(a=0, b=360)
SIGNED = wrapnorm_gen(a=-180, b=180)
TORUS = multivariate_wrapnorm_gen(a=0, b=360)
X = COMPASS.mixture([0, 150], [25, 40], [0.6, 0.4]).rvs(300, 0)


def width(estimate, statistic, **options):
    return np.ptp(estimate.confidence_interval(statistic, **options))


@pytest.mark.parametrize("digits", [12, 2, 0])
def test_rounding_leaves_the_widths_of_theory(digits):
    x = np.random.default_rng(0).normal(100, 20, 10**5).round(digits)
    found = width(COMPASS.fit_mixture(x, 1), lambda d: d.sigma[0])
    assert_allclose(found, 2 * 1.96 * 20 / np.sqrt(2e5), 0.03)
    found = width(COMPASS.kde(x), lambda d: d.circmean())
    assert_allclose(found, 2 * 1.96 * 20 / np.sqrt(1e5), 0.1)


def test_north_does_not_matter():
    def widths(turn):
        fit, density = COMPASS.fit_mixture(X + turn, 2), COMPASS.kde(X + turn)
        return [
            width(fit, lambda d: d.mu[0], circular=True),
            width(density, lambda d: d(turn + 25)),
            width(density, lambda d: d.modes()[0], circular=True),
        ]

    assert_allclose([widths(turn) for turn in (33, 190, 271)], [widths(0)] * 3, 1e-3)


def test_narrow_rows_on_two_axes_get_students_interval():
    rows = np.random.default_rng(0).normal(100, 2, (40, 2))
    found = TORUS.fit_mixture(rows, 1).confidence_interval(lambda d: d.mu[0])
    expected = stats.ttest_1samp(rows, 0).confidence_interval()
    assert_allclose(found, expected, atol=1e-3)


@pytest.mark.parametrize(
    "draw",
    [
        dependent.slow_noise,
        dependent.stations,
        dependent.early_weight,
        dependent.regimes,
    ],
)
@pytest.mark.filterwarnings("ignore:the result is unsure")
def test_mu_of_hard_series(draw):
    samples = map(draw, map(np.random.default_rng, range(60)))
    low, high = np.transpose([SIGNED.fit_interval(x, **kw)[0] for x, kw in samples])
    assert np.mean((low < 0) & (high > 0)) >= 0.83


def test_independent_rows_as_a_series_lose_little():
    samples = np.random.default_rng(0).normal(0, 40, (60, 500))
    widths = [np.ptp(SIGNED.fit_interval(x, time_series=True)[0]) for x in samples]
    assert np.mean(np.array(widths) < 1.5 * 2 * 1.96 * 40 / 500**0.5) >= 0.88


@pytest.mark.parametrize("large", [100, 300])
def test_sigma_of_three_large_groups_and_many_single_rows(large):
    draw = dependent.in_groups([large] * 3 + [1] * 100)
    samples = map(draw, map(np.random.default_rng, range(80)))
    low, high = np.transpose([SIGNED.fit_interval(x, **kw)[1] for x, kw in samples])
    assert np.mean((low < 40) & (high > 40)) >= 0.88


@pytest.mark.parametrize("dim", [1, 2])
def test_a_weight_of_0_ends_on_the_profile_likelihood(dim):
    x = 25 * stats.norm.ppf(stats.qmc.Halton(dim, scramble=False).random(101)[1:])
    fit = TORUS.fit_mixture(x, 1, uniform=True)
    low, high = fit.confidence_interval(lambda d: d.weights[-1])

    def profile(weight):
        def cost(p):
            factor = np.zeros((dim, dim))
            factor[np.tril_indices(dim)] = p[dim:]
            peak = stats.multivariate_normal.pdf(x, p[:dim], factor @ factor.T)
            return -np.log((1 - weight) * peak + weight / 360**dim).sum()

        start = np.append(np.zeros(dim), 25 * np.eye(dim)[np.tril_indices(dim)])
        return optimize.minimize(cost, start).fun

    assert fit.weights[-1] == 0 and low <= 0
    assert_allclose(2 * (profile(high) - profile(0)), stats.chi2.ppf(0.95, 1), 0.01)


def test_an_absent_peak_may_have_some_weight():
    x = 20 * stats.norm.ppf(np.linspace(0.01, 0.99, 100))
    fit = COMPASS.fit_mixture(x, 2, fmu=[0, 150], uniform=True)
    _, high = fit.confidence_interval(lambda d: d.weights[1])
    # With none seen, (1 - w)^n falls by the cut at 1.92 / n.
    assert fit.weights[1] == 0 and 0.019 < high < 0.03


def test_a_direction_that_was_not_declared():
    x = np.random.default_rng(0).normal(0, 20, 100)
    x -= x.mean() - 0.5
    for estimate in COMPASS.fit_mixture(x, 1), COMPASS.kde(x):
        with pytest.warns(UserWarning, match="circular=True"):
            estimate.confidence_interval(lambda d: d.circmean())
        # A statistic that merely varies by about 360 is no direction.
        estimate.confidence_interval(lambda d: 250 * d.circstd())


@pytest.mark.parametrize("circular", [False, True])
def test_a_difference_that_holds_a_whole_turn(circular):
    x = np.random.default_rng(0).normal(0, 20, 30)
    p, q = (COMPASS.fit_mixture(x - x.mean() + mu, 1) for mu in (3.5, -3.5))
    with pytest.warns(UserWarning, match="multiple of the turn"):
        p.confidence_interval(
            lambda p, q: p.circmean() - q.circmean(), q, circular=circular
        )


def test_a_small_linear_coordinate_is_no_angle():
    rows = np.random.default_rng(0).normal([3, 0], [0.2, 100], (60, 2))
    rows[:, 1] -= rows[:, 1].mean()
    cylinder = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[2 * np.pi, np.inf])
    fit = cylinder.fit_mixture(rows, 1)
    found = fit.confidence_interval(lambda d: d.mu[0], circular=True)
    assert_allclose(found, stats.ttest_1samp(rows, 0).confidence_interval(), 2e-3)


def test_a_level_passed_by_position():
    with pytest.raises(ValueError, match=r"write confidence=0\.9"):
        COMPASS.kde(X).confidence_interval(lambda d: d(0), 0.9)


@pytest.mark.parametrize("estimate", ["kde", "fit_mixture"])
def test_a_direction_exactly_on_the_cut_warns_if_it_jumps(estimate):
    compass, jumps = wrapnorm_gen(a=0, b=360), []
    for rng in map(np.random.default_rng, range(8)):
        x = np.multiply.outer([1, -1], rng.normal(0, 20, 100)).ravel() % 360
        found = compass.kde(x) if estimate == "kde" else compass.fit_mixture(x, 1)
        with warnings.catch_warnings(record=True, action="always") as caught:
            jumps.append(np.ptp(found.confidence_interval(lambda d: d.circmean())) > 20)
        assert jumps[-1] == any("circular=True" in str(x.message) for x in caught)
    assert any(jumps)
