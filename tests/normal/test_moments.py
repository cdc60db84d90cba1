import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import contract, reference
from ..reference import TURN
from ..strategies import ROUNDED_TURNS, parameters

pytestmark = pytest.mark.usefixtures("either_twin")
CENTRED = wrapnorm_gen(a=-np.pi, b=np.pi)


@given(parameters())
def test_stats_contract(args):
    assert contract.used("stats", *args) <= 1


@pytest.mark.parametrize("method", ["entropy", "fisher_info"])
@settings(max_examples=settings().max_examples // 4)
@given(parameters())
def test_information_contract(method, args):
    assert contract.used(method, *args) <= 1


@pytest.mark.parametrize("method", ["entropy", "fisher_info"])
@pytest.mark.parametrize("sigma", [1e-300, 1e-150, 0.3, 0.45, 0.6, 0.9, 2.3, 12, 26])
def test_information_at_hard_sigmas(method, sigma):
    assert contract.used(method, wrapnorm_gen(a=0, b=360), 0, np.degrees(sigma)) <= 1


@pytest.mark.parametrize(
    ("dist", "mu", "sigma"),
    [
        (wrapnorm, 3, 1e-4),
        (wrapnorm, 0, 1e-9),  # two spikes
        (wrapnorm, -1e-30, 1e-31),
        (wrapnorm, 1e-8, 1e-9),  # a sliver beyond the cut carries the kurtosis
        (wrapnorm, 45e-100, 1e-100),  # and its probability underflows
        (CENTRED, 1e-12, 0.5),  # means near 0
        (CENTRED, 1e-12, 2),
        (CENTRED, 1e-12, 3),
        (CENTRED, np.pi - 1e-12, 0.1),
        (CENTRED, np.pi - 1e-12, 3),
        (CENTRED, 1, 10),
    ],
)
def test_hard_stats(dist, mu, sigma):
    assert contract.used("stats", dist, mu, sigma) <= 1


@pytest.mark.parametrize("order", [0, 1, 2, 5, 12, 60])
@pytest.mark.parametrize(
    ("mu", "sigma"), [(3, 1e-4), (0, 1e-6), (0.5, 0.1), (1, 1), (2, 5)]
)
def test_raw_moments(order, mu, sigma):
    with reference.mp.extradps(100):
        expected = float(reference.raw_moments(order, mu, sigma, 0, TURN)[-1])
    assert_allclose(wrapnorm.moment(order, mu, sigma), expected, rtol=1e-12)


@pytest.mark.parametrize("order", [-1, 1.5, np.nan, 10**9])
def test_bad_order(order):
    with pytest.raises(ValueError, match="order"):
        wrapnorm.moment(order, 0, 1)


def test_limits_of_fisher_info():
    for_mu, for_sigma = wrapnorm.fisher_info(1, [1e-3, np.inf])
    assert_allclose([for_mu, for_sigma], [[1e6, 0], [2e6, 0]], rtol=1e-13)


@pytest.mark.parametrize(("a", "b"), ROUNDED_TURNS)
def test_peak_on_the_cut_of_a_rounded_turn(a, b):
    dist = wrapnorm_gen(a=a, b=b)
    for mu in a, b:
        expected = float(reference.raw_moments(2, mu, 1e-3, a, b)[-1])
        assert_allclose(dist.moment(2, mu, 1e-3), expected, rtol=1e-12)
        assert contract.used("stats", dist, mu, 1e-18) <= 1
