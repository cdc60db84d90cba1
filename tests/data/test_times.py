"""Weeks and years."""

import datetime

import astropy.units as u
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm_gen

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
        np.datetime64("2021-03"),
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
