"""The kernels for several axes, on every back end, against plain sums over images."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from wrapnorm import multivariate_wrapnorm as TORUS
from wrapnorm._circle import Circle
from wrapnorm._data.cloud import Points
from wrapnorm._mixture.maximisation_nd import MixtureLikelihood, Models

from ..reference_nd import TURN, assert_contract, covariance, over_images


@pytest.mark.parametrize("rho", [-0.95, -0.3, 0.01, 0.5, 0.99])
@pytest.mark.parametrize("ratio", [1, 0.4, 3])
def test_the_plane_through_its_whole_range(backend, ratio, rho):
    """Sizes about a block's, points on the cell's edges, and the mode's own draws."""
    rng = np.random.default_rng(0)
    edges = np.pi * np.array(list(itertools.product([-1, 0, 1], repeat=2)))
    for sigma, size in zip(np.geomspace(0.2, 4, 9), range(243, 252), strict=True):
        cov = covariance([sigma, ratio * sigma], rho)
        for x in rng.uniform(-7, 7, (size, 2)), TORUS.rvs([0, 0], cov / 4, size, rng):
            x = (x + np.pi) % TURN - np.pi
            x = np.vstack([x, edges]) if x.std() > 1.7 else x
            expected = over_images(x[-25:], cov, 6 + int(5 * sigma))[0]
            assert_contract(TORUS.logpdf(x, [0, 0], cov)[-25:], expected, cov)


@pytest.mark.parametrize("dim", [2, 3, 16, 17])
def test_a_narrow_normal_is_scipys(backend, dim):
    cov, mu = covariance(np.linspace(0.01, 0.1, dim), 0.3), np.full(dim, 6.25)
    x = np.random.default_rng(0).multivariate_normal(mu, cov, 257)
    expected = stats.multivariate_normal.logpdf(x, mu, cov)
    assert_allclose(TORUS.logpdf(x % TURN, mu, cov), expected, atol=1e-11)


@pytest.mark.parametrize("size", [1, 64, 131])
def test_e_step(backend, size):
    rng, circle = np.random.default_rng(0), Circle.between(0, TURN)
    x, w = rng.uniform(-3, 3, (size, 3)), rng.dirichlet(np.ones(size))
    mu, parts = rng.normal(size=(2, 3)), np.array([0.3, 0.7])
    cov = np.array([covariance([0.3, 0.5, 1], 0.6), covariance([2, 1.5, 1], -0.3)])
    data = MixtureLikelihood(Points(x.T, w, (circle, circle, None)), np.zeros((3, 3)))
    found, [loglik] = data.em(Models(mu[None], cov[None], parts[None]), 1, 36)
    shifts = TURN * np.array([*itertools.product(range(-4, 5), range(-4, 5), [0])])
    images = x[:, None] + shifts
    logs = [
        stats.multivariate_normal(*p).logpdf(images) for p in zip(mu, cov, strict=True)
    ]
    logs = np.reshape(logs, (2, size, -1)) + np.log(parts)[:, None, None]
    total = special.logsumexp(logs, axis=(0, 2))
    r = np.exp(logs - total[:, None]) * w[:, None]
    assert_allclose(loglik, total @ w, 1e-12)
    assert_allclose(found.weights[0], r.sum(axis=(1, 2)), atol=1e-12)
    means = np.einsum("kni,nij->kj", r, images) / r.sum(axis=(1, 2))[:, None]
    assert_allclose(found.mu[0, 1], means[1], atol=1e-10)
