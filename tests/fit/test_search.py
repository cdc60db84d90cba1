"""The estimate is the global maximum of the likelihood."""

import mpmath as mp
import numpy as np
import pycircstat2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen
from wrapnorm._fit import newton

from .. import reference
from ..reference import TURN
from ..strategies import log_uniform

pytestmark = pytest.mark.usefixtures("either_twin")
COMPASS = wrapnorm_gen(a=0, b=360)
MUS = np.linspace(0, TURN, 120)[:, None, None]
SIGMAS = np.geomspace(0.03, 7, 60)[:, None]
few = settings(max_examples=settings().max_examples // 4)


@st.composite
def awkward_samples(draw):
    """Small, skewed or two-cluster data."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, spread = draw(st.integers(2, 12)), draw(log_uniform(0.01, 3))
    gap = draw(st.just(np.pi) | st.floats(0, np.pi))
    noise = draw(st.sampled_from([rng.normal, rng.exponential]))(size=n)
    clusters = rng.uniform(0, TURN) + gap * rng.integers(2, size=n)
    return (clusters + spread * noise) % (2 * TURN)  # any wider looks like degrees


def distance(u, v):
    return abs(float(reference.offset(u, v)))


@pytest.mark.parametrize("dist", [wrapnorm, COMPASS], ids=["radians", "degrees"])
def test_wind_directions_match_r(dist):
    """R's `circular` package on the 310 directions from Col de la Roa."""
    unit = dist.b / TURN
    wind = pycircstat2.load_data("wind", "pewsey").to_numpy().ravel() * unit
    mu, sigma, loc, scale = dist.fit(wind)
    assert_allclose([mu / unit, sigma / unit], [0.427375586, 1.005015056], 0, 1e-7)
    assert (wind.size, loc, scale) == (310, 0, 1)
    assert round(np.log(dist.pdf(wind, mu, sigma) * unit).sum(), 4) == -435.7325
    by_moments = np.array(dist.fit(wind, method="mm")[:2]) / unit
    assert_allclose(by_moments, [0.29217, 0.91871], rtol=0, atol=5e-6)


@given(awkward_samples())
def test_no_grid_point_is_better(x):
    mu, sigma, _, _ = wrapnorm.fit(x)
    best = wrapnorm.logpdf(x, MUS, SIGMAS).sum(axis=-1).max()
    assert wrapnorm.logpdf(x, mu, sigma).sum() >= best - 1e-12
    assert 0 <= mu < TURN


@few
@given(awkward_samples(), log_uniform(0.01, 5))
def test_no_direction_is_better_for_a_fixed_sigma(x, sigma):
    mu = wrapnorm.fit(x, fsigma=sigma)[0]
    best = wrapnorm.logpdf(x, np.linspace(0, TURN, 5000)[:, None], sigma).sum(1).max()
    assert wrapnorm.logpdf(x, mu, sigma).sum() >= best - 1e-12 * (1 + abs(best))


@given(awkward_samples(), st.floats(0, TURN))
def test_no_sigma_is_better_for_a_fixed_mu(x, mu):
    sigma = wrapnorm.fit(x, fmu=mu)[1]
    best = wrapnorm.logpdf(x, mu, np.geomspace(1e-3, 9, 2000)[:, None]).sum(1).max()
    assert wrapnorm.logpdf(x, mu, sigma).sum() >= best - 1e-12


@pytest.mark.parametrize("sigma", [0.01, 0.7, 1.5, 3])
def test_maximum_agrees_with_mpmath(sigma):
    x = np.random.default_rng(2).normal(1, sigma, 12)

    def gradient(mu, sigma):
        ds = [reference.offset(value, 0) - mu for value in x]
        terms = zip(*(reference.logpdf_grad(d, sigma) for d in ds), strict=True)
        return [mp.fsum(term) for term in terms]

    found = wrapnorm.fit(x)[:2]
    assert_allclose(found, np.array(mp.findroot(gradient, found), float).ravel(), 1e-12)


@given(awkward_samples(), st.floats(-20, 20))
def test_rotating_the_data_rotates_the_fit(x, shift):
    mu, sigma, _, _ = wrapnorm.fit(x)
    turns = TURN * 100 * np.arange(x.size)
    turned = wrapnorm_gen(a=-1, b=TURN - 1).fit(x + shift + turns)
    assert distance(turned[0], mu + shift) < 1e-9
    assert_allclose(turned[1], sigma, rtol=0, atol=1e-9)


@pytest.mark.parametrize("method", ["mle", "MM"])
@pytest.mark.parametrize(("centre", "size"), [(3, 1e-7), (TURN, 1e-13), (0, 1e-200)])
def test_tight_data_give_their_standard_deviation(method, centre, size):
    x = centre + size * np.random.default_rng(3).normal(size=50)
    expected = np.std((x - centre) / size) * size
    assert_allclose(wrapnorm.fit(x, method=method)[1], expected, rtol=1e-12)


@pytest.mark.parametrize("method", ["mle", "mm"])
class TestEdgeCases:
    @pytest.mark.parametrize("x", [[2.0], [2, 2, 2], [0.1, 0.1 + TURN, 0.1 - TURN]])
    def test_all_the_same(self, method, x):
        if method == "mm":
            assert wrapnorm.fit(x, method=method)[:2] == (x[0], 0)
        else:
            with pytest.raises(stats.FitError, match="all values are the same"):
                wrapnorm.fit(x, method=method)
        assert_allclose(wrapnorm.fit(x, method=method, fsigma=1)[0], x[0])

    @pytest.mark.parametrize("n", [2, 3, 36, 100_000])
    def test_evenly_spread(self, method, n):
        x = np.linspace(0, TURN, n, endpoint=False) + 100
        mu, sigma, _, _ = wrapnorm.fit(x, method=method)
        assert sigma == np.inf
        assert wrapnorm.pdf(1, mu, sigma) == 1 / TURN

    def test_cluster_split_by_the_cut(self, method):
        mu, sigma, _, _ = COMPASS.fit([358, 359, 1, 2], method=method)
        assert mu == 0
        assert_allclose(sigma, np.sqrt(2.5), rtol=1e-4)


def test_nearly_even_data():
    """For two opposite points, rho is half the excess weight, to first order."""
    mu, sigma, _, _ = wrapnorm.fit([1, 1 + np.pi], weights=[1 + 2e-6, 1 - 2e-6])
    assert_allclose([mu, np.exp(-(sigma**2) / 2)], [1, 1e-6], rtol=1e-3)


def test_one_outlier_opposite_a_tight_cluster():
    """The likelihood is flat to third order in mu here."""
    mu, sigma, _, _ = COMPASS.fit([90] * 99 + [270])
    assert_allclose([mu, sigma], [90, 18], rtol=1e-12)


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(newton, "MOST_STEPS", 1)
    with pytest.raises(stats.FitError, match="did not converge"):
        wrapnorm.fit([0, 0.1, 0.5, 3])


@pytest.mark.parametrize("sigma", [0.3, 1.4])
def test_fisher_info_matches_the_spread_of_fits(sigma):
    samples = wrapnorm.rvs(3, sigma, size=(400, 500), random_state=4)
    spread = np.std([wrapnorm.fit(x)[:2] for x in samples], axis=0)
    expected = (500 * np.array(wrapnorm.fisher_info(3, sigma))) ** -0.5
    assert_allclose(spread, expected, rtol=0.12)  # 3.4 standard errors


@few
@given(awkward_samples(), log_uniform(0.05, 5))
def test_no_grid_point_is_better_for_intervals(x, width):
    def likelihood(mu, sigma):
        exact = wrapnorm.pdf(x[:2], mu, sigma).prod(axis=-1)
        return exact * wrapnorm.arc_prob(x, x + width, mu, sigma).prod(axis=-1)

    found = wrapnorm.fit(stats.CensoredData(x[:2], interval=np.c_[x, x + width]))
    assert likelihood(*found[:2]) >= likelihood(MUS, SIGMAS).max() * (1 - 1e-11)


def test_long_intervals_with_two_maxima():
    start = np.array([240, 0, 240, 120, 120])
    end = start + np.array([212.4, 150, 186.2, 324.8, 214.4])
    weights = np.array([48, 18, 10, 422, 502])

    def likelihood(mu, sigma):
        return (COMPASS.arc_prob(start, end, mu, sigma) ** (weights / 1000)).prod(-1)

    found = COMPASS.fit(stats.CensoredData(interval=np.c_[start, end]), weights=weights)
    assert likelihood(*found[:2]) >= likelihood(*map(np.degrees, (MUS, SIGMAS))).max()


@pytest.mark.parametrize("sigma", [1e-3, 1e-7, 1e-12, 1e-300])
def test_a_tiny_fixed_sigma_gives_least_squares(sigma):
    found = COMPASS.fit([0, 10, 21, 170, 300], fsigma=sigma)
    assert_allclose(found[:2], [(0 + 10 + 21 + 170 - 60) / 5, sigma], rtol=1e-13)
