import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import contract
from ..contract import EPS
from ..reference import TURN
from ..strategies import (
    ROUNDED_TURNS,
    distributions,
    log_uniform,
    parameters,
    points,
    radian_sigmas,
)

pytestmark = pytest.mark.usefixtures("backend")
METHODS = ["cdf", "sf", "logcdf", "logsf"]


@pytest.mark.parametrize("method", METHODS)
@given(points())
def test_contract(method, point):
    assert contract.used(method, *point) <= 1


@given(points(2))
def test_arc_prob_contract(point):
    assert contract.used("arc_prob", *point) <= 1


@given(points(), log_uniform(1e-14, 3))
def test_short_arcs(point, length):
    dist, x, mu, sigma = point
    end = x + length * min(sigma, dist.b - dist.a)
    assert contract.used("arc_prob", dist, x, end, mu, sigma) <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("x", "mu", "sigma"),
    [
        (1e-300, 3, 0.1),  # underflows for being short and far
        (5e-324, 1, 2),
        (1, 3, 0.01),
        (3.2, 6, 1e-9),
        (1e-12, 3, 1e-9),  # z + width rounds to z
        (1e-20, 0, 1e-30),  # b - x rounds to a whole turn
        (1e-20, 5e-21, 1e-22),
        (-1e-20, 0, 1),
        (-0.5, 3, 0.01),  # negative, and underflows
        (np.nextafter(TURN, 0), 3, 0.5),
        (1e-310, 0, 1e-310),
        (2, 1, 1e-300),
        (0.01, np.pi, 0.85),
    ],
)
def test_hard_points(method, x, mu, sigma):
    assert contract.used(method, wrapnorm, x, mu, sigma) <= 1


@pytest.mark.parametrize("sigma", [1e-3, 0.1, 0.84, 0.86, 3])
@pytest.mark.parametrize("z", [0, 1, 30])
def test_arc_of_1e_minus_12(z, sigma):
    start = 1 + z * sigma
    assert contract.used("arc_prob", wrapnorm, start, start + 1e-12, 1, sigma) <= 1


@given(parameters())
def test_cdf_rises_from_0_to_1(args):
    dist, mu, sigma = args
    peak = dist.circmean(mu, sigma) + min(sigma, 1) * np.linspace(-9, 9, 99)
    x = np.sort(np.clip([*np.linspace(dist.a, dist.b, 200), *peak], dist.a, dist.b))
    cdf, sf = dist.cdf(x, mu, sigma), dist.sf(x, mu, sigma)
    assert (cdf[0], cdf[-1], sf[0], sf[-1]) == (0, 1, 1, 0)
    assert ((cdf >= 0) & (cdf <= 1) & (sf >= 0) & (sf <= 1)).all()
    assert (np.diff(cdf) >= -128 * EPS * cdf[1:]).all()
    assert_allclose(cdf + sf, 1, rtol=64 * EPS)


@pytest.mark.parametrize(("a", "b"), ROUNDED_TURNS)
@pytest.mark.parametrize("sigma", [1e-9, 0.01, 100])
def test_ends_are_exact_when_the_turn_is_rounded(a, b, sigma):
    dist = wrapnorm_gen(a=a, b=b)
    assert dist.cdf([a, b], a, sigma).tolist() == [0, 1]
    assert dist.sf([a, b], a, sigma).tolist() == [1, 0]
    assert (
        0
        < dist.sf(np.nextafter(b, a), b, sigma)
        <= dist.cdf(np.nextafter(b, a), b, sigma)
        <= 1
    )


@given(st.floats(-9, 15), st.floats(0, TURN), log_uniform(0.1, 20))
def test_cdf_is_the_integral_of_the_pdf(x, mu, sigma):
    nodes = np.linspace(0, x, 2**11 + 1)
    area = integrate.romb(wrapnorm.pdf(nodes, mu, sigma), dx=x / 2**11)
    assert_allclose(wrapnorm.cdf(x, mu, sigma), area, atol=1e-9)


@given(points(3))
def test_arcs_add(point):
    dist, *ends, mu, sigma = point
    u, v, w = np.sort(dist.circmean(ends, 1))
    first, second, both = dist.arc_prob([u, v, u], [v, w, w], mu, sigma)
    assert_allclose(first + second, both, rtol=0, atol=128 * EPS)


@given(distributions, st.tuples(*[st.integers(-(2**20), 2**20)] * 4), radian_sigmas)
def test_turning_everything_changes_nothing(dist, ticks, sigma):
    start, end, mu, shift = np.array(ticks) / 1024  # sums of these are exact
    turned = dist.arc_prob(start + shift, end + shift, mu + shift, sigma)
    assert turned == dist.arc_prob(start, end, mu, sigma)


def test_winding_and_infinite_angles():
    compass, x = wrapnorm_gen(a=0, b=360), [-np.inf, -720, -360, 720, np.inf, np.nan]
    for sigma in (5, 100):
        assert_array_equal(compass.cdf(x, 10, sigma), [0, -2, -1, 2, 1, np.nan])
        assert_array_equal(compass.sf(x, 10, sigma), [1, 3, 2, -1, 0, np.nan])
        expected = [-np.inf, np.nan, np.nan, np.log(2), 0, np.nan]
        assert_allclose(compass.logcdf(x, 10, sigma), expected, rtol=4 * EPS)


@pytest.mark.parametrize("sigma", [5, 100])
def test_arc_prob_conventions(sigma):
    frozen = wrapnorm_gen(a=0, b=360)(0, sigma)
    assert frozen.arc_prob(350, 10) == frozen.arc_prob(-10, 10)
    assert frozen.arc_prob([7, 7, 7, -1e308], [7, 367, 999, 1e308]).tolist() == [
        0,
        1,
        1,
        1,
    ]
    assert np.isnan(frozen.arc_prob([0, -np.inf, np.nan], [np.inf, 0, 0])).all()


def test_log_of_a_probability_near_1_keeps_its_digits():
    assert_allclose(wrapnorm.logcdf(4, 3, 0.1), -7.619853024160526e-24, rtol=1e-12)


@pytest.mark.parametrize(("a", "b"), ROUNDED_TURNS)
@pytest.mark.parametrize("sigma", [1e-9, 1e-4])
def test_peak_on_the_cut_of_a_rounded_turn(a, b, sigma):
    dist = wrapnorm_gen(a=a, b=b)
    for mu, method in itertools.product([a, b], METHODS):
        for x in a + sigma, (a + b) / 2, b - sigma:
            assert contract.used(method, dist, x, mu, sigma) <= 1
