"""Samples on which a plain bandwidth rule gives a silently wrong density."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
LINE = multivariate_wrapnorm_gen(a=-np.inf, b=np.inf)
WIND = multivariate_wrapnorm_gen(a=0, b=[360, np.inf])
SPEED = multivariate_wrapnorm_gen(a=0, b=np.inf)


@pytest.mark.parametrize(("share", "sigma"), [(0.1, 0.003), (0.1, 0.03), (0.4, 0.01)])
def test_a_near_spike(share, sigma):
    x, new = COMPASS.mixture(0, [sigma, 20], [share, 1 - share]).rvs((2, 1000), 0)
    with pytest.warns(UserWarning, match='"adaptive"'):
        density = COMPASS.kde(x)
    assert np.mean(density.contour_prob(new) <= 0.95) >= 0.9


def test_the_slowest_row_is_no_mode():
    slowest_modes = []
    for rng in map(np.random.default_rng, range(10)):
        rows = np.column_stack([rng.normal(200, 40, 500), 6 * rng.weibull(1.5, 500)])
        slowest_modes += [
            WIND.kde(rows).modes()[0, 1],
            SPEED.kde(rows[:, 1]).modes()[0, 0],
        ]
    assert np.count_nonzero(np.array(slowest_modes) < 0.5) <= 1
    assert_allclose(np.median(slowest_modes), 2.88, atol=0.7)


def test_a_true_peak_at_the_start_stays():
    steps = np.random.default_rng(0).gamma(0.5, 2, 1000)
    at = np.array([0.001, 0.01, 0.1, 1])
    density = SPEED.kde(steps)
    assert density.modes()[0, 0] < 0.001
    assert_allclose(density.cdf(at), stats.gamma.cdf(at, 0.5, scale=2), 0.3)


@pytest.mark.parametrize("rule", ["auto", "cv", "adaptive"])
@pytest.mark.parametrize("wild", [[-9999], [1e12], [-9999] * 8])
def test_wild_values_on_one_line(rule, wild):
    x = np.random.default_rng(1).normal(10, 1, 200)
    plain, found = LINE.kde(x, rule), LINE.kde(np.append(x, wild), rule)
    at = np.linspace(8.5, 11.5, 7)
    assert_allclose(found(at), plain(at), 0.2)


def test_contours_over_a_uniform_background():
    torus = multivariate_wrapnorm_gen(a=0, b=360)
    peak = torus.mixture([[0, 0]] * 2, [9 * np.eye(2), np.diag([np.inf] * 2)], [6, 4])
    radii = np.array([3, 30, 100, 170])
    inside = 0.6 * -np.expm1(-(radii**2) / 18) + 0.4 * np.pi * radii**2 / 360**2
    assert_allclose(peak.contour_prob(np.outer(radii, [0.6, 0.8])), inside, atol=2e-3)
    assert_allclose(peak.contour_prob([180, 180]), 1, atol=1e-3)
    assert_allclose(peak.contour_level(inside[0]), peak([3, 0]), 0.01)


def test_a_spike_on_a_positive_axis_is_named_in_its_unit():
    speeds = np.append(6 * np.random.default_rng(0).weibull(2, 500), [0.1] * 60)
    with pytest.warns(UserWarning, match=r"one value, 0\.1\."):
        SPEED.kde(speeds)


def test_a_large_sample_is_widened_as_its_parts_are():
    torus = multivariate_wrapnorm_gen(a=0, b=360)
    truth = torus.mixture([[0, 0]] * 2, [1e-4 * np.eye(2), 900 * np.eye(2)], [1, 9])
    rows = truth.rvs(120_000, 0)
    whole, part = (torus.kde(x).bandwidth for x in (rows, rows[:90_000]))
    assert_allclose(np.sqrt(whole.prod()), np.sqrt(part.prod()), 0.2)
