"""Groups and guesses, against the textbook's tests and the likelihood's definition.

Values that are written out come from statsmodels 0.15, on the same seeded data.
"""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from wrapnorm import wrapnorm_gen

from ..simulations.held_out import DATA
from ..simulations.tracks import apart

COMPASS = wrapnorm_gen(a=0, b=360)
RNG = np.random.default_rng(0)
GROUPS = np.arange(30).repeat(RNG.integers(1, 12, 30))
X = np.column_stack(
    [RNG.random(GROUPS.size), RNG.random(30)[GROUPS] + RNG.random(GROUPS.size) / 3]
)
Y = 100 + X @ [6, 9] + RNG.normal(0, 8, 30)[GROUPS] + RNG.normal(0, 4, GROUPS.size)
WITH_OWN_SLOPES = Y + RNG.normal(0, 25, 30)[GROUPS] * (X[:, 0] - 0.5)


def standard_errors(fit, dof):
    """A short interval hardly depends on its degrees of freedom."""
    low, high = fit.confidence_interval(lambda r: r.coef, confidence=0.2)
    return (high - low) / 2 / stats.t.ppf(0.6, dof)


def test_a_paired_t_test(either_twin):
    before = np.array([10, 55, 95, 150, 200, 245, 290, 335])
    after = before + np.array([24, 27, 22, 26, 25, 28, 23, 25])
    when, subjects = np.repeat([0, 1], 8), np.tile(np.arange(8), 2)
    fit, paired = (
        COMPASS.regress(np.r_[before, after], when, groups=subjects),
        stats.ttest_rel(after, before),
    )
    assert_allclose([*fit.coef, fit.pvalues[0]], [25, paired.pvalue], 1e-4)
    ends = fit.confidence_interval(lambda r: r.coef[0])
    assert_allclose(ends, paired.confidence_interval(), 1e-5)
    offsets = np.array([fit.group_offsets[j] for j in range(8)])
    assert_allclose(apart(fit.intercept + offsets, before), 0, atol=1.6)


def test_an_analysis_of_variance():
    y = 100 + np.random.default_rng(126).normal(0, 10, (50, 5))
    labels = np.arange(50).repeat(5).astype(str)
    fit = COMPASS.regress(y.ravel(), labels, time_series=False)
    assert_allclose(fit.pvalues[0], 0.122729883605, 1e-6)


def test_a_treatment_of_whole_groups_is_a_t_test_of_their_means():
    rng = np.random.default_rng(0)
    y = rng.normal(100, 10, (12, 1)) + rng.normal(0, 5, (12, 7))
    animals = np.arange(12).repeat(7)
    fit = COMPASS.regress(y.ravel(), animals < 6, groups=animals)
    expected = stats.ttest_ind(*y.mean(axis=1).reshape(2, 6))
    assert_allclose(fit.pvalues[0], expected.pvalue, 1e-4)
    ends = fit.confidence_interval(lambda r: r.coef[0])
    assert_allclose(ends, expected.confidence_interval(), 1e-4)


def test_the_mixed_model_of_statsmodels():
    fit = COMPASS.regress(Y, X, groups=GROUPS)
    assert_allclose([fit.intercept, *fit.coef], [99.374208, 6.8791856, 13.504120], 1e-6)
    assert_allclose(fit.group_sigma, 7.8991772, 1e-5)
    assert_allclose(fit.sigma, np.hypot(7.8991772, 3.8476334), 1e-5)
    assert_allclose(fit.log_likelihood, -575.1351489)
    assert_allclose(fit.bic, 5 * np.log(Y.size) + 2 * 575.1351489)
    offsets = [fit.group_offsets[j] for j in range(3)]
    assert_allclose(offsets, [-5.898825, -13.560161, 4.956248], 1e-4)
    assert_allclose(standard_errors(fit, 28), [1.021278, 2.699274], 0.05)
    assert_allclose(fit.residuals, Y - fit.predict(X).mu)


def test_slopes_that_vary_get_the_errors_of_a_jackknife_over_groups():
    fit = COMPASS.regress(WITH_OWN_SLOPES, X, groups=GROUPS)
    assert_allclose(standard_errors(fit, 20), [4.994225, 4.430618], 0.07)


