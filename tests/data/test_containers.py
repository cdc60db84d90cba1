"""Tables, named dimensions, and what cannot be read."""

import astropy.units as u
import numpy as np
import pandas as pd
import pint_pandas
import polars as pl
import pyarrow as pa
import pytest
import unyt
import xarray as xr
from astropy.table import QTable
from numpy.testing import assert_allclose
from scipy import sparse

from wrapnorm import wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
COLUMNS = {"phi": [100.0, 130, 115], "psi": [10.0, 20, 60]}


@pytest.mark.parametrize(
    "data", [[100, 130] * unyt.degree, [100 * unyt.degree, 7800 * unyt.arcmin]]
)
def test_unyt(data):
    assert_allclose(wrapnorm.fit(data)[:2], np.radians([115, 15]))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(COLUMNS),
        pl.DataFrame(COLUMNS),
        pa.table(COLUMNS),
        QTable(
            {"phi": np.radians(COLUMNS["phi"]) * u.rad, "psi": COLUMNS["psi"] * u.deg}
        ),
        pd.DataFrame(
            {
                "phi": pint_pandas.PintArray(np.radians(COLUMNS["phi"]), "rad"),
                "psi": COLUMNS["psi"],
            }
        ),
    ],
    ids=lambda table: type(table).__module__,
)
def test_tables(table):
    assert_allclose(COMPASS.fit(table, axis=0)[0], [115, 30])
    for call in COMPASS.fit, COMPASS.kde, COMPASS.fit_interval:
        with pytest.warns(UserWarning, match=r"2 columns.*phi, psi.*pooled"):
            call(table)


def test_a_row_named_units_is_no_unit():
    assert_allclose(COMPASS.fit(pd.Series({"units": 10, "unit": 20}))[0], 15)


def test_xarray_weights_are_matched_by_name():
    values, weights = np.random.default_rng(0).uniform(1, 40, (2, 3, 3))
    labels = {"lat": [1, 2, 3]}
    data, named = (xr.DataArray(x, labels, ["lat", "time"]) for x in (values, weights))
    for axis in None, 0:
        for given in named.T, named[::-1]:
            found = COMPASS.fit(data, weights=given, axis=axis)[0]
            assert_allclose(found, np.average(values, axis, weights))
    found = COMPASS.fit(data, weights=named[:, 0])[0]
    assert_allclose(found, np.average(values.mean(1), weights=weights[:, 0]))
    with pytest.raises(ValueError, match="dimensions"):
        COMPASS.kde(data, weights=named.rename(time="lon"))


class Measured(np.ndarray):
    units = object()


@pytest.mark.parametrize(
    "data",
    [
        {1.0, 2.0},
        {"a": 1},
        (x for x in [1, 2]),
        sparse.csr_array([[1.0, 2]]),
        np.ones(2).view(Measured),
    ],
    ids=lambda data: type(data).__name__,
)
def test_what_cannot_be_read_is_named(data):
    with pytest.raises(TypeError, match=type(data).__name__):
        COMPASS.fit(data)
