"""`smooth` with estimated parameters, on simulated and real series."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wrapnorm import _kernels, wrapnorm_gen

from ..simulations import tracks
from ..simulations.held_out import DATA
from ..simulations.tracks import DESIGNS, apart, rms_error

COMPASS = wrapnorm_gen(a=0, b=360)
# The root mean square errors to stay under, in the order of the designs.
MOST_ERROR = [2.64, 16.9, 4.3, 2.86, 9.2, 7.4, 3.1, 2.8, 3.7, 4.8, 3.7, 2.6]


@pytest.mark.filterwarnings("ignore:the readings change by about half a turn")
@pytest.mark.parametrize(("name", "most"), [*zip(DESIGNS, MOST_ERROR, strict=True)])
def test_error_and_coverage(name, most):
    errors, covered = [], []
    for seed in 10, 11, 12:
        truth, readings, _ = DESIGNS[name](np.random.default_rng(seed))
        track = COMPASS.smooth(readings)
        assert not track.parameters["volatility"]
        errors.append(rms_error(track.mu, truth))
        covered.append(np.abs(apart(track.mu, truth)) < 1.96 * track.sigma)
    assert np.mean(errors) < most and np.mean(covered) >= 0.88


def test_the_parameters_are_found_and_a_rate_only_if_there_is_one():
    rng = np.random.default_rng(0)
    found = COMPASS.smooth(DESIGNS["that with 20% outliers, noise 6°"](rng).readings)
    names = "noise", "rate_sigma", "rate_time", "outliers"
    assert_allclose([found.parameters[x] for x in names], [6, 5, 50, 0.2], 0.35)
    truth, readings, _ = DESIGNS["a jump every 100 rows"](rng)
    found, jumps = (
        COMPASS.smooth(readings).parameters,
        np.mean(np.abs(np.diff(truth)) > 6),
    )
    assert found["rate_sigma"] == 0
    assert_allclose(
        [found[x] for x in ("noise", "drift", "jumps")], [12, 1, jumps], 0.3
    )


def test_a_fast_spin_is_unwrapped():
    truth, readings, _ = DESIGNS["spinning at 85° a step, noise 35°"](
        np.random.default_rng(0)
    )
    readings[500:520] = np.nan
    track = COMPASS.smooth(readings)
    assert np.ptp(track.unwrapped - truth) < 90
    assert_allclose(track.rate, 85, atol=0.2)


@pytest.mark.parametrize(
    ("rate", "noise", "outliers"),
    [(170, 15, 0), (85, 15, 0.3), (85, 60, 0), (2, 5, 0.5)],
)
def test_a_spin_that_single_changes_hide(rate, noise, outliers):
    for rng in map(np.random.default_rng, range(4)):
        truth = rate * np.arange(600)
        nonsense = rng.uniform(0, 360, 600) * (rng.random(600) < outliers)
        track = COMPASS.smooth(rng.normal(truth + nonsense, noise) % 360)
        assert rms_error(track.mu, truth) < noise / 5
        assert_allclose(np.median(track.rate), rate, atol=0.2)


def test_held_values_of_a_turning_angle_are_gaps():
    rng = np.random.default_rng(0)
    truth = tracks.turning(rng)
    track = COMPASS.smooth(rng.normal(truth, 3)[::5].repeat(5).round() % 360)
    assert rms_error(track.mu, truth) < 3.3


def test_a_long_series_survives_what_its_stretches_missed():
    rng = np.random.default_rng(0)
    truth = np.cumsum(rng.normal(0, 0.5, 40_000))
    truth[22_000:] += 120
    readings = truth + rng.normal(0, 4, truth.size)
    readings[3000] += 170
    assert np.abs(apart(COMPASS.smooth(readings).mu, truth)).max() < 6


@pytest.mark.parametrize("step", [1, 10])
@pytest.mark.parametrize("rows", [60, 1000])
def test_noise_is_no_less_than_the_rounding(step, rows):
    readings = step * np.rint(np.linspace(0, 12, rows))
    assert COMPASS.smooth(readings).parameters["noise"] >= 0.9999 * step / 12**0.5


def test_a_pause_of_days():
    truth, readings, _ = DESIGNS["turning: rate 5°, lasting 50 steps"](
        np.random.default_rng(0)
    )
    times = np.arange(2000.0) + 3e5 * (np.arange(2000) >= 1000)
    turned = 140 * (times > 1000)
    track = COMPASS.smooth(readings + turned, times)
    assert rms_error(track.mu, truth + turned) < 4.5 and track.at(1e5).sigma > 360


def test_axial_data():
    truth, readings, _ = DESIGNS["turning, with 15% flipped by half a turn"](
        np.random.default_rng(0)
    )
    track = wrapnorm_gen(a=0, b=180).smooth(readings % 180)
    assert rms_error(2 * track.mu, 2 * truth) / 2 < 4.4


def test_a_gyro_and_its_bias():
    rng = np.random.default_rng(0)
    rates = rng.normal(0, 60, 1000)
    truth = np.cumsum(0.1 * rates)
    readings = COMPASS.rvs(truth, 15, random_state=rng)
    track = COMPASS.smooth(readings, np.arange(1000) / 10, known_rate=rates + 3)
    assert rms_error(track.mu, truth) < 1.5
    assert_allclose(track.rate, rates, atol=0.2)


def test_a_drift_far_too_small_for_the_data():
    readings = np.random.default_rng(0).uniform(0, 360, 200)
    track = COMPASS.smooth(readings, noise=0.01, drift=1e-6, outliers=0, jumps=0)
    assert np.isfinite([track.mu, track.sigma]).all()


def test_a_real_compass_with_its_gyro():
    rows = pd.read_csv(DATA / "compass_gyro.csv")
    given = {"noise": 10, "drift": 1, "rate_sigma": 0.3, "rate_time": 1000}
    given |= {"outliers": 0, "jumps": 0}
    track = COMPASS.smooth(
        rows.compass, rows.seconds, known_rate=rows.gyro_rate, **given
    )
    assert rms_error(track.mu, rows.optical.where(rows.moving == 1)) < 4


def test_a_constant_series_and_a_single_row():
    with pytest.raises(ValueError, match=r"same direction.*give noise"):
        COMPASS.smooth(np.full(50, 30))
    track = COMPASS.smooth(np.full(100, 30), noise=2)
    assert_allclose([track.mu, track.sigma], [[30] * 100, [0.2] * 100])
    one = COMPASS.smooth([370], **track.parameters)
    assert_allclose([*one.mu, *one.sigma], [10, 2])
    with pytest.raises(ValueError, match=r"too few rows.*drift, rate_sigma"):
        COMPASS.smooth([10, 20, 30], noise=2)


def test_no_call_of_the_kernel_is_long_enough_to_hold_off_an_interrupt(monkeypatch):
    lengths, kernels = [], _kernels.active

    def recursion(rows, *others, out):
        lengths.append(len(rows))
        kernels.recursion(rows, *others, out=out)

    monkeypatch.setattr(_kernels, "active", replace(kernels, recursion=recursion))
    COMPASS.smooth(np.random.default_rng(0).normal(0, 9, 50_000))
    assert 0 < max(lengths) < 5000


def test_a_rate_must_pay_its_price():
    """On a plain walk a rate always gains a little, and in some samples over a nat."""
    gains = []
    for rng in map(np.random.default_rng, range(12)):
        readings = rng.normal(np.cumsum(rng.normal(0, 2, 300)), 10)
        track = COMPASS.smooth(readings, outliers=0, jumps=0)
        assert track.parameters["rate_sigma"] == 0
        forced = COMPASS.smooth(readings, rate_sigma=0.2, outliers=0, jumps=0)
        gains.append(forced.log_likelihood - track.log_likelihood)
    assert max(gains) > 0.3


def test_a_rate_sags_over_a_pause_that_outlasts_it():
    """Each end's rate of 10° carries on for `rate_time`, and so adds 200° in all."""
    times = np.r_[0:20, 120:140]
    truth = 10.0 * np.r_[0:20, 39:59]
    given = {"noise": 0.1, "drift": 0, "rate_sigma": 5, "rate_time": 10}
    track = COMPASS.smooth(truth % 360, times, **given, outliers=0, jumps=0)
    assert np.ptp(track.unwrapped - truth) < 1


