"""`regress`, against least squares and by seeded simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize, stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from ..simulations.regressions import CASES, rates
from ..simulations.tracks import apart

COMPASS = wrapnorm_gen(a=0, b=360)
RNG = np.random.default_rng(0)
X = RNG.normal([2000, 0, 5], [10, 1, 0.01], (300, 3))
Y = X @ [4, -30, 2000] + RNG.normal(0, 2 + np.abs(X[:, 1]))


def coef_interval(fit):
    return np.transpose(fit.confidence_interval(lambda r: r.coef))


def test_narrow_errors_give_least_squares_and_its_robust_intervals(either_twin):
    fit, ols = COMPASS.regress(Y % 360, X), sm.OLS(Y, sm.add_constant(X)).fit()
    assert_allclose(fit.coef, ols.params[1:], 1e-9)
    assert_allclose(apart(fit.intercept, ols.params[0]), 0, atol=1e-6)
    assert_allclose(fit.residuals, ols.resid, atol=1e-8)
    assert_allclose([fit.sigma, fit.log_likelihood], [ols.resid.std(), ols.llf])
    assert_allclose(fit.bic, ols.bic + np.log(300))
    robust = ols.get_robustcov_results("HC3").conf_int()[1:]
    assert_allclose(np.diff(coef_interval(fit)), np.diff(robust), 0.01)


def test_the_test_of_labels_is_an_analysis_of_variance():
    codes = np.arange(600) % 4
    y = np.random.default_rng(1).normal(0.1 * codes, 1)
    found = COMPASS.regress(y % 360, codes.astype(str)).pvalues[0]
    assert_allclose(found, stats.f_oneway(*y.reshape(-1, 4).T).pvalue, 0.3)


def test_wide_errors_reach_the_maximum_of_the_definition():
    rng = np.random.default_rng(0)
    x = rng.random(300)
    y = rng.normal(500 * x, 90) % 360

    def cost(p):
        images = (y - p[0] - p[1] * x)[:, None] + 360 * np.arange(-6, 7)
        return -np.log(stats.norm.pdf(images, 0, p[2]).sum(axis=1)).sum()

    best = optimize.minimize(cost, [0, 500, 90], method="Nelder-Mead", tol=1e-8)
    fit = COMPASS.regress(y, x)
    assert_allclose(
        [*fit.coef, fit.sigma, -fit.log_likelihood], [*best.x[1:], best.fun], 1e-6
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("count", [24, pytest.param(200, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", CASES)
def test_coverage_and_false_findings(name, count):
    count //= 4 if "ten columns" in name else 1  # which has ten intervals each
    covers, finds = rates(COMPASS, CASES[name], count)
    assert not covers < stats.binom.ppf(0.05, count, 0.9) / count
    assert not finds > stats.binom.isf(0.05, count, 0.08) / count


@pytest.mark.parametrize("slope", [15, 30, -100, 179])
def test_steep_slopes_and_exact_lines(slope):
    t = np.arange(100.0)
    for wobble in 5, 0:
        fit = COMPASS.regress(
            (slope * t + wobble * np.sin(t * t)) % 360, t, time_series=False
        )
        assert_allclose(fit.coef, slope, atol=wobble / 100 + 1e-10)
        assert fit.pvalues[0] < 1e-20 and "column 0" in fit.summary()


@pytest.mark.parametrize("slope", [30, -77, 3])
def test_a_cylinder_starts_from_the_scan(slope):
    t = np.arange(100.0)
    line = np.column_stack([slope * t + 5 * np.sin(t * t), t])
    cylinder = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
    _, cov = cylinder.fit(np.column_stack([line[:, 0] % 360, t]))
    assert_allclose(cov, np.cov(line.T, bias=True), 1e-6)


def test_labels_whose_effects_cancel_in_each_mean():
    rng = np.random.default_rng(0)
    a, b, x = rng.integers(0, 2, 200), rng.integers(0, 3, 200), rng.random(200)
    y = rng.normal(179 * a + np.take([0, 120, -120], b) + 600 * x, 10)
    fit = COMPASS.regress(y % 360, {"a": a.astype(str), "b": b.astype(str), "x": x})
    assert_allclose(apart(fit.coef, np.array([179, 120, -120, 600])), 0, atol=8)
    assert np.abs(fit.coef[:3]).max() <= 180 and fit.coef[3] > 500


def test_a_level_of_one_row_is_unsure_by_a_whole_error():
    y = np.random.default_rng(0).normal(100, 10, 41)
    fit = COMPASS.regress(y, ["a"] * 40 + ["b"])
    assert np.diff(coef_interval(fit)) > 2 * 1.96 * y[:40].std()


def test_north_and_the_units_do_not_matter():
    fit = COMPASS.regress(Y % 360, X)
    hours = wrapnorm_gen(a=-12, b=12).regress(7 - Y[::-1] / 15, 1e6 + 1e3 * X[::-1])
    assert_allclose(-15e3 * coef_interval(hours)[:, ::-1], coef_interval(fit), 1e-6)


def test_counts_are_repeats():
    y, x, counts = Y[:60].round(), X[:60], np.arange(60) % 4
    fit = COMPASS.regress(y, x, weights=counts)
    repeated = COMPASS.regress(y.repeat(counts), x.repeat(counts, 0), time_series=False)
    assert_allclose(coef_interval(fit), coef_interval(repeated), 1e-6)
    assert_allclose(fit.bic, repeated.bic)


@pytest.mark.parametrize("options", [{"time_series": False}, {"time_series": True}])
@pytest.mark.filterwarnings("ignore:the result is unsure")
def test_rounding_errors_are_no_effect(options):
    assert min(COMPASS.regress(np.full(300, 33.3), X, **options).pvalues.values()) > 0.5
    _, idle, other = COMPASS.regress(4 * X[:, 0], X, **options).pvalues.values()
    assert min(idle, other) > 0.5


def test_max_turns():
    x = np.random.default_rng(0).random((200, 2))
    y = np.random.default_rng(1).normal(x @ [5 * 360, 100], 10) % 360
    with pytest.warns(UserWarning, match=r"no better than chance.*max_turns"):
        COMPASS.regress(y, x, max_turns=0.5)
    assert_allclose(COMPASS.regress(y, x, max_turns=[6, 1]).coef, [1800, 100], atol=6)
    with pytest.warns(UserWarning, match="reached max_turns"):
        held = COMPASS.regress(y, x, max_turns=[6, 0.2])
    assert_allclose(held.coef[1] * np.ptp(x[:, 1]), 72)


def test_dependent_residuals_warn_but_a_trend_does_not():
    t, rng = np.arange(500), np.random.default_rng(0)
    COMPASS.regress(rng.normal(0.5 * t, 10), t)
    with pytest.warns(UserWarning, match="time_series=True"):
        COMPASS.regress(rng.normal(20 * np.sin(t / 20), 10), t)
