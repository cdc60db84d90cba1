"""Summaries against closed forms, and against quadrature of the definition."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference

COMPASS = wrapnorm_gen(a=0, b=360)
PARTS = [(355, 10, 0.5), (40, 25, 0.3), (200, 0.01, 0.2)]
MIXTURE = COMPASS.mixture(*np.transpose(PARTS))
SAMPLE = COMPASS.mixture([0, 150], [15, 30]).rvs(60, 0)
SIGMAS = [1e-20, 1e-9, 1e-3, 10, 100, 300, 600]


def alike(mu, sigma):
    """The same density as each of the three kinds of object."""
    return COMPASS(mu, sigma), COMPASS.mixture(mu, sigma), COMPASS.kde([mu], sigma)


@pytest.mark.parametrize("sigma", SIGMAS)
@pytest.mark.parametrize("mu", [0, 123.4])
def test_one_component_is_the_frozen_distribution(mu, sigma):
    frozen, *others = alike(mu, sigma)
    q = [0, 0.01, 0.3, 0.9, 1, 2, np.nan]
    for density in others:
        for name in "circmean", "circvar", "circstd":
            assert_allclose(getattr(density, name)(), getattr(frozen, name)(), 1e-13)
        assert_allclose(density.entropy(), frozen.entropy(), 0, 1e-9)
        assert_allclose(
            density.sf([-5, 0, 3, 360]), frozen.sf([-5, 0, 3, 360]), 0, 1e-12
        )
        assert_allclose(
            [density.ppf(q), density.isf(q)], [frozen.ppf(q), frozen.isf(q)], 0, 1e-9
        )
        assert_allclose(density.overlap(frozen), 1, 0, 1e-9)


@pytest.mark.parametrize("sigma", SIGMAS[1:])
@pytest.mark.parametrize("probability", [1e-9, 0.5, 0.99])
def test_the_arc_of_one_peak_is_centred(sigma, probability):
    low, high = COMPASS.circinterval(probability, 0, sigma)
    for density in alike(0, sigma):
        [[start, end]] = density.highest_density_arcs(probability)
        assert 0 <= start < 360 and end > start
        assert_allclose(
            [(start - low + 180) % 360 - 180, end - start], [0, high - low], 0, 1e-8
        )


def density_in_mpmath(x):
    return mp.fsum(w * reference.pdf(x, mu, sigma, 360) for mu, sigma, w in PARTS)


def test_entropy_and_moments_against_mpmath():
    cuts = [*range(-60, 200, 20), *(200 + np.linspace(-0.1, 0.1, 11)), 250, 300]
    with mp.workdps(15):
        expected = mp.quad(
            lambda x: -(f := density_in_mpmath(x)) * mp.log(f),
            cuts,
            method="gauss-legendre",
            maxdegree=3,
        )
    assert_allclose(MIXTURE.entropy(), float(expected), 0, 1e-9)
    mu, sigma, weights = np.transpose(PARTS)
    moment = weights @ np.exp(1j * np.radians(mu) - np.radians(sigma) ** 2 / 2)
    assert_allclose(MIXTURE.circmean(), np.degrees(np.angle(moment)) % 360)
    assert_allclose(MIXTURE.circvar(), 1 - abs(moment))
    assert_allclose(MIXTURE.circstd(), np.degrees(np.sqrt(-2 * np.log(abs(moment)))))


def test_small_tails_keep_their_digits():
    mixture, q = COMPASS.mixture([150, 210], 3), np.array([1e-200, 1e-30, 0.1])
    assert_allclose(mixture.ppf(q), stats.norm.ppf(2 * q, 150, 3), 1e-13)
    assert_allclose(mixture.isf(q), stats.norm.isf(2 * q, 210, 3), 1e-13)


@pytest.mark.parametrize(
    "density",
    [
        COMPASS.mixture([10, 190], 20),
        COMPASS.kde(np.arange(0, 360, 10), 5),
        COMPASS.mixture(0, np.inf),
    ],
)
def test_no_mean_direction(density):
    assert np.isnan(density.circmean())
    assert (density.circvar(), density.circstd()) == (1, np.inf)
    assert_allclose(density.arc_prob(*density.highest_density_arcs(0.4).T).sum(), 0.4)


@pytest.mark.parametrize(
    "density", [MIXTURE, COMPASS.kde(SAMPLE, 4), COMPASS.kde(SAMPLE, 1e-3)]
)
@pytest.mark.parametrize("probability", [0.1, 0.5, 0.9, 0.9999])
def test_arcs_hold_the_probability_and_end_at_one_level(density, probability):
    arcs = density.highest_density_arcs(probability)
    assert_allclose(density.arc_prob(*arcs.T).sum(), probability, 0, 1e-9)
    assert_allclose(density(arcs), level := density(arcs[0, 0]), 1e-7)
    x = np.append(density.modes(), np.linspace(0, 360, 5000))
    inside = (x[:, None] - arcs[:, 0]) % 360 <= arcs[:, 1] - arcs[:, 0]
    assert_array_equal(inside.sum(axis=1), density(x) > level)
    tops = np.where(inside, density(x)[:, None], 0).max(axis=0)
    assert (np.diff(tops) <= 1e-9 * tops[0]).all()


def test_an_arc_grows_evenly_into_a_background():
    mixture = COMPASS.mixture(0, [0.01, np.inf])
    assert_allclose(mixture.highest_density_arcs(0.75), [[270, 450]], 0, 1e-8)
    assert mixture.highest_density_arcs(0).shape == (0, 2)
    assert_array_equal(mixture.highest_density_arcs(1), [[0, 360]])


@pytest.mark.parametrize("sigma", [2.0**-40, 2.0**-10, 8])
@pytest.mark.parametrize("mu", [0, 180, 77])
def test_overlap_of_normals(mu, sigma):
    signed = wrapnorm_gen(a=-180, b=180)
    for density in alike(mu, sigma):
        shifted = density.overlap(signed(mu - 3 * sigma, sigma))
        assert_allclose(shifted, 2 * special.ndtr(-1.5), 0, 1e-10)
        z = np.sqrt(8 * np.log(2) / 3)  # where it crosses one twice as wide
        expected = 2 * special.ndtr(-z) + 2 * special.ndtr(z / 2) - 1
        assert_allclose(density.overlap(COMPASS(mu, 2 * sigma)), expected, 0, 1e-10)


def test_overlap_with_the_uniform():
    needle = COMPASS(359.9999, 1e-3)
    half = optimize.brentq(
        lambda d: stats.norm.pdf(d, 0, 1e-3) - 1 / 360, 0, 0.01, xtol=1e-16
    )
    expected = 2 * half / 360 + 2 * stats.norm.sf(half, 0, 1e-3)
    assert_allclose(needle.overlap(COMPASS(0, np.inf)), expected, 0, 1e-12)


def test_a_kernel_density_against_a_fine_grid():
    density, x = COMPASS.kde(SAMPLE, 6), np.arange(2 * 10**6) * 1.8e-4
    other = COMPASS.mixture([20, 170], [30, 10])
    assert_allclose(
        density.overlap(other), np.minimum(density(x), other(x)).mean() * 360, 0, 1e-9
    )
    assert_allclose(density.entropy(), special.entr(density(x)).mean() * 360, 0, 1e-9)


def test_prominence():
    mixture = COMPASS.mixture([0, 345, 180, 90], 4, [1, 0.9, 0.3, 1e-4])
    pass_height = mixture(np.linspace(345, 360, 9999)).min()
    rise = (mixture(mixture.modes()[1]) - pass_height) / mixture(mixture.modes()[0])
    counts = [mixture.modes(p).size for p in (0, 1e-3, 0.31, rise - 1e-4, rise + 1e-4)]
    assert counts == [4, 3, 2, 2, 1]
    assert_allclose(wrapnorm(1, 0.5, loc=2, scale=3).modes(0.5), [5])
    assert not COMPASS(0, 200).modes(0.1).size


def test_bad_input():
    for call in MIXTURE.modes, MIXTURE.highest_density_arcs:
        for bad in -0.1, 95, np.nan, [0.1, 0.2]:
            with pytest.raises(ValueError, match="from 0 to 1"):
                call(bad)
    with pytest.raises(ValueError, match="one turn"):
        MIXTURE.overlap(wrapnorm(0, 1))
    with pytest.raises(TypeError, match="kde"):
        MIXTURE.overlap(SAMPLE)
    with pytest.raises(ValueError, match="one valid value"):
        COMPASS([0, 1], 1).modes()
    unknown = COMPASS.kde([1, np.nan], nan_policy="propagate")
    found = (
        unknown.entropy(),
        unknown.circstd(),
        unknown.ppf(0.5),
        MIXTURE.overlap(unknown),
    )
    assert np.isnan([*found, *unknown.highest_density_arcs(0.5)[0]]).all()