def by_the_definition(y, x, groups, line, row_sigma, group_sigma, outliers):
    """Return the log-likelihood and each row's chance of being a guess, on a grid."""

    def pdf(errors, sigma):
        images = apart(errors, 0)[..., None] + 360 * np.arange(-3, 4)
        return stats.norm.pdf(images, 0, sigma).sum(axis=-1)

    offsets, loglik, guess_prob = np.arange(0, 360, 0.5), 0, np.empty(y.size)
    errors = (y - line[0] - line[1] * x)[:, None] - offsets
    densities = (1 - outliers) * pdf(errors, row_sigma) + outliers / 360 + 1e-300
    for rows in groups == np.unique(groups)[:, None]:
        logs = np.log(densities[rows]).sum(axis=0) + np.log(
            pdf(offsets, group_sigma) + 1e-300
        )
        loglik += special.logsumexp(logs) + np.log(0.5)
        guess_prob[rows] = outliers / 360 / densities[rows] @ special.softmax(logs)
    return loglik, guess_prob


@pytest.mark.parametrize(
    ("rows", "row_sigma", "group_sigma", "outliers"),
    [
        (2, 3, 60, 0.2),
        (3, 4, 10, 0.3),
        (12, 5, 90, 0.3),
        (6, 70, 40, 0),
        (5, 30, 50, 0.1),
    ],
)
def test_the_maximum_of_the_definition(rows, row_sigma, group_sigma, outliers):
    rng = np.random.default_rng(1)
    groups, x = np.arange(120) // rows, rng.random(120)
    y = rng.normal(0, group_sigma, 120)[groups] + rng.normal(40 * x, row_sigma)
    y = np.where(rng.random(120) < outliers, rng.uniform(0, 360, 120), y) % 360
    fit = COMPASS.regress(y, x, groups=groups, outliers=outliers > 0)
    own = np.sqrt(fit.sigma**2 - fit.group_sigma**2)
    found = np.array([fit.intercept, *fit.coef, own, fit.group_sigma, fit.outliers])

    def at(p):
        return by_the_definition(y, x, groups, p[:2], *p[2:])

    loglik, guess_prob = at(found)
    assert_allclose(fit.log_likelihood, loglik, atol=1e-4)
    assert_allclose(fit.outlier_prob, guess_prob, atol=1e-4)
    steps = np.diag([0.2, 0.2, 0.05, 0.2, 0.002 * (outliers > 0)])
    assert max(at(found + step)[0] for step in (*steps, *-steps)) <= loglik


def test_guesses_reach_the_maximum_and_cut_the_error():
    rng = np.random.default_rng(0)
    x, is_guess = rng.random(300), rng.random(300) < 0.3
    y = np.where(is_guess, rng.uniform(0, 360, 300), rng.normal(100 + 50 * x, 10))

    def cost(p):
        sound = stats.norm.pdf(apart(y, p[0] + p[1] * x), 0, p[2])
        return -np.log((1 - p[3]) * sound + p[3] / 360).sum()

    best = optimize.minimize(cost, [100, 50, 10, 0.3], method="Nelder-Mead", tol=1e-9)
    fit = COMPASS.regress(y, x, outliers=True)
    assert_allclose([fit.intercept, *fit.coef, fit.sigma, fit.outliers], best.x, 1e-5)
    assert (
        np.mean((fit.outlier_prob > 0.5) == is_guess) > 0.9
    )  # a fifth of the guesses lie near the line
    assert COMPASS.regress(y, x, outliers=0.25).outliers == 0.25

    with pytest.warns(UserWarning, match="30% .*pass outliers=True"):
        plain = COMPASS.regress(y, x)
    assert standard_errors(plain, 298) > 3 * standard_errors(fit, 298)
    assert fit.bic < plain.bic - 100 and not plain.outlier_prob.any()


@pytest.mark.parametrize("step", [1e-9, 22.5])
def test_with_no_guesses_none_are_found(step):
    y = step * np.rint(np.random.default_rng(0).normal(100 + X[:, 0], 8) / step)
    plain, fit = (COMPASS.regress(y, X, outliers=share) for share in (0, True))
    assert fit.outliers == 0
    assert_allclose([*fit.coef, fit.sigma], [*plain.coef, plain.sigma])


@pytest.mark.parametrize("share", [-0.1, 1, np.nan, [0.1, 0.2]])
def test_a_share_out_of_range(share):
    with pytest.raises(ValueError, match="outliers must be"):
        COMPASS.regress(Y, X, outliers=share)


