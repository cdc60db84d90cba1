"""Arguments and units: what every method must do alike."""

import inspect
import tracemalloc
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

import wrapnorm as module
from wrapnorm import wrapnorm, wrapnorm_gen

from ...methods import LEADING, OF_ANGLE

pytestmark = pytest.mark.usefixtures("either_twin")

GENERIC = [name for name in LEADING if hasattr(stats.rv_continuous, name)]
every_method = pytest.mark.parametrize("name", LEADING)


def call(name, *parameters, **options):
    return np.asarray(getattr(wrapnorm, name)(*LEADING[name], *parameters, **options))


@every_method
def test_broadcasting_matches_scalar_calls(name):
    mu, sigma = np.array([[0.5], [-4]]), np.array([0.05, 1, 3, np.inf])
    loc, scale = np.array([0, 0.3, 0, -1]), np.array([[1], [1.5]])
    found = call(name, mu, sigma, loc, scale)
    for i, j in np.ndindex(2, 4):
        one = call(name, mu[i, 0], sigma[j], loc[j], scale[i, 0])
        assert_allclose(found[..., i, j], one, rtol=1e-13, atol=1e-300)


@every_method
def test_each_parameter_broadcasts_alone(name):
    base = [1.0, 0.7, 0.0, 1.0]
    for i, value in enumerate(base):
        found = call(name, *base[:i], np.full(3, value), *base[i + 1 :])
        assert_allclose(found, np.stack([call(name, *base)] * 3, axis=-1), rtol=1e-14)


@every_method
def test_a_bad_parameter_is_nan_in_its_element_alone(name):
    mu = [1, 1, 1, 1, np.nan, np.inf, 1, 1, 1]
    sigma = [1, 0, -1, np.nan, 1, 3, 1, 1, 1]
    loc, scale = [0] * 8 + [np.nan], [1] * 6 + [0, -1, 1]
    for found in call(name, mu, sigma, loc, scale), call(name, mu[:6], sigma[:6]):
        assert np.isnan(found[..., 1:]).all()
        assert_allclose(found[..., 0], call(name, 1, 1), rtol=1e-14)
    for bad in zip(mu[1:6], sigma[1:6], strict=True):
        assert np.isnan(call(name, *bad)).all()


@pytest.mark.parametrize("name", OF_ANGLE)
@pytest.mark.parametrize("sigma", [1e-300, 0.1, 1, 3, np.inf, [0.1, 3, 1, 1]])
def test_a_bad_angle_is_nan_in_its_element_alone(name, sigma):
    found = np.isnan(getattr(wrapnorm, name)([1, np.nan, np.inf, -np.inf], 1, sigma))
    has_limits = name.endswith(("cdf", "sf"))
    assert (found == [False, True, not has_limits, not has_limits]).all()


@every_method
def test_scalars_empties_and_complex(name):
    result = getattr(wrapnorm, name)(*LEADING[name], 1, 1)
    for value in result if isinstance(result, tuple) else [result]:
        assert type(value) is (np.complex128 if name == "trig_moment" else np.float64)
    assert call(name, np.empty((0, 1)), [1, 2]).shape[-2:] == (0, 2)
    for args in [
        (1j, 1),
        (1, np.ones(2, "c8")),
        (1, 1, 0j),
        (1, 1, 0, 1 + 0j),
        ("1", 1),
    ]:
        with pytest.raises(TypeError, match="real numbers"):
            call(name, *args)


@pytest.mark.parametrize("name", OF_ANGLE)
@pytest.mark.parametrize(
    "dtype", ["?", "u1", "i1", "u8", ">i4", "f2", "f4", ">f8", "g", "O"]
)
def test_dtypes_and_strides(name, dtype):
    method, values = getattr(wrapnorm, name), np.arange(1, 601).reshape(20, 30) % 7
    x, mu = values.astype(dtype)[::-2, ::3].T, np.array(5).astype(dtype)
    x.flags.writeable = False
    found = np.asarray(method(x, mu, np.ones(1, dtype)))
    assert found.dtype == np.float64
    assert_array_equal(found, method(np.ascontiguousarray(x, float), float(mu), 1.0))


def test_unaligned_input():
    x = np.zeros(801, "u1")[1:].view(float)
    x[:] = np.arange(100)
    assert_array_equal(wrapnorm.pdf(x, 1, 1), wrapnorm.pdf(x.copy(), 1, 1))


@every_method
def test_inputs_are_not_modified(name):
    args = [np.array([value, value], float) for value in (*LEADING[name], -9, 0.5)]
    args[0] = 5 if name == "moment" else args[0]
    copies = [np.copy(arg) for arg in args]
    getattr(wrapnorm, name)(*args)
    for arg, copy in zip(args, copies, strict=True):
        assert_array_equal(arg, copy)


