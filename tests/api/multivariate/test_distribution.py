"""Shapes, input, marginals, pickles and plots."""

import copy
import inspect
import pickle
from pathlib import Path

import astropy.units as u
import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import (
    multivariate_wrapnorm,
    multivariate_wrapnorm_gen,
    wrapnorm,
    wrapnorm_gen,
)

matplotlib.use("agg")
SIGNED = multivariate_wrapnorm_gen(a=-180, b=180)
WIND = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf], seed=7)
COV = [[900.0, 30], [30, 4]]
TABLE = pd.DataFrame(WIND.rvs([350, 8], COV, 150, 0), columns=["direction", "speed"])
RESULTS = {
    "frozen": WIND([350, 8], COV),
    "mixture": WIND.mixture([[350, 8], [100, 3]], COV, [3, 1]),
    "kde": WIND.kde(TABLE, [15, 1]),
    "fit": WIND.fit_mixture(TABLE, 1),
}
every_result = pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    ("shape", "dim"),
    [
        ((2,), 2),
        ((1, 2), 2),
        ((5, 2), 2),
        ((4, 1, 3), 3),
        ((0, 2), 2),
        ((), 1),
        ((5,), 1),
        ((5, 1), 1),
        ((99,), 99),
    ],
)
def test_shapes_are_scipys(shape, dim):
    x, mu = np.random.default_rng(0).normal(size=shape), np.ones(dim)
    for cov in (
        2,
        np.full(dim, 2),
        2 * np.eye(dim),
        stats.Covariance.from_diagonal([2] * dim),
    ):
        found, expected = (
            d.logpdf(x, mu, cov) for d in (SIGNED, stats.multivariate_normal)
        )
        assert_allclose(found, expected, strict=True)
        assert_allclose(SIGNED.score(x, mu, cov), (1 - x) / 2, strict=True)
    for size in 1, 3, (2, 3):
        assert (
            SIGNED.rvs(mu, 2, size).shape
            == stats.multivariate_normal.rvs(mu, 2, size).shape
        )


def test_one_axis_gives_the_one_axis_results():
    x = wrapnorm.mixture([1, 4], [0.3, 0.5]).rvs(300, 0)
    assert_array_equal(
        multivariate_wrapnorm.logpdf(x, 1, 2.25), wrapnorm.logpdf(x, 1, 1.5)
    )
    assert_array_equal(
        multivariate_wrapnorm.rvs(1, 2.25, 9, 0),
        wrapnorm.rvs(1, 1.5, size=9, random_state=0),
    )
    mu, cov = multivariate_wrapnorm.fit(x[:, None])
    assert_allclose([mu[0], cov[0, 0] ** 0.5], wrapnorm.fit(x)[:2], 1e-15)
    for name, args in ("kde", ()), ("kde", ("cv",)), ("fit_mixture", ([1, 2],)):
        ours, one = (
            getattr(d, name)(x, *args) for d in (multivariate_wrapnorm, wrapnorm)
        )
        assert_allclose([ours(x), ours.marginal(0)(x)], [one(x)] * 2, 1e-11)


def test_columns_are_read_as_on_one_axis():
    x = TABLE.to_numpy()
    expected = WIND.fit(x)
    in_radians = [[np.radians(a) * u.rad, b * u.m / u.s] for a, b in x]
    holed = np.vstack([x, [999, np.nan]])
    for data in (
        TABLE,
        pl.from_pandas(TABLE),
        x.tolist(),
        in_radians,
        np.ma.masked_invalid(holed),
        xr.DataArray(x),
        holed,
    ):
        for found, wanted in zip(
            WIND.fit(data, nan_policy="omit"), expected, strict=True
        ):
            assert_allclose(found, wanted, 1e-10)
    holed[-1, 0] = 0
    assert np.isnan(WIND.fit(holed, nan_policy="propagate")[1]).all()
    unknown = copy.copy(WIND.kde(holed, nan_policy="propagate"))
    assert np.isnan([unknown([0, 0]), unknown.marginal(0).pdf(0)]).all()
    assert_array_equal(
        RESULTS["kde"](np.ma.masked_invalid(holed)).mask, [0] * 150 + [1]
    )
    assert_allclose(
        SIGNED.pdf(np.radians(x) * u.rad, [1, 2] * u.deg, 400),
        SIGNED.pdf(x, [1, 2], 400),
    )
    with pytest.warns(UserWarning, match="like degrees"):
        multivariate_wrapnorm.kde(x, 1)


