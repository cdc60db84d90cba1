import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

from ..strategies import DISTRIBUTIONS

pytestmark = pytest.mark.usefixtures("either_twin")


@pytest.mark.parametrize("dist", DISTRIBUTIONS)
@pytest.mark.parametrize(("loc", "scale"), [(0, 1), (5, 3)])
def test_summaries_match_large_samples(dist, loc, scale):
    turn = dist.b - dist.a
    frozen = dist(dist.a - 0.2 * turn, 0.15 * turn, loc, scale)
    x, (low, high) = frozen.rvs(200_000, random_state=8), frozen.support()
    for name in ("circmean", "circvar", "circstd"):
        sampled = getattr(stats, name)(x, low=low, high=high)
        size = 1 if name == "circvar" else (high - low) / 2 / np.pi
        assert abs(getattr(frozen, name)() - sampled) < 0.01 * size
    n = np.arange(-2, 3)
    waves = np.exp(2j * np.pi * n * x[:, None] / (high - low))
    assert_allclose(frozen.trig_moment(n), waves.mean(axis=0), atol=0.01)


def test_circvar_keeps_its_digits():
    assert_allclose(
        wrapnorm.circvar(0, [1e-100, 1e-9, np.inf]), [5e-201, 5e-19, 1], 1e-15
    )


def test_circmean_is_never_b():
    assert wrapnorm.circmean([-1e-30, 2 * np.pi, 1e-30], 1).tolist() == [0, 0, 1e-30]


def test_trig_moment():
    compass = wrapnorm_gen(a=-180, b=180)
    found = compass.trig_moment(3, 30 + 360 * 10**9, np.degrees(0.5))
    assert_allclose(found, 1j * np.exp(-1.125), rtol=1e-15)
    assert compass.trig_moment([0, 1], 30, np.inf).tolist() == [1, 0]
    with pytest.raises(ValueError, match="integer"):
        compass.trig_moment(0.5, 0, 1)