def test_between_rows_an_aliased_rate_does_not_count():
    t = np.arange(50)
    readings = np.random.default_rng(0).normal(100 * t + 0.01 * t * t, 0.3) % 360
    between = COMPASS.smooth(readings, t).at(20.25)
    assert abs(between.mu - 229.1) < 0.4 and between.sigma < 0.3


def test_the_filter_releases_the_gil(monkeypatch):
    """NumPy does so only if the product of a call's sizes is over 500."""
    sizes, kernels = [], _kernels.active

    def recursion(*arguments, out):
        sizes.append(np.prod([x.size for x in out], dtype=float))
        kernels.recursion(*arguments, out=out)

    monkeypatch.setattr(_kernels, "active", replace(kernels, recursion=recursion))
    COMPASS.smooth(np.random.default_rng(0).normal(0, 9, 100)).filtered.mean()
    assert min(sizes) > 500


def test_bursts_of_readings_a_microsecond_apart():
    rng = np.random.default_rng(0)
    times = (60 * np.arange(300)[:, None] + 1e-6 * np.arange(3)).ravel()
    truth = rng.normal(0, 1, 300).cumsum().repeat(3)
    track = COMPASS.smooth(rng.normal(truth, 6), times)
    # Kalman's smoother, in its steady state, of one reading for each burst.
    variance = 6**2 / 3
    best = np.sqrt(variance / np.sqrt(1 + 4 * variance))
    assert rms_error(track.mu, truth) < 1.15 * best
    assert_allclose(np.median(track.sigma), best, 0.2)


def test_motion_too_slow_to_show_in_a_stretch_is_covered():
    truth = 20 * np.sin(np.arange(10**5) / 8000)
    for seed in range(3):
        track = COMPASS.smooth(np.random.default_rng(seed).normal(truth, 30))
        assert tracks.coverage(track, truth) > 0.9
        assert np.median(track.sigma) < 1.8
