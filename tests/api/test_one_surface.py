"""A method is the same on every object where it makes sense."""

import pickle

import astropy.units as u
import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from .. import reference

COMPASS = wrapnorm_gen(a=0, b=360)
TORSIONS = multivariate_wrapnorm_gen(a=-180, b=180)
PEAKS = COMPASS.mixture([350, 120], [15, 30], [2, 1])
DATA = PEAKS.rvs(400, 0)


def test_a_frozen_distribution_has_its_parameters():
    frozen = COMPASS(np.pi * u.rad, sigma=[5, 6])
    assert_allclose(frozen.mu, 180)
    assert_array_equal(frozen.sigma, [5, 6])
    frozen.mu = "users could always set attributes"


@pytest.mark.parametrize(
    "density", [COMPASS.mixture([100, 200], 1.0), COMPASS.kde([100, 200], 1.0)]
)
def test_logs_of_tails_and_the_score(density):
    for x in 20, 96, 150, 207, 300:
        below = sum(reference.arc(0, x, mu, 1, 360) for mu in (100, 200)) / 2
        above = sum(reference.arc(x, 360, mu, 1, 360) for mu in (100, 200)) / 2
        expected = [float(mp.log(p)) for p in (below, above)]
        assert_allclose([density.logcdf(x), density.logsf(x)], expected, 1e-8, 1e-12)
    assert_allclose(density.score([98, 210, 460.5]), [2, -10, -0.5], 1e-9)
    assert np.isnan([density.score(np.nan), density.logcdf(-200)]).all()


@pytest.mark.parametrize("confidence", [0, 1e-3, 0.5, 0.99, 1])
@pytest.mark.parametrize(("mu", "sigma"), [(0, 15), (350, 90), (40, 1e-3)])
def test_one_component_has_the_frozen_interval(confidence, mu, sigma):
    found = COMPASS.mixture(mu, sigma).circinterval(confidence)
    assert_allclose(found, COMPASS.circinterval(confidence, mu, sigma), 0, 1e-7)


@pytest.mark.parametrize("density", [PEAKS, COMPASS.kde(DATA, 4)])
def test_the_interval_is_the_shortest_arc(density):
    confidence, below = np.array([0.3, 0.67, 0.9]), np.linspace(0, 1, 4000)[:, None]
    low, high = density.circinterval(confidence)
    assert_allclose(density.arc_prob(low, high), confidence, 1e-10)
    widths = (density.ppf((below + confidence) % 1) - density.ppf(below)) % 360
    assert (high - low <= widths.min(axis=0)).all()


@pytest.mark.parametrize(
    "make",
    [
        lambda: COMPASS.mixture(0, 9),
        lambda: TORSIONS([0, 0], 9),
        lambda: TORSIONS.kde([[0, 0]], 3),
    ],
)
def test_a_seed_may_be_assigned(make):
    result = make()
    result.random_state = 3
    assert_array_equal(result.rvs(4), make().rvs(4, random_state=3))


def test_as_in_multivariate_normal():
    assert TORSIONS([0, 0]).rvs(size=()).shape == (2,)
    assert_array_equal(TORSIONS([0, 0], None).cov, np.eye(2))
    assert (TORSIONS([0, 0], 1, False).rvs() != TORSIONS([0, 0], 1, False).rvs()).all()
    cov = np.array([[1, 0.9], [0.9 + 3e-7, 1]])
    assert_allclose(TORSIONS([0, 0], cov.astype("f4")).cov, cov, 1e-6)
    with pytest.raises(ValueError, match="not symmetric"):
        TORSIONS([0, 0], cov)
    for error in stats.FitError, ValueError:
        with pytest.raises(error, match="constant"):
            TORSIONS.fit(np.ones((9, 2)) * 50)


def test_a_frozen_distribution_on_several_axes_has_a_mode():
    assert_allclose(TORSIONS([190, 5], [[90, 30], [30, 40]]).modes(0.5), [[-170, 5]])


@pytest.mark.parametrize("prominence", [0.03, 0.1, 0.3])
def test_prominence_against_flooding_a_grid(prominence):
    """A peak counts if it is the highest of its island, that far below its top."""
    rows = TORSIONS.mixture([[-40, 0], [30, 20]], 500).rvs(80, 0)
    density, nodes = TORSIONS.kde(rows, 6), np.arange(-180, 180, 0.5)
    grid = density(np.stack(np.meshgrid(nodes, nodes, indexing="ij"), -1))
    expected = []
    for peak in density.modes():
        level = density(peak) - prominence * grid.max()
        islands, _ = ndimage.label(grid >= level)
        island = islands == islands[tuple(np.searchsorted(nodes, peak))]
        if level > 0 and grid[island].max() <= density(peak):
            expected.append(peak)
    assert_array_equal(density.modes(prominence), expected)


def test_what_was_inferred():
    assert PEAKS.recording is None
    assert COMPASS.kde(DATA).recording == (400, 400, "counts", 0)
    assert_allclose(COMPASS.kde(DATA.repeat(3)).recording.size, 400)
    rounded = COMPASS.fit_mixture(DATA.round(-1), 2)
    assert rounded.recording == (400, 400, "counts", 10)
    assert pickle.loads(pickle.dumps(rounded)).recording == rounded.recording
    weighted = COMPASS.kde([10, 20, 50], 5, weights=[0.5, 0.5, 1]).recording
    assert (weighted.size, weighted.weight_kind) == (pytest.approx(8 / 3), "relative")
    rows = np.column_stack([DATA.round(-1), PEAKS.rvs(400, 1)])
    assert_array_equal(TORSIONS.kde(rows).recording.resolution, [10, 0])


def test_a_resolution_of_0_says_that_the_values_are_exact():
    with_calms = np.append(DATA, np.zeros(60))  # warnings are errors in this suite
    assert COMPASS.kde(with_calms, resolution=0).recording.resolution == 0
    assert COMPASS.kde(DATA.round(-1), resolution=0).bandwidth < 7
    assert COMPASS.fit(DATA, resolution=0) == COMPASS.fit(DATA)
    assert COMPASS.fit(DATA, method="mm", resolution=0) == COMPASS.fit(
        DATA, method="mm"
    )
