"""Sums and products, against quadrature of the definition."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import results, wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
SIGNED = wrapnorm_gen(a=-180, b=180)
GRID = np.arange(0, 360, 0.25)
DENSITIES = [
    COMPASS(0, 60),
    SIGNED(170, 60),
    COMPASS(-700, 4),
    COMPASS(40, 400),
    COMPASS(10, np.inf),
    COMPASS.mixture([350, 100, 0, 7], [10, 150, np.inf, 3], [3, 2, 1, 0]),
    COMPASS.kde([1, 20, 200, 340], 15),
]


def defined(density):
    """Sum the images of each component."""
    mu, sigma = np.atleast_1d(density.mu % 360, np.minimum(density.sigma, 1000))
    z = (GRID[:, None, None] + 360 * np.arange(-30, 31)[:, None] - mu) / sigma
    each = np.exp(-z * z / 2).sum(axis=1) / sigma / np.sqrt(2 * np.pi)
    return each @ getattr(density, "weights", np.ones(1))


@pytest.mark.parametrize("p", DENSITIES)
@pytest.mark.parametrize("q", DENSITIES)
def test_against_quadrature(p, q):
    f, g = defined(p), defined(q)
    assert_allclose(p.fuse(q).pdf(GRID), f * g / (f @ g / 4), 1e-11, 1e-18)
    spectra = np.fft.rfft([f, g])
    assert_allclose((p + q).pdf(GRID), np.fft.irfft(spectra.prod(0)) / 4, atol=1e-15)
    difference = np.fft.irfft(spectra[0] * spectra[1].conj()) / 4
    assert_allclose((p - q).pdf(GRID), difference, atol=1e-15)
    are_frozen = isinstance(p, results.Frozen) and isinstance(q, results.Frozen)
    assert type(p + q) is (results.Frozen if are_frozen else results.Mixture)
    assert_allclose(pickle.loads(pickle.dumps(p - q)).pdf(GRID), (p - q).pdf(GRID))


@pytest.mark.parametrize("p", DENSITIES)
@pytest.mark.parametrize("ten", [10, np.float64(10), np.array(10), np.pi / 18 * u.rad])
def test_turned_and_reflected(p, ten):
    pairs = [
        (p + ten, GRID - 10),
        (ten + p, GRID - 10),
        (p - ten, GRID + 10),
        (ten - p, 10 - GRID),
        (-p, -GRID),
    ]
    for found, x in pairs:
        assert_allclose(found.pdf(GRID), p.pdf(x), 1e-11, 1e-17)


def test_two_opinions_that_disagree_give_two_peaks():
    assert_allclose(COMPASS(0, 60).fuse(COMPASS(170, 60)).modes(), [85, 265], atol=0.1)
    assert COMPASS(0, 5).fuse(COMPASS(10, 5)).weights.size == 1


def test_opinions_too_sharp_for_their_densities_to_meet():
    found = COMPASS(0, 1e-200).fuse(COMPASS(100, 1e-200))
    assert_allclose([*found.mu, *found.sigma], [50, 1e-200 / 2**0.5])


def test_arrays_broadcast_and_bad_parameters_stay_bad():
    found = COMPASS([[350], [20]], 3) + COMPASS(20, [4, -4, np.inf]) + np.zeros(3)
    assert_allclose(found.mu, [[10] * 3, [40] * 3])
    assert_allclose(found.sigma, [[5, np.nan, np.inf]] * 2)


def test_loc_and_scale_set_the_turn():
    degrees = wrapnorm(np.pi, 0.1, loc=-180, scale=180 / np.pi)
    assert_allclose((degrees + COMPASS(30, 1e-9)).pdf(35), degrees.pdf(5))


def test_refusals():
    for combine in lambda p, q: p + q, lambda p, q: p - q, lambda p, q: p.fuse(q):
        for p in DENSITIES[0], DENSITIES[-1]:
            with pytest.raises(ValueError, match="one turn"):
                combine(p, wrapnorm(0, 1))
        large = COMPASS.kde(np.arange(1001.0) / 3, 5)
        with pytest.raises(ValueError, match="1,000,000 components"):
            combine(large, large)
    with pytest.raises(TypeError):
        DENSITIES[0] * DENSITIES[1]
    with pytest.raises(TypeError, match="not a int"):
        DENSITIES[0].fuse(3)
    with pytest.raises(ValueError, match="one finite angle"):
        DENSITIES[-1] + np.array([1, 2])


@pytest.mark.parametrize(("noise", "drift", "outliers"), [(60, 30, 0), (8, 4, 0.1)])
def test_a_filter_of_sums_and_products_stays_small_and_exact(noise, drift, outliers):
    """The reference is Bayes's rule on a grid, with sums of positive terms alone."""
    compass, rng = wrapnorm_gen(a=0, b=360), np.random.default_rng(0)
    grid = np.arange(360.0)

    def pdf(x, sigma):
        return stats.norm.pdf(x[..., None] + 360 * np.arange(-5, 6), 0, sigma).sum(-1)

    belief, expected = compass(0, np.inf), np.ones(360)
    moves = pdf(grid[:, None] - grid, drift)
    for reading in rng.normal(np.cumsum(rng.normal(0, drift, 60)), noise) % 360:
        seen = compass.mixture(reading, [noise, np.inf], [1 - outliers, outliers])
        belief = (belief + compass(0, drift)).fuse(seen)
        expected = (
            moves
            @ expected
            * ((1 - outliers) * pdf(grid - reading, noise) + outliers / 360)
        )
        expected /= expected.sum()
        assert belief.mu.size <= 8192
    assert_allclose(belief.pdf(grid), expected, 1e-12, 1e-20)


def test_fuse_takes_one_distribution_at_a_time():
    compass = wrapnorm_gen(a=0, b=360)
    with pytest.raises(ValueError, match="one distribution at a time"):
        compass(0, 10).fuse(compass([0, 10], 10))
