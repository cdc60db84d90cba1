"""What `smooth` and `tracker` take, and the objects that they return."""

import copy
import datetime
import pickle
import tracemalloc

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.time import Time
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import results, wrapnorm_gen

from ..simulations.tracks import apart

COMPASS = wrapnorm_gen(a=0, b=360)
GIVEN = {"noise": 8, "drift": 1, "rate_sigma": 6, "rate_time": 30}
GIVEN |= {"outliers": 0.05, "jumps": 0.002}
RNG = np.random.default_rng(0)
TIMES = np.cumsum(RNG.integers(0, 4, 120)).astype(float)
TIMES -= TIMES[0]
READINGS = np.where(RNG.random(120) < 0.1, np.nan, RNG.normal(300 + 5 * TIMES, 8) % 360)
RATES = np.where(RNG.random(120) < 0.1, np.nan, RNG.normal(0, 1, 120))
TRACK = COMPASS.smooth(READINGS, TIMES, **GIVEN)
# The clocks go back during these.
STAMPS = pd.Timestamp("2021-10-31 00:59", tz="UTC") + pd.to_timedelta(TIMES, "s")
STAMPS = STAMPS.tz_convert("Europe/Berlin")


@pytest.mark.parametrize(
    "times",
    [
        STAMPS,
        pd.Series(STAMPS),
        pd.Series(STAMPS).convert_dtypes(dtype_backend="pyarrow"),
        list(STAMPS),
        list(STAMPS.to_pydatetime()),
        pl.Series(pd.Series(STAMPS)),
        pa.array(STAMPS),
        STAMPS.tz_convert(None).to_numpy(),
        STAMPS.tz_convert(None).to_period("s"),
        Time(STAMPS.tz_convert(None).to_numpy()),
        pd.to_timedelta(TIMES, "s"),
        [datetime.timedelta(seconds=x) for x in TIMES],
        TIMES / 60 * u.min,
    ],
)
def test_times_of_any_kind_count_in_seconds(times):
    track = COMPASS.smooth(READINGS, times, **GIVEN)
    assert_allclose(track.mu, TRACK.mu)
    assert_allclose(track.at(times[50:60]).mu, TRACK.at(TIMES[50:60]).mu)
    live = COMPASS.tracker(**GIVEN)
    found = [live.update(READINGS[i], times[i])[0] for i in range(60)]
    assert_allclose(found, TRACK.filtered.mu[:60])


def test_a_time_index_masks_and_units():
    series = pd.Series(READINGS, STAMPS.tz_convert(None).rename("time"))
    for angles in series, series.to_frame(), xr.DataArray(series):
        assert_array_equal(COMPASS.smooth(angles, **GIVEN).mu, TRACK.mu)
    masked = np.ma.masked_array(np.nan_to_num(READINGS, nan=999), np.isnan(READINGS))
    assert_array_equal(COMPASS.smooth(masked, TIMES, **GIVEN).mu, TRACK.mu)

    with_units = GIVEN | {"noise": 480 * u.arcmin, "rate_sigma": 360 * u.deg / u.min}
    with_units |= {"rate_time": pd.Timedelta("30s"), "drift": 60 * u.deg / u.h**0.5}
    rates = np.radians(RATES) * u.rad / u.s
    found = COMPASS.smooth(
        np.radians(READINGS) * u.rad, TIMES, known_rate=rates, **with_units
    )
    assert_allclose(
        found.mu, COMPASS.smooth(READINGS, TIMES, known_rate=RATES, **GIVEN).mu
    )


@pytest.mark.usefixtures("either_twin")
@pytest.mark.parametrize("volatility", [0, 0.2])
def test_a_tracker_gives_the_filtered_track(volatility):
    noise = np.where(np.isnan(READINGS), np.nan, 5 + TIMES % 7)
    track = COMPASS.smooth(
        READINGS,
        TIMES,
        known_rate=RATES,
        **GIVEN | {"noise": noise},
        volatility=volatility,
    )
    live, found = COMPASS.tracker(**GIVEN, volatility=volatility), []
    for angle, time, sigma, rate in zip(READINGS, TIMES, noise, RATES, strict=True):
        found.append(live.update(angle, time, noise=sigma, known_rate=rate))
        live = pickle.loads(pickle.dumps(live))
    assert_allclose(
        np.transpose(found), [track.filtered.mu, track.filtered.sigma], 1e-12
    )

    later = TIMES[-1] + 7
    forecast, expected = live.predict(later), track.at(later)
    assert type(forecast) is results.Mixture
    assert_allclose(
        [forecast.circmean(), forecast.circstd()],
        [expected.mu, expected.sigma],
        0.1 if volatility else 1e-7,  # the smoother's scales are from both sides
    )


