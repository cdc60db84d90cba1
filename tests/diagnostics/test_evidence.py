"""The default bandwidth on data as people record them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

from ..simulations import recordings as study

COMPASS, CLOCK = wrapnorm_gen(a=0, b=360), wrapnorm_gen(a=0, b=24)
# In 300 rows these hold too few clumps to tell them surely from narrow peaks.
AMBIGUOUS = "bursts moved by 2e-3 radians", "a Metropolis chain rounded to 1°"


def peaks(density, least=0.1):
    heights = density(density.modes())
    return np.count_nonzero(heights > least * heights[0])


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "size"),
    [
        (name, size)
        for name in study.RECORDINGS
        for size in study.RECORDED_SIZES
        if size > 300 or name not in AMBIGUOUS
    ],
)
def test_the_error_is_within_three_times_the_best(name, size):
    trials = 20 if size == 300 else 4
    assert study.error_ratio("one peak", size, trials, study.RECORDINGS[name]) < 3


@pytest.mark.parametrize("method", ["auto", "cv"])
def test_copies_of_every_row_change_nothing(method):
    x = COMPASS.rvs(90, 30, size=300, random_state=0)
    expected = COMPASS.kde(x, method).bandwidth
    assert_allclose(COMPASS.kde(x.repeat(3), method).bandwidth, expected, 1e-6)


def test_clock_times_that_heap():
    rng = np.random.default_rng(0)
    steps = rng.choice([1, 5, 30], (10, 2000)) / 60
    samples = (rng.normal(8, 1.5, steps.shape) / steps).round() * steps
    # As for exact times, noise splits the top now and then.
    assert sum(peaks(CLOCK.kde(x)) == 1 for x in samples) >= 9


@pytest.mark.parametrize("record", [study.clean, study.bootstrap, study.rounded(1)])
@pytest.mark.parametrize("size", [1000, 10_000])
def test_real_structure_survives(record, size):
    rng = np.random.default_rng(0)
    needle = COMPASS.mixture(100.3, [np.degrees(0.01), np.inf], [0.3, 0.7])
    assert COMPASS.kde(record(needle, size, rng)[0])(100.3) > 0.5 * needle(100.3)
    twelve = COMPASS.mixture(np.arange(12) * 30, 3)
    density = COMPASS.kde(record(twelve, size, rng)[0])
    assert (
        density(twelve.mu).min() > 0.5 * twelve(0) > 50 * density(twelve.mu + 15).max()
    )


@pytest.mark.parametrize("hours", [[0, 6, 12, 18], [7, 11, 15.4, 22]])
@pytest.mark.parametrize("sigma", [0.3, 0.6])
def test_sharp_peaks_by_the_hour(hours, sigma):
    density = CLOCK.kde(CLOCK.mixture(hours, sigma).rvs(2000, 0).round())
    assert_allclose(density.bandwidth, 0.7)


def test_two_broad_peaks_in_fifty_points_are_seldom_flat():
    samples = wrapnorm.mixture([0, np.pi], 0.7).rvs((100, 50), 0)
    assert sum(wrapnorm.kde(x).bandwidth > 1 for x in samples) <= 15


@pytest.mark.parametrize("decimals", [0, 1, 12])
@pytest.mark.parametrize("centre", [10, 200])
def test_calms_warn_and_do_not_set_the_bandwidth(decimals, centre):
    wind = COMPASS.rvs(centre, 40, size=3000, random_state=0).round(decimals)
    with pytest.warns(UserWarning, match="values are one direction, 0. "):
        found = COMPASS.kde(np.append(wind, np.zeros(100))).bandwidth
    assert_allclose(found, COMPASS.kde(wind).bandwidth, 0.05)


@pytest.mark.parametrize("name", [n for n in study.RECORDINGS if "calms" not in n])
def test_other_repeats_are_no_spike(name):
    """Warnings are errors in this suite."""
    truth, rng = COMPASS.mixture(*study.SHAPES["one peak"]), np.random.default_rng(1)
    for size in 300, 300, 1000, 3000:
        x, weights = study.RECORDINGS[name](truth, size, rng)
        assert COMPASS.kde(x, weights=weights).bandwidth > 0


@pytest.mark.parametrize(("sigma", "shift"), [(1.5, 0), (3, 7), (5, 0)])
def test_even_peaks_on_a_coarse_grid_are_no_heaps(sigma, shift):
    x = COMPASS.mixture(np.arange(12) * 30 + shift, sigma).rvs(1000, 0)
    assert COMPASS.kde((x / 5).round() * 5).bandwidth < 4


@pytest.mark.parametrize("years", [2, 8])
def test_dates_of_leap_and_other_years_are_no_copies(years):
    year, rng = wrapnorm_gen(a=0, b=365), np.random.default_rng(0)
    days = year.rvs(150, 30, size=50_000, random_state=rng)
    new_years = (49 + rng.integers(years, size=days.size)).astype("M8[Y]")  # from 2019
    found = year.kde(new_years + days.astype(int).astype("m8[D]")).bandwidth
    assert_allclose(found, year.kde(days).bandwidth, 0.3)


FORTY_PEAKS = COMPASS.mixture(np.random.default_rng(0).uniform(0, 360, 40), 0.7)


@pytest.mark.parametrize("seed", range(3))
def test_many_narrow_peaks_are_no_bursts(seed):
    assert COMPASS.kde(FORTY_PEAKS.rvs(300, np.random.default_rng(seed))).bandwidth < 3


def test_ties_that_arithmetic_has_parted_are_still_ties():
    x, _ = study.from_components(COMPASS(40, 30), 30_000, np.random.default_rng(0))
    assert_allclose(COMPASS.kde(x).bandwidth, 7, 1e-4)
