"""No unit, null or label is dropped."""

import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import unyt
import xarray as xr
from astropy.table import QTable, Table
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
TORSIONS = multivariate_wrapnorm_gen(a=-180, b=180)
CYLINDER = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
ROWS = [[10.0, 60.0], [20.0, 90.0], [40.0, 70.0], [30.0, 80.0]]
every_library = pytest.mark.parametrize(
    "quantity",
    [u.Quantity, pint.UnitRegistry().Quantity, unyt.unyt_quantity],
    ids=["astropy", "pint", "unyt"],
)
CODED = pa.table(pd.DataFrame({"w": pd.Categorical([10, 20, None, None, None, 90])}))


@pytest.mark.parametrize(
    "data", [CODED, CODED["w"], CODED.to_pandas(types_mapper=pd.ArrowDtype)]
)
def test_the_nulls_of_a_dictionary_are_missing(data):
    assert_allclose(COMPASS.fit(data, nan_policy="omit")[0], 40)


@pytest.mark.parametrize("kind", [list, lambda row: dict(zip("ab", row, strict=True))])
@pytest.mark.parametrize(
    "column",
    [
        pl.Series,
        pa.array,
        lambda rows: pa.chunked_array([rows]),
        lambda rows: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(rows))),
        lambda rows: pl.Series(
            rows, dtype=pl.Array(pl.Float64, 2) if 10 in rows[0] else None
        ),
    ],
)
def test_a_column_of_pairs_is_two_axes(column, kind):
    data = column([*map(kind, ROWS), None])
    assert_allclose(TORSIONS.fit(data, nan_policy="omit")[0], [25, 75])


@every_library
def test_weights_come_to_one_unit(quantity):
    weights = [quantity(1, "hour"), quantity(60, "min")]
    assert_allclose(COMPASS.fit([10, 50], weights=weights)[0], 30)
    assert_allclose(COMPASS.mixture([10, 50], 5, weights).weights, 0.5)
    with pytest.raises(TypeError, match="does not convert"):
        COMPASS.fit([10, 50], weights=[quantity(1, "hour"), quantity(1, "m")])


@every_library
def test_a_probability_in_per_cent(quantity):
    expected = stats.norm.ppf(0.005, 180, 10)
    assert_allclose(COMPASS.ppf(quantity(0.5, "percent"), 180, 10), expected)
    with pytest.raises(TypeError, match="pure number"):
        COMPASS.ppf(quantity(0.5, "degree"), 180, 10)


@every_library
def test_a_linear_column_has_one_unit(quantity):
    rows = [[10, quantity(5, "m/s")], [20, quantity(36, "km/hour")]]
    density = CYLINDER.kde(rows, [9, quantity(7.2, "km/hour")])
    assert_allclose([density.mu[:, 1], density.bandwidth], [[5, 10], [9, 2]])
    for twin in density, pickle.loads(pickle.dumps(density)):
        assert_allclose(twin([15, quantity(18, "km/hour")]), density([15, 5]))


@pytest.mark.parametrize("kind", [Table, QTable])
def test_one_row_of_a_table_keeps_its_units(kind):
    table = kind(list(np.radians(ROWS).T * u.rad))
    frozen = TORSIONS([20, 70], 100)
    assert_allclose(frozen.pdf(table[1]), frozen.pdf(ROWS[1]))
    assert_allclose(frozen.pdf(list(table)), frozen.pdf(ROWS))
    assert_allclose(TORSIONS(table[1]).mu, ROWS[1])


def test_a_unit_with_an_offset():
    assert_allclose(COMPASS.fit(unyt.unyt_array([10, 20], "lat"))[:2], [75, 5])


def test_xarray_weights_go_by_label():
    data = xr.DataArray([10.0, 20, 40, 80], {"t": [0, 1, 2, 3]})
    weights = xr.DataArray([1.0, 2, 3, 4], {"t": [1, 2, 3, 4]})
    for given in weights, weights[:2]:
        assert_allclose(
            COMPASS.fit(data, weights=given)[0], data.weighted(given).mean()
        )


def test_pandas_weights_in_another_order_warn():
    with pytest.warns(UserWarning, match="by position"):
        COMPASS.fit(pd.Series([10, 50]), weights=pd.Series([1, 3])[::-1])
