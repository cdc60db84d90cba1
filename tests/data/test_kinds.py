"""Columns are aligned by their labels, and new ones are read as the fit's were."""

import collections
import datetime
import pickle

import astropy.units as u
import cftime
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import patsy
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from formulaic import model_matrix
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
PINT = pint.UnitRegistry()
x = np.arange(40.0) / 4
y = 100 + 10 * x + np.random.default_rng(0).normal(0, 1, 40)
X, Y = (xr.DataArray(values, {"row": np.arange(40)}) for values in (x, y))
OTHER = np.random.default_rng(1).normal(size=40)
NAIVE = pd.Timestamp("2024-06-01 03:00") + pd.to_timedelta(x, "h")
ZONED = NAIVE.tz_localize("America/New_York")


def smooth(*arguments, **options):
    given = {"noise": 1, "drift": 0, "rate_sigma": 10, "rate_time": np.inf}
    return COMPASS.smooth(*arguments, **given | options, outliers=0, jumps=0)


def test_a_matrix_of_xarray_is_split_by_its_dimensions():
    matrix = xr.concat([X, X.copy(data=OTHER)], pd.Index(["x", "other"], name="column"))
    for table in matrix, matrix.T, matrix[:, ::-1]:
        fit = COMPASS.regress(Y, table)
        assert fit.names == ["x", "other"]
        assert_allclose(fit.coef, [10, 0], atol=0.4)


def test_columns_are_aligned_with_each_other_beside_plain_angles():
    table = {"x": X, "other": X.copy(data=OTHER)[::-1]}
    expected = COMPASS.regress(y, {"x": x, "other": OTHER})
    assert_allclose(COMPASS.regress(y, table).coef, expected.coef)
    assert_allclose(expected.predict(table).mu, y - expected.residuals)


@pytest.mark.parametrize(
    "shift", [lambda s: s[::-1], lambda s: s.set_axis(s.index + 1)]
)
def test_pandas_goes_by_position_with_a_warning(shift):
    angles, column = pd.Series(y), shift(pd.Series(x + 1))
    with pytest.warns(UserWarning, match="column 'x'.*by position"):
        COMPASS.regress(angles, {"x": column})
    for name in "times", "noise", "known_rate":
        with pytest.warns(UserWarning, match=f"{name}.*by position"):
            smooth(angles, **{name: column})
    COMPASS.regress(pd.Series(y, NAIVE), pd.Series(x))


