"""Bandwidths are judged by rows that they have not seen."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm, wrapnorm_gen

from ..simulations.dependent import series
from ..simulations.held_out import CYLINDER, DATA, POSITIVE, TORSIONS, best_fixed

RESIDUES = pd.read_csv(DATA / "tryptophan.csv").to_numpy()
NORMAL = np.random.default_rng(0).normal(0, 30, (3000, 2))
UNLIKE = wrapnorm.mixture([1, 4], [0.02, 0.8])


@pytest.mark.parametrize(("axes", "slack"), [(2, 0.15), (4, 0.3)])
def test_torsions_that_were_not_seen(axes, slack):
    train, test = RESIDUES[::2, :axes], RESIDUES[1::2, :axes]
    auto, cv, adaptive = (TORSIONS.kde(train, x) for x in ("auto", "cv", "adaptive"))
    best = best_fixed(TORSIONS, train, test, auto)
    assert min(auto.logpdf(test).mean(), cv.logpdf(test).mean()) > best - slack
    assert adaptive.logpdf(test).mean() > best


def test_a_slow_series():
    x = 30 * series(np.random.default_rng(0), 0.999, (10_000, 2))
    with pytest.warns(UserWarning, match="time_series=True.*groups="):
        unaware = TORSIONS.kde(x)
    assert_array_equal(unaware.bandwidth, TORSIONS.kde(x, time_series=False).bandwidth)
    with pytest.warns(UserWarning, match="under 5 independent stretches"):
        aware = TORSIONS.kde(x, time_series=True)
    best = best_fixed(TORSIONS, x, NORMAL, aware)
    assert aware.logpdf(NORMAL).mean() > best - 0.15 > unaware.logpdf(NORMAL).mean() + 1


def test_whole_groups_are_held_out():
    rng, groups = np.random.default_rng(0), np.arange(1500) % 30
    x = rng.normal(0, 30, (30, 2))[groups] + rng.normal(0, 3, (1500, 2))
    assert (
        TORSIONS.kde(x, groups=groups).bandwidth.min()
        > 10
        > 4
        > TORSIONS.kde(x).bandwidth.max()
    )
    signed = wrapnorm_gen(a=-180, b=180)
    assert signed.kde(x[:, 0], "cv", groups=groups).bandwidth > 5
    assert signed.kde(x[:, 0], groups=groups).bandwidth == signed.kde(x[:, 0]).bandwidth


@pytest.mark.parametrize("rule", ["auto", "cv", "adaptive"])
def test_copies_stay_together_and_the_order_does_not_matter(rule):
    x = NORMAL[:500]
    expected = TORSIONS.kde(x, rule).bandwidth
    assert_allclose(TORSIONS.kde(x[::-1], rule).bandwidth, expected, 1e-9)
    copied = np.random.default_rng(0).permutation(x.repeat(3, axis=0))
    assert_allclose(TORSIONS.kde(copied, rule).bandwidth, expected, 0.15)


def test_ties_from_rounding_are_no_copies():
    rounded = (NORMAL / 15).round() * 15
    assert_allclose(TORSIONS.kde(rounded, "cv").bandwidth, 0.7 * 15)


@pytest.mark.filterwarnings("ignore:.*(one direction|left out)")
@pytest.mark.parametrize("dist", [CYLINDER, POSITIVE])
@pytest.mark.parametrize("rule", ["auto", "cv", "adaptive"])
def test_one_wild_row_sets_no_bandwidth(dist, rule):
    wind = pd.read_csv(DATA / "newark_wind.csv").dropna()[["direction", "knots"]]
    few = np.abs(NORMAL[:150]) + np.array([0, 50])
    for rows in wind.to_numpy(), np.vstack([few, [9, 1e5]]):
        found, expected = (
            dist.kde(x, rule, time_series=False).bandwidth
            for x in (rows, rows[rows[:, 1] < 900])
        )
        assert_allclose(found, expected, 0.3)


def test_adaptive_on_one_axis_follows_unlike_peaks():
    train, test = UNLIKE.rvs((2, 2000), 0)
    found = wrapnorm.kde(train, "adaptive").logpdf(test).mean()
    assert found > UNLIKE.logpdf(test).mean() - 0.08


def test_adaptive_on_one_axis_is_the_mixture_of_its_rows():
    density, x = wrapnorm.kde(UNLIKE.rvs(300, 0), "adaptive"), np.linspace(-1, 7, 300)
    direct = wrapnorm.mixture(density.mu, density.sigma)
    assert density.sigma.max() > 3 * density.sigma.min()
    assert_allclose(density.bandwidth, np.exp(np.log(density.sigma).mean()))
    for twin in density, pickle.loads(pickle.dumps(density)):
        assert_allclose(twin.bandwidth, density.bandwidth)
        for name in "pdf", "logpdf", "cdf", "score", "responsibilities":
            assert_allclose(
                getattr(twin, name)(x), getattr(direct, name)(x), 1e-6, 1e-9
            )
        for name in "modes", "entropy", "circmean":
            assert_allclose(getattr(twin, name)(), getattr(direct, name)(), 1e-8)


@pytest.mark.parametrize("few_rows", [1, 10**6], ids=["grids", "leaves"])
def test_adaptive_on_several_axes_is_the_mixture_of_its_rows(
    either_twin, few_rows, monkeypatch
):
    for name in "FEW_ROWS", "FEW_ROWS_IN_NUMPY":
        monkeypatch.setattr(f"wrapnorm._kde.density_nd.{name}", few_rows)
    density, x = TORSIONS.kde(RESIDUES[:200, :2], "adaptive"), 3 * NORMAL[:100]
    direct = TORSIONS.mixture(density.mu, density.cov)
    assert density.cov[:, 0, 0].max() > 9 * density.cov[:, 0, 0].min()
    for twin in density, pickle.loads(pickle.dumps(density)):
        assert_allclose(twin.bandwidth, density.bandwidth)
        for name in "pdf", "logpdf", "score", "responsibilities":
            assert_allclose(
                getattr(twin, name)(x), getattr(direct, name)(x), 1e-5, 1e-12
            )
        assert_allclose(twin.rvs(5, 0), direct.rvs(5, 0))
        assert_allclose(twin.marginal(1).pdf(x), direct.marginal(1).pdf(x), 1e-9, 1e-14)
