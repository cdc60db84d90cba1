import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import contract
from ..contract import EPS
from ..reference import TURN
from ..strategies import THRESHOLDS, distributions, points, radian_sigmas

pytestmark = pytest.mark.usefixtures("backend")
METHODS = ["pdf", "logpdf", "score", "logpdf_grad"]


@pytest.mark.parametrize("method", METHODS)
@given(points())
def test_contract(method, point):
    assert contract.used(method, *point) <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("x", "mu", "sigma"),
    [
        (-1, 0, 0.5),
        (1, 100, 0.5),
        (1 + 1e6 * TURN, 1, 1e-9),
        (1e300, -1e299, 0.5),
        (1.7e308, -1.7e308, 3),  # x - mu overflows
        (1e-12, TURN - 1e-12, 1e-12),  # a narrow peak beside the cut
        (TURN, 1e-17, 1e-17),
        (np.pi, 0, 1e-150),
        (np.pi, -1e-17, 1e-9),
        (1, 0, 1e-300),
        (1e-300, 0, 1e-300),
        (0, 0, 1e-300),
        (0, 0, 5e-324),
        (5e-310, 0, 1e-310),  # 1 / sigma overflows, the density does not
        (1, 0, 9.5),
        (1, 0, 37.123456),  # rho is 1e-300
        (1, 0, 1.7e308),
        (1, 0, np.inf),
    ],
)
def test_hard_points(method, x, mu, sigma):
    assert contract.used(method, wrapnorm, x, mu, sigma) <= 1


@pytest.mark.parametrize("method", [*METHODS, "cdf", "logsf"])
@pytest.mark.parametrize("turn", [1e-300, 1e-20, 3.0, 1e20, 1e300])
@pytest.mark.parametrize("sigma", [0.03, 0.2, 0.9])
def test_extreme_turns(method, turn, sigma):
    dist = wrapnorm_gen(a=0, b=turn)
    assert contract.used(method, dist, 0.3 * turn, 0.21 * turn, sigma * turn) <= 1


def test_published_values():
    assert round(wrapnorm.logpdf(np.pi, 0, 0.01), 4) == -49343.6426
    assert round(wrapnorm.score(3, 0, 0.0314), 2) == -3042.72


@given(distributions, radian_sigmas)
def test_density_integrates_to_1_and_the_score_to_0(dist, sigma):
    turn = dist.b - dist.a
    sigma *= turn / TURN
    x, step = np.linspace(-1, 1, 400, endpoint=False, retstep=True)
    reach = min(turn / 2, 12 * sigma)
    x = (x + step / 3) * reach  # off centre, so that symmetry proves nothing
    mass = dist.pdf(x, 0, sigma) * step * reach
    assert (mass >= 0).all()
    assert_allclose(mass.sum(), 1, rtol=1e-14)
    assert abs(mass @ dist.score(x, 0, sigma)) <= 1e-14 / min(sigma, turn)


@given(st.integers(-(2**20), 2**20), st.integers(-(10**6), 10**6), radian_sigmas)
def test_periodic_and_symmetric(ticks, turns, sigma):
    frozen, d = wrapnorm_gen(a=0, b=360)(77, np.degrees(sigma)), ticks / 4096
    for method in (frozen.pdf, frozen.logpdf):
        assert method(77 + d) == method(77 - d) == method(77 + d + 360 * turns)


@pytest.mark.parametrize("threshold", THRESHOLDS)
def test_nothing_jumps_at_a_threshold(threshold):
    x, below = np.linspace(0, np.pi, 50), np.nextafter(threshold, 0)
    allowed = 8 * EPS * (1 + (x / threshold) ** 2)
    for method, factor in ((wrapnorm.pdf, 1), (wrapnorm.cdf, 8)):
        left, right = method(x, 0, below), method(x, 0, threshold)
        assert (np.abs(left - right) <= factor * allowed * right).all()


def test_float32_on_a_turn_of_1():
    unit, rng = wrapnorm_gen(a=0, b=1), np.random.default_rng(0)
    x, sigma = rng.random(60, "f4"), np.geomspace(0.005, 2, 60, dtype="f4")
    for value, *point in zip(unit.score(x, 0, sigma), x, sigma, strict=True):
        assert contract.score(value, unit, float(point[0]), 0, float(point[1])) <= 1