@pytest.mark.parametrize("volatility", [0, 0.1])
def test_at_smooths_only_a_stretch_and_gives_the_same(volatility):
    rng = np.random.default_rng(0)
    times, groups = np.r_[0:1024, 0:700], np.repeat(["a", "b"], [1024, 700])
    readings = rng.normal(np.cumsum(rng.normal(2, 3, times.size)), 8) % 360
    given = GIVEN | {"volatility": volatility}
    rtol = (
        1e-6 if volatility else 1e-12
    )  # a gap row stirs the passes for the scales too
    track = COMPASS.smooth(readings, times, groups=groups, **given)
    for time, group in (
        (-3, "a"),
        (511.5, "a"),
        (600, "a"),
        (1030, "a"),
        (-1, "b"),
        (710, "b"),
    ):
        rows = np.append(readings, np.nan), np.append(times, time)
        expected = COMPASS.smooth(*rows, groups=np.append(groups, group), **given)
        found = track.at(time, group)
        assert_allclose(
            [found.mu, found.sigma], [expected.mu[-1], expected.sigma[-1]], rtol
        )


def test_at_is_a_gap_at_those_times():
    times = np.array([[-5, 10.5], [500, 3.25]])
    rows = np.append(READINGS, np.full(4, np.nan)), np.append(TIMES, times)
    expected = COMPASS.smooth(*rows, **GIVEN)
    found = TRACK.at(times)
    assert_allclose(found.mu, expected.mu[-4:].reshape(2, 2))
    assert_allclose(found.sigma, expected.sigma[-4:].reshape(2, 2))
    aided = COMPASS.smooth(READINGS, TIMES, known_rate=RATES, **GIVEN)
    between = aided.at(np.append(TIMES, TIMES - 0.3))
    assert_allclose(apart(between.mu[:120], aided.mu), 0, atol=0.2)
    assert TRACK.at([]).mu.shape == (0,) and type(TRACK.at(3).mu) is np.float64


def test_a_tracker_is_unchanged_by_an_error_a_forecast_or_its_copy():
    live = COMPASS.tracker(5, 2)
    assert live.predict(0).sigma == np.inf
    assert_allclose(live.update(10, 5), [10, 5])
    for arguments in (20, 4), (np.inf, 6), (20, np.nan), ([1, 2], 6):
        with pytest.raises(ValueError, match=r"earlier|infinite|one value"):
            live.update(*arguments)
    live.predict(100)
    copy.copy(live).update(200)
    assert_allclose(live.update(None), [10, np.hypot(5, 2)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": np.where(TIMES == 0, np.nan, TIMES)}, "times are missing"),
        ({"times": STAMPS.where(TIMES > 0)}, "times are missing"),
        ({"times": TIMES[1:]}, "120 angles"),
        ({"known_rate": [1, 2]}, "120 angles"),
        ({"known_rate": np.inf}, "finite"),
        ({"noise": -1}, "noise must lie"),
        ({"noise": np.full(120, np.nan)}, "noise must lie"),
        ({"drift": [1, 2]}, "one number"),
        ({"rate_time": 0}, "rate_time must lie"),
        ({"outliers": 5}, "outliers must lie"),
        ({"jumps": np.nan}, "jumps must lie"),
        ({"volatility": 2}, "volatility must lie"),
        ({"flips": "yes"}, "True or False"),
        ({"groups": [1, 2]}, "120 angles"),
        ({"groups": [None] + [1] * 119}, "missing label"),
        ({"angles": np.ones((5, 2))}, "one series"),
        ({"angles": []}, "at least one row"),
        ({"angles": [1, np.inf]}, "inf"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        COMPASS.smooth(**{"angles": READINGS} | options)


def test_times_of_another_kind_are_refused():
    with pytest.raises(TypeError, match="numbers or durations"):
        TRACK.at(STAMPS)


def test_a_track_pickles_by_public_names_and_shares_nothing():
    readings, times = READINGS.copy(), TIMES.copy()
    track = COMPASS.smooth(readings, times, **GIVEN)
    readings[:], times[:] = 0, 0
    stored = pickle.dumps(track)
    assert b"wrapnorm._" not in stored + pickle.dumps(COMPASS.tracker(1, 1))
    loaded = pickle.loads(stored)
    assert type(loaded) is results.Track and repr(loaded) == repr(TRACK)
    assert_array_equal(loaded.unwrapped, TRACK.unwrapped)
    assert_array_equal(loaded.filtered.mu, TRACK.filtered.mu)
    assert_array_equal(loaded.at(1000).sigma, TRACK.at(1000).sigma)


def test_memory_is_under_a_kilobyte_a_row():
    readings = np.random.default_rng(0).normal(0, 8, 100_000)
    tracemalloc.start()
    COMPASS.smooth(readings, **GIVEN)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1000 * readings.size


@pytest.mark.parametrize("times", [TIMES, STAMPS])
def test_no_stroke_crosses_the_plot(times):
    ax = COMPASS.smooth(READINGS, times, **GIVEN).plot()
    line = ax.lines[1].get_ydata()
    assert np.nanmax(np.abs(np.diff(line))) < 10 and np.isnan(line).sum() == 3
    assert ax.get_ylim() == (0, 360) and ax.collections
    plt.close(ax.figure)
