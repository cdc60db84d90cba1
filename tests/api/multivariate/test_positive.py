"""A positive axis is normal in log(x - a)."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

WIND = multivariate_wrapnorm_gen(a=[0, 2], b=[360, np.inf])
LINEAR = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
SPEED = stats.lognorm(0.8, loc=2, scale=np.exp(1.5))
FROZEN = WIND([350, 1.5], [900, 0.64])
ROWS = FROZEN.rvs(600, 0)
LOGS = np.column_stack([ROWS[:, 0], np.log(ROWS[:, 1] - 2)])


def test_everything_but_the_parameters_is_in_the_users_units():
    expected = wrapnorm_gen(a=0, b=360).logpdf(ROWS[:, 0], 350, 30) + SPEED.logpdf(
        ROWS[:, 1]
    )
    for frozen in FROZEN, pickle.loads(pickle.dumps(FROZEN)):
        assert_allclose(frozen.logpdf(ROWS), expected)
    assert_allclose(
        FROZEN.marginal(1).pdf([-1, 2, 3, np.inf]), SPEED.pdf([-1, 2, 3, 1e99])
    )
    assert stats.kstest(ROWS[:, 1], SPEED.cdf).pvalue > 0.01
    assert_allclose(FROZEN.modes(), [[350, 2 + np.exp(1.5 - 0.64)]])
    change = FROZEN.logpdf(ROWS + np.array([0, 1e-7])) - FROZEN.logpdf(ROWS)
    assert_allclose(FROZEN.score(ROWS)[:, 1], change / 1e-7, 1e-4, 1e-6)


def test_estimates_are_those_of_the_logarithm():
    assert_allclose(WIND.fit(ROWS)[1], LINEAR.fit(LOGS)[1])
    assert_allclose(WIND.kde(ROWS).bandwidth, LINEAR.kde(LOGS).bandwidth)
    for estimate in WIND.kde(ROWS, "adaptive"), WIND.fit_mixture(ROWS, 2):
        assert_allclose(estimate.score(estimate.modes()), 0, atol=1e-4)
    assert_allclose(estimate.log_likelihood, estimate.logpdf(ROWS).sum())
    assert_allclose(estimate.bic, 11 * np.log(600) - 2 * estimate.log_likelihood)


def test_rounding_is_found_in_the_users_units():
    rounded = np.column_stack([ROWS[:, 0], np.ceil(ROWS[:, 1])])
    density = WIND.kde(rounded, "cv")
    assert_allclose(density.recording.resolution, [0, 1])
    assert len(density.marginal(1).modes(0.05)) == 1


def test_rows_at_and_below_the_start():
    calms = np.vstack([ROWS, np.tile([0, 2], (200, 1))])
    with pytest.warns(UserWarning, match="25.0%, 200 rows"):
        assert_allclose(WIND.fit(calms)[1], WIND.fit(ROWS)[1])
    with pytest.raises(ValueError, match="1 rows lie below 2"):
        WIND.kde([*ROWS, [0, 1]])


def test_a_skewed_linear_axis_names_the_positive_one():
    with pytest.warns(UserWarning, match="positive axis"):
        LINEAR.fit(ROWS - [0, 2])
