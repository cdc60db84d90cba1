"""SciPy's keywords for `fit`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from wrapnorm import wrapnorm

DATA = np.random.default_rng(5).normal(0.2, 1.2, 200)
BEST = wrapnorm.fit(DATA)


@pytest.mark.parametrize("method", ["mm", "MM"])
def test_moments_match_scipys_sample_functions(method):
    expected = stats.circmean(DATA), stats.circstd(DATA), 0, 1
    assert_allclose(wrapnorm.fit(DATA, method=method), expected, rtol=1e-13)
    sigma = wrapnorm.fit(DATA, method=method, fmu=0.5)[1]
    assert_allclose(np.exp(-(sigma**2) / 2), np.cos(DATA - 0.5).mean(), rtol=1e-13)


@pytest.mark.parametrize(
    ("which", "names"),
    [(0, ["f0", "fmu", "fix_mu"]), (1, ["f1", "fsigma", "fix_sigma"])],
)
def test_spellings_of_a_fixed_parameter(which, names):
    for name in names:
        found = wrapnorm.fit(DATA, **{name: 0.9})
        assert found[which] == 0.9
        assert abs(wrapnorm.logpdf_grad(DATA, *found)[1 - which].mean()) < 1e-13


def test_a_fixed_mu_is_reduced():
    assert wrapnorm.fit(DATA, fmu=-1)[0] == 2 * np.pi - 1


def test_floc_and_fscale():
    found = wrapnorm.fit(np.degrees(DATA) - 180, floc=-180, fscale=180 / np.pi)
    assert_allclose(found, [*BEST[:2], -180, 180 / np.pi], rtol=1e-12)


@pytest.mark.parametrize(
    "guesses", [(0,), (2 * np.pi, 0), (np.pi, np.inf), (None, None)]
)
def test_guesses_do_not_matter(guesses):
    assert wrapnorm.fit(DATA, *guesses, loc=3, scale=2) == BEST


@pytest.mark.parametrize("optimizer", ["powell", "fmin", "fmin_bfgs", optimize.fmin])
@pytest.mark.parametrize("fixed", [{}, {"f0": 1}, {"f1": 1}])
def test_optimizers(optimizer, fixed):
    found = wrapnorm.fit(DATA, optimizer=optimizer, **fixed)
    assert_allclose(found, wrapnorm.fit(DATA, **fixed), rtol=1e-11)


def test_an_optimizer_starts_from_the_guesses():
    starts = []

    def optimizer(func, x0, args, disp):
        starts.append(list(x0))
        return optimize.fmin(func, x0, args, disp=disp)

    assert_allclose(wrapnorm.fit(DATA, 1, 2, optimizer=optimizer), BEST, rtol=1e-11)
    assert starts == [[1, 2]]


@pytest.mark.parametrize("answer", [[np.nan, 1], [0, -1], [3, 0.1], [0, 99]])
def test_an_optimizer_that_fails(answer):
    with pytest.raises(stats.FitError, match="did not converge"):
        wrapnorm.fit(DATA, optimizer=lambda *args, **kwds: answer)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"f0": 1, "fmu": 1}, ValueError, "multiple keyword"),
        ({"f0": 1, "f1": 1}, ValueError, "All parameters fixed"),
        ({"fsigma": 0}, ValueError, "fsigma must"),
        ({"fmu": np.nan}, ValueError, "fmu must"),
        ({"fscale": -1}, ValueError, "fscale must"),
        ({"floc": [1, 2]}, ValueError, "floc must"),
        ({"method": "map"}, ValueError, "not available"),
        ({"optimizer": "best"}, ValueError, "not a valid optimizer"),
        ({"f2": 1}, TypeError, "Unknown arguments"),
        ({"weights": DATA * 1j}, TypeError, "real numbers"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        wrapnorm.fit(DATA, **options)


def test_bad_calls():
    with pytest.raises(TypeError, match="Too many"):
        wrapnorm.fit(DATA, 1, 2, 3)
    with pytest.raises(ValueError, match="MLE"):
        wrapnorm.fit(stats.CensoredData(DATA, left=[1]), method="mm")