def test_groups_that_do_not_differ_and_groups_of_one_row():
    y = np.random.default_rng(3).normal(100, 5, Y.size)
    y -= (np.bincount(GROUPS, y - 100) / np.bincount(GROUPS))[GROUPS]
    for groups in GROUPS, np.arange(Y.size):
        fit = COMPASS.regress(y, X, groups=groups)
        assert fit.group_sigma == 0 and not any(fit.group_offsets.values())
        assert_allclose(
            fit.coef, COMPASS.regress(y, X, time_series=False).coef, atol=1e-4
        )


def test_counts_in_groups_of_one_row():
    counts, rows = 1 + np.arange(Y.size) % 3, np.arange(Y.size)
    fit = COMPASS.regress(Y.round(), X, groups=rows, weights=counts)
    plain = COMPASS.regress(Y.round(), X, weights=counts, time_series=False)
    assert_allclose(fit.coef, plain.coef)
    assert (standard_errors(fit, 99) > 1.2 * standard_errors(plain, 99)).all()


def test_counts_are_repeats_within_groups():
    counts = 1 + np.arange(Y.size) % 3
    fit = COMPASS.regress(Y.round(), X, groups=GROUPS, weights=counts)
    repeated = COMPASS.regress(
        *(x.repeat(counts, 0) for x in (Y.round(), X)), groups=GROUPS.repeat(counts)
    )
    assert_allclose(standard_errors(fit, 9), standard_errors(repeated, 9), 1e-4)
    assert_allclose([*fit.coef, fit.bic], [*repeated.coef, repeated.bic], 1e-6)


@pytest.mark.parametrize("slope", [500, -2500])
def test_a_steep_slope_within_subjects_who_point_anywhere(slope):
    rng = np.random.default_rng(0)
    subjects, x = np.arange(120) // 3, rng.random(120)
    y = rng.uniform(0, 360, 40)[subjects] + rng.normal(slope * x, 10)
    assert_allclose(COMPASS.regress(y % 360, x, groups=subjects).coef, slope, atol=10)


def test_observers_lean_towards_their_previous_report():
    """The data's authors found about 1°, and about 2.5% guesses."""
    trials = pd.read_csv(DATA / "orientation_reports.csv")
    previous = trials.groupby("observer").reported.shift()
    pull = np.sin(np.radians(2 * (previous - trials.orientation)))
    errors = (trials.reported - trials.orientation) % 180
    fit = wrapnorm_gen(a=0, b=180).regress(
        errors, {"pull": pull}, groups=trials.observer, outliers=True, nan_policy="omit"
    )
    assert_allclose([*fit.coef, 100 * fit.outliers], [1, 2.5], 0.1)
    assert fit.pvalues["pull"] < 0.05 and np.isnan(fit.outlier_prob).sum() == 10

    loaded = pickle.loads(pickle.dumps(fit))
    for name in "outliers", "group_sigma", "group_offsets", "sigma", "pvalues":
        assert getattr(loaded, name) == getattr(fit, name)
    assert loaded.summary() == fit.summary() and loaded.outlier_prob is None


@pytest.mark.filterwarnings("ignore:.*look like guesses")
def test_conditions_that_vary_unevenly_count_as_fewer():
    """Greenhouse and Geisser's correction of a repeated-measures F test."""
    subjects, conditions = 30, 6
    rng = np.random.default_rng(0)
    y = rng.normal(0, 1, (subjects, conditions)) + rng.normal(0, 10, (subjects, 1))
    y[:, -1] += rng.normal(7, 10, subjects)
    within = y - y.mean(axis=1, keepdims=True)
    cov = np.cov(within.T)
    statistic = subjects * np.square(within.mean(axis=0)).sum() / np.trace(cov)
    worth = np.trace(cov) ** 2 / np.square(cov).sum()
    expected = stats.f.sf(statistic, worth, worth * (subjects - 1))
    of_spheres = stats.f.sf(statistic, 5, 5 * (subjects - 1))

    subject, condition = np.indices(y.shape).reshape(2, -1)
    found = COMPASS.regress(y.ravel() % 360, condition.astype(str), groups=subject)
    assert of_spheres < expected / 10
    assert_allclose(found.pvalues[0], expected, 0.5)
