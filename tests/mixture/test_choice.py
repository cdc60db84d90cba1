"""Small samples, unsupported components, narrow peaks in arcs, hopeless requests."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm_gen

SIGNED, CLOCK = wrapnorm_gen(a=-180, b=180), wrapnorm_gen(a=0, b=24)


def test_two_close_values_are_no_peak():
    hours = [7.6, 9.1, 10.4, 10.9, 11.9, 12.3, 13.1, 13.80, 13.83, 15.2, 16.1]
    fit = CLOCK.fit_mixture(hours, [1, 2, 3])
    assert fit.mu.size == 1
    assert_allclose(fit.bic, 2 * np.log(11) - 2 * fit.log_likelihood)


@pytest.mark.parametrize("size", [10, 15])
def test_small_samples_seldom_get_a_second_peak(size):
    samples = SIGNED.rvs(0, 30, size=(40, size), random_state=size)
    assert sum(SIGNED.fit_mixture(x, [1, 2]).mu.size > 1 for x in samples) <= 6


def test_two_groups_of_eight_are_found():
    samples = SIGNED.rvs(np.repeat([0, 120], 8), 15, size=(15, 16), random_state=0)
    assert all(SIGNED.fit_mixture(x, [1, 2, 3]).mu.size == 2 for x in samples)


def test_even_errors_are_all_background():
    fit = SIGNED.fit_mixture(np.arange(-177, 180, 6.0), 1, uniform=True, fmu=[0])
    assert_array_equal(fit.weights, [0, 1])
    assert_allclose(fit.log_likelihood, -60 * np.log(360))


def test_every_guesser_gets_an_answer():
    for x in np.random.default_rng(0).uniform(-180, 180, (25, 60)):
        fit = SIGNED.fit_mixture(x, 1, uniform=True, fmu=[0])
        assert fit.weights[0] == 0 or fit.sigma[0] <= 180
        assert fit.log_likelihood >= -60 * np.log(360) - 1e-9


@pytest.mark.parametrize("fmu", [[0, 90], [90, 0], [None, 90]])
@pytest.mark.parametrize("guesses", [0, 0.2])
@pytest.mark.long
def test_a_peak_that_is_not_there_has_no_weight(fmu, guesses):
    truth = SIGNED.mixture(0, [15, np.inf], [1 - guesses, guesses])
    shares = []
    for x in truth.rvs((8, 200), 0):
        fit = SIGNED.fit_mixture(x, 2, uniform=True, fmu=fmu)
        assert fit.mu[fmu.index(90)] == 90
        assert_allclose(fit.log_likelihood, fit.logpdf(x).sum())
        shares.append(fit.weights[fmu.index(90)])
    assert np.count_nonzero(shares) <= 2 and max(shares) < 0.1


def test_arcs_identify_a_peak_narrower_than_half_a_step():
    hours = CLOCK.mixture([7.3, 19], [0.42, 2], [6, 4]).rvs(8000, 0).round()
    fit = CLOCK.fit_mixture(hours, range(1, 4), resolution=1)
    assert_allclose([fit.mu, fit.sigma], [[7.3, 19], [0.42, 2]], 0.03)


@pytest.mark.parametrize("seed", range(4))
def test_turning_the_data_turns_even_a_needless_component(seed):
    x, grid = SIGNED.mixture([0, 100], [20, 40]).rvs(600, seed).round(1), np.arange(360)
    expected = SIGNED.fit_mixture(x, 4).pdf(grid)
    assert_allclose(
        SIGNED.fit_mixture(x + 123.456, 4).pdf(grid + 123.456), expected, 1e-6
    )


def test_a_hopeless_request_is_refused():
    with pytest.raises(ValueError, match="cannot carry 32"):
        SIGNED.fit_mixture(SIGNED.rvs(0, 40, size=200, random_state=0), 32)


def test_a_wide_fixed_peak_that_only_imitates_the_background_is_left_out():
    truth = SIGNED.mixture([0, 0], [15, np.inf], [0.6, 0.4])
    for seed in range(20):
        x = truth.rvs(300, seed)
        both = SIGNED.fit_mixture(x, 2, fmu=[0, 120], uniform=True)
        one = SIGNED.fit_mixture(x, 1, fmu=[0], uniform=True)
        is_wide = 60 < both.sigma[1] < np.inf
        assert not is_wide or both.log_likelihood > one.log_likelihood + 2
