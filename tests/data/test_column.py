"""Weights, bins, containers and bad data."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import CensoredData, FitError

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference

pytestmark = pytest.mark.usefixtures("either_twin")
COMPASS = wrapnorm_gen(a=0, b=360)
HEADINGS = np.array([350, 355, 5, 20, 40, 100, 200])
COUNTS = np.array([3, 1, 4, 0, 5, 2, 1])
SECTORS = np.arange(0, 360, 45)[:, None] + [-22.5, 22.5]


@pytest.mark.parametrize("options", [{}, {"method": "mm"}, {"fmu": 9}, {"fsigma": 30}])
@pytest.mark.parametrize("factor", [1, 3e307, 1e-310])
def test_counts_equal_repeats(options, factor):
    weighted = COMPASS.fit(HEADINGS, weights=COUNTS * factor, **options)
    assert_allclose(weighted, COMPASS.fit(HEADINGS.repeat(COUNTS), **options), 1e-12)


@pytest.mark.parametrize(
    "data",
    [
        HEADINGS.tolist(),
        HEADINGS.astype("u2"),
        HEADINGS.astype(">f4")[:, None],
        pd.Series(HEADINGS, index=list("gfedcba")),
        pd.Series(HEADINGS, dtype="Int64"),
        np.ma.masked_invalid([np.nan, *HEADINGS, np.inf]),
        CensoredData(HEADINGS),
    ],
    ids=lambda data: type(data).__name__,
)
def test_containers(data):
    assert COMPASS.fit(data) == COMPASS.fit(HEADINGS.astype(float))


def test_masks_apply_to_weights():
    mask = HEADINGS == 100
    expected = COMPASS.fit(HEADINGS[~mask], weights=COUNTS[~mask])
    holes = np.where(mask, np.nan, COUNTS)
    assert COMPASS.fit(np.ma.array(HEADINGS, mask=mask), weights=holes) == expected
    assert COMPASS.fit(HEADINGS, weights=np.ma.masked_invalid(holes)) == expected


@pytest.mark.parametrize(("mu", "sigma"), [(5, 12), (350, 40), (100, 170)])
def test_expected_sector_counts_give_the_true_parameters(mu, sigma):
    counts = [float(reference.arc(*sector, mu, sigma, 360)) for sector in SECTORS]
    found = COMPASS.fit(CensoredData(interval=SECTORS), weights=counts)
    assert_allclose(found[:2], [mu, sigma], rtol=1e-11)


def test_mixed_censoring_agrees_with_mpmath():
    data = CensoredData([5, 340], left=[30, -10], right=[300], interval=[[-10, 10]] * 2)
    arcs = [(0, 30), (0, 350), (300, 360), (-10, 10), (-10, 10)]

    def log_likelihood(mu, sigma):
        terms = [reference.pdf(x, mu, sigma, 360) for x in (5, 340)]
        terms += [reference.arc(*arc, mu, sigma, 360) for arc in arcs]
        return reference.mp.log(reference.mp.fprod(terms))

    mu, sigma, _, _ = COMPASS.fit(data)
    for step in (-1e-9, 1e-9):
        assert log_likelihood(mu + step, sigma) < log_likelihood(mu, sigma)
        assert log_likelihood(mu, sigma + step) < log_likelihood(mu, sigma)


def test_very_short_intervals_are_exact_values():
    data = CensoredData(interval=HEADINGS[:, None] + [-1e-10, 1e-10])
    assert_allclose(COMPASS.fit(data), COMPASS.fit(HEADINGS), rtol=1e-12)


def test_equal_sector_counts_are_uniform():
    assert COMPASS.fit(CensoredData(interval=SECTORS))[1] == np.inf


@pytest.mark.parametrize(
    "data",
    [
        CensoredData(interval=[[-10, 10]] * 3),
        CensoredData(interval=[[340, 360], [0, 20], [0, 20]]),
        CensoredData(interval=[[0, 30], [20, 50]]),
        CensoredData([5, 5], interval=[[-10, 10]]),
        CensoredData(left=[10, 50]),
    ],
)
def test_bins_that_cannot_show_a_spread(data):
    with pytest.raises(FitError, match="no maximum"):
        COMPASS.fit(data)


def test_one_bin_with_a_fixed_sigma():
    assert_allclose(COMPASS.fit(CensoredData(interval=[[10, 50]]), fsigma=1)[0], 30)


@pytest.mark.parametrize(
    ("data", "weights", "message"),
    [
        ([], None, "0 values.*at least one"),
        (np.ma.masked_all(3), None, "0 values"),
        ([1, np.nan, np.inf, 2], None, "2 non-finite.*remove"),
        ([1, 2], [1, -1], "1 of 2 weights are negative"),
        ([1, 2], [1, np.inf], "non-finite"),
        ([1, 2], [0, 0], "all zero"),
        ([1, 2], [1, 2, 3], "shape"),
        ([1, 2], 1, "shape"),
        (CensoredData([1, 2], left=[0]), None, "probability 0"),
        (CensoredData(interval=[[0, 7]]), None, "whole turn"),
    ],
)
def test_bad_data(data, weights, message):
    with pytest.raises(ValueError, match=message):
        wrapnorm.fit(data, weights=weights)


def test_degrees_on_a_circle_of_radians_warn():
    with pytest.warns(
        UserWarning, match=r"degrees.*wrapnorm_gen\(a=0, b=360\)"
    ) as caught:
        found = wrapnorm.fit(HEADINGS)
    assert caught[0].filename == __file__
    # Warnings are errors in this suite, so these two show that there is none.
    assert_allclose(found, wrapnorm.fit(HEADINGS % reference.TURN))
    assert_allclose(found, wrapnorm.fit(HEADINGS + 10 * reference.TURN))
