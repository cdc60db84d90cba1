"""SciPy's tools, the array libraries, processes and threads."""

from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
HEADINGS = stats.norm.ppf((np.arange(300) + 0.5) / 300, 20, 50) % 360


def test_kstest():
    assert stats.kstest(HEADINGS, COMPASS.cdf, args=(20, 50)).pvalue > 0.01
    assert stats.kstest(HEADINGS, COMPASS(60, 50).cdf).pvalue < 1e-6
    signed = (HEADINGS + 180) % 360 - 180
    assert stats.kstest(signed, wrapnorm_gen(a=-180, b=180)(20, 50).cdf).pvalue > 0.01


def test_probplot():
    _, (slope, _, r) = stats.probplot(HEADINGS, (20, 50), dist=COMPASS)
    assert_allclose([slope, r], 1, atol=0.1)


def test_scipy_stats_fit():
    found = stats.fit(COMPASS, HEADINGS, {"mu": (-90, 90), "sigma": (1, 200)})
    assert_allclose(found.params, COMPASS.fit(HEADINGS), rtol=1e-3)


def test_goodness_of_fit():
    options = {"known_params": {"loc": 0, "scale": 1}, "n_mc_samples": 99, "rng": 1}
    found = stats.goodness_of_fit(COMPASS, HEADINGS, **options)
    assert found.pvalue > 0.01
    assert_allclose(found.fit_result.params, COMPASS.fit(HEADINGS))
    two_clusters = (HEADINGS / 10 + 90 * (np.arange(300) % 2)) % 360
    assert stats.goodness_of_fit(COMPASS, two_clusters, **options).pvalue <= 0.01


def test_make_distribution():
    new, old = stats.make_distribution(COMPASS)(mu=20, sigma=50), COMPASS(20, 50)
    assert new.support() == (0, 360)
    assert_allclose(new.pdf(HEADINGS), old.pdf(HEADINGS), rtol=1e-14)
    assert_allclose(new.ccdf(HEADINGS), old.sf(HEADINGS), rtol=1e-14)
    assert_allclose([new.icdf(0.3), new.entropy()], [old.ppf(0.3), old.entropy()])
    assert_allclose([new.mean(), new.variance(), new.skewness()], old.stats("mvs"))
    assert stats.kstest(new.sample(500, rng=2), old.cdf).pvalue > 0.01


def test_pandas():
    table = pd.DataFrame({"heading": HEADINGS, "site": np.arange(300) % 2})
    assert_array_equal(
        COMPASS.pdf(table.heading, 20, 50), COMPASS.pdf(HEADINGS, 20, 50)
    )
    fits = table.groupby("site").heading.apply(COMPASS.fit)
    assert fits[1] == COMPASS.fit(HEADINGS[1::2])


def test_xarray():
    x, sigma = xr.DataArray(HEADINGS, dims="time"), xr.DataArray([5, 200], dims="model")
    found = xr.apply_ufunc(COMPASS.logpdf, x, 20, sigma)
    assert found.dims == ("time", "model")
    assert_allclose(found, COMPASS.logpdf(HEADINGS[:, None], 20, [5, 200]), rtol=1e-15)


def test_dask_in_separate_processes():
    lazy = da.from_array(HEADINGS, chunks=100).map_blocks(
        COMPASS.pdf, 20, 50, dtype=float
    )
    found = lazy.compute(scheduler="processes", num_workers=2)
    assert_array_equal(found, COMPASS.pdf(HEADINGS, 20, 50))


def test_threads(either_twin):
    q = np.random.default_rng(11).random(40_000)

    def work(sigma):
        x = wrapnorm.ppf(q, 1, sigma)
        return np.r_[x, wrapnorm.pdf(x, 1, sigma), wrapnorm.fit(x)]

    sigmas = np.geomspace(0.01, 3, 12)
    with ThreadPoolExecutor(6) as pool:
        assert_array_equal(list(pool.map(work, sigmas)), list(map(work, sigmas)))
