"""The lattice sum against the plain sum over images."""

import tracemalloc

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import multivariate_wrapnorm as TORUS
from wrapnorm import multivariate_wrapnorm_gen, wrapnorm

from ..reference_nd import TURN, allowance, assert_contract, covariance, over_images

few = settings(max_examples=settings().max_examples // 2)


@st.composite
def cases(draw, sigmas=(0.02, 4), dims=(2, 3)):
    """(x, mus, cov, rng), with a correlation matrix that may be nearly singular."""
    rng, dim = (
        np.random.default_rng(draw(st.integers(0, 2**32))),
        draw(st.integers(*dims)),
    )
    factor = rng.normal(size=(dim, dim)) * draw(
        st.sampled_from([1, 0.3, 0.05])
    ) ** np.arange(dim)
    matrix = factor @ factor.T + 1e-3 * np.eye(dim)
    scale = np.exp(rng.uniform(*np.log(sigmas), dim)) / np.sqrt(np.diag(matrix))
    return *rng.uniform(0, TURN, (2, 4, dim)), matrix * np.outer(scale, scale), rng


@pytest.mark.parametrize("rho", [-0.9999, 0.3, 0.98, 1 - 1e-9])
@pytest.mark.parametrize(
    "sigma",
    [(1e-9, 1e-9), (1e-3, 2), (0.3, 0.3), (1, 1.5), (2.2, 2.4), (4, 2.8), (9, 7)],
)
def test_two_axes_in_mpmath(sigma, rho, backend):
    cov, mu = covariance(sigma, rho), np.array([0.5, 6.0])
    x = np.array(
        [mu, mu + sigma, mu + np.multiply(sigma, [3, -2]), mu + np.pi, [2, 3.5]]
    )
    (a, b), (_, c) = mp.matrix(cov.tolist()).tolist()
    for point, found in zip(x, TORUS.logpdf(x, mu, cov), strict=True):
        # Doubles pick the images that may count: for each of the first axis, those
        # of the second that are near its conditional mean.
        first = point[0] - mu[0] + TURN * np.arange(-5000, 5001)[:, None]
        centre = np.rint((first * rho * sigma[1] / sigma[0] - point[1] + mu[1]) / TURN)
        k = np.broadcast_arrays(
            np.arange(-5000, 5001)[:, None], centre + np.arange(-12, 13)
        )
        u, v = ((point[j] - mu[j] + TURN * k[j]) / sigma[j] for j in (0, 1))
        rough = u * u + (v - rho * u) ** 2 / (1 - rho * rho)
        terms = []
        for image in np.stack(k, -1)[rough <= rough.min() * (1 + 1e-5) + 90].tolist():
            p, q = (mp.mpf(point[j]) - mu[j] + image[j] * mp.mpf(TURN) for j in (0, 1))
            terms.append(
                mp.exp(-(c * p * p - 2 * b * p * q + a * q * q) / (a * c - b * b) / 2)
            )
        expected = mp.log(mp.fsum(terms) / 2 / mp.pi / mp.sqrt(a * c - b * b))
        assert_contract(found, float(expected), cov)


@few
@given(cases(sigmas=(0.3, 4)), st.booleans())
def test_contract_and_score(case, has_line):
    x, (mu, *_), cov, _ = case
    turns = np.array([TURN, 0 if has_line else 5.0, 7.0])[: mu.size]
    dist = multivariate_wrapnorm_gen(
        a=np.where(turns, 0, -np.inf), b=np.where(turns, turns, np.inf)
    )
    expected, score = over_images(x - mu, cov, 20, turns)
    assert_contract(dist.logpdf(x, mu, cov), expected, cov)
    scaled = (dist.score(x, mu, cov) - score) * np.sqrt(np.diag(cov))
    assert (1e3 * allowance(cov, expected) >= np.abs(scaled).T).all()


@pytest.mark.parametrize(
    ("sigma", "reach"),
    [
        ([0.2] * 7, 1),
        ([1] * 7, 2),
        ([0.3, 1, 2, 3], 7),
        ([2.5] * 4, 5),
        ([3, 3, 4, 0.5], 8),
    ],
)
def test_more_axes(sigma, reach):
    cov = covariance(sigma, 0.4)
    x = np.random.default_rng(0).uniform(-np.pi, np.pi, (6, len(sigma)))
    assert_contract(TORUS.logpdf(x, None, cov), over_images(x, cov, reach)[0], cov)


@few
@given(cases(dims=(2, 5)))
def test_periodic_and_blind_to_order_and_turning(case):
    x, (mu, shift, *_), cov, rng = case
    expected, order = TORUS.logpdf(x, mu, cov), rng.permutation(mu.size)
    for args in (
        (x + TURN * rng.integers(-3, 4, x.shape), mu, cov),
        (x + shift, mu + shift, cov),
        (x[:, order], mu[order], cov[order][:, order]),
    ):
        # Each side has its error, and moving the points rounds them.
        assert_contract(TORUS.logpdf(*args), expected, cov, times=4)


@few
@given(cases(sigmas=(0.5, 5)))
def test_an_axis_integrates_to_the_marginal_of_the_rest(case):
    x, (mu, *_), cov, _ = case
    frozen = TORUS(mu, cov)
    along = np.repeat(x[:, None], 2048, axis=1)
    along[..., 0] = np.arange(2048) * TURN / 2048
    rest = frozen.marginal(range(1, mu.size))
    assert_allclose(
        frozen.pdf(along).mean(axis=1) * TURN, rest.pdf(x[:, 1:]), 1e-9, 1e-300
    )


@settings(max_examples=settings().max_examples // 10)
@given(cases(sigmas=(0.7, 5), dims=(2, 2)))
def test_normalised(case):
    grid = np.stack(np.meshgrid(*[np.arange(500) * TURN / 500] * 2), -1)
    assert_allclose(TORUS.pdf(grid, case[1][0], case[2]).mean() * TURN**2, 1, 1e-10)


def test_independent_axes_factorise_at_any_size():
    rng = np.random.default_rng(0)
    x, sigma = rng.uniform(0, 6, (3, 200)), np.append(rng.uniform(0.1, 3, 199), np.inf)
    assert_allclose(
        TORUS.logpdf(x, None, sigma**2), wrapnorm.logpdf(x, 0, sigma).sum(axis=1), 1e-14
    )
    pair = covariance([1, 2], 0.6)
    found = TORUS.logpdf(x, None, np.kron(pair, np.eye(100)))
    pairs = x.reshape(3, 2, 100).swapaxes(1, 2).reshape(-1, 2)
    assert_allclose(found, over_images(pairs, pair, 6)[0].reshape(3, 100).sum(axis=1))


@pytest.mark.parametrize(("dim", "sigma"), [(12, 2), (30, 1), (60, 0.8)])
def test_too_many_terms(dim, sigma):
    frozen = TORUS(None, covariance([sigma] * dim, 0.1))
    with pytest.raises(ValueError, match="too many terms"):
        frozen.logpdf(frozen.rvs(1000, 0))


def test_lines_alone_are_scipys_normal():
    args = [1, 900], [3, 4], covariance([1, 20], -0.7)
    plane = multivariate_wrapnorm_gen(a=-np.inf, b=np.inf)
    assert_allclose(plane.logpdf(*args), stats.multivariate_normal.logpdf(*args))


def test_points_that_are_not_finite():
    wind = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
    x = [[np.nan, 1], [np.inf, 1], [0, np.nan], [0, np.inf], [0, 1e200], [0, -1.7e308]]
    for density in (
        wind([0, 0], covariance([30, 0.1], 0.5)),
        wind.kde(np.ones((200, 2)), 1),
    ):
        assert_array_equal(density.logpdf(x), [np.nan] * 3 + [-np.inf] * 3)
        assert_array_equal(density.pdf(x), [np.nan] * 3 + [0] * 3)


@pytest.mark.parametrize(("dim", "size"), [(2, 10**6), (6, 3000)])
def test_memory_is_bounded(dim, size):
    x = np.ones((size, dim))
    tracemalloc.start()
    TORUS.logpdf(x, None, covariance([1.5] * dim, 0.5))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - 8 * size < 32 * 2**20


@pytest.mark.parametrize("sigma", [(0.3, 1), (30, 30)])
def test_samples_have_the_mixed_moments(sigma):
    cov, mu = covariance(sigma, 0.9995), np.array([0.0, 2])
    x = TORUS.rvs(mu, cov, 40_000, random_state=0)
    assert x.min() >= 0 and x.max() < TURN
    k = np.array([[1, 0], [0, 1], [1, -1], [2, 1]])
    expected = np.exp(1j * k @ mu - np.vecdot(k @ cov, k) / 2)
    assert_allclose(np.exp(1j * x @ k.T).mean(axis=0), expected, atol=0.015)
