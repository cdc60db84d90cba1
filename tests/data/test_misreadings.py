"""Names, orders, labels and weights that could be misread in silence."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
YEAR = wrapnorm_gen(a=0, b=365)
TORUS = multivariate_wrapnorm_gen(a=-180, b=180)
ROWS = np.random.default_rng(0).normal([-60, 130], 15, (200, 2))
TABLE = pd.DataFrame(ROWS, columns=["phi", "psi"])
X = ROWS[:, 0]


@pytest.mark.parametrize(
    "ask",
    [
        lambda fit, t: fit.contour_prob(t),
        lambda fit, t: fit(pl.from_pandas(t)),
        lambda fit, t: fit.logpdf(t.iloc[0]),
        lambda fit, t: fit.box_prob(t[:2], t[:2] + 5),
        lambda fit, t: fit.overlap(TORUS.fit_mixture(t, 1)),
        lambda fit, t: plt.close(fit.plot(t).figure),
    ],
)
def test_columns_in_another_order(ask):
    fit = TORUS.fit_mixture(TABLE, 1)
    ask(fit, TABLE)
    ask(fit, TABLE.set_axis(["x", "y"], axis=1))
    with pytest.warns(UserWarning, match="go by position"):
        ask(fit, TABLE[["psi", "phi"]])


def test_names_that_are_other_positions():
    fit = TORUS.fit_mixture(TABLE.set_axis([1, 2], axis=1), 1)
    with pytest.warns(UserWarning, match="1 is taken as a position"):
        assert_array_equal(fit.marginal(1).mu, fit.marginal(2).mu)


@pytest.mark.parametrize("wrap", [lambda x: x, pd.DataFrame, xr.DataArray])
def test_a_time_index_out_of_order(wrap):
    series = pd.Series(X, pd.date_range("2020", periods=200, freq="h", name="time"))
    for rows in series, series[::-1]:
        COMPASS.fit_interval(wrap(rows), time_series=True)
    shuffled = wrap(series.sample(frac=1, random_state=0))
    for estimate in COMPASS.fit_interval, TORUS.kde:
        with pytest.warns(UserWarning, match="out of order"):
            estimate(shuffled, time_series=True)


def test_counts_by_month_need_only_weights():
    months = pd.period_range("2021-01", periods=12, freq="M")
    counts = [0, 0, 0, 0, 1, 204, 1371, 420, 4, 0, 0, 0]
    sigmas = [
        YEAR.fit(months, weights=counts)[1],
        YEAR.fit(months, weights=counts, axis=0)[1],
        np.mean(YEAR.fit_interval(months, weights=counts)[1]),
        YEAR.fit_mixture(months, 1, weights=counts).sigma[0],
    ]
    assert_allclose(sigmas, 15, atol=0.4)


@pytest.mark.parametrize(
    "estimate",
    [COMPASS.fit_interval, COMPASS.kde, lambda x, **kw: TORUS.fit_mixture(x, 1, **kw)],
)
def test_lengths_in_whole_metres(estimate):
    lengths = np.random.default_rng(0).integers(50, 500, 200)
    with pytest.warns(UserWarning, match="weight_kind"):
        estimate(X, weights=lengths)
    estimate(X, weights=lengths, weight_kind="relative")
    bins, counts = np.unique(X.round(-1), return_counts=True)
    estimate(bins, weights=10 * counts)


@pytest.mark.parametrize(
    "column",
    [
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pd.Series(x, dtype="int64[pyarrow]"),
        lambda x: pd.Categorical(pd.array(x, "Int64")),
        pl.Series,
        pa.array,
        lambda x: np.array(
            [label and str(label) for label in x], np.dtypes.StringDType(na_object=None)
        ),
    ],
)
def test_large_labels_beside_a_null(column):
    groups = np.arange(199) % 10
    labels = column([None, *(2**60 + groups).tolist()])
    masked = np.ma.masked_array(X, np.arange(200) == 0)
    expected = COMPASS.fit_interval(X[1:], groups=groups)
    assert_allclose(COMPASS.fit_interval(masked, groups=labels), expected)
    with pytest.raises(ValueError, match="missing label"):
        COMPASS.fit_interval(X, groups=labels)


@pytest.mark.parametrize("rows", [0, 3])
def test_fixed_size_lists_keep_their_width(rows):
    arrow = pa.array([None] * rows, pa.list_(pa.float64(), 2))
    for column in arrow, pl.Series(arrow), pa.chunked_array([arrow]):
        found = COMPASS.pdf(column, 0, 10)
        assert found.shape == (rows, 2) and np.isnan(found).all()


@pytest.mark.filterwarnings("ignore:Period.*B.*deprecated")
def test_a_business_day_is_its_own_day():
    friday = pd.Period("2021-01-08", "B")
    assert wrapnorm_gen(a=0, b=7).circmean(friday, 1) == 4


@pytest.mark.parametrize("name", ["circmean", "circvar", "circstd"])
def test_data_where_parameters_belong(name):
    with pytest.raises(TypeError, match=r'fit\(x, method="mm"\)'):
        getattr(COMPASS, name)([350, 10, 20])


@pytest.mark.parametrize("options", [{"groups": X > 0}, {"time_series": True}])
def test_dependence_belongs_to_the_interval(options):
    with pytest.raises(TypeError, match="fit_interval"):
        COMPASS.fit(X, **options)


def test_a_column_of_labels_is_no_calm():
    cylinder = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
    is_treated = np.arange(200) % 2
    rows = np.column_stack([X + 90 * is_treated, is_treated])
    with pytest.warns(UserWarning, match="column 1, which has only 2") as caught:
        cylinder.fit_mixture(rows, 2)
    assert not any("calms" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("styles", [("-", "--", ":"), (0, (1, 2))])
def test_line_styles_in_a_tuple(styles):
    ax = TORUS([0, 0], 400).plot(linestyles=styles)
    assert ax.collections[-1].get_linestyle()[-1][1] is not None
    plt.close(ax.figure)
