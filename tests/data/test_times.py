"""Weeks and years."""

import datetime

import astropy.units as u
import cftime
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from astropy.time import Time
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

WEEK, YEAR = wrapnorm_gen(a=0, b=7), wrapnorm_gen(a=0, b=365)
# A Monday, a Tuesday in a leap year, and a Sunday before 1970.
STAMPS = pd.to_datetime(["2021-03-01 00:00", "2024-12-31 18:00", "1969-12-28 06:00"])
ZONED = STAMPS.tz_localize("Pacific/Auckland")


def positions(dist, data):
    """The uniform cdf shows how each value was read."""
    return dist.a + (dist.b - dist.a) * np.ravel(dist.cdf(data, 0, np.inf))


@pytest.mark.parametrize(
    "data",
    [
        STAMPS,
        STAMPS.to_numpy().astype("M8[h]"),
        ZONED,
        list(ZONED),
        list(ZONED.to_pydatetime()),
        pd.Series(ZONED).astype("category"),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(ZONED))),
        pa.array(ZONED),
        pa.array(ZONED).dictionary_encode(),
        pa.chunked_array([pa.array(ZONED)]),
        pa.table({"seen": ZONED}),
        pa.record_batch({"seen": ZONED}),
        list(pa.array(ZONED)),
        pl.from_pandas(pd.Series(ZONED)),
        pl.from_pandas(pd.Series(ZONED)).reshape((3, 1)),
    ],
    ids=lambda data: type(data).__name__,
)
def test_timestamps(data):
    assert_allclose(positions(wrapnorm_gen(a=0, b=24), data), [0, 18, 6], atol=1e-13)
    assert_allclose(positions(WEEK, data), [0, 1.75, 6.25], atol=1e-13)
    assert_allclose(positions(YEAR, data), [59, 365.75 / 366 * 365, 361.25])


@pytest.mark.parametrize(
    "date",
    [
        datetime.date(2021, 3, 1),
        np.datetime64("2021-03-01"),
        pd.Period("2021-03-01", "D"),
        pa.scalar(ZONED[0]),
        pl.Series([datetime.date(2021, 3, 1)]),
    ],
)
def test_a_date_is_the_start_of_its_day_counted_from_a(date):
    assert_allclose(positions(wrapnorm_gen(a=1, b=8), date), 1)
    assert_allclose(positions(wrapnorm_gen(a=1, b=366.25), date), 1 + 59 * 365.25 / 365)


@pytest.mark.parametrize(
    "span", [datetime.timedelta(hours=36), np.timedelta64(36, "h"), 36 * u.h]
)
def test_durations_are_days_and_do_not_count_from_a(span):
    for dist in wrapnorm_gen(a=1, b=8), wrapnorm_gen(a=1, b=367):
        assert dist.circstd(0, span) == 1.5


def test_missing_dates():
    for dist in WEEK, YEAR:
        assert np.isnan(dist.pdf(STAMPS.insert(1, pd.NaT), 0, 9)).tolist() == [
            0,
            1,
            0,
            0,
        ]
        assert np.isnan(dist.pdf(pa.scalar(None, pa.date32()), 0, 9))


def test_errors():
    with pytest.raises(TypeError, match=r"b=24.*b=7.*b=365"):
        wrapnorm_gen(a=0, b=12).fit(STAMPS)
    with pytest.raises(TypeError, match="no day"):
        WEEK.fit([datetime.time(3), datetime.time(4)])


MONTHS = pd.period_range("2020-12", periods=3, freq="M")


@pytest.mark.parametrize(
    "months",
    [
        np.array(["2020-12", "2021-01", "2021-02"], "M8[M]"),
        MONTHS,
        list(MONTHS),
        pd.Series(MONTHS).astype("category"),
        pa.array(pd.Series(MONTHS)),
        pa.table(pd.DataFrame({"month": MONTHS})),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(pd.Series(MONTHS)))),
        [np.datetime64("2020-12"), np.datetime64("2021-01-16T12"), MONTHS[2]],
        [
            np.datetime64("2020-12"),
            np.datetime64("2021-01"),
            np.datetime64("2021-02-15"),
        ],
    ],
    ids=lambda data: type(data).__name__,
)
def test_a_span_stands_for_its_middle(months):
    assert_allclose(positions(YEAR, months), [350.5 / 366 * 365, 15.5, 45])


