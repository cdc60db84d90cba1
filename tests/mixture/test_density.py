import tracemalloc

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference

pytestmark = pytest.mark.usefixtures("either_twin")
COMPASS = wrapnorm_gen(a=0, b=360)
PARTS = [(355, 4, 0.5), (100, 130, 0.3), (40, 1e-3, 0), (0, np.inf, 0.2)]
MIXTURE = COMPASS.mixture(*np.transpose(PARTS) * [[1], [1], [7]])


def weighted(function, *args):
    return mp.fsum(w * function(*args, mu, sigma, 360) for mu, sigma, w in PARTS)


@pytest.mark.parametrize("x", [0, 1e-9, 40, 357, 360, -20, 1e6])
def test_values_are_weighted_sums(x):
    density = weighted(reference.pdf, x)
    assert_allclose([MIXTURE(x), MIXTURE.pdf(x)], float(density), 1e-14)
    assert_allclose(MIXTURE.logpdf(x), float(mp.log(density)), 1e-14)
    assert_allclose(MIXTURE.cdf(x), float(weighted(reference.arc, 0, x)), 1e-14)
    assert_allclose(
        MIXTURE.arc_prob(x, x + 9), float(weighted(reference.arc, x, x + 9)), 1e-14
    )
    shares = [w * reference.pdf(x, mu, sigma, 360) / density for mu, sigma, w in PARTS]
    assert_allclose(MIXTURE.responsibilities(x), np.array(shares, float), 1e-12)


def test_limits_and_bad_angles():
    uneven = COMPASS.mixture(range(10), 20)  # ten tenths add up to less than 1
    assert_array_equal(
        uneven.cdf([-np.inf, 0, 360, np.inf, np.nan]), [0, 0, 1, 1, np.nan]
    )
    assert_array_equal(uneven.arc_prob(0, [0, 400, np.inf]), [0, 1, np.nan])
    for method in uneven.pdf, uneven.logpdf, uneven.responsibilities:
        assert np.isnan(method([np.nan, np.inf])).all()


def test_far_from_every_component():
    narrow = COMPASS.mixture([0, 10], 0.01)
    assert narrow.pdf(100) == 0
    assert_allclose(
        narrow.logpdf(100), stats.norm.logpdf(90, 0, 0.01) - np.log(2), 1e-15
    )
    assert_array_equal(narrow.responsibilities(100), [0, 1])


def test_trig_moment():
    n = np.array([[-1], [0], [3]])
    mu, sigma = np.radians([[355, 100], [4, 130]])
    expected = np.exp(1j * n * mu - (n * sigma) ** 2 / 2) @ [0.5, 0.3] + [0, 0.2, 0]
    assert_allclose(MIXTURE.trig_moment(n[:, 0]), expected, 1e-14)


def test_samples():
    x = MIXTURE.rvs((50, 100), random_state=0)
    assert x.shape == (50, 100) and x.min() >= 0 and x.max() < 360
    assert stats.kstest(x.ravel(), MIXTURE.cdf).pvalue > 0.01
    assert type(MIXTURE.rvs()) is np.float64


@pytest.mark.parametrize(
    ("mu", "sigma", "weights", "expected"),
    [
        ([350, 170], 20, [1, 3], [170, 350]),
        ([355, 15], 11, None, [5]),  # closer than two sigmas, they merge
        ([10, 10, 200], [1e-6, 50, 1e-3], None, [10, 200]),
        ([20, 100], [1e-200, np.inf], None, [20]),
        ([30], 2000, None, [30]),
        ([0, 90], [np.inf, 5], [1, 0], []),
        ([0, 180], 2000, None, []),  # the first harmonics cancel, and the rest is 0
    ],
)
def test_modes(mu, sigma, weights, expected):
    assert_allclose(COMPASS.mixture(mu, sigma, weights).modes(), expected, atol=1e-7)


def test_modes_that_have_only_just_parted():
    def slope(x):
        return sum(
            reference.density_and_derivatives(x - mu, 9.99, 360)[1] for mu in (90, 110)
        )

    root = float(mp.findroot(slope, (100.2, 105), "anderson"))
    assert_allclose(
        sorted(COMPASS.mixture([90, 110], 9.99).modes()), [200 - root, root], 1e-12
    )


def test_many_components_need_no_table():
    mu, x = np.linspace(0, 2 * np.pi, 3000, endpoint=False), np.linspace(0, 6, 3000)
    tracemalloc.start()
    try:
        found = wrapnorm.mixture(mu, 0.1).logpdf(x)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert_allclose(found, -np.log(2 * np.pi), 1e-13)
    assert peak < mu.size * x.size
