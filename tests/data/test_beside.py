"""Every column argument of every call, in every container, against plain arrays.

A new argument needs one line in ARGUMENTS.
"""

import datetime
from functools import cache

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
TORUS = multivariate_wrapnorm_gen(a=0, b=360)
ROWS = 24
RNG = np.random.default_rng(0)
STEPS = np.cumsum(RNG.integers(1, 4, ROWS))
Y = RNG.normal(100 + STEPS, 3)
GIVEN = {"noise": 3, "drift": 0.01, "rate_sigma": 0, "outliers": 0, "jumps": 0}
DAYS = np.datetime64("2024-03-01", "D") + STEPS
#: What a column may hold, as a plain array.
VALUES = {
    "floats": STEPS / 4 + 0.1,
    "integers": STEPS,
    "booleans": STEPS % 2 == 0,
    "timestamps": DAYS.astype("M8[us]"),
    "dates": DAYS,
    "durations": STEPS.astype("m8[h]").astype("m8[us]"),
    "text": np.array(["c", "a", "b"] * (ROWS // 3)),
    "codes": np.arange(ROWS) % 6,
}
AMOUNTS = "floats", "integers"
TIMES = *AMOUNTS, "timestamps", "dates", "durations"
COVARIATES = *TIMES, "booleans", "text"
LABELS = "text", "codes", "timestamps"


def _smooth(y, times=None, **options):
    return COMPASS.smooth(y, times, **GIVEN | options)


def _slope(fit):
    return np.append(fit.coef, fit.confidence_interval(lambda r: r.coef))


def _on_two_axes(y):
    """Each container of angles keeps its labels."""
    if isinstance(y, xr.DataArray):
        return xr.concat([y, y[::-1].assign_coords(row=y.row)], "axis").T
    return np.column_stack([y, y[::-1]])


#: What each may hold, and a call that takes the angles, the column and its plain array.
ARGUMENTS = {
    "regress, covariates": (COVARIATES, lambda y, c, _: _slope(COMPASS.regress(y, c))),
    "regress, weights": (
        AMOUNTS,
        lambda y, c, _: (
            COMPASS.regress(y, STEPS, weights=c, weight_kind="relative").coef
        ),
    ),
    "regress, groups": (
        LABELS,
        lambda y, c, _: _slope(COMPASS.regress(y, STEPS, groups=c)),
    ),
    "smooth, times": (TIMES, lambda y, c, _: _smooth(y, c).mu),
    "smooth, groups": (LABELS, lambda y, c, _: _smooth(y, groups=c).mu),
    "smooth, noise": (AMOUNTS, lambda y, c, _: _smooth(y, noise=c).mu),
    "smooth, known_rate": (AMOUNTS, lambda y, c, _: _smooth(y, known_rate=c).mu),
    "fit, weights": (AMOUNTS, lambda y, c, _: COMPASS.fit(y, weights=c)),
    "fit along an axis, weights": (
        AMOUNTS,
        lambda y, c, _: COMPASS.fit(y, weights=c, axis=0),
    ),
    "fit_interval, groups": (LABELS, lambda y, c, _: COMPASS.fit_interval(y, groups=c)),
    "kde, weights": (AMOUNTS, lambda y, c, _: COMPASS.kde(y, 9, weights=c).pdf(110)),
    "kde, groups": (LABELS, lambda y, c, _: COMPASS.kde(y, 9, groups=c).recording.size),
    "fit_mixture, weights": (
        AMOUNTS,
        lambda y, c, _: COMPASS.fit_mixture(y, 1, weights=c).mu,
    ),
    "fit_mixture, groups": (
        LABELS,
        lambda y, c, _: COMPASS.fit_mixture(y, 1, groups=c).bic,
    ),
    "uniformity_test, weights": (
        AMOUNTS,
        lambda y, c, _: COMPASS.uniformity_test(y, weights=c),
    ),
    "uniformity_test along an axis, groups": (
        LABELS,
        lambda y, c, _: COMPASS.uniformity_test(y, groups=c, axis=0),
    ),
    "several axes, weights": (
        AMOUNTS,
        lambda y, c, _: TORUS.fit(_on_two_axes(y), weights=c)[0],
    ),
    "several axes, groups": (
        LABELS,
        lambda y, c, _: TORUS.kde(_on_two_axes(y), 9, groups=c).recording.size,
    ),
}
#: These have no angles beside them, and so no order to be aligned with.
LATER_ARGUMENTS = {
    "predict": (COVARIATES, lambda y, c, x: COMPASS.regress(y, x).predict(c).mu),
    "at, times": (TIMES, lambda y, c, x: _smooth(y, x).at(c).mu),
    "at, groups": (LABELS, lambda y, c, x: _smooth(y, groups=x).at(2.5, c).mu),
}
CALLS = ARGUMENTS | LATER_ARGUMENTS


def _in_xarray(x):
    return xr.DataArray(x, {"row": np.arange(ROWS)})


COLUMNS = {
    "NumPy": lambda x: x,
    "list": lambda x: x.tolist(),
    "objects": lambda x: x.astype(object),
    "masked": np.ma.masked_array,
    "pandas": pd.Series,
    "pandas index": pd.Index,
    "pandas nullable": lambda x: pd.Series(x).convert_dtypes(),
    "pandas Arrow": lambda x: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(x))),
    "Polars": pl.Series,
    "Arrow": pa.array,
    "Arrow in chunks": lambda x: pa.chunked_array([x[:5], x[5:]]),
    "xarray": _in_xarray,
    "xarray reversed": lambda x: _in_xarray(x)[::-1],
}
TABLES = {
    "pandas": pd.DataFrame,
    "Polars": pl.DataFrame,
    "Arrow": pa.table,
    "xarray": xr.Dataset,
}


