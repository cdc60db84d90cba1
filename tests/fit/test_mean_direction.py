import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)


@pytest.mark.parametrize("data", [[350.1], [350.1] * 3, [350.1, -9.9, 710.1]])
def test_one_direction_has_sigma_0(data):
    for found in (
        COMPASS.fit(data, method="mm"),
        COMPASS.fit([data], method="mm", axis=1),
    ):
        assert_array_equal(np.ravel(found[:2]), [350.1, 0])


def test_slices_against_scipy(either_twin):
    x = np.random.default_rng(0).normal(1, np.geomspace(0.1, 2, 3000), (24, 3000))
    found = wrapnorm.fit(x, method="mm", axis=0)[:2]
    assert_allclose(found, [stats.circmean(x, axis=0), stats.circstd(x, axis=0)], 1e-11)


@pytest.mark.parametrize("options", [{}, {"fmu": 5}, {"fsigma": 3}])
def test_slices_equal_single_fits(options):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(7, 4)) * [[1e-200], [1e-9], [1e-3], [30], [100], [1], [1]]
    x[5], x[6, 0] = [0, 90, 180, 270], np.nan
    for weights in np.ones(4), np.array([0, 1, 2.5, 1e-3]):
        options = {**options, "method": "mm", "weights": weights, "nan_policy": "omit"}
        expected = np.transpose([COMPASS.fit(row, **options)[:2] for row in x])
        assert_allclose(COMPASS.fit(x, axis=1, **options)[:2], expected, 1e-12)


def test_an_empty_slice_warns():
    with pytest.warns(UserWarning, match="1 of 2 slices"):
        mu = COMPASS.fit([[np.nan], [7]], method="mm", axis=1, nan_policy="omit")[0]
    assert_array_equal(mu, [np.nan, 7])
