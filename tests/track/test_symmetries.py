"""Changes of the frame or the units change a track as they should."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm_gen

from ..simulations.tracks import apart

COMPASS = wrapnorm_gen(a=0, b=360)


@st.composite
def recordings(draw, rough=True):
    """Return the readings, their times and the keywords of `smooth`."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows, noise = draw(st.integers(1, 40)), draw(st.floats(0.5, 60 if rough else 8))
    times = np.cumsum(rng.uniform(0.1, 2, rows))
    readings = rng.uniform(0, 360) + 2 * times + rng.normal(0, noise, rows)
    readings[1:][rng.random(rows - 1) < 0.2] = np.nan
    options = {
        "noise": noise,
        "drift": draw(st.floats(0.01, 5)),
        "rate_sigma": draw(st.sampled_from([0, 3])),
        "rate_time": draw(st.sampled_from([2, 50, np.inf])),
        "outliers": draw(st.sampled_from([0, 0.1])) * rough,
        "jumps": draw(st.sampled_from([0, 0.01])) * rough,
    }
    return readings, times, options


def assert_same(track, mu, sigma, rate):
    assert_allclose(apart(track.mu, mu), 0, atol=1e-6)
    assert_allclose([track.sigma, track.rate], [sigma, rate], 1e-6, 1e-6)


@given(recordings(), st.floats(-1000, 1000), st.sampled_from([1, -1]))
def test_rotating_and_reflecting(recording, angle, sign):
    readings, times, options = recording
    track = COMPASS.smooth(readings, times, known_rate=1.5, **options)
    moved = wrapnorm_gen(a=-180, b=180).smooth(
        angle + sign * readings, times, known_rate=sign * 1.5, **options
    )
    assert_same(moved, angle + sign * track.mu, track.sigma, sign * track.rate)
    assert np.ptp(moved.unwrapped - sign * track.unwrapped) < 1e-5


@given(recordings(), st.integers(0, 100))
def test_reordering(recording, seed):
    readings, times, options = recording
    order = np.random.default_rng(seed).permutation(times.size)
    track = COMPASS.smooth(readings, times, known_rate=times, **options)
    mixed = COMPASS.smooth(
        readings[order], times[order], known_rate=times[order], **options
    )
    assert_same(mixed, track.mu[order], track.sigma[order], track.rate[order])
    assert_allclose(mixed.filtered.sigma, track.filtered.sigma[order])


@given(recordings(rough=False))
def test_reversing_time(recording):
    readings, times, options = recording
    track = COMPASS.smooth(readings, times, **options)
    back = COMPASS.smooth(readings, -times, **options)
    assert_same(back, track.mu, track.sigma, -track.rate)
    assert_allclose(back.log_likelihood, track.log_likelihood)


@given(recordings(), st.floats(1e-3, 1e3), st.floats(1e-6, 1e6))
@pytest.mark.filterwarnings("ignore:the data run from", "ignore:.*missing-value code")
def test_changing_units(recording, angle, time):
    readings, times, options = recording
    factors = [angle, angle / time**0.5, angle / time, time, 1, 1 / time]
    scaled = dict(zip(options, np.multiply([*options.values()], factors), strict=True))
    other = wrapnorm_gen(a=0, b=360 * angle).smooth(
        angle * readings, time * times, **scaled
    )
    track = COMPASS.smooth(readings, times, **options)
    assert_same(track, other.mu / angle, other.sigma / angle, other.rate * time / angle)


def test_estimates_follow_the_frame_and_the_units():
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.exponential(1, 300))
    readings = 90 * np.sin(times / 20) + rng.normal(0, 10, 300)
    track = COMPASS.smooth(readings, times)
    hours = wrapnorm_gen(a=0, b=24).smooth(5 - readings / 15, 60 * times + 1e4)
    assert_same(track, (5 - hours.mu) * 15, hours.sigma * 15, -hours.rate * 900)