def _ways_to_pass(container, values):
    column = COLUMNS[container](values)
    ways = {"alone": column, "in a dict": {"x": column}}
    if table := TABLES.get(container.split()[0]):
        ways["in a table"] = table({"x": column})
    return ways


@cache
def _expected(argument, kind):
    return CALLS[argument][1](Y, VALUES[kind], VALUES[kind])


@pytest.mark.filterwarnings(
    "ignore:the result is unsure", "ignore:neighbouring rows", "ignore:the weights are"
)
@pytest.mark.parametrize("container", COLUMNS)
@pytest.mark.parametrize("argument", CALLS)
def test_every_container_gives_what_plain_arrays_give(argument, container):
    kinds, call = CALLS[argument]
    angles = _in_xarray(Y) if container.startswith("xarray") else Y
    is_turned = container == "xarray reversed" and argument in LATER_ARGUMENTS
    for kind in kinds:
        expected = _expected(argument, kind)
        for way, column in _ways_to_pass(container, VALUES[kind]).items():
            found = call(angles, column, VALUES[kind])
            found = found[::-1] if is_turned else found
            assert_allclose(found, expected, 1e-7, err_msg=f"{kind}, {way}")


@pytest.mark.parametrize(
    "index",
    [
        pd.DatetimeIndex(DAYS),
        pd.DatetimeIndex(DAYS, tz="Asia/Tokyo"),
        pd.Index(DAYS.astype("M8[us]"), dtype="timestamp[us][pyarrow]"),
        pd.Index(DAYS.tolist(), dtype="date32[pyarrow]"),
        pd.Index(DAYS.tolist()),
        pd.PeriodIndex(DAYS, freq="D"),
        pd.CategoricalIndex(DAYS),
        pd.Index([datetime.timedelta(int(days)) for days in STEPS], object),
    ],
)
def test_an_index_holds_times_if_its_values_do(index):
    series = pd.Series(Y, index)
    assert_allclose(_smooth(series).mu, _smooth(Y, 86400 * STEPS).mu)
    with pytest.warns(UserWarning, match="out of order"):
        COMPASS.uniformity_test(series.sample(frac=1, random_state=0), time_series=True)
