import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from .densities import (
    COMPASS,
    CYLINDER,
    MAPS,
    PEAKS,
    POSITIVE,
    TORUS,
)

INF = np.inf


@pytest.mark.parametrize("name", MAPS)
def test_against_quadrature(name):
    density, (low, high) = MAPS[name]
    nodes, weights = np.polynomial.legendre.leggauss(150)
    start, end = np.array([[150, 0.9 * low + 0.1 * high], [400, (low + high) / 2]])
    x, y = start[:, None] + (end - start)[:, None] * (nodes + 1) / 2
    values = density.pdf(np.stack(np.meshgrid(x, y), -1))
    expected = weights @ values @ weights * np.prod(end - start) / 4
    assert_allclose(density.box_prob(start, [40, end[1]]), expected, atol=1e-4)
    assert_allclose(density.box_prob([-INF, -INF], [INF, INF]), 1)
    sector = density.marginal(0).arc_prob(150, 40)
    assert_allclose(density.box_prob([150, -INF], [40, INF]), sector)


@pytest.mark.parametrize("sigma", [20, 70])
def test_four_correlated_axes_against_scipy(sigma):
    cov = sigma**2 * (0.8 + 0.2 * np.eye(4))
    start, end = np.array([[-60, -10, -100, 5], [30, 170, 15, 200]])
    normal = stats.multivariate_normal(cov=cov, seed=0)
    images = 360 * np.array(list(itertools.product([-1, 0], repeat=4)))
    expected = sum(normal.cdf(end + k, lower_limit=start + k) for k in images)
    assert_allclose(TORUS(np.zeros(4), cov).box_prob(start, end), expected, atol=3e-4)


def test_a_wide_ridge():
    """The second angle is the first, which is uniform."""
    ridge = TORUS([0, 0], 1e6 + 1e-3 * np.eye(2))
    assert_allclose(ridge.box_prob([0, 30], [90, 180]), 1 / 6, atol=1e-3)


def test_arrays_and_edge_cases():
    starts = np.stack(np.meshgrid(np.arange(0, 360, 90), [0, 120, 240]), -1)
    found = PEAKS.box_prob(starts, starts + np.array([90, 120]))
    assert found.shape == (3, 4) and abs(found.sum() - 1) < 1e-4
    for cov in [900, 4], [[900, 30], [30, 4]]:
        frozen = CYLINDER([0, 0], cov)
        starts = [[5, 0], [0, 3], [0, np.nan], [-INF, 0], [0, 20], [0, -INF]]
        ends = [[5, 1], [90, 1], [90, 1], [90, 1], [360, INF], [720, 0]]
        expected = [0, 0, np.nan, np.nan, stats.norm.sf(10), 0.5]
        assert_allclose(frozen.box_prob(starts, ends), expected, 1e-6)
    assert_allclose(POSITIVE([0, 0], 1).box_prob([0, 0], [180, 3]), 0.25)
    flat = TORUS([0, 0, 0], [[INF, 0, 0], [0, 400, 1], [0, 1, 1]])
    expected = COMPASS.arc_prob(0, 20, 0, 20) / 4
    assert_allclose(flat.box_prob([0, 0, -90], [90, 20, 90]), expected, atol=1e-5)
