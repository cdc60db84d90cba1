"""The tables that `regress` takes, and the object that it returns."""

import pickle

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from astropy.table import QTable
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import results, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame({"dose": RNG.random(90), "site": RNG.choice(["c", "a", "b"], 90)})
OFFSETS = TABLE.site.map({"a": 0, "b": 170, "c": -40})
Y = RNG.normal(350 + 400 * TABLE.dose + OFFSETS, 10) % 360
FIT = COMPASS.regress(Y, TABLE)


@pytest.mark.parametrize(
    "table",
    [
        TABLE.convert_dtypes(),
        TABLE.convert_dtypes(dtype_backend="pyarrow"),
        TABLE.astype({"site": "category"}),
        pl.from_pandas(TABLE),
        pl.from_pandas(TABLE).cast({"site": pl.Categorical}),
        pa.table(TABLE),
        pa.table(
            {"dose": TABLE.dose, "site": pa.array(TABLE.site).dictionary_encode()}
        ),
        QTable.from_pandas(TABLE),
        TABLE.to_dict("list"),
        TABLE.to_records(index=False),
        TABLE.to_numpy(),
        TABLE.to_numpy().tolist(),
    ],
)
def test_tables_of_any_library(table):
    fit = COMPASS.regress(Y, table)
    assert fit.names in (["dose", "site[b]", "site[c]"], [0, "1[b]", "1[c]"])
    assert_allclose(fit.coef, FIT.coef)
    assert_allclose(fit.coef, [400, 170, -40], atol=8)
    assert_allclose((fit.predict(table).mu + fit.residuals) % 360, Y)


@pytest.mark.parametrize(
    "site",
    [
        pd.Categorical(TABLE.site, ["none", "c", "b", "a"]),
        pl.Series(list(TABLE.site), dtype=pl.Enum(["c", "b", "a"])),
        pa.array(pd.Categorical(TABLE.site, ["c", "b", "a"], ordered=True)),
        pd.Categorical(TABLE.site.map({"c": 2, "b": 10, "a": 30})),
    ],
)
def test_the_order_of_categories_sets_the_reference(site):
    fit = COMPASS.regress(Y, {"dose": TABLE.dose, "site": site})
    _, b, c = FIT.coef
    assert_allclose(fit.coef[1:], [b - c - 360, -c])


def test_missing_rows():
    table, y = TABLE.copy(), Y.copy()
    table.loc[0, "dose"], table.loc[1, "site"], y[2] = np.nan, None, np.nan
    table.loc[2, "site"] = "only in a row that goes"
    expected = COMPASS.regress(Y[3:], TABLE[3:])
    fit = COMPASS.regress(y, table, nan_policy="omit")
    assert_allclose(fit.coef, expected.coef)
    assert_allclose(fit.residuals, [np.nan] * 3 + [*expected.residuals])
    assert np.isnan(fit.predict(table[:2]).mu).all() and fit.recording.rows == 87

    masked = {
        "dose": np.ma.masked_array(TABLE.dose, np.arange(90) < 3),
        "site": TABLE.site,
    }
    assert_allclose(COMPASS.regress(Y, masked).coef, expected.coef)
    with pytest.raises(ValueError, match="'dose' has 1 missing"):
        COMPASS.regress(Y, table)
    unknown = pickle.loads(
        pickle.dumps(COMPASS.regress(Y, table, nan_policy="propagate"))
    )
    assert np.isnan([*unknown.coef, unknown.sigma, *unknown.pvalues.values()]).all()
    assert np.isnan(unknown.confidence_interval(lambda r: r.coef)).all()


def test_units_and_times():
    site, dose = TABLE.site, TABLE.dose.to_numpy()
    fit = COMPASS.regress(np.radians(Y) * u.rad, {"depth": dose * u.km, "site": site})
    assert_allclose(fit.coef, FIT.coef)
    found = fit.predict({"depth": 500 * u.m, "site": "b"}).mu
    assert_allclose(found, FIT.predict([0.5, "b"]).mu)
    assert "depth, per km" in fit.summary()

    when = pd.Timestamp("2020", tz="UTC") + pd.to_timedelta(dose, "D")
    fit = COMPASS.regress(Y, pd.DataFrame({"when": when, "site": site}))
    assert_allclose(fit.coef * [86400, 1, 1], FIT.coef)
    assert_allclose(
        fit.predict({"when": when[5], "site": site[5]}).mu, FIT.predict(TABLE).mu[5]
    )


def test_predict_goes_by_name():
    expected = FIT.predict(TABLE)
    assert type(expected) is results.Frozen and (expected.sigma == FIT.sigma).all()
    assert_array_equal(FIT.predict(TABLE.assign(other=1).iloc[:, ::-1]).mu, expected.mu)
    assert_allclose(FIT.predict(TABLE.iloc[3, ::-1]).mu, expected.mu[3])
    with pytest.raises(ValueError, match="'site' has the level 'mars'"):
        FIT.predict({"dose": [1, 2], "site": ["a", "mars"]})
    with pytest.raises(ValueError, match=r"columns \['dose', 'site'\]"):
        FIT.predict(TABLE.rename(columns={"dose": "year"}))


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        (TABLE.assign(ones=1), "'ones' is constant"),
        (TABLE.assign(kind="x"), "'kind' is constant"),
        (TABLE.assign(mg=1e3 * TABLE.dose + 1), r"\['dose', 'mg'\] are collinear"),
        (TABLE.assign(at_b=TABLE.site == "b"), r"\['site', 'at_b'\] are collinear"),
        (TABLE[1:], "89 rows"),
        (np.arange(90).astype(str), "too few rows"),
        (TABLE.assign(dose=np.inf), "non-finite"),
        (np.ones((90, 0)), "must have columns"),
        (3, "one column, or a table"),
    ],
)
def test_refusals(covariates, message):
    with pytest.raises(ValueError, match=message):
        COMPASS.regress(Y, covariates)


def test_the_summary_holds_the_intervals():
    low, high = FIT.confidence_interval(lambda r: r.coef[1])
    lines = [line.split() for line in FIT.summary().splitlines()]
    assert ["b", f"{FIT.coef[1]:.1f}", f"{low:.1f}", "to", f"{high:.1f}"] in lines
    assert ["site,", "against", "a", "<0.0001"] in lines


def test_an_intercept_far_from_the_data():
    years = 2000 + 20 * TABLE.dose
    fit = COMPASS.regress(Y, TABLE.assign(dose=years))
    ends = fit.confidence_interval(lambda r: r.intercept, circular=True)
    assert_allclose(np.ptp(ends), 360)


def test_a_pickle_holds_no_sample():
    stored = pickle.dumps(FIT)
    loaded = pickle.loads(pickle.dumps(pickle.loads(stored)))
    assert b"wrapnorm._" not in stored and FIT.residuals[:4].tobytes() not in stored
    assert type(loaded) is results.Regression and loaded.residuals is None
    for name in "pvalues", "names", "recording", "bic", "intercept":
        assert getattr(loaded, name) == getattr(FIT, name)
    assert loaded.summary() == FIT.summary()
    assert_array_equal(loaded.predict(TABLE).mu, FIT.predict(TABLE).mu)
    with pytest.raises(ValueError, match="holds none"):
        loaded.confidence_interval(lambda r: r.coef)


def test_plots():
    line = FIT.plot().lines[1].get_ydata()
    assert np.nanmax(np.abs(np.diff(line))) < 5 and np.isnan(line).any()
    ax = FIT.plot(covariate="site")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "b", "c"]
    plt.close("all")