@pytest.mark.parametrize("name", GENERIC)
def test_scipys_own_argument_handling_agrees(name, monkeypatch):
    """SciPy's public methods reach ours through the hooks, with no solver."""
    monkeypatch.delattr(integrate, "quad")
    monkeypatch.delattr(optimize, "brentq")
    args = (*LEADING[name], [0.5, 4, 1], [0.3, 2.5, -1])
    generic = getattr(stats.rv_continuous, name)
    expected = generic(wrapnorm, *args, loc=-1, scale=np.full(3, 2))
    assert_allclose(getattr(wrapnorm, name)(*args, loc=-1, scale=2), expected, 1e-13)


def test_loc_and_scale_of_the_added_methods():
    plain, moved = wrapnorm(1, 0.8), wrapnorm(1, 0.8, loc=10, scale=4)
    assert moved.score(18) == plain.score(2) / 4
    assert moved.logpdf_grad(18) == plain.logpdf_grad(2)
    assert moved.fisher_info() == plain.fisher_info()
    assert moved.arc_prob(22, 18) == plain.arc_prob(3, 2)
    assert_allclose(moved.circinterval(0.9), 10 + 4 * np.array(plain.circinterval(0.9)))


@every_method
def test_frozen_and_module_offer_the_method(name):
    expected = call(name, 1, 0.5, scale=2)
    assert_array_equal(
        getattr(wrapnorm(1, sigma=0.5, scale=2), name)(*LEADING[name]), expected
    )
    assert_array_equal(getattr(module, name)(*LEADING[name], 1, 0.5, 0, 2), expected)


def test_public_names():
    methods = {
        n for n, _ in inspect.getmembers(wrapnorm, inspect.ismethod) if n[0] != "_"
    }
    public = {name for name in vars(module) if name[0] != "_"}
    public -= {"torch", "jax", "numpyro"}  # there once something has imported them
    public -= {"distribution"}  # to read; `wrapnorm_gen` is its only name
    assert (
        public
        == set(module.__all__)
        == methods
        | {"backend", "results", "series", "wrapnorm", "wrapnorm_gen"}
        | {"multivariate_wrapnorm", "multivariate_wrapnorm_gen"}
    )


@pytest.mark.parametrize(
    ("a", "b"), [(1, 1), (2, 1), (0, np.inf), (np.nan, 1), (-1e308, 1e308), (0, 1e-320)]
)
def test_bad_circles(a, b):
    with pytest.raises(ValueError, match=r"a and b|turn"):
        wrapnorm_gen(a=a, b=b)


def test_badvalue():
    dist = wrapnorm_gen(badvalue=-99)
    assert dist.pdf(0, 0, -1) == dist.ppf(2, 0, 1) == dist(0, -1).mean() == -99


def memory_beyond_the_result(call, dtype="f8"):
    """An unblocked temporary of this many doubles would pass 32 MiB alone."""
    x = np.random.default_rng(9).random(2**22 + 2**19, dtype)
    tracemalloc.start()
    try:
        result = call(x)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return peak - result.nbytes


@pytest.mark.parametrize("name", ["pdf", "logpdf", "cdf", "ppf"])
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_memory_beyond_the_result(name, dtype):
    method = partial(
        getattr(wrapnorm, name), mu=1, sigma=0.3, scale=1 + (dtype == "f4")
    )
    assert memory_beyond_the_result(method, dtype) <= 32 * 2**20


@pytest.mark.parametrize(
    "call",
    [
        lambda x: wrapnorm.rvs(1, 0.3, size=x.size),
        lambda x: wrapnorm.rvs(x, 0.3, scale=2),
        lambda x: wrapnorm.trig_moment(2, x, 0.3),
    ],
)
def test_memory_of_samples_and_complex_results(call):
    assert memory_beyond_the_result(call) <= 32 * 2**20


def test_repr():
    compass = wrapnorm_gen(a=0, b=360)
    assert repr(compass) == "wrapnorm_gen(a=0.0, b=360.0)"
    assert repr(compass(10, sigma=5)) == f"{compass}(mu=10, sigma=5)"
    assert repr(compass([1, 2], 5, scale=2)).endswith("(mu=[1, 2], sigma=5, scale=2)")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wrapnorm_gen(0, 360), r"write wrapnorm_gen\(a=0, b=360\)"),
        (wrapnorm.mean, r"^mean\(\) missing"),
        (wrapnorm.score, r"^score\(\) missing"),
    ],
)
def test_errors_name_no_private_class(call, message):
    with pytest.raises(TypeError, match=message):
        call()
