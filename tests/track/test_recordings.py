"""`smooth` on series as sensors record them: spells, many tracks, flips and copies."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from wrapnorm import wrapnorm_gen
from wrapnorm._kernels.thresholds import MEAN_SCORE

from ..simulations import real_tracks, tracks
from ..simulations.tracks import RECORDINGS, apart, coverage, flagged, rms_error

COMPASS = wrapnorm_gen(a=0, b=360)
PLAIN_WALK = {"rate_sigma": 0, "outliers": 0, "jumps": 0}
#: The most root mean square error, the least coverage, and the widest median sigma.
BOUNDS = {
    "a walk that is 8 times wilder in every other 200 rows": (7.6, 0.9, 7),
    "200 tracks of 20 rows, with `groups`": (4.4, 0.93, 4.3),
    "15% flipped singly, with `flips`": (4.3, 0.92, 4.3),
    "flipped in runs of up to 25 rows, with `flips`": (2.6, 0.92, 2.6),
    "stuck for 150 of 1,000 rows": (7.5, 0.88, 3.6),
    "the same, rounded to 10°": (7.5, 0.88, 3.7),
    "noise 50°, each reading held for 5 rows": (14, 0.85, 14),
    "noise 50°, on four compass points": (9.5, 0.85, 9.5),
    "noise 25°, on eight compass points": (6.2, 0.88, 6.2),
    "rounded to 10°, and every row given twice": (3.5, 0.92, 3.6),
    "three readings 1 ms apart, once a minute": (1.45, 0.92, 1.5),
    "two sensors polled in turn": (1.6, 0.92, 1.7),
    "10,000 rows that turn, noise 70°": (17.5, 0.92, 19),
    "10⁵ rows of a sine of ±20°, noise 30°": (1.1, 0.92, 1.8),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_error_coverage_and_width(name):
    found = []
    is_long = name.startswith("10")
    for seed in [10] if is_long else [10, 11, 12]:
        truth, readings, options = RECORDINGS[name](np.random.default_rng(seed))
        track = COMPASS.smooth(readings, **options)
        found.append(
            [rms_error(track.mu, truth), coverage(track, truth), np.median(track.sigma)]
        )
        assert flagged(track) < 0.01
    error, covered, sigma = np.mean(found, axis=0)
    most_error, least_covered, widest = BOUNDS[name]
    assert error < most_error and covered > least_covered and sigma < widest


@pytest.mark.parametrize(
    "name",
    [*list(BOUNDS)[:4], "the same, rounded to 10°", "a slow walk, rounded to 10°"],
)
def test_the_parameters_and_the_stale_rows_give_the_same_track(name):
    _, readings, options = (RECORDINGS | tracks.DESIGNS)[name](np.random.default_rng(0))
    track = COMPASS.smooth(readings, **options)
    fresh = np.where(track.is_stale, np.nan, readings)
    again = COMPASS.smooth(fresh, **options, **track.parameters)
    loaded = pickle.loads(pickle.dumps(track))
    for column in "mu", "sigma", "noise", "jump_prob", "flip_prob", "log_likelihood":
        assert_allclose(getattr(again, column), getattr(track, column), 1e-9, 1e-12)
        assert_array_equal(getattr(loaded, column), getattr(track, column))
    assert_array_equal(loaded.filtered.mu, track.filtered.mu)
    assert_array_equal(loaded.is_stale, track.is_stale)


def test_the_scale_follows_its_formula():
    """With no drift and an exact first reading, each innovation is the reading."""
    mean_score = integrate.quad(
        lambda z: 5 * z * z / (4 + z * z) * stats.norm.pdf(z), -9, 9
    )
    assert_allclose(MEAN_SCORE, mean_score[0], 1e-12)
    readings, log_scale, expected = [0.01, 9, -14, 3, 0.5], 0, 0
    for reading in readings:
        noise = 4 * np.exp(log_scale)
        expected += stats.norm.logpdf(reading, 0, noise)
        score = 5 * reading**2 / (4 * noise**2 + reading**2) - mean_score[0]
        log_scale = 0.95 * log_scale + 0.3 * score
    noises = [1e-9] + [4] * 5
    track = COMPASS.smooth(
        [0, *readings], noise=noises, drift=0, volatility=0.3, **PLAIN_WALK
    )
    assert_allclose(track.log_likelihood, expected - np.log(360))


def test_the_noise_and_the_band_follow_the_spells():
    truth, readings, _ = RECORDINGS[next(iter(BOUNDS))](np.random.default_rng(0))
    track, is_wild = COMPASS.smooth(readings), np.arange(2000) // 200 % 2 == 1
    is_covered = np.abs(apart(track.mu, truth)) < 1.96 * track.sigma
    for rows, noise in (is_wild, 24), (~is_wild, 3):
        assert_allclose(np.median(track.noise[rows]), noise, 0.35)
        assert is_covered[rows].mean() > 0.87
    assert COMPASS.smooth(readings, noise=10).parameters["volatility"] == 0


def test_no_calm_takes_the_noise_below_the_rounding():
    readings = np.r_[
        np.random.default_rng(0).normal(100, 20, 50).round(-1), [100] * 200
    ]
    given = {"noise": 20, "drift": 1, "volatility": 0.3} | PLAIN_WALK
    track = COMPASS.smooth(readings, **given)
    assert_allclose(track.noise.min(), 10 / np.sqrt(12))
    last = COMPASS.smooth(readings[:-1], **given).log_likelihood
    assert_allclose(
        track.log_likelihood - last, stats.norm.logpdf(0, 0, 10 / 12**0.5), 0.02
    )


def test_the_probability_of_a_jump_is_bayess():
    """With two readings it is a ratio of two densities."""
    track = COMPASS.smooth([10, 40], noise=5, drift=8, **PLAIN_WALK | {"jumps": 0.1})
    jump = -np.expm1(-0.1) / 360
    stay = np.exp(-0.1) * stats.norm.pdf(30, 0, np.sqrt(2 * 25 + 64))
    assert_allclose(track.jump_prob, [0, jump / (jump + stay)])


def test_a_jump_is_found_at_its_step():
    readings = np.random.default_rng(0).normal(100 + 70 * (np.arange(300) >= 120), 5)
    assert np.flatnonzero(COMPASS.smooth(readings).jump_prob > 0.5).tolist() == [120]


@pytest.mark.parametrize("volatility", [0, 0.2])
def test_tracks_share_only_their_parameters(volatility):
    rng = np.random.default_rng(0)
    groups = rng.permutation(
        np.repeat(["long", "short", "one", "constant", "empty"], [40, 3, 1, 9, 2])
    )
    readings = rng.normal(7 * np.arange(55), 9) % 360
    readings[groups == "constant"], readings[groups == "empty"] = 33, np.nan
    given = {"noise": 9, "drift": 2, "rate_sigma": 8, "rate_time": 20, "outliers": 0.05}
    given |= {"jumps": 0.01, "volatility": volatility}
    track, total = COMPASS.smooth(readings, groups=groups, **given), 0
    for label in set(groups):
        rows = groups == label
        alone = COMPASS.smooth(readings[rows], **given)
        for column in "mu", "sigma", "rate", "unwrapped", "jump_prob", "noise":
            assert_allclose(
                getattr(track, column)[rows], getattr(alone, column), atol=1e-9
            )
        assert_allclose(track.filtered.sigma[rows], alone.filtered.sigma)
        assert_allclose(
            track.at([-2, 1.5, 50], label).sigma, alone.at([-2, 1.5, 50]).sigma
        )
        total += alone.log_likelihood
    assert_allclose(track.log_likelihood, total)
    assert np.isinf(
        COMPASS.smooth(readings, groups=groups).sigma[groups == "empty"]
    ).all()

    for ask, message in [
        (lambda: track.at(1), "5 tracks; pass groups="),
        (lambda: track.plot(), "5 tracks; pass group="),
        (lambda: track.at(1, "other"), "'other'"),
        (lambda: track.at([1, 2, 3], ["one", "long"]), "shape"),
        (lambda: alone.at(1, "long"), "without groups"),
    ]:
        with pytest.raises(ValueError, match=message):
            ask()


def test_flips_are_found_in_runs_and_cost_nothing():
    truth, readings, _ = tracks.flipped_in_runs(np.random.default_rng(0))
    is_flipped = np.abs(apart(readings, truth)) > 90
    track = COMPASS.smooth(readings, flips=True)
    assert_array_equal(track.flip_prob > 0.5, is_flipped)
    corrected = COMPASS.smooth(readings + 180 * is_flipped, **track.parameters)
    assert_allclose(track.log_likelihood, corrected.log_likelihood)
    assert_allclose(apart(track.filtered.mu, corrected.filtered.mu), 0, atol=1e-6)
    with pytest.warns(UserWarning, match="half a turn.*flips=True"):
        assert not COMPASS.smooth(readings).flip_prob.any()


def test_a_real_jump_is_no_run_of_flips():
    truth, readings, _ = tracks.DESIGNS["a jump every 100 rows"](
        np.random.default_rng(0)
    )
    assert rms_error(COMPASS.smooth(readings, flips=True).mu, truth) < 3.5


@pytest.mark.parametrize("step", [1e-9, 1, 10])
@pytest.mark.parametrize("length", [30, 150, 600])
def test_a_stuck_stretch_is_stale_and_little_else(length, step):
    rng = np.random.default_rng(0)
    readings = (
        step * np.rint(rng.normal(np.cumsum(rng.normal(0, 2, 1000)), 10) / step) % 360
    )
    readings[300 : 300 + length] = readings[300]
    track = COMPASS.smooth(readings)
    assert (
        track.is_stale[301 : 300 + length].all() and track.is_stale.sum() < length + 8
    )
    assert_allclose(track.parameters["noise"], 10, 0.12)
    assert not COMPASS.smooth(readings, noise=10).is_stale.any()


def test_an_angle_that_stands_still_has_no_copies():
    readings = np.random.default_rng(0).uniform(0, 360, 12).repeat(150)
    track = COMPASS.smooth(readings)
    assert not track.is_stale.any() and rms_error(track.mu, readings) < 1e-6


@pytest.mark.filterwarnings("ignore:the readings change by about half a turn")
def test_every_ship_of_a_harbour_in_one_call():
    ships = real_tracks.ships()
    track = COMPASS.smooth(ships.course, ships.time, groups=ships.ship)
    is_judged = (ships.knots > 3) & ships.course.notna()
    assert flagged(track) < 0.03
    assert np.abs(apart(track.mu, ships.heading))[is_judged].mean() < 9.6


@pytest.mark.filterwarnings("ignore:the readings change by about half a turn")
@pytest.mark.parametrize("name", real_tracks.SERIES)
def test_unseen_readings_of_real_series(name):
    series = real_tracks.SERIES[name]()
    found, steady = (
        real_tracks.held_out(*series),
        real_tracks.held_out(*series, volatility=0),
    )
    assert found.log_density > steady.log_density and 0.9 < found.coverage < 0.975
    assert found.flagged < 0.05 and found.error < 1.06 * found.interpolated
