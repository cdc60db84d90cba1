import contextlib
import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from .. import contract, reference
from . import checks
from .checks import COMPASS, DTYPES, SIGNED, UNIT

jax = pytest.importorskip("jax", reason="needs the jax extra")
import jax.numpy as jnp  # noqa: E402

import wrapnorm.jax as wn  # noqa: E402

KEY = jax.random.key(0)


@pytest.fixture(params=DTYPES)
def dtype(request):
    with jax.enable_x64(request.param == "float64"):
        yield request.param


def methods(row, a, b):
    x, end, mu, sigma = row
    logpdf = partial(wn.logpdf, a=a, b=b)
    hessian = jax.hessian(logpdf, (1, 2))(x, mu, sigma)
    return {
        "logpdf": logpdf(x, mu, sigma),
        "score": wn.score(x, mu, sigma, a=a, b=b),
        "cdf": wn.cdf(x, mu, sigma, a=a, b=b),
        "arc_prob": wn.arc_prob(x, end, mu, sigma, a=a, b=b),
        "gradient": jnp.array(jax.grad(logpdf, (0, 1, 2))(x, mu, sigma)),
        "hessian": jnp.array([*hessian[0], hessian[1][1]]),
    }


mapped = jax.vmap(methods, (0, None, None), -1)
jitted = jax.jit(mapped, static_argnums=(1, 2))


def evaluate(dist, dtype, rows, eager=False):
    padded = np.resize(rows, (67, 4))  # one shape, so one compilation
    with jax.disable_jit() if eager else contextlib.nullcontext():
        found = jitted(padded, dist.a, dist.b)
    return {name: np.asarray(y)[..., : len(rows)] for name, y in found.items()}


def everything(x, mu, sigma):
    return [
        *(f(x, mu, sigma) for f in (wn.pdf, wn.logpdf, wn.score, wn.cdf)),
        wn.arc_prob(x, x + 1, mu, sigma),
        wn.entropy(mu, sigma),
        *wn.fisher_info(mu, sigma),
        wn.rvs(KEY, mu, sigma),
    ]


@given(st.data())
def test_contract(dtype, data):
    dist, row = data.draw(checks.cases(dtype, [SIGNED, COMPASS, UNIT]))
    checks.assert_contract(evaluate, dist, dtype, [row])


@pytest.mark.parametrize("eager", [False, True])
@pytest.mark.parametrize("dist", [SIGNED, COMPASS, UNIT])
def test_hard_cases(dist, dtype, eager):
    rows = checks.hard_rows(dist, dtype)
    checks.assert_contract(partial(evaluate, eager=eager), dist, dtype, rows)


@pytest.mark.parametrize("varying", [0, 2])
def test_constants_are_not_folded_away(dtype, varying):
    """XLA regroups sums of constants, which would undo the exact reduction."""
    row = checks.fit_to_dtype(
        SIGNED, dtype, 3.14158, 3.14159, -3.14159 - 20 * np.pi, 1e-5
    )

    def with_constants(dist, dtype, rows):
        def run(value):
            return methods([*row[:varying], value, *row[varying + 1 :]], dist.a, dist.b)

        return jax.tree.map(
            np.asarray, jax.jit(jax.vmap(run, out_axes=-1))(rows[:, varying])
        )

    checks.assert_contract(with_constants, SIGNED, dtype, [row])


def test_pdf(dtype):
    rows = np.array(checks.hard_rows(COMPASS, dtype), dtype)
    found = wn.pdf(rows[:, 0], rows[:, 2], rows[:, 3], b=360)
    for value, (x, _, mu, sigma) in zip(found.tolist(), rows.tolist(), strict=True):
        expected, z2 = (
            reference.pdf(x, mu, sigma, 360),
            contract.z_squared(COMPASS, x, mu, sigma),
        )
        allowance = 8 * float(np.finfo(dtype).eps) * (1 + z2) * expected
        assert (
            contract.share(
                value, expected, allowance + float(np.finfo(dtype).tiny) * 1e4
            )
            <= 1
        )


def test_information(dtype):
    sigma = checks.information_sigmas(COMPASS, dtype)
    entropy, fisher = wn.entropy(0, sigma, b=360), wn.fisher_info(0, sigma, b=360)
    checks.assert_information(
        entropy.tolist(), np.array(fisher).tolist(), COMPASS, dtype
    )


def test_gradients_are_finite_and_the_cdf_has_the_pdf_for_its_slope(dtype):
    x, _, mu, sigma = np.array(checks.hard_rows(SIGNED, dtype), dtype).T
    total = jax.grad(lambda *args: sum(everything(*args)).sum(), (0, 1, 2))
    assert np.isfinite(jax.jit(total)(x, mu, sigma)).all()
    slope = jax.vmap(jax.grad(wn.cdf))(x, mu, sigma)
    expected = [
        float(reference.pdf(*p)) for p in zip(x, mu, sigma.tolist(), strict=True)
    ]
    assert_allclose(slope, expected, 2000 * np.finfo(dtype).eps, 1e-30)


def test_gradient_at_the_top_of_a_needle(dtype):
    sigma = 1e-30 if dtype == "float32" else 1e-300
    assert_allclose(
        jax.grad(wn.logpdf, (0, 1, 2))(1.0, 1.0, sigma), [0, 0, -1 / sigma], 1e-6
    )


def test_a_bad_sigma_gives_nan(dtype):
    for y in everything(1, 0, jnp.array([1, 0, -1, np.nan], dtype)):
        assert np.isnan(y).tolist() == [False, True, True, True]


def test_bad_input():
    with pytest.raises(TypeError, match="plain numbers"):
        jax.jit(wn.pdf)(0, 0, 1, b=360)
    with pytest.raises(TypeError, match="real numbers"):
        wn.pdf(1j, 0, 1)
    with pytest.raises(ValueError, match="broadcast"):
        wn.rvs(KEY, jnp.zeros(3), 1, (2,))


@pytest.mark.parametrize("name", ["bfloat16", "float16", "float32"])
def test_results_keep_the_dtype_with_x64_on(name):
    with jax.enable_x64(True):
        x = jnp.ones(2, name)
        assert {y.dtype for y in everything(x, x, 0.5)} == {x.dtype}
        assert wn.pdf(1, 0, 1).dtype == jnp.float64


def test_samples(dtype):
    for sigma in 1e-9, 0.2, math.inf:
        x = np.array(wn.rvs(KEY, 0, sigma, (3000,), b=1))
        assert x.dtype == dtype and x.min() >= 0 and x.max() < 1
        assert sigma < 0.1 or stats.kstest(x, UNIT(0, sigma).cdf).pvalue > 1e-3
    by_mu, by_sigma = jax.jacfwd(partial(wn.rvs, KEY, shape=9), (0, 1))(0.0, 2.0)
    assert_allclose([by_mu, by_sigma], [np.ones(9), jax.random.normal(KEY, (9,))])
