"""Contours, entropy and overlap, against closed forms and brute force on a grid."""

import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from .densities import (
    COMPASS,
    CYLINDER,
    HALF_LINE,
    LINE,
    MAPS,
    PEAKS,
    ROWS,
    SPEEDS,
    TORUS,
)

P = np.array([0.01, 0.2, 0.5, 0.8, 0.95, 0.9999])


def on_grid(density, ends, count=700):
    """Return the densities at the middles of cells, and the cells' probabilities."""
    middles = (np.arange(count) + 0.5) / count
    power = 3 if ends[0] == 2 else 1  # a positive axis needs narrow cells at its start
    y = ends[0] + np.ptp(ends) * middles**power
    heights = np.ptp(ends) * power * middles[:, None] ** (power - 1) / count
    values = density.pdf(np.stack(np.meshgrid(360 * middles, y), -1))
    return values.ravel(), (values * heights * 360 / count).ravel()


@pytest.mark.parametrize(("density", "ends"), MAPS.values(), ids=MAPS)
def test_two_axes_against_a_grid(density, ends):
    values, masses = on_grid(density, ends)
    outside = np.array([masses[values < x].sum() for x in density.contour_level(P)])
    assert_allclose(outside, 1 - P, atol=1e-3)
    assert_allclose(outside[-1], 1e-4, 0.1)
    x = density.rvs(20, 2)
    inside = [masses[values > level].sum() for level in density.pdf(x)]
    assert_allclose(density.contour_prob(x), inside, atol=1e-3)
    assert_allclose(density.entropy(), -masses @ np.log(values + 1e-300), atol=1e-3)
    peak = density.modes()[0]
    assert density.contour_prob(peak) < 1e-3
    assert_allclose(density.contour_level([0, 1]), [density.pdf(peak), 0])


@pytest.mark.parametrize(
    ("one", "other"),
    [("mixture", "kde"), ("wide", "mixture"), ("positive", "positive kde")],
)
def test_overlap_against_a_grid(one, other):
    (one, ends), (other, _) = MAPS[one], MAPS[other]
    expected = np.minimum(on_grid(one, ends)[1], on_grid(other, ends)[1]).sum()
    assert_allclose(one.overlap(other), expected, atol=1e-3)
    assert other.overlap(one) == one.overlap(other) and one.overlap(one) > 1 - 1e-12


@pytest.mark.parametrize(("dim", "atol"), [(2, 1e-3), (3, 0.01), (7, 0.01)])
def test_a_narrow_ridge_is_a_normal(dim, atol):
    cov = 0.9999 * np.ones((dim, dim)) + 1e-4 * np.eye(dim)
    frozen, normal = TORUS(np.full(dim, 180), cov), stats.multivariate_normal(cov=cov)
    x = normal.rvs(50, 0)
    inside = stats.chi2.cdf(np.vecdot(x @ np.linalg.inv(cov), x), dim)
    assert_allclose(frozen.contour_prob(x + 180), inside, atol=atol)
    assert_allclose(frozen.entropy(), normal.entropy(), atol=atol)
    moved = TORUS(np.full(dim, 180) + 2 * np.linalg.cholesky(cov)[:, -1], cov)
    assert_allclose(frozen.overlap(moved), 2 * stats.norm.sf(1), atol=atol)


@pytest.mark.parametrize("sigma", [1e-6, 1, 20])
def test_one_narrow_peak(sigma):
    z = np.array([[0, 1e-4, 0.5], [1, 3, 8]])
    for density in COMPASS(0, sigma), COMPASS.kde([0], sigma), LINE(0, sigma**2):
        inside = 1 - 2 * stats.norm.sf(z).ravel()
        assert_allclose(density.contour_prob(-sigma * z.ravel()), inside, atol=1e-8)
        level = stats.norm.pdf(stats.norm.isf((1 - P) / 2)) / sigma
        assert_allclose(density.contour_level(P), level, 1e-8)
    assert COMPASS(0, sigma).contour_prob(z).shape == z.shape


def test_several_peaks_against_the_definition():
    parts = [(350, 10, 0.5), (60, 40, 0.3), (200, 3, 0.2)]
    mixture = COMPASS.mixture(*zip(*parts, strict=True))
    images = [(mu + 360 * k, s, w) for mu, s, w in parts for k in range(-2, 3)]
    grid = np.linspace(120, 480, 3601)

    def total(function, x):
        return sum(w * function(x, mu, s) for mu, s, w in images)

    for p, level in zip(P[:-1], mixture.contour_level(P[:-1]), strict=True):
        is_above = total(stats.norm.pdf, grid) > level
        ends = [
            mpmath.findroot(
                lambda x, level=level: total(mpmath.npdf, x) - level,
                tuple(grid[i : i + 2]),
                "anderson",
            )
            for i in np.flatnonzero(np.diff(is_above))
        ]
        below = np.array([total(mpmath.ncdf, x) for x in ends], float)
        inside = (below[1::2] - below[::2]).sum()
        assert_allclose(1 - inside if is_above[0] else inside, p, atol=1e-9)
        assert_allclose(mixture.contour_prob(np.array(ends, float)), p, atol=1e-8)