def test_the_hour_and_the_season_from_one_timestamp():
    stamps = pd.to_datetime(["2021-03-01 06:00"]).tz_localize("Asia/Tokyo")
    dist = multivariate_wrapnorm_gen(a=0, b=[24, 365])
    for data in pd.DataFrame({"hour": stamps, "day": stamps}), [[stamps[0]] * 2]:
        assert_allclose(dist.kde(data, 1).mu, [[6, 59.25]])


@every_result
def test_marginals(result):
    direction, speed = result.marginal(0), result.marginal(-1)
    assert 0 < direction.overlap(wrapnorm_gen(a=0, b=360)(0, 9)) < 1
    x = np.stack(np.meshgrid(np.arange(360.0), np.arange(-20, 40, 0.2)), -1)
    assert_allclose(
        result.pdf(x).sum(axis=0) * 0.2, direction.pdf(x[0, :, 0]), 1e-9, 1e-14
    )
    assert_allclose(result.pdf(x).sum(axis=1), speed.pdf(x[:, 0, 1]), 1e-9, 1e-13)
    assert_allclose(result.marginal([1, 0]).logpdf([7, 20]), result.logpdf([20, 7]))
    assert stats.kstest(result.rvs(2000, 0)[:, 0], direction.cdf).pvalue > 1e-3
    for bad in [], [0, 0], 2:
        with pytest.raises(ValueError, match="axes must"):
            result.marginal(bad)


@every_result
def test_pickles(result):
    stored = pickle.dumps(result, protocol=0)
    assert b"wrapnorm._" not in stored and b"scipy" not in stored
    twin = pickle.loads(stored)
    assert type(twin) is type(result) and repr(twin) == repr(result)
    assert_array_equal(twin.logpdf(TABLE), result.logpdf(TABLE))
    assert_array_equal(twin.rvs(3), result.rvs(3))


def test_stored_pickles_open():
    """The file holds WIND and RESULTS, unused since seed=7. Never write it again."""
    stored = pickle.loads(
        (Path(__file__).parents[2] / "released/torus-format1.pickle").read_bytes()
    )
    assert repr(stored["dist"]) == repr(WIND)
    for name, result in RESULTS.items():
        assert_allclose(stored[name].logpdf(TABLE), result.logpdf(TABLE))
    assert_allclose(stored["fit"].bic, RESULTS["fit"].bic)
    assert stored["kde"].plot().get_ylabel() == "speed"
    assert_allclose(stored["frozen"].rvs(), RESULTS["frozen"].rvs(random_state=7))


def test_nothing_is_shared_with_the_input():
    mu, cov, data = np.ones(2), np.eye(2), np.ones((3, 2))
    frozen, density = SIGNED(mu, cov), SIGNED.kde(data, 1)
    mu[:], cov[:], data[:] = 9, 9, 9
    assert_allclose([frozen.pdf([1, 1]), density([1, 1])], 1 / 2 / np.pi)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: multivariate_wrapnorm_gen(a=[0, -np.inf], b=1), "half a line"),
        (lambda: multivariate_wrapnorm_gen(a=[0, 0], b=[1, 1, 1]), "each axis"),
        (lambda: multivariate_wrapnorm_gen(a=1, b=0), "a < b"),
        (lambda: WIND([0, 0, 0]), "mu has the shape"),
        (lambda: WIND([0, np.nan]), "finite"),
        (lambda: WIND.pdf([1, 2, 3]), "x has the shape"),
        (lambda: WIND.pdf([[1, 2], [3]]), "same shape"),
        (lambda: WIND.fit(np.ones((2, 9))), "data has the shape"),
        (lambda: WIND(cov=np.eye(3)), "cov has the shape"),
        (lambda: WIND(cov=[1, np.inf]), "finite"),
        (lambda: WIND(cov=[[1, np.nan], [np.nan, 1]]), "finite"),
        (lambda: WIND(cov=[[1, 0.5], [0, 1]]), "not symmetric"),
        *(
            (lambda c=c: WIND(cov=c), "positive definite")
            for c in (0, [1, -1], [[1, 2], [2, 1]], [[0.1, 0.3], [0.3, 0.9]])
        ),
        (lambda: WIND.mixture([0, 0], 1), "components, axes"),
        (lambda: WIND.mixture([[0, 0]], [COV] * 2), "cov has the shape"),
        (lambda: WIND.fit_mixture(TABLE, 1, uniform=True), "periodic"),
        (lambda: SIGNED([0, 0, 0]).plot(), "marginal"),
        (
            lambda: SIGNED([0, 0]).plot(ax=pyplot.subplot(projection="polar")),
            "one linear",
        ),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_introspection_raises_nothing():
    torus = multivariate_wrapnorm_gen(a=0, b=360)
    for result in torus([0, 0], 100), torus.mixture([[0, 0], [90, 90]], 100):
        assert "pdf" in dict(inspect.getmembers(result))
