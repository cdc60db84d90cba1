from pathlib import Path

import numpy as np
import pandas as pd
import pycircstat2
import pytest
from numpy.testing import assert_allclose
from scipy import special

from wrapnorm import wrapnorm, wrapnorm_gen

from ..simulations import recordings as study

COMPASS = wrapnorm_gen(a=0, b=360)
WIND = pycircstat2.load_data("wind", "pewsey").to_numpy().ravel()
SAMPLE = COMPASS.mixture([20, 200], [25, 40]).rvs(400, random_state=0)
both_methods = pytest.mark.parametrize("method", ["auto", "cv"])


def test_against_r(either_twin):
    """The figures are from R's package circular."""
    assert_allclose(wrapnorm.kde(WIND, 0.3).pdf(1), 0.17419271, atol=5e-9)
    assert_allclose(wrapnorm.kde(WIND, "cv").bandwidth, 0.135566, atol=5e-7)


@pytest.mark.long
@pytest.mark.parametrize("size", study.SIZES)
@pytest.mark.parametrize("shape", study.SHAPES)
def test_the_default_is_near_the_best_fixed_bandwidth(shape, size):
    assert study.error_ratio(shape, size, trials=30) <= 1.5


@pytest.mark.parametrize("weighted", [False, True])
def test_cv_is_the_highest_left_out_likelihood(weighted):
    rng = np.random.default_rng(0)
    data = np.append(rng.normal(0, 1, 150), [100, 100])
    data[0] = 12  # far from the others, so that its own kernel is nearly all there is
    weights = rng.uniform(0.5, 1.5, data.size) if weighted else np.ones(data.size)
    weights[-2:] = 1

    def likelihood(sigma):
        logs = COMPASS.logpdf(data[:, None], data, sigma) + np.log(weights)
        np.fill_diagonal(logs, -np.inf)
        return weights @ special.logsumexp(logs, axis=1)

    found = COMPASS.kde(data, "cv", weights=weights).bandwidth
    others = [*np.geomspace(0.01, 200, 40), found * 0.9999, found * 1.0001]
    assert likelihood(found) > max(map(likelihood, others))


@both_methods
def test_turning_or_rescaling_the_data_does_the_same_to_the_density(method):
    density, x = COMPASS.kde(SAMPLE, method), np.arange(0, 360, 7)
    assert_allclose(
        COMPASS.kde(SAMPLE + 123.456, method)(x + 123.456),
        density(x),
        1e-5 if method == "cv" else 1e-10,
    )
    assert_allclose(
        wrapnorm.kde(np.radians(SAMPLE), method).bandwidth,
        np.radians(density.bandwidth),
        1e-6,
    )


@both_methods
@pytest.mark.parametrize("spread", [1e-12, 1e-4, 0.05])
def test_tight_data_get_the_bandwidth_of_a_line(method, spread):
    z = np.random.default_rng(1).normal(size=300)
    expected = COMPASS.kde(z, method).bandwidth * spread
    assert_allclose(COMPASS.kde(z * spread, method).bandwidth, expected, 1e-4)


def test_narrow_peaks_far_apart():
    data = COMPASS.mixture([0, 180], 0.02).rvs(2000, random_state=0)
    assert 0.003 < COMPASS.kde(data).bandwidth < 0.008  # the best is 0.0053


@both_methods
@pytest.mark.parametrize("seed", range(5))
def test_uniform_data_are_nearly_flat(method, seed):
    density = COMPASS.kde(np.random.default_rng(seed).uniform(0, 360, 3000), method)
    assert_allclose(density(np.arange(360)), 1 / 360, 0.15)


def uneven(x):
    allowed = np.array([0, 45, 50, 90, 135, 140, 180, 225, 230, 270, 315, 320, 360])
    return allowed[np.abs(x[:, None] - allowed).argmin(axis=1)]


def heaped(x):
    return np.where(np.arange(x.size) % 4, np.round(x, -1), np.round(x))


@both_methods
@pytest.mark.parametrize("size", [200, 50_000])
@pytest.mark.parametrize("unit", ["degrees", "radians", "float32 radians"])
@pytest.mark.parametrize(
    ("rounding", "step"),
    [
        *((lambda x, s=s: np.round(x / s) * s, s) for s in (10, 22.5, 45)),
        (uneven, 40),
        (heaped, 10),
    ],
)
def test_rounded_data_give_no_comb(method, size, unit, rounding, step):
    data = rounding(COMPASS.rvs(20, 50, size=size, random_state=1))
    if unit == "degrees":
        density, degree = COMPASS.kde(data, method), 1
    else:
        data = np.radians(data).astype("f4" if "32" in unit else "f8")
        density, degree = wrapnorm.kde(data, method), np.pi / 180
    assert 0.699 * step < density.bandwidth / degree < 33
    assert np.count_nonzero(density(density.modes()) * degree > 1e-3) == 1


@both_methods
def test_fine_rounding_changes_little(method):
    exact, rounded = (
        COMPASS.kde(x, method).bandwidth for x in (SAMPLE, SAMPLE.round())
    )
    assert_allclose(rounded, exact, 0.03)


@both_methods
def test_weights_and_resolution(method):
    values, counts = np.unique(SAMPLE.round(-1), return_counts=True)
    repeated = COMPASS.kde(values.repeat(counts), method).bandwidth
    assert_allclose(
        COMPASS.kde(values, method, weights=counts).bandwidth, repeated, 1e-6
    )
    equal = COMPASS.kde(SAMPLE, method, weights=np.full(400, 0.37)).bandwidth
    assert_allclose(equal, COMPASS.kde(SAMPLE, method).bandwidth, 1e-6)
    assert_allclose(COMPASS.kde(SAMPLE, method, resolution=60).bandwidth, 42)


@both_methods
@pytest.mark.parametrize(
    "data", [[10, 12], [10, 12, 15], [0, 0, 10, 10, 180, 180, 190, 190]]
)
def test_tiny_samples(method, data):
    assert 1 < COMPASS.kde(data, method).bandwidth < 20


def test_calms_that_shrink_the_bandwidth_are_named():
    wind = COMPASS.rvs(200, 40, size=2000, random_state=0).round(1)
    wind[:300] = 0
    with pytest.warns(UserWarning, match="300 of 2000 values are one direction"):
        COMPASS.kde(wind)
    assert COMPASS.kde(np.ma.masked_values(wind, 0)).bandwidth > 5


def test_chance_ties_are_no_copies():
    """Fisher's turtles are in whole degrees. The figure is from R's circular."""
    turtles = pycircstat2.load_data("B3", "fisher").to_numpy().ravel()
    assert_allclose(np.radians(COMPASS.kde(turtles, "cv").bandwidth), 0.3526, atol=1e-4)


def test_five_even_peaks_are_seldom_flat():
    rng = np.random.default_rng(0)
    samples = rng.vonmises(rng.integers(5, size=(60, 100)) * 2 * np.pi / 5, 18)
    assert sum(wrapnorm.kde(x).bandwidth > 0.5 for x in samples) <= 5


def test_calms_beside_a_real_peak_are_named():
    wind = pd.read_csv(Path(__file__).parents[2] / "examples/data/newark_wind.csv")
    with pytest.warns(UserWarning, match="one direction, 0"):
        COMPASS.kde(wind.direction.dropna())