def test_a_row_with_no_partner_is_missing():
    with pytest.raises(ValueError, match="1 of 40 times are missing"):
        smooth(Y, X[:-1])
    with pytest.raises(ValueError, match="1 of 40 times are missing"):
        smooth(Y, X.copy(data=NAIVE)[1:])
    with pytest.raises(ValueError, match="noise must lie"):
        smooth(Y, noise=1 + X[:-1])
    with pytest.raises(ValueError, match="1 missing"):
        COMPASS.regress(Y, {"x": X[1:]})
    fit = COMPASS.regress(Y, {"x": X[1:]}, nan_policy="omit")
    assert_allclose(fit.coef, COMPASS.regress(y[1:], x[1:]).coef)
    with pytest.raises(ValueError, match="repeats a label"):
        COMPASS.regress(Y, X.assign_coords(row=np.arange(40) // 2))


@pytest.mark.parametrize(
    "times",
    [
        ZONED,
        list(ZONED),
        pl.Series(pd.Series(ZONED)),
        pa.array(ZONED),
        xr.DataArray(y, {"time": ZONED}).time,
        [stamp.isoformat() for stamp in ZONED],
    ],
)
def test_a_zone_is_kept(times):
    track, fit = smooth(y, times), COMPASS.regress(y, ZONED)
    for ask in track.at, pickle.loads(pickle.dumps(track)).at, fit.predict:
        for time in "2024-06-01 08:00", pd.Timestamp("2024-06-01 12:00", tz="UTC"):
            assert_allclose(ask(time).mu, 150, atol=1)
        with pytest.raises(TypeError, match="no time zone"):
            ask(pd.Timestamp("2024-06-01 08:00"))

    ax = track.plot()
    label = ax.xaxis.get_major_formatter().format_data_short(
        ax.lines[0].get_xydata()[0, 0]
    )
    assert label == "2024-06-01 03:00:00"
    plt.close(ax.figure)


def test_times_with_and_without_a_zone_do_not_mix():
    live = COMPASS.tracker(1, 1)
    live.update(10, "2024-06-01 08:00")
    for ask in smooth(y, NAIVE).at, COMPASS.regress(y, NAIVE).predict, live.predict:
        with pytest.raises(TypeError, match="no time zone"):
            ask(ZONED[30])
    with pytest.raises(TypeError, match="cannot mix"):
        smooth(y[:2], [NAIVE[0], ZONED[1]])
    assert_allclose(smooth(y, NAIVE).at("2024-06-01 08:00").mu, 150, atol=1)


@pytest.mark.parametrize("text", ["2024-11-03 01:30", "2024-03-10 02:30", "soon"])
def test_text_that_names_no_one_instant(text):
    with pytest.raises(TypeError, match="cannot read the text"):
        smooth(y, ZONED).at(text)


def test_centuries_of_nanoseconds():
    years = np.arange(1700, 2021, 8)
    stamps = (years - 1970).astype("M8[Y]").astype("M8[ns]")
    fit = COMPASS.regress(0.1 * (years - 1700) + np.resize(OTHER, 41) / 100, stamps)
    assert_allclose(fit.coef * 86400 * 365.2425, 0.1, 1e-3)
    found = fit.predict([np.datetime64("2500"), stamps[0]]).mu
    assert_allclose((found + 1) % 360, [81, 1], atol=0.1)


def test_dates_with_a_nan_among_them():
    dates = [datetime.date(2024, 1, 1) + datetime.timedelta(day) for day in range(40)]
    column = pd.Series([np.nan, *dates[1:]], dtype=object)
    fit = COMPASS.regress(y, column, nan_policy="omit")
    assert_allclose(fit.coef * 86400, 2.5, 0.02)
    with pytest.raises(ValueError, match="1 of 40 times are missing"):
        smooth(y, column)


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
def test_a_models_calendar(calendar):
    start = cftime.datetime(2000, 2, 10, calendar=calendar)
    track = smooth(
        y, [start + datetime.timedelta(day) for day in range(40)], rate_sigma=1e-4
    )
    days = {"noleap": 19, "360_day": 21}[calendar]
    assert_allclose(track.at("2000-03-01").mu, 100 + 2.5 * days, atol=1)
    assert track.plot().get_xlabel() == f"days since 2000-02-10 00:00:00 ({calendar})"
    plt.close("all")
    with pytest.raises(TypeError, match=f"{calendar} calendar"):
        track.at(np.datetime64("2000-03-01"))


HOURS = [
    x * u.h,
    60 * x * PINT.minute,
    pd.to_timedelta(x, "h"),
    xr.DataArray(x * PINT.hour),
    list(x * u.h),
]


@pytest.mark.parametrize("fitted", HOURS)
def test_lengths_of_time_convert_both_ways(fitted):
    fit = pickle.loads(pickle.dumps(COMPASS.regress(y, fitted)))
    for five in pd.Timedelta("5h"), [5 * u.h], 300 * u.min, 5 * PINT.hour:
        assert_allclose(fit.predict(five).mu, 150, atol=1)
    with pytest.raises(TypeError, match=r"column 0.*does not convert"):
        fit.predict(5 * u.m)


@pytest.mark.parametrize(
    ("fitted", "five"),
    [
        (x * u.percent, 0.05 * u.one),
        (x * u.one, 500 * u.percent),
        (x, 500 * PINT.percent),
        (list(x * u.km), [5000 * u.m]),
        (xr.DataArray(x * PINT.km), xr.DataArray([5000.0] * PINT.m)),
        (x * u.km, 5),
    ],
)
def test_other_units_convert(fitted, five):
    assert_allclose(COMPASS.regress(y, fitted).predict(five).mu, 150, atol=1)


@pytest.mark.parametrize("given", [pd.Timedelta("5h"), 5 * u.h, NAIVE[0]])
def test_bare_numbers_have_no_unit_to_convert_to(given):
    with pytest.raises(TypeError, match="column 'x'"):
        COMPASS.regress(y, {"x": x}).predict(given)


def test_names():
    fit = COMPASS.regress(y, {"x": x})
    for table in {"z": [5]}, pd.DataFrame({"z": [5]}), xr.Dataset({"z": X}):
        with pytest.raises(ValueError, match=r"\['x'\], but was given \['z'\]"):
            fit.predict(table)
    with pytest.warns(UserWarning, match="'z' was taken for the regression's 'x'"):
        fit.predict(pd.Series([5], name="z"))

    table = pd.DataFrame({"x": x, "other": OTHER})
    fit, Row = COMPASS.regress(y, table), collections.namedtuple("Row", "other x")
    for rows in Row(0, 5), [Row(0, 5)]:
        assert_allclose(fit.predict(rows).mu, 150, atol=1)
    for matrix in patsy.dmatrix, model_matrix:
        assert COMPASS.regress(y, matrix("0 + x + other", table)).names == fit.names
        assert_allclose(fit.predict(matrix("other + x", table)).mu, y - fit.residuals)


def test_categories_that_arrow_backs():
    def column(values, ordered):
        categories = pd.Categorical(np.resize(values, 40), values, ordered)
        return pd.Series(pd.arrays.ArrowExtensionArray(pa.array(categories)))

    angles = 100 + OTHER
    assert COMPASS.regress(angles, column([2, 10, 1], False)).names == ["0[2]", "0[10]"]
    fit = COMPASS.regress(angles, column(["low", "mid", "high"], True))
    assert fit.names == ["0[mid]", "0[high]"]
