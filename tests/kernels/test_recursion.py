"""The filter and the smoother on every back end, against exact answers."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm_gen

from ..track import exact

pytestmark = pytest.mark.usefixtures("backend")
COMPASS = wrapnorm_gen(a=0, b=360)
NO_RATE = {"rate_sigma": 0, "rate_time": np.inf}


def first_moment(mu, sigma):
    return np.exp(1j * np.radians(mu) - np.radians(sigma) ** 2 / 2)


@pytest.mark.parametrize(
    ("noise", "drift", "outliers", "jumps"),
    [
        (10, 3, 0, 0),
        (80, 10, 0, 0),
        (80, 10, 0.3, 0),
        (20, 20, 0.3, 0),
        (40, 60, 0.1, 0),
        (12, 2, 0.3, 0.02),
    ],
)
def test_against_bayes_on_a_grid(noise, drift, outliers, jumps):
    rng = np.random.default_rng(0)
    moves = rng.normal(0, drift, 400) + rng.uniform(0, 360, 400) * (
        rng.random(400) < jumps
    )
    readings = COMPASS.rvs(np.cumsum(moves), noise, random_state=rng)
    readings = np.where(rng.random(400) < outliers, rng.uniform(0, 360, 400), readings)
    readings[100:110] = np.nan
    given = {"noise": noise, "drift": drift, "outliers": outliers, "jumps": jumps}
    filtered, smoothed, outlier_prob, loglik = exact.on_a_grid(readings, **given)

    track = COMPASS.smooth(readings, **given, **NO_RATE)
    assert np.abs(first_moment(track.mu, track.sigma) - smoothed).mean() < 0.01
    assert np.abs(track.filtered.trig_moment(1) - filtered).mean() < 0.01
    assert np.abs(track.outlier_prob - outlier_prob * ~np.isnan(readings)).mean() < 0.02
    assert abs(track.log_likelihood - loglik) < 1


@pytest.mark.parametrize(
    ("noise", "drift", "rate_sigma", "rate_time"),
    [(2, 1, 0, 1), (2, 0.5, 1, 3), (2, 0, 1, 40), (1e-6, 0, 1, 1e9), (1, 0.1, 2, 0.01)],
)
def test_against_kalman_when_nothing_wraps(noise, drift, rate_sigma, rate_time):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.exponential(1, 15).round(1) * (np.arange(15) != 7))
    readings = 100 + 0.7 * times + rng.normal(0, noise, 15)
    given = {"noise": noise, "drift": drift, "rate_sigma": rate_sigma}
    given["rate_time"] = rate_time
    mu, sigma, rate, loglik = exact.on_a_line(times, readings, **given)

    track = COMPASS.smooth(readings, times, **given, outliers=0, jumps=0)
    assert_allclose([track.mu, track.sigma], [mu, sigma], 1e-11)
    assert_allclose(track.rate, rate, atol=1e-11)
    assert_allclose(track.log_likelihood, loglik, 1e-8)


@pytest.mark.parametrize("noise", [0, 1e-9, 5, 1e4, np.inf])
@pytest.mark.parametrize(
    "times", [np.zeros(6), np.arange(6), [0, 1e-20, 1, 1, 1e9, 1e30]]
)
def test_extreme_parameters_give_no_nan(noise, times):
    others = itertools.product(
        [0, 1e-200, 1, 1e30],
        [0, 1e-9, 1e30],
        [1e-30, np.inf],
        [0, 1e-320, 1],
        [0, 1e30],
    )
    names = "drift", "rate_sigma", "rate_time", "outliers", "jumps"
    for number, values in enumerate(others):
        given = dict(zip(names, values, strict=True), volatility=number % 5 // 3)
        track = COMPASS.smooth(
            [10, 190, np.nan, 11, 0, 300], times, noise=noise, **given
        )
        finite = [
            track.mu,
            track.rate,
            track.unwrapped,
            track.outlier_prob,
            track.jump_prob,
        ]
        assert np.isfinite(finite).all() and np.isfinite(track.log_likelihood), given
        assert (track.sigma > 0).all() and (track.filtered.sigma > 0).all(), given
