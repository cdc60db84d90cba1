import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm as TORUS

from ..reference_nd import covariance, over_images
from ..spaces import CYLINDER, SIGNED


@pytest.mark.parametrize("spread", [1e-9, 0.2])
def test_narrow_data_have_the_normals_estimate(spread):
    rng = np.random.default_rng(0)
    x, weights = (
        spread * rng.normal(size=(50, 3)) @ rng.normal(size=(3, 3)),
        rng.random(50),
    )
    mu, cov = SIGNED.fit(x, weights=weights)
    assert_allclose(mu, np.average(x, 0, weights), 1e-9)
    assert_allclose(cov, np.cov(x.T, aweights=weights, bias=True), 1e-9)


@pytest.mark.long
@pytest.mark.parametrize("size", [200, 3000])
@pytest.mark.parametrize(
    ("dist", "sigma", "rho"),
    [
        (TORUS, [1, 1.5], 0.5),
        (TORUS, [4, 2.8], 0.98),
        (TORUS, [4, 2.8], -0.999),
        (TORUS, [9, 2], 0.995),
        (TORUS, [3, 3], 0),
        (TORUS, [1e-6, 2], 0.9),
        (TORUS, [3, 4, 2.5], 0.97),
        (TORUS, [1] * 4, 0.4),
        (CYLINDER, [1, 5], 0.6),
        (CYLINDER, [7, 100], 0.99),
    ],
)
def test_never_below_the_truth(dist, sigma, rho, size):
    truth = dist(np.ones(len(sigma)), covariance(sigma, rho))
    for seed in range(2):
        x = truth.rvs(size, seed)
        assert dist.logpdf(x, *dist.fit(x)).sum() >= truth.logpdf(x).sum()


def test_it_is_a_maximum_of_the_plain_sum():
    x = TORUS.rvs([1, 2], covariance([4, 2.8], 0.98), 300, 0)
    mu, cov = TORUS.fit(x)
    top, rng = over_images(x - mu, cov, 8)[0].sum(), np.random.default_rng(0)
    for change in rng.normal(size=(10, 3, 2)) * 1e-5:
        assert (
            over_images(x - mu - change[0], cov + change[1:] + change[1:].T, 8)[0].sum()
            < top
        )


def test_rounding_is_no_ridge():
    x = (SIGNED.rvs([0, 0], covariance([80, 90], 0.5), 3000, 0) / 45).round() * 45
    assert_allclose(SIGNED.fit(x)[1], covariance([81, 91], 0.49), 0.15)


def test_a_weak_ridge():
    """Its moments do not stand out of the noise, and the plain start misses it."""
    rng = np.random.default_rng(68)
    cov = covariance(rng.uniform(1.5, 4, 2), rng.uniform(0.5, 0.95))
    x = TORUS.rvs([1, 2], cov, 100, 68)
    assert TORUS.logpdf(x, *TORUS.fit(x)).sum() >= TORUS.logpdf(x, [1, 2], cov).sum()
