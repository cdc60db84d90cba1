"""`uniformity_test` and `goodness_of_fit`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pycircstat2.hypothesis import rayleigh_test
from scipy import stats

from wrapnorm import results, wrapnorm, wrapnorm_gen

from ..simulations.regressions import UNIFORM

COMPASS = wrapnorm_gen(a=0, b=360)


@pytest.mark.parametrize(
    ("size", "sigma"), [(5, 0.3), (30, 1.5), (300, 1), (10**6, 3.5)]
)
def test_rayleigh_agrees_with_pycircstat2(size, sigma):
    x = wrapnorm.rvs(1, sigma, size=size, random_state=0)
    expected = rayleigh_test(x)
    assert_allclose(wrapnorm.uniformity_test(x), [expected.z, expected.pval], 1e-7)


def test_counts_in_bins():
    bins, counts = np.arange(0, 360, 45), np.array([30, 25, 20, 12, 15, 14, 22, 0])
    expected = rayleigh_test(np.radians(bins), w=counts)
    found = COMPASS.uniformity_test(bins, weights=counts)
    assert_allclose(found, [expected.z, expected.pval])
    with pytest.raises(ValueError, match="counts"):
        COMPASS.uniformity_test(bins, weights=counts / counts.sum())


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("count", [40, pytest.param(400, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", UNIFORM)
def test_uniform_angles_seldom_have_a_direction(name, count):
    samples = [UNIFORM[name](np.random.default_rng(i)) for i in range(count)]
    rejects = sum(COMPASS.uniformity_test(x, **kw).pvalue < 0.05 for x, kw in samples)
    finds = sum(COMPASS.fit_interval(x, **kw)[1][1] < np.inf for x, kw in samples)
    assert rejects <= stats.binom.isf(0.2, count, 0.08)
    assert finds <= stats.binom.isf(0.2, count, 0.07)


@pytest.mark.parametrize(
    "options", [{}, {"time_series": True}, {"groups": np.arange(60) % 12}]
)
def test_slices_nan_and_the_cut(options):
    x = COMPASS.rvs(0, 70, size=(3, 60), random_state=0)
    each = np.transpose([COMPASS.uniformity_test(row, **options) for row in x])
    assert (each[1] < 0.01).all()
    assert_allclose(COMPASS.uniformity_test(123 - x.T, axis=0, **options), each)
    x[1, 0] = np.nan
    found = COMPASS.uniformity_test(x, axis=1, nan_policy="propagate", **options)
    assert_allclose(found, each * [1, np.nan, 1])
    found = COMPASS.uniformity_test(x, axis=1, nan_policy="omit", **options)
    assert_allclose(
        found.pvalue[1],
        COMPASS.uniformity_test(x[1], nan_policy="omit", **options).pvalue,
    )


def test_a_result_pickles_by_its_public_name():
    result = COMPASS.uniformity_test([1, 2, 3])
    stored = pickle.dumps(result)
    assert b"wrapnorm._" not in stored and pickle.loads(stored) == result
    assert type(result) is results.SignificanceResult


def test_watsons_statistic_is_its_integral():
    x = COMPASS.rvs(0, 60, size=20, random_state=0)
    levels, grid = COMPASS.cdf(x, *COMPASS.fit(x)), (np.arange(10**5) + 0.5) / 10**5
    misses = np.searchsorted(np.sort(levels), grid) / 20 - grid
    found = COMPASS.goodness_of_fit(x, n_mc_samples=1).statistic
    assert_allclose(found, 20 * misses.var(), 1e-3)


@pytest.mark.parametrize("step", [1e-9, 1, 30])
def test_the_fit_is_the_same_wherever_the_cut_lies(step):
    x = step * np.rint(COMPASS.rvs(0, 30, size=100, random_state=2) / step)
    found = [
        COMPASS.goodness_of_fit((x + turn) % 360, n_mc_samples=99)
        for turn in (0, 180, 77.7)
    ]
    assert_allclose(found, [found[0]] * 3, 1e-6)
    assert found[0].pvalue > 0.1


@pytest.mark.parametrize("count", [15, pytest.param(150, marks=pytest.mark.long)])
@pytest.mark.parametrize(("sigma", "step"), [(30, 1), (50, 45), (120, 1e-9)])
def test_a_true_model_is_seldom_rejected(sigma, step, count):
    rejects = 0
    for rng in map(np.random.default_rng, range(count)):
        x = step * np.rint(rng.normal(0, sigma, 80) / step) % 360
        rejects += (
            COMPASS.goodness_of_fit(x, n_mc_samples=19, random_state=rng)[1] <= 0.05
        )
    assert rejects <= stats.binom.isf(0.2, count, 0.08)


@pytest.mark.parametrize("step", [1e-9, 20])
def test_two_peaks_are_rejected(step):
    x = step * np.rint(COMPASS.mixture([0, 80], 20).rvs(200, 0) / step)
    assert COMPASS.goodness_of_fit(x, n_mc_samples=99).pvalue == 0.01


def test_refusals():
    with pytest.raises(ValueError, match="too few rows"):
        COMPASS.goodness_of_fit([10, 20])
    with pytest.raises(stats.FitError, match="same direction"):
        COMPASS.goodness_of_fit([10] * 9)
    with pytest.raises(ValueError, match="n_mc_samples"):
        COMPASS.goodness_of_fit([10, 20, 33, 47], n_mc_samples=0)
    assert np.isnan(COMPASS.goodness_of_fit([10, np.nan], nan_policy="propagate")).all()


def _residuals(rng):
    levels = np.arange(150) % 3
    angles = rng.normal(100 + 17 * levels, 20).round(-1)
    return COMPASS.regress(angles, levels.astype(str), time_series=False).residuals


def _as_counts(rng):
    return np.unique(rng.normal(100, 9, 50_000).round(-1), return_counts=True)


TRUE_SAMPLES = {
    "exact": lambda rng: [rng.normal(100, 30, 60)],
    "wide": lambda rng: [rng.normal(100, 110, 60) % 360],
    "many rows": lambda rng: [rng.normal(100, 20, 2500)],
    "eight compass points": lambda rng: [
        45 * np.rint(rng.normal(10, 50, 200) / 45) % 360
    ],
    "16 as integers": lambda rng: [
        np.rint(22.5 * np.rint(rng.normal(0, 2, 200)) % 360)
    ],
    "residuals of rounded angles": lambda rng: [_residuals(rng)],
    "counts": _as_counts,
}


@pytest.mark.parametrize("name", TRUE_SAMPLES)
def test_p_values_are_uniform_under_the_hypothesis(name):
    """With no refit they would crowd at 1, and with no rounding at 0 or 1."""
    pvalues = []
    for rng in map(np.random.default_rng, range(100)):
        x, *counts = TRUE_SAMPLES[name](rng)
        options = dict(zip(["weights"], counts, strict=False))
        test = COMPASS.goodness_of_fit(x, n_mc_samples=19, random_state=rng, **options)
        pvalues.append(test.pvalue - rng.random() / 20)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.005


def test_counts_are_repeats_in_a_test_of_fit():
    x = np.random.default_rng(0).normal(100, 30, 300).round(-1)
    values, counts = np.unique(x, return_counts=True)
    assert_allclose(
        COMPASS.goodness_of_fit(values, weights=counts), COMPASS.goodness_of_fit(x)
    )
    with pytest.raises(ValueError, match="only as counts"):
        COMPASS.goodness_of_fit(values, weights=counts / 7)


def test_repeats_on_no_grid_warn():
    rng = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="resolution="):
        COMPASS.goodness_of_fit(
            rng.choice(rng.normal(100, 30, 40), 200), n_mc_samples=9
        )


@pytest.mark.parametrize(
    ("sigma", "step", "expected"), [(30, 0, 0.310), (30, 1, 0.355), (50, 45, 0.750)]
)
def test_seeded_p_values_are_the_released_ones(sigma, step, expected):
    x = np.random.default_rng(100 + sigma).normal(100, sigma, 100)
    x = step * np.rint(x / step) if step else x
    assert COMPASS.goodness_of_fit(x % 360, n_mc_samples=199).pvalue == expected


def test_compass_points_stored_as_integers_are_tested_as_the_points():
    points = 22.5 * np.rint(np.random.default_rng(0).normal(0, 2, 200)) % 360
    exact, stored = (COMPASS.goodness_of_fit(x) for x in (points, np.rint(points)))
    assert_allclose([stored.statistic, stored.pvalue], [exact.statistic, exact.pvalue])
