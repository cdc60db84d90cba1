import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

from ..reference import TURN
from ..strategies import DISTRIBUTIONS

pytestmark = pytest.mark.usefixtures("either_twin")


@pytest.mark.parametrize("dist", DISTRIBUTIONS)
@pytest.mark.parametrize("radians", [1e-9, 0.3, 2, 1e18, np.inf])
@pytest.mark.parametrize(("loc", "scale"), [(0, 1), (-7, 57.3)])
def test_samples_follow_the_cdf(dist, radians, loc, scale):
    frozen = dist(dist.b, radians * (dist.b - dist.a) / TURN, loc, scale)
    x, (low, high) = frozen.rvs(3000, random_state=6), frozen.support()
    assert ((low <= x) & (x < high)).all()
    assert stats.kstest(x, frozen.cdf).pvalue > 1e-3


@pytest.mark.parametrize(("loc", "scale"), [(0, 1), (1e6, 3)])
def test_a_tiny_negative_draw_stays_below_b(loc, scale):
    x = wrapnorm.rvs(0, 1e-20, loc, scale, size=1000, random_state=0)
    assert x.max() == np.nextafter(TURN * scale + loc, 0)


@pytest.mark.parametrize(
    ("mu", "sigma"),
    [(0, 1e-300), (TURN, 1e-30), (1e300, 1e-3), (1, 1e300), (1, np.inf)],
)
def test_samples_do_not_collapse(mu, sigma):
    x = wrapnorm_gen(a=-np.pi, b=np.pi).rvs(mu, sigma, size=10_000, random_state=0)
    assert np.unique(x).size == x.size


@pytest.mark.parametrize("make", [np.random.RandomState, np.random.default_rng])
def test_samples_are_wrapped_normal_draws(make):
    expected = stats.norm.rvs(1, [0.5, 3], size=(9, 2), random_state=make(7)) % TURN
    found = wrapnorm.rvs(1, [0.5, 3], size=(9, 2), random_state=make(7))
    assert_allclose(found, expected, rtol=0, atol=4e-15)


@pytest.mark.parametrize(
    ("mu", "size"), [(1, None), (1, 0), ([1], None), ([[1, 2]], 2), ([1, 2], (3, 2))]
)
def test_shapes_are_scipys(mu, size):
    expected = stats.norm.rvs(mu, 1, size=size)
    found = wrapnorm.rvs(mu, 1, size=size)
    assert (type(found), found.shape) == (type(expected), expected.shape)


def test_a_scale_of_0_gives_loc():
    assert_array_equal(wrapnorm.rvs(1, 1, loc=5, scale=0, size=3), 5)


@pytest.mark.parametrize(
    "args", [(0, 0), (0, [1, -1]), (0, np.nan), (np.inf, 1), (0, 1, 0, -1)]
)
def test_bad_parameters(args):
    with pytest.raises(ValueError, match="Domain error"):
        wrapnorm.rvs(*args)


@pytest.mark.parametrize("generator", [np.random.default_rng, np.random.RandomState])
@pytest.mark.parametrize("scale", [1, 2])
def test_a_long_sample_is_the_generators_normal_draws_in_order(generator, scale):
    mu, size = np.array([2.5, 3, 3.5]), (30_001, 3)
    expected = (mu + 0.1 * generator(5).standard_normal(size)) * scale
    found = wrapnorm.rvs(mu, 0.1, scale=scale, size=size, random_state=generator(5))
    np.testing.assert_allclose(found, expected, rtol=1e-15)


@pytest.mark.parametrize("make", [np.random.RandomState, np.random.default_rng])
def test_drawing_in_blocks_gives_the_seeds_normal_draws(make):
    mu = np.linspace(3, 3.1, 301)
    found = wrapnorm.rvs(mu, 0.1, size=(333, 301), random_state=make(0))
    np.testing.assert_allclose(
        found, mu + 0.1 * make(0).standard_normal((333, 301)), 1e-15
    )


def test_many_draws_choose_components_as_a_search_would():
    rng = np.random.default_rng(0)
    mu, weights = (
        np.linspace(1, 5, 3000),
        rng.random(3000) ** 9 * (rng.random(3000) < 0.8),
    )
    found = wrapnorm.mixture(mu, 1e-9, weights).rvs(50_000, np.random.default_rng(1))
    chosen = np.searchsorted(
        np.cumsum(weights) / weights.sum(),
        np.random.default_rng(1).random(50_000),
        "right",
    )
    np.testing.assert_allclose(found, mu[chosen], atol=1e-7)
