"""The short cuts against the direct sum, which test_mixture.py ties to mpmath."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference
from ..strategies import distributions, log_uniform

COMPASS = wrapnorm_gen(a=0, b=360)


def assert_contract(dist, data, bandwidth, weights, rng):
    turn, reach = dist.b - dist.a, min(bandwidth, dist.b - dist.a)
    near = rng.choice(data, 200) + reach * rng.normal(size=200) * rng.choice(
        [1, 4, 30], 200
    )
    x = np.concatenate(
        [near, data[:20], rng.uniform(-2, 2, 30) * turn, [dist.a, dist.b]]
    )
    found = dist.kde(data, bandwidth, weights=weights)
    direct = dist.mixture(data, bandwidth, weights)
    density, logs, end = found.pdf(x), direct.logpdf(x), np.roll(x, 1)
    assert density.min() >= 0
    assert_allclose(density, direct.pdf(x), 0, 1e-12 * np.exp(logs.max()))
    assert_allclose(found.logpdf(x), logs, 1e-6, 1e-6)
    assert_allclose(found.cdf(x), direct.cdf(x), 0, 1e-12)
    assert_allclose(found.arc_prob(x, end), direct.arc_prob(x, end), 0, 1e-12)


@pytest.mark.filterwarnings("ignore:the data run")
@settings(max_examples=settings().max_examples // 2)
@given(
    distributions,
    log_uniform(1e-8, 3) | st.sampled_from([1e-6, 17 / 2 / np.pi / 64, np.inf]),
    log_uniform(1e-7, 1),
    st.sampled_from([1, 2, 300]),
    st.sampled_from([0, 1, 100]),
)
def test_contract(either_twin, dist, bandwidth, spread, size, weight_range):
    rng, turn = np.random.default_rng(size), dist.b - dist.a
    data = dist.a + turn * (
        spread * rng.normal(size=size) + rng.choice([0, 0.5, 7], size)
    )
    weights = np.exp(weight_range * rng.normal(size=size)) if weight_range else None
    assert_contract(dist, data, bandwidth * turn, weights, rng)


@pytest.mark.long
def test_the_finest_grid(monkeypatch):
    monkeypatch.setattr("wrapnorm._kde.density.CHEAP_CELLS", 2**22)
    rng = np.random.default_rng(0)
    assert_contract(wrapnorm, rng.normal(-3, 3e-5, 500), 2e-6 * np.pi, None, rng)


def test_a_gap_beside_a_dense_edge():
    rng = np.random.default_rng(1)
    assert_contract(COMPASS, rng.uniform(0, 20, 30_000), 3, None, rng)


def test_a_million_values_in_one_cell_keep_their_digits():
    data = 0.3 + np.arange(10**6) * 2.0**-54
    expected = float(reference.pdf(0.5, data.mean(), 0.5))
    assert_allclose(wrapnorm.kde(data, 0.5).pdf(0.5), expected, 1e-13)


@pytest.mark.parametrize("bandwidth", [1e-4, 10])
def test_against_mpmath(bandwidth):
    data, x = [359.9999, 0.0002, 100], [0, 100.0003, 220]
    logs = [
        mp.log(sum(reference.pdf(y, mu, bandwidth, 360) for mu in data) / 3) for y in x
    ]
    assert_allclose(COMPASS.kde(data, bandwidth).logpdf(x), np.array(logs, float), 1e-6)


@pytest.mark.parametrize("bandwidth", [1e-4, 10])
def test_limits_and_bad_angles(bandwidth):
    density = COMPASS.kde([1, 200], bandwidth)
    assert_array_equal(
        density.cdf([-np.inf, 0, 360, np.inf, np.nan]), [0, 0, 1, 1, np.nan]
    )
    assert_array_equal(density.arc_prob(0, [0, 400, np.inf]), [0, 1, np.nan])
    for method in density.pdf, density.logpdf:
        assert np.isnan(method([np.nan, np.inf])).all()
        assert method(np.empty((0, 2))).shape == (0, 2)
        assert type(method(1e300)) is np.float64


@pytest.mark.parametrize("bandwidth", [1e-3, 0.5, 5, 150])
def test_modes(bandwidth):
    rng = np.random.default_rng(2)
    data, weights = (
        np.append(rng.normal(0, 15, 40), 180),
        np.append(rng.random(40), 1e-30),
    )
    found = COMPASS.kde(data, bandwidth, weights=weights).modes()
    assert_allclose(found, COMPASS.mixture(data, bandwidth, weights).modes(), atol=1e-6)


def test_an_even_sample_has_no_mode():
    assert not COMPASS.kde(np.arange(360), 5).modes().size


@pytest.mark.parametrize("bandwidth", [1e-7, 1e-4, 1e-2])
def test_dense_clumps_under_a_narrow_kernel(bandwidth):
    rng = np.random.default_rng(0)
    clumps = rng.choice([0, 77, 180], 3000) + 10 * bandwidth * rng.normal(size=3000)
    assert_contract(
        COMPASS, np.append(clumps, rng.uniform(0, 360, 50)), bandwidth, None, rng
    )


def test_tight_data_need_no_sum_over_neighbours(monkeypatch):
    """That sum would take time in proportion to the square of their number."""
    x = np.random.default_rng(0).uniform(0, 0.01, 20_000)
    monkeypatch.delattr("wrapnorm._kde.density.Leaves")
    assert_allclose(COMPASS.kde(x).logpdf(x).mean(), np.log(100), 0.01)


@pytest.mark.parametrize("bandwidth", [1e-5, 1e-3, 0.1])
@pytest.mark.parametrize("name", ["pdf", "logpdf", "cdf"])
def test_values_do_not_depend_on_other_calls_or_points(bandwidth, name):
    rng = np.random.default_rng(0)
    method = getattr(wrapnorm.kde(rng.normal(1, 0.1, 3000), bandwidth), name)
    x = rng.uniform(0, 2, 30_000)
    before = method(x[:20])
    assert_array_equal(method(x)[:20], before)
    assert_array_equal([method(y) for y in x[:20]], before)
