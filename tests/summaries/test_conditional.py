"""A conditional density is the joint one over the marginal, however far out."""

import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm_gen

from .densities import COMPASS, CYLINDER, MAPS, SPEEDS, TORUS

NARROW = {
    "narrow": (TORUS([0, 0], [[100, 90], [90, 100]]), (-180, 180)),
    "far along a line": (CYLINDER([0, 0], [[3600, 100], [100, 4]]), (-40, 40)),
    "with a uniform": (
        TORUS.mixture([[0, 0]] * 2, [np.eye(2), np.diag([np.inf] * 2)]),
        (0, 9),
    ),
}
TABLE = pd.DataFrame(MAPS["cylinder"][0].rvs(200, 0), columns=["direction", "speed"])


@pytest.mark.parametrize("name", MAPS | NARROW)
@pytest.mark.parametrize("axis", [0, 1])
def test_two_axes(name, axis):
    density, ends = (MAPS | NARROW)[name]
    places = np.linspace(-180, 180, 25), np.linspace(*ends, 26)[1:]
    for value in places[axis][::6]:
        x = np.insert(places[1 - axis][:, None], axis, value, axis=1)
        expected = density.logpdf(x) - density.marginal(axis).logpdf(value)
        found = density.conditional({axis: value}).logpdf(places[1 - axis])
        counts = expected > -650
        assert_allclose(found[counts], expected[counts], 1e-9, 1e-6)


@pytest.mark.parametrize("sigma", [15, 100])
def test_five_axes_of_every_kind(sigma):
    dist = multivariate_wrapnorm_gen(
        a=[0, -np.inf, 0, 0, 0], b=[360, np.inf] * 2 + [360]
    )
    sigmas = np.array([sigma, 2, sigma, 0.5, sigma])
    frozen = dist(
        [350, 0, 10, 1, 180], (0.6 + 0.4 * np.eye(5)) * np.outer(sigmas, sigmas)
    )
    x = frozen.rvs(20, 0)
    x[:, [4, 0, 3]] = given = [40, 100, 7]
    expected = frozen.logpdf(x) - frozen.marginal([4, 0, 3]).logpdf(given)
    found = frozen.conditional({-1: 40, 0: 100, 3: 7})
    assert_allclose(found.logpdf(x[:, 1:3]), expected, atol=1e-9)
    assert_allclose(pickle.loads(pickle.dumps(found))(x[:, 1:3]), np.exp(expected))


def test_names_units_and_kinds():
    density = CYLINDER.kde(TABLE)
    west = density.conditional({"direction": 1.5 * np.pi * u.rad})
    assert_allclose(west.mean(), density.conditional({0: 270}).mean())
    assert type(density.conditional({"speed": 3})) is type(COMPASS.kde([1, 2]))
    assert type(TORUS([0, 0]).conditional({0: 3})) is type(COMPASS.mixture(0, 1))
    assert density.conditional({})([1, 2]) == density([1, 2])
    assert pickle.loads(pickle.dumps(west)).cdf(1) == west.cdf(1)
    low, high = west.confidence_interval(lambda d: d.mean())
    assert low < west.mean() < high


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({2: 0}, "among"),
        ({"gust": 0}, "among"),
        ({0: 0, -2: 0}, "distinct"),
        ({0: 0, 1: 3}, "every axis"),
        ({0: np.nan}, "finite"),
        ({0: [1, 2]}, "one finite"),
        ({1: 2}, "above a"),
    ],
)
def test_errors(given, message):
    with pytest.raises(ValueError, match=message):
        SPEEDS.conditional(given)