def test_other_spans():
    spans = [pd.Period("2021Q1"), pd.Period("1501"), pd.Period("2021-01", "2M")]
    assert_allclose(positions(YEAR, spans), [45, 182.5, 29.5])
    assert_allclose(positions(WEEK, pd.Period("2021-03-03", "W")), 3.5)
    assert_allclose(
        positions(wrapnorm_gen(a=0, b=24), pd.Period("2021-03-03 07", "h")), 7
    )
    for ordinals in pl.from_pandas(pd.Series(MONTHS)), pa.array(pd.Series(MONTHS))[0]:
        with pytest.raises(TypeError, match="period"):
            YEAR.pdf(ordinals, 0, 1)


@pytest.mark.parametrize(
    ("calendar", "day", "length"),
    [
        ("360_day", 60, 360),
        ("noleap", 59, 365),
        ("all_leap", 60, 366),
        ("julian", 60, 366),
    ],
)
def test_each_year_of_a_model_calendar_is_one_turn(calendar, day, length):
    date = cftime.datetime(1900, 3, 1, 6, calendar=calendar)
    assert_allclose(positions(YEAR, [date]), (day + 0.25) / length * 365)
    assert_allclose(positions(wrapnorm_gen(a=0, b=24), [date]), 6)
    with pytest.raises(TypeError, match="no day of the week"):
        WEEK.pdf(date, 0, 1)


def test_astropy_times_long_ago_and_in_a_leap_second():
    long_ago = Time(["1600-07-01", "1600-07-03"], scale="tt")
    assert_allclose(positions(YEAR, long_ago), np.array([182, 184]) / 366 * 365)
    leap = Time("2016-12-31 23:59:60.5")
    assert_allclose(positions(wrapnorm_gen(a=-12, b=12), leap), 0, atol=1 / 3600)


@pytest.mark.parametrize(
    ("dates", "step"),
    [
        *(
            (pd.date_range("2008", "2011-12-31", freq=freq), step)
            for freq, step in [("W", 7), ("MS", 30.4), ("BME", 30.4), ("QS", 91.3)]
        ),
        (pd.period_range("2008", periods=36, freq="M"), 30.4),
        (
            [
                cftime.datetime(y, m, 16, calendar="noleap")
                for y in (1, 2)
                for m in range(1, 13)
            ],
            30.4,
        ),
    ],
)
def test_counts_by_week_or_month_show_their_season(dates, step):
    counts = (
        100 + 25 * np.cos((positions(YEAR, dates) - 20) / 365 * 2 * np.pi)
    ).round()
    density = YEAR.kde(dates, weights=counts)
    assert_allclose(density.recording.resolution, step, 0.01)
    assert_allclose(density.modes(prominence=0.05), [20], atol=max(step / 2, 15))
    assert density(20) > 1.25 * density(200)


def test_a_step_survives_gaps_but_irregular_dates_have_none():
    weeks = pd.date_range("2008", periods=200, freq="W").delete(range(3, 200, 7))
    assert_allclose(YEAR.kde(weeks).recording.resolution, 7, 0.01)
    days = np.random.default_rng(0).integers(0, 3000, 40).astype("M8[D]")
    assert YEAR.kde(days).recording.resolution == 0


def test_one_timestamp_for_both_the_hour_and_the_weekday():
    stamps = pd.date_range("2021", periods=500, freq="437min")
    both, rows = (
        multivariate_wrapnorm_gen(a=0, b=[24, 7]),
        pd.DataFrame({0: stamps, 1: stamps}),
    )
    for estimate in both.fit, lambda x: both.fit_mixture(x, 2):
        with pytest.raises(ValueError, match="whole days"):
            estimate(rows)
    with pytest.warns(UserWarning, match="whole days"):
        both.kde(rows, 1)
    rows[1] = stamps.floor("D")
    assert both.kde(rows, 1).dim == 2