@pytest.mark.parametrize("sigma", [0.1, 1, 3])
def test_a_positive_axis_is_lognormal(sigma):
    ours, scipys = HALF_LINE(1, sigma**2), stats.lognorm(sigma, 2, np.e)
    x, q = [-np.inf, 1, 2, 2.5, 4.7, 30, np.inf, np.nan], [-1, 0, 1e-12, 0.3, 1, 2]
    for name, args in (
        ("cdf", [x]),
        ("sf", [x]),
        ("ppf", [q]),
        ("mean", []),
        ("std", []),
    ):
        assert_allclose(getattr(ours, name)(*args), getattr(scipys, name)(*args), 1e-8)
    assert_allclose(ours.entropy(), scipys.entropy(), atol=1e-8)
    # The contour through the median has its other end as far below the mode, in logs.
    median = 2 + np.e
    inside = 0.5 - stats.norm.sf(2 * sigma)
    assert_allclose(ours.contour_prob([median, 2, 0]), [inside, 1, 1], atol=1e-8)
    assert_allclose(ours.contour_level(inside), scipys.pdf(median), 1e-6)
    moved = HALF_LINE(1 + 2 * sigma, sigma**2)
    assert_allclose(ours.overlap(moved), 2 * stats.norm.sf(1), atol=1e-8)


def test_a_kernel_density_on_a_line():
    rows = np.append(np.random.default_rng(0).normal(1e6, 3, 3000), 1e6 + 900)
    ours, x = LINE.kde(rows, 0.5), 1e6 + np.array([-25, -3, 0, 4, 500, 905])
    kernels = stats.norm(rows[:, None], 0.5)
    assert_allclose(ours.cdf(x), kernels.cdf(x).mean(axis=0), 1e-8)
    assert_allclose(ours.sf(x), kernels.sf(x).mean(axis=0), 1e-8)
    assert_allclose(kernels.cdf(ours.ppf(P)).mean(axis=0), P, atol=1e-9)
    assert_allclose([ours.mean(), ours.std()], [rows.mean(), np.hypot(rows.std(), 0.5)])
    assert ours.cdf(np.ma.array([1, 2], mask=[0, 1])).mask.tolist() == [False, True]


def test_flat_densities():
    # The contours are those that a growing sigma tends to: arcs about mu.
    assert_allclose(COMPASS(0, np.inf).contour_prob(5), 10 / 360)
    assert_allclose(COMPASS(0, np.inf).contour_level([0, 0.5, 1]), 1 / 360)
    flat = TORUS([0, 0], np.inf)
    assert flat.contour_prob([5, 5]) == 0
    assert_allclose(flat.contour_level([0, 0.5, 1]), 360.0**-2)
    assert_allclose(flat.entropy(), 2 * np.log(360))


def test_nan_and_masks():
    unknown = CYLINDER.kde([[1, np.nan], [2, 3]], nan_policy="propagate")
    line, circle = unknown.marginal(1), unknown.marginal(0)
    found = [
        unknown.contour_level(0.5),
        unknown.contour_prob([0, 0]),
        unknown.entropy(),
    ]
    found += [unknown.overlap(unknown), unknown.box_prob([0, 0], [9, 9])]
    found += [line.cdf(0), line.ppf(0), line.mean(), unknown.conditional({0: 1})(0)]
    found += [circle.contour_level(0.5), circle.contour_prob(0)]
    for density in COMPASS(0, 20), LINE(0, 1):
        found += [density.contour_prob(np.nan), density.contour_level(np.nan)]
        masked = np.ma.array([0.1, 0.2], mask=[0, 1])
        assert (
            density.contour_prob(masked).mask[1] & density.contour_level(masked).mask[1]
        )
    found += [PEAKS.contour_prob([0, np.nan]), PEAKS.contour_level(np.nan)]
    assert np.isnan(found).all()


def test_a_loaded_density_answers_alike():
    assert pickle.loads(pickle.dumps(PEAKS)).contour_level(0.5) == PEAKS.contour_level(
        0.5
    )


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: PEAKS.contour_level(95), ValueError, "between 0 and 1"),
        (lambda: COMPASS(0, 9).contour_level(-1), ValueError, "between 0 and 1"),
        (lambda: PEAKS.overlap(SPEEDS), ValueError, "same axes"),
        (lambda: LINE(0, 1).overlap(HALF_LINE(0, 1)), ValueError, "same axes"),
        (lambda: PEAKS.overlap(ROWS), TypeError, "ndarray"),
        (lambda: PEAKS.cdf([0, 0]), ValueError, "marginal"),
        (lambda: PEAKS.marginal([0]).mean(), ValueError, "linear or positive"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
