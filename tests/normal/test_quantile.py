import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm, wrapnorm_gen
from wrapnorm._kernels.portable import quantile

from .. import contract
from ..strategies import (
    ROUNDED_TURNS,
    log_uniform,
    parameters,
    probabilities,
    radian_sigmas,
)

pytestmark = pytest.mark.usefixtures("backend")
both_tails = pytest.mark.parametrize("method", ["ppf", "isf"])


@both_tails
@given(parameters(), probabilities)
def test_contract(method, args, q):
    dist, mu, sigma = args
    assert contract.used(method, dist, q, mu, sigma) <= 1


@both_tails
@pytest.mark.parametrize("sigma", [1e-310, 1e-17, 1e-9, 0.05, 0.5, 1, np.inf])
@pytest.mark.parametrize("mu", [0, 1e-278, 1e-9, np.pi])
def test_hard_cases(method, mu, sigma):
    for q in (1e-300, 1e-20, 0.5 - 1e-16, 0.5, 0.5 + 1e-15, 1 - 1e-16):
        assert contract.used(method, wrapnorm, q, mu, sigma) <= 1


@both_tails
@pytest.mark.parametrize(
    ("mu", "sigma"), [(0, 1e-9), (3, 1e-16), (0.1, 0.3), (1, 1), (2, 3), (0, np.inf)]
)
def test_long_arrays_meet_the_contract(method, mu, sigma):
    q = np.random.default_rng(1).random(2**15)
    q[:7] = 1e-300, 1e-5, 0.5, 0.5001, 0.63, 0.9899, 1 - 1e-12
    q[-6:] = 0, 1, -0.1, 1.1, np.nan, np.inf
    x = getattr(wrapnorm, method)(q, mu, sigma)
    for i in range(30):
        assert getattr(contract, method)(x[i], wrapnorm, q[i], mu, sigma) <= 1
    assert_array_equal(x[-6:], getattr(wrapnorm, method)(q[-6:], mu, sigma))
    assert np.isfinite(x[:-4]).all()


@both_tails
@pytest.mark.parametrize("sigma", [0.3, 0.7, 1, 1.28, 1.69, 1.71, 3])
def test_tiny_probabilities_keep_their_digits_beside_the_cut(method, sigma):
    """The first guess may be many times the answer, and a step from it would cancel."""
    dist = wrapnorm if method == "ppf" else wrapnorm_gen(a=-2 * np.pi, b=0)
    for mu in 1, 2.75, 4:
        for q in 1e-4, 1e-9, 3e-14, 4e-28, 1e-45, 1e-200:
            assert contract.used(method, dist, q, mu, sigma) <= 1


def test_bisection_alone_meets_the_contract(monkeypatch):
    monkeypatch.setattr(quantile, "NEWTON_STEPS", 0)
    monkeypatch.setattr(quantile, "_first_guess", lambda q, *_: np.zeros(q.size))
    dist = wrapnorm_gen(a=-180, b=180)
    for q, mu, sigma in [(1e-200, 90, 1), (0.3, -20, 1e-14), (0.4, 0, 1e-200)]:
        assert contract.ppf(dist.ppf(q, mu, sigma), dist, q, mu, sigma) <= 1


@given(st.floats(-7, 7), log_uniform(1e-3, 1e3), st.floats(1e-3, 1))
def test_quantiles_invert(mu, sigma, q):
    frozen = wrapnorm(mu, sigma)
    assert_allclose(
        [frozen.cdf(frozen.ppf(q)), frozen.sf(frozen.isf(q))], q, atol=1e-12
    )


def test_ends_and_bad_probabilities():
    frozen, q = wrapnorm_gen(a=-180, b=180)(10, 5), [0, 1, -1e-9, 1.5, np.nan]
    assert_array_equal(frozen.ppf(q), [-180, 180, np.nan, np.nan, np.nan])
    assert_array_equal(frozen.isf(q), [180, -180, np.nan, np.nan, np.nan])


def test_median_of_a_peak_on_the_cut_is_central():
    assert_allclose(wrapnorm.median(0, [1e-9, 0.01, 0.1, 1]), np.pi, rtol=1e-13)


@given(radian_sigmas, probabilities.filter(lambda q: q > 1e-280))
def test_circinterval_has_its_confidence(sigma, confidence):
    low, high = wrapnorm.circinterval(confidence, 0, sigma)
    assert low == -high
    assert_allclose(wrapnorm.arc_prob(low, high, 0, sigma), confidence, rtol=1e-13)


def test_circinterval_is_not_reduced():
    compass = wrapnorm_gen(a=0, b=360)
    low, high = compass.circinterval([0, 0.6826894921370859, 1], 725, 10)
    assert_allclose([low, high], [[725, 715, 545], [725, 735, 905]], rtol=1e-14)


@pytest.mark.parametrize("method", [wrapnorm.interval, wrapnorm.circinterval])
def test_confidence_is_checked(method):
    with pytest.raises(ValueError, match="between 0 and 1"):
        method(95, 0, 1)
    assert np.isnan(method(np.nan, 0, 1)).all()


@both_tails
@pytest.mark.parametrize(("a", "b"), ROUNDED_TURNS)
def test_peak_on_the_cut_of_a_rounded_turn(method, a, b):
    dist = wrapnorm_gen(a=a, b=b)
    for mu in a, b:
        for q in 0.1, 0.5 - 1e-9, 0.5 + 1e-9, 0.9:
            assert contract.used(method, dist, q, mu, 1e-9) <= 1
