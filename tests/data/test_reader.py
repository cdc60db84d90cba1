"""`axis`, `nan_policy` and `resolution`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import CensoredData

from wrapnorm import wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
CUBE = np.random.default_rng(0).normal(100, 10, (3, 4, 5))


def test_axis_across_the_cut():
    mu, sigma, loc, scale = COMPASS.fit([[350, 10, 20], [170, 180, 200]], axis=1)
    assert_allclose([mu, sigma], [[20 / 3, 550 / 3], [np.std([-10, 10, 20])] * 2])
    assert (loc, scale) == (0, 1)


@pytest.mark.parametrize("axis", [0, 1, -1, (0, 2), (0, 1, 2)])
def test_axes_are_numpys(axis):
    found = COMPASS.fit(CUBE, axis=axis)[:2]
    assert_allclose(found, [CUBE.mean(axis), CUBE.std(axis)], 1e-12)
    assert type(found[0]) is type(CUBE.mean(axis))


def test_options_apply_to_each_slice():
    counts = np.array([1, 0, 2, 3])
    for weights in counts, np.broadcast_to(counts[:, None], CUBE.shape):
        mu = COMPASS.fit(CUBE, axis=1, weights=weights)[0]
        assert_allclose(mu, np.average(CUBE, 1, counts))
    mu, sigma, _, _ = COMPASS.fit(CUBE, axis=0, fmu=100)
    assert_allclose(
        [mu, sigma], [np.full((4, 5), 100), ((CUBE - 100) ** 2).mean(0) ** 0.5]
    )


def test_slices_with_no_estimate_give_nan_and_one_warning():
    days = np.ma.masked_equal(
        [[10, 20, 30], [5, 5, 5], [-1, -1, -1], [1, np.nan, 3]], -1
    )
    with pytest.warns(
        UserWarning, match=r"2 of 4 slices.*\(1,\).*same direction"
    ) as caught:
        mu, sigma, _, _ = COMPASS.fit(days, axis=1, nan_policy="omit")
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(mu, [20, np.nan, np.nan, 2])
    assert_array_equal(np.isnan(sigma), np.isnan(mu))


def test_nan_policy():
    data = [[10, 20, np.nan], [10, 20, 60]]
    with pytest.raises(ValueError, match="nan_policy"):
        COMPASS.fit(data, axis=1)
    assert_allclose(COMPASS.fit(data, axis=1, nan_policy="propagate")[0], [np.nan, 30])
    assert_allclose(COMPASS.fit(data, nan_policy="omit")[0], 24)
    assert np.isnan(COMPASS.fit(data, nan_policy="propagate")[:2]).all()
    assert np.isnan(COMPASS.fit_interval(data, nan_policy="propagate")).all()
    holed = {"data": [10, 20, 60], "weights": [1, 1, np.nan]}
    assert_allclose(COMPASS.fit(**holed, nan_policy="omit")[0], 15)
    assert np.isnan(COMPASS.fit(**holed, nan_policy="propagate")[0])


def test_resolution_makes_each_value_an_arc():
    masked = np.ma.masked_equal([80, 90, 100, 110, 999], 999)
    assert_allclose(COMPASS.fit(masked, resolution=10)[:2], [95, 10.786], atol=5e-4)
    centres, counts = np.array([0, 45, 90, 315, 360]), [20, 22, 3, 13, 20]
    sectors = CensoredData.interval_censored(centres - 22.5, centres + 22.5)
    expected = COMPASS.fit(sectors, weights=counts)
    assert_allclose(COMPASS.fit(centres.repeat(counts), resolution=45), expected, 1e-11)
    doubled = COMPASS.fit(2 * centres, weights=counts, resolution=90, fscale=2)
    assert_allclose(doubled[:2], expected[:2], 1e-11)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, 2], {"nan_policy": "drop"}, "nan_policy must"),
        ([1, 2, np.inf], {"nan_policy": "omit"}, "non-finite"),
        ([1, 2, np.inf], {"nan_policy": "propagate"}, "non-finite"),
        ([np.nan], {"nan_policy": "omit"}, "0 values"),
        ([1, 2], {"axis": 1}, "out of bounds"),
        (CensoredData([1, 2]), {"axis": 0}, "no axes"),
        ([1, 2], {"resolution": 1, "method": "mm"}, "MLE"),
        *(([1, 2], {"resolution": r}, "resolution") for r in (-1, 360, np.nan, [1, 1])),
    ],
)
def test_bad_options(data, options, message):
    with pytest.raises(ValueError, match=message):
        COMPASS.fit(data, **options)
