"""The three calls and their result, as users see them."""

import copy
import pickle
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
DATA = np.array([350.0, 356, 4, 18, 170, 177, 193])
RESULTS = {
    "mixture": COMPASS.mixture([350, 0], [10, np.inf], [3, 1]),
    "kde": COMPASS.kde(DATA, 15),
    "fit": COMPASS.fit_mixture(DATA, 2),
}
every_result = pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
estimators = pytest.mark.parametrize(
    "estimate",
    [
        lambda d, x, **kwds: d.kde(x, **kwds),
        lambda d, x, **kwds: d.fit_mixture(x, 2, **kwds),
    ],
    ids=["kde", "fit_mixture"],
)


def assert_same(one, other):
    assert type(one) is type(other) and repr(one) == repr(other)
    for name in "mu", "sigma", "weights", "bandwidth", "log_likelihood", "bic":
        assert_array_equal(getattr(one, name), getattr(other, name))
    assert_allclose(one.cdf(DATA), other.cdf(DATA), 1e-13)


@every_result
def test_shapes_units_and_masks(result):
    assert isinstance(result, type(RESULTS["mixture"]))
    assert result.mu.shape == result.sigma.shape == result.weights.shape
    x = np.ma.masked_equal([[0, 10, 20], [30, 40, 999]], 999)
    for method in result, result.logpdf, result.cdf, lambda x: result.arc_prob(5, x):
        assert_array_equal(method(x).mask, x.mask)
        assert_allclose(method(np.pi * u.rad), method(180))
    shares = result.responsibilities(x)
    assert shares.shape == (2, 3, result.mu.size) and shares.mask[1, 2].all()
    assert_allclose(shares.sum(axis=-1).compressed(), 1)


def test_nothing_is_shared_with_the_input():
    data, dist = DATA.copy(), wrapnorm_gen(a=0, b=360)
    results = dist.kde(data, 15), dist.mixture(data, 15)
    assert_array_equal(data, DATA)
    data[:], dist.b = 0, 1
    for result in results:
        assert_array_equal(result.mu, DATA)
        assert_allclose(result(DATA), RESULTS["kde"](DATA))
        with pytest.raises(ValueError, match="read-only"):
            result.mu[0] = 1


def test_repr():
    turn = "wrapnorm_gen(a=0.0, b=360.0)"
    assert (
        repr(RESULTS["mixture"])
        == f"{turn}.mixture(mu=[350, 0], sigma=[10, inf], weights=[0.75, 0.25])"
    )
    assert repr(RESULTS["kde"]) == f"{turn}.kde(<7 angles>, bandwidth=15)"


@every_result
def test_pickles(result):
    stored = pickle.dumps(result, protocol=0)
    assert b"wrapnorm._" not in stored and b"scipy" not in stored
    for twin in pickle.loads(stored), copy.deepcopy(result):
        assert_same(twin, result)
    assert_array_equal(pickle.loads(stored).rvs(3), result.rvs(3))
    with pytest.raises(ValueError, match="later wrapnorm"):
        copy.copy(result).__setstate__({"format": 2})


def test_stored_mixtures_open():
    """The file holds RESULTS, made with seed=7. Never write it again."""
    path = Path(__file__).parents[2] / "released/mixtures-format1.pickle"
    stored = pickle.loads(path.read_bytes())
    assert_same(stored["mixture"], RESULTS["mixture"])
    assert_same(stored["kde"], RESULTS["kde"])
    assert_allclose(stored["fit"].sigma, [np.std([-10, -4, 4, 18]), DATA[4:].std()])
    assert_allclose(stored["fit"].log_likelihood, stored["fit"].logpdf(DATA).sum())
    assert stored["kde"].rvs() == RESULTS["kde"].rvs(random_state=7)


@estimators
def test_data_as_recorded(estimate):
    expected = estimate(COMPASS, DATA).pdf(DATA)
    masked = np.ma.masked_equal([*DATA, 999], 999)
    assert_allclose(estimate(COMPASS, masked).pdf(DATA), expected)
    assert_allclose(estimate(COMPASS, np.radians(DATA) * u.rad).pdf(DATA), expected)
    times = pd.to_timedelta([*DATA / 15, None], unit="h")
    clock = estimate(wrapnorm_gen(a=0, b=24), times, nan_policy="omit")
    assert_allclose(clock.pdf(DATA / 15), 15 * expected, 1e-6)
    with pytest.warns(UserWarning, match="999") as caught:
        estimate(COMPASS, masked.data)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(TypeError, match="resolution"):
        estimate(COMPASS, stats.CensoredData(DATA))


@estimators
def test_nan_propagates(estimate):
    result = pickle.loads(
        pickle.dumps(estimate(COMPASS, [*DATA, np.nan], nan_policy="propagate"))
    )
    assert np.isnan([result.pdf(0), result.cdf(360), *result.mu, *result.sigma]).all()
    with pytest.raises(ValueError, match="Domain error"):
        result.rvs()


@estimators
@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([], {}, "0 values"),
        ([1, np.nan], {}, "non-finite"),
        ([1, 2], {"weights": [1, -1]}, "negative"),
        ([1, 2], {"weights": [0, 0]}, "all zero"),
        ([5, 5, 365], {}, "same direction.*give one as a number|Ask for fewer"),
    ],
)
def test_bad_data(estimate, data, options, message):
    with pytest.raises(ValueError, match=message):
        estimate(COMPASS, data, **options)


@pytest.mark.parametrize(
    ("name", "args", "options", "message"),
    [
        *(
            ("kde", [DATA, bad], {}, "bandwidth must")
            for bad in (0, -1, np.nan, "scott", [1, 2], None)
        ),
        *(
            ("fit_mixture", [DATA, bad], {}, "from 1 to 32")
            for bad in (0, 33, 1.5, "2", range(10**12))
        ),
        ("fit_mixture", [DATA, []], {}, "at least one"),
        ("fit_mixture", [DATA, 5], {}, "cannot carry 5.*Ask for fewer"),
        ("fit_mixture", [DATA, 2], {"fmu": [0]}, "for each component"),
        ("fit_mixture", [DATA, 1], {"fmu": [np.nan]}, "finite or None"),
        ("mixture", [[], 1], {}, "at least one"),
        ("mixture", [[1, 2], [1, 2, 3]], {}, "as many"),
        ("mixture", [0, [1, 0]], {}, "sigma above 0"),
        ("mixture", [[1, 2], 1, [1]], {}, "1 weights for 2"),
        ("mixture", [[1, 2], 1, [1, -1]], {}, "negative"),
    ],
)
def test_bad_arguments(name, args, options, message):
    with pytest.raises(ValueError, match=message):
        getattr(COMPASS, name)(*args, **options)
