import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from wrapnorm import wrapnorm, wrapnorm_gen

from .. import reference

COMPASS = wrapnorm_gen(a=0, b=360)
DIFFUSE = [341, 352, 300, 3, 77, 12, 120, 31, 290, 40, 55, 190]


@pytest.mark.parametrize("n", [2, 5, 300])
@pytest.mark.parametrize("confidence", [0.5, 0.95])
@pytest.mark.parametrize("spread", [1e-9, 1])
def test_narrow_data_get_students_interval(n, confidence, spread, either_twin):
    data = np.random.default_rng(n).normal(0, spread, n)
    signed = wrapnorm_gen(a=-180, b=180)
    mu_ends, sigma_ends = signed.fit_interval(data, confidence)
    assert_allclose(
        mu_ends, stats.ttest_1samp(data, 0).confidence_interval(confidence), 1e-9
    )
    # For a normal, twice the drop per observation is r - 1 - log r.
    ratio = data.var() / np.square(sigma_ends)
    cut = np.log1p(stats.f.ppf(confidence, 1, n - 1) / (n - 1))
    assert_allclose(ratio - 1 - np.log(ratio), cut, 1e-8)
    assert ratio[0] > 1 > ratio[1]


@pytest.mark.parametrize("resolution", [None, 20])
def test_each_end_lies_on_the_cut_of_the_profile(resolution):
    def cost(mu, sigma):
        if resolution:
            terms = [reference.arc(x - 10, x + 10, mu, sigma, 360) for x in DIFFUSE]
        else:
            terms = [reference.pdf(x, mu, sigma, 360) for x in DIFFUSE]
        return -float(mp.log(mp.fprod(terms)))

    def least(function, *bounds):
        return optimize.minimize_scalar(function, bounds=bounds).fun

    mu_ends, sigma_ends = COMPASS.fit_interval(DIFFUSE, 0.8, resolution=resolution)
    profile = [least(lambda s, m=m: cost(m, s), 20, 200) for m in mu_ends]
    profile += [least(lambda m, s=s: cost(m, s), -60, 90) for s in sigma_ends]
    best = cost(*COMPASS.fit(DIFFUSE, resolution=resolution)[:2])
    cut = 12 * np.log1p(stats.f.ppf(0.8, 1, 11) / 11)
    assert_allclose(2 * (np.array(profile) - best), cut, 1e-8)


@pytest.mark.long
@pytest.mark.parametrize(("n", "sigma"), [(5, 0.5), (10, 1.5), (30, 1)])
def test_coverage(n, sigma):
    """600 trials have a standard error of 0.009."""
    samples = np.random.default_rng(0).normal(0, sigma, (600, n))
    ends = np.array([wrapnorm.fit_interval(x, time_series=False) for x in samples])
    covers_mu = -ends[:, 0, 0] % (2 * np.pi) <= ends[:, 0, 1] - ends[:, 0, 0]
    covers_sigma = (ends[:, 1, 0] <= sigma) & (sigma <= ends[:, 1, 1])
    assert_allclose([covers_mu.mean(), covers_sigma.mean()], 0.95, atol=0.03)


@pytest.mark.parametrize("data", [[0, 90, 180, 270], [10, 100, 150]])
def test_data_that_rule_out_no_direction(data):
    mu, sigma, _, _ = COMPASS.fit(data)
    mu_ends, (low, high) = COMPASS.fit_interval(data)
    assert_allclose(mu_ends, [mu - 180, mu + 180])
    assert 0 < low < sigma <= high == np.inf


def test_weights_count_as_repeats():
    counts = np.arange(12) % 3
    expected = COMPASS.fit_interval(np.repeat(DIFFUSE, counts))
    assert_allclose(COMPASS.fit_interval(DIFFUSE, weights=counts), expected, 1e-9)


def test_the_ends_of_confidence():
    mu, sigma, _, _ = COMPASS.fit(DIFFUSE)
    assert_allclose(COMPASS.fit_interval(DIFFUSE, 0), [[mu, mu], [sigma, sigma]])
    assert_allclose(
        COMPASS.fit_interval(DIFFUSE, 1), [[mu - 180, mu + 180], [0, np.inf]]
    )


@pytest.mark.parametrize(
    ("args", "options", "error", "message"),
    [
        ([[1, 2], 95], {}, ValueError, "between 0 and 1"),
        ([[1, 2], np.nan], {}, ValueError, "one number"),
        (
            [[1, 2]],
            {"weights": [0.5, 0.5], "weight_kind": "counts"},
            ValueError,
            "size above 1",
        ),
        ([[1, 1]], {}, stats.FitError, "same direction"),
    ],
)
def test_bad_input(args, options, error, message):
    with pytest.raises(error, match=message):
        COMPASS.fit_interval(*args, **options)
