"""`regress`, against least squares and by seeded simulation."""

import tracemalloc

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize, stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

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
    # The interval is the wider of least squares' own and the robust one.
    widths = [
        np.diff(x.conf_int()[1:]) for x in (ols, ols.get_robustcov_results("HC2"))
    ]
    ratios = (np.diff(coef_interval(fit)) / np.maximum(*widths)).ravel()
    assert_allclose(ratios[[0, 2]], 1)
    # A few wide rows make most of this one, and so it has few degrees of freedom.
    assert 1 < ratios[1] < stats.t.isf(0.025, 10) / stats.norm.isf(0.025)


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


def test_a_phase_along_a_sweep():
    x = np.linspace(0, 10, 500)
    with pytest.warns(UserWarning, match="unsure"):
        fit = COMPASS.regress((-480 * x - 2 * (x - 5) ** 2) % 360, x, time_series=True)
    assert_allclose(fit.coef, -480)
    assert fit.pvalues[0] < 0.001


def test_a_whole_turn_across_a_gap_is_no_finding():
    hours, days = np.random.default_rng(22).normal(3, 1, 28), np.r_[0:14, 180:194]
    with pytest.warns(UserWarning, match="2 windings"):
        fit = wrapnorm_gen(a=0, b=24).regress(hours, days)
    [[low, high]], level = coef_interval(fit), stats.linregress(days, hours)
    assert_allclose(fit.coef, level.slope)
    assert_allclose(fit.pvalues[0], level.pvalue, 0.05)
    rival = stats.linregress(days, hours + 24 * (days > 100))
    assert low < 0 and high > rival.slope + 2 * rival.stderr


def test_levels_of_equal_values_are_as_unsure_as_the_others():
    y = [90, 90, 90, 100, 100, 100, 80, 110, 100, 120, 90, 80]
    fit = COMPASS.regress(y, list("aaabbbcccddd"))
    pooled = np.var(np.reshape(y, (4, 3)), axis=1, ddof=1).mean()
    half = stats.t.isf(0.025, 8) * np.sqrt(pooled * 2 / 3)
    assert_allclose(coef_interval(fit)[0], [10 - half, 10 + half])


def test_a_default_bound_does_not_hold_a_polynomial():
    years = np.arange(1980, 2021.0)
    y = np.random.default_rng(0).normal(100 + 0.055 * (years - 2000) ** 2, 2)
    fit = COMPASS.regress(y, {"square": years**2, "year": years})
    assert_allclose(fit.coef, np.polyfit(years, y, 2)[:2], 1e-6)
    assert max(fit.pvalues.values()) < 1e-12


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "options", [{"groups": np.arange(600) // 60}, {"time_series": True}]
)
def test_bic_prefers_the_true_column(options):
    rng = np.random.default_rng(0)
    true, noise = np.arange(600) / 600, rng.random(600)
    y = rng.normal(120 * true, 5)
    fits = [COMPASS.regress(y, x, **options) for x in (true, np.c_[true, noise], noise)]
    assert fits[0].bic < min(fits[1].bic, fits[2].bic)


def test_a_statistic_that_is_read_off_a_grid():
    def waves(hours):
        return np.column_stack([np.sin(hours * np.pi / 12), np.cos(hours * np.pi / 12)])

    rng, minutes = np.random.default_rng(0), np.arange(1440) / 60
    hours = rng.uniform(0, 24, 300)
    fit = COMPASS.regress(
        rng.normal(100 + 30 * waves(hours - 9)[:, 0], 15), waves(hours)
    )
    found = fit.confidence_interval(
        lambda r: minutes[r.predict(waves(minutes)).mu.argmax()]
    )
    smooth = fit.confidence_interval(lambda r: np.arctan2(*r.coef) * 12 / np.pi % 24)
    assert_allclose(found, smooth, atol=0.04)
    for name in "residuals", "log_likelihood", "bic", "pvalues", "group_offsets":
        with pytest.raises(ValueError, match="belong to the sample"):
            fit.confidence_interval(lambda r, name=name: np.size(getattr(r, name)))


def test_the_interval_of_sigma_is_as_wide_as_chi_squared_says():
    rng = np.random.default_rng(0)
    x = rng.random(2000)
    fit = COMPASS.regress(rng.normal(100 + 20 * x, 10), x)
    expected = fit.sigma * np.sqrt(2000 / stats.chi2.isf([0.025, 0.975], 1998))
    assert_allclose(
        np.ptp(fit.confidence_interval(lambda r: r.sigma)), np.ptp(expected), 0.06
    )


@pytest.mark.parametrize(
    "options", [{"groups": np.arange(4000) // 2}, {"time_series": True}]
)
def test_memory_goes_as_rows_times_columns(options):
    rng = np.random.default_rng(0)
    labels, y = (np.arange(4000) * 7 % 80).astype(str), rng.normal(100, 10, 4000)
    tracemalloc.start()
    COMPASS.regress(y, labels, **options).summary()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20 * 4000 * 80 * 8


@pytest.mark.filterwarnings("ignore:.*look like guesses")
def test_a_small_wild_level_gets_welchs_error():
    """The robust variance of two levels is Welch's, only if leverage is made up for."""
    rng = np.random.default_rng(2)
    wild, calm = rng.normal(100, 9, 6), rng.normal(100, 2, 40)
    fit = COMPASS.regress(
        np.r_[wild, calm], np.repeat([1, 0], [6, 40]), time_series=False
    )
    low, high = fit.confidence_interval(lambda r: r.coef[0], confidence=0.01)
    error = np.hypot(stats.sem(wild), stats.sem(calm))
    assert_allclose((high - low) / 2, stats.t.ppf(0.505, 6) * error, 0.02)


def test_wide_errors_are_judged_by_the_likelihood_ratio():
    """Here the curvature alone gives p = 0.03, and an interval that leaves out 0."""
    arm = np.arange(60) % 2
    y = np.random.default_rng(79).normal(100 + 45 * arm, 70)

    def loglik(*, effect):
        def loss(p):
            images = y - p[0] - effect * p[1] * arm + 360 * np.arange(-3, 4)[:, None]
            return -np.log(stats.norm.pdf(images, 0, p[2]).sum(axis=0)).sum()

        return -optimize.minimize(loss, [100, 45, 70], method="Nelder-Mead").fun

    ratio = np.exp(2 * (loglik(effect=True) - loglik(effect=False)) / 60)
    fit = COMPASS.regress(y % 360, arm)
    least = stats.f.sf(58 * (ratio - 1), 1, 58)  # a design effect can only raise it
    assert least < fit.pvalues[0] < 1.5 * least
    assert coef_interval(fit)[0, 0] < 0
