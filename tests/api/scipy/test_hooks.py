"""Subclasses, and attributes set later, behave as SciPy documents."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

from ... import reference

OF_ONE_VALUE = ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"]


def subclass(**hooks):
    return type("custom", (wrapnorm_gen,), hooks)()


class Contaminated(wrapnorm_gen):
    def _pdf(self, x, mu, sigma):
        return 0.5 * super()._pdf(x, mu, sigma) + 0.25 / np.pi


def test_a_density_that_builds_on_ours():
    dist = Contaminated()
    expected = 0.5 * float(reference.pdf(1, 1, 0.1)) + 0.25 / np.pi
    assert round(expected, 3) == 2.074
    assert_allclose([dist.pdf(1, 1, 0.1), dist(1, 0.1).pdf(1)], expected, rtol=1e-15)
    assert_allclose(dist.expect(np.cos, (0, 1)), 0.5 * np.exp(-0.5))


@pytest.mark.parametrize("name", [*OF_ONE_VALUE, "entropy"])
@pytest.mark.parametrize("where", [{}, {"loc": 0.1, "scale": 2}])
def test_each_hook_reaches_its_method_as_in_scipy(name, where):
    def with_value(self, x, mu, sigma):
        assert (sigma > 0).all()
        return getattr(wrapnorm_gen, f"_{name}")(self, x, mu, sigma) / 3

    def without(self, mu, sigma):
        return float(mu) + 7

    first = () if name == "entropy" else ([0.2, 0.7, 0.4],)
    dist = subclass(**{f"_{name}": with_value if first else without})
    shapes = [1, 2, 3], [0.5, 2, -1]
    expected = getattr(stats.rv_continuous, name)(dist, *first, *shapes, **where)
    assert not np.isclose(
        expected, getattr(wrapnorm, name)(*first, *shapes, **where)
    ).any()
    assert_allclose(getattr(dist, name)(*first, *shapes, **where), expected)
    assert_allclose(getattr(dist(*shapes, **where), name)(*first), expected)


@pytest.mark.parametrize("name", OF_ONE_VALUE)
def test_a_method_may_call_its_hook(name):
    def method(self, *args):
        return getattr(self, f"_{name}")(*args)

    found = getattr(subclass(**{name: method}), name)(0.3, 1, 2)
    assert found == getattr(wrapnorm, name)(0.3, 1, 2)


def test_a_hook_set_on_an_instance():
    dist = wrapnorm_gen()
    dist._cdf = lambda x, mu, sigma: x / 10
    assert_array_equal(dist.cdf([-np.inf, 1, np.inf], 0, 1), [0, 0.1, 1])


def test_quantile_hook_reaches_median_and_interval():
    frozen = subclass(_ppf=lambda self, q, mu, sigma: q)(1, 1)
    assert (frozen.median(), frozen.interval(0.5)) == (0.5, (0.25, 0.75))
    assert_array_equal(frozen.ppf([0, 1, 2]), [0, 2 * np.pi, np.nan])


def test_rvs_hook():
    dist = subclass(_rvs=lambda self, mu, sigma, size, random_state: np.full(size, mu))
    assert_array_equal(dist.rvs(2, 1, scale=3, size=2), [6, 6])
    assert dist(2, 1).rvs() == 2


def test_moment_hooks():
    frozen = subclass(_stats=lambda self, mu, sigma: (mu, sigma, 0, 0))(9, 4)
    assert (frozen.mean(), frozen.std(), frozen.moment(2)) == (9, 2, 85)
    point_mass = subclass(_munp=lambda self, n, mu, sigma: mu**n)
    assert point_mass(2, 1, loc=1, scale=3).moment(2) == 49


def test_argcheck_hook():
    dist = subclass(_argcheck=lambda self, mu, sigma: (sigma > 0) & (sigma < 1))
    for name in *OF_ONE_VALUE, "score":
        found = getattr(dist, name)(0.3, 0, [0.5, 2])
        assert_allclose(found, [getattr(wrapnorm, name)(0.3, 0, 0.5), np.nan], 1e-14)
    frozen = dist(0, 2)
    assert np.isnan([frozen.mean(), frozen.entropy(), *frozen.support()]).all()
    assert_allclose(dist.cdf(-np.pi, 0, 0.5), -0.5)  # it still winds
    with pytest.raises(ValueError, match="Domain error"):
        frozen.rvs()


def test_support_hooks():
    signed = subclass(_get_support=lambda self, mu, sigma: (-np.pi, np.pi))(0, 1)
    assert signed.support() == (-np.pi, np.pi)
    assert_allclose(signed.cdf(0), 0.5)
    centred = subclass(_get_support=lambda self, mu, sigma: (mu - 3, mu + 3))
    assert centred.support(5, 1) == (2, 8)
    bounded = subclass(_support_mask=lambda self, x, *_: x >= 0)(0, 1)
    assert_array_equal(bounded.pdf([-1, 1]), [0, wrapnorm.pdf(1, 0, 1)])


def test_fitstart_hook():
    starts = []

    def optimizer(func, x0, args, disp):
        starts.append(list(x0))
        return wrapnorm.fit([1, 2, 3])[:2]

    dist = subclass(_fitstart=lambda self, data: (4, 5, 0, 1))
    dist.fit([1, 2, 3], optimizer=optimizer)
    assert starts == [[4, 5]]


def test_a_further_shape_is_not_taken_for_loc():
    dist = subclass(
        _pdf=lambda self, x, mu, sigma, w: w * wrapnorm.pdf(x, mu, sigma),
        _cdf=lambda self, x, mu, sigma, w: w * wrapnorm.cdf(x, mu, sigma),
        _argcheck=lambda self, mu, sigma, w: w > 0,
    )
    assert dist(1, 1, 0.5).pdf(2) == 0.5 * wrapnorm.pdf(2, 1, 1)


def test_ends_and_badvalue_set_later():
    dist, made = wrapnorm_gen(), wrapnorm_gen(a=10, b=20)
    dist.pdf(0, 0, 1)
    dist.a, dist.b = 10, 20
    for name in OF_ONE_VALUE:
        assert_array_equal(*(getattr(d, name)([0.3, 12], 11, 2) for d in (dist, made)))
    assert dist.rvs(0, 1, random_state=0) == made.rvs(0, 1, random_state=0)
    assert dist.fit([11, 12, 19]) == made.fit([11, 12, 19])
    dist.badvalue = -9
    assert dist.pdf(0, 0, -1) == dist.cdf(0, 0, -1) == dist(0, -1).mean() == -9
    dist.b = 5
    with pytest.raises(ValueError, match="a < b"):
        dist.pdf(0, 0, 1)


def test_a_falsy_function_is_still_integrated():
    assert_allclose(wrapnorm.expect(np.poly1d([3.0]), args=(1, 1)), 3)


def test_make_distribution_gives_nan_for_a_bad_parameter():
    new = stats.make_distribution(wrapnorm)(mu=[1, np.nan, 1], sigma=[1, 1, -1])
    for found in new.sample(2, rng=0), new.mean(), new.icdf(0.3), new.moment(5):
        assert (np.isnan(found) == [False, True, True]).all()


def test_make_distribution_keeps_high_moments_of_a_narrow_peak():
    new = stats.make_distribution(wrapnorm)(mu=3, sigma=1e-8)
    assert_allclose(new.moment(5), 3**5, rtol=1e-13)
