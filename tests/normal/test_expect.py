import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference

pytestmark = pytest.mark.usefixtures("either_twin")


@pytest.mark.parametrize("sigma", [1e-30, 1e-9, 1e-3, 0.3, 2, np.inf])
@pytest.mark.parametrize("mu", [0, 0.01, 3, -40])
def test_no_peak_is_missed(mu, sigma):
    frozen = wrapnorm(mu, sigma)
    assert_allclose(frozen.expect(lambda x: 1), 1, rtol=1e-12)
    assert_allclose(
        frozen.expect(), float(reference.stats(mu, min(sigma, 99))[0]), 1e-12
    )
    wave = frozen.expect(lambda x: np.exp(1j * x), complex_func=True)
    assert_allclose(wave, np.exp(1j * mu - sigma * sigma / 2), rtol=0, atol=1e-12)


def test_a_small_variance_keeps_its_digits():
    assert_allclose(
        wrapnorm.expect(lambda x: (x - 3) ** 2, (3, 1e-4)), 1e-8, rtol=1e-10
    )


@pytest.mark.parametrize(
    ("lb", "ub"),
    [(-10, 10), (200, 220), (50, 20), (-400, 900), (7, 7), (0.1, 0.1 + 1e-11)],
)
def test_limits_on_any_turn(lb, ub):
    found = wrapnorm_gen(a=0, b=360).expect(lambda x: 1, (5, 10), lb=lb, ub=ub)
    assert_allclose(found, float(reference.arc(lb, ub, 5, 10, 360)), rtol=1e-12)


def test_conditional_mean_where_the_probability_underflows():
    found = wrapnorm.expect(args=(1, 0.01), lb=2, ub=3, conditional=True)
    expected = 1 + 0.01 * reference.mp.npdf(100) / reference.tail(reference.mp.mpf(100))
    assert_allclose(found, float(expected), rtol=1e-13)


def test_loc_scale_and_points():
    frozen = wrapnorm(3, 0.1, loc=10, scale=2)
    assert_allclose(frozen.expect(), 16, rtol=1e-13)
    below = frozen.expect(lambda x: x < 16.2, points=[16.2])
    assert_allclose(below, 0.8413447460685429, rtol=1e-13)


def test_bad_input():
    for args in [(0, -1), (0, np.nan), (np.inf, 1), (0, 1, 0)]:
        assert np.isnan(wrapnorm.expect(None, args[:2], 0, *args[2:]))
    assert np.isnan(wrapnorm.expect(args=(0, 1), scale=np.nan))
    with pytest.raises(ValueError, match="turns apart"):
        wrapnorm.expect(args=(0, 1), ub=1e12)
    with pytest.raises(TypeError, match="weight"):
        wrapnorm.expect(args=(0, 1), weight="cos", wvar=1)


def test_a_small_mean_keeps_its_digits():
    dist = wrapnorm_gen(a=-np.pi, b=np.pi)
    assert_allclose(dist.expect(args=(1e-10, 1e-12)), 1e-10, rtol=1e-13)
