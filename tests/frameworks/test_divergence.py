"""The KL divergence against quadrature of the sum over images."""

import functools
import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

torch = pytest.importorskip("torch", reason="needs the torch extra")
numpyro = pytest.importorskip("numpyro", reason="needs the numpyro extra")
import jax  # noqa: E402

import wrapnorm.numpyro  # noqa: E402
import wrapnorm.torch  # noqa: E402

# Either side of each change of method, in degrees, and exact in float32.
SIGMAS = [2.0**-11, 0.25, 2, 7, 12.5, 12.75, 30, 68.5, 69, 150, 500, np.inf]
DISTANCES = [0, 2.0**-11, 20, -150, 175, 180 - 2.0**-11, 180]
CASES = np.array(
    [(d, p, 0, q) for d, p, q in itertools.product(DISTANCES, SIGMAS, SIGMAS)]
)


def logpdf(d, sigma):
    if sigma == np.inf:
        return np.full_like(d, -np.log(360))
    reach = 2 + int(sigma / 40)
    z = (d + 360 * np.arange(-reach, reach + 1)[:, None]) / sigma
    return special.logsumexp(-z * z / 2, axis=0) - np.log(sigma * np.sqrt(2 * np.pi))


@functools.cache
def expected():
    """Panels close in on p's peak, and on the kink of log q."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    found = []
    for d, p, _, q in CASES:
        kink = -np.copysign(180, d) + (360 - d if d >= 0 else -360 - d)
        closing = 180 * 0.5 ** np.arange(40) * [[1], [-1]]
        around_kink = (kink + closing + 180) % 360 - 180
        at_peak = np.clip(min(p, 20) * np.arange(-12, 13), -180, 180)
        cuts = np.unique([*around_kink.flat, kink, *at_peak, -180, 180])
        half = np.diff(cuts)[:, None] / 2
        x = (cuts[:-1, None] + half * (1 + nodes)).ravel()
        log_p = logpdf(x, p)
        found.append(
            (half * weights).ravel() @ (np.exp(log_p) * (log_p - logpdf(x + d, q)))
        )
    return np.array(found)


def in_torch(*args):
    p, q = (wrapnorm.torch.WrappedNormal(*two, 0, 360) for two in (args[:2], args[2:]))
    return torch.distributions.kl_divergence(p, q)


def in_numpyro(*args):
    p, q = (
        wrapnorm.numpyro.WrappedNormal(*two, 0, 360, False)
        for two in (args[:2], args[2:])
    )
    return numpyro.distributions.kl_divergence(p, q)


@pytest.mark.parametrize(("dtype", "tolerance"), [("float32", 1e-4), ("float64", 1e-8)])
def test_values_and_finite_gradients(dtype, tolerance):
    args = torch.tensor(CASES.T.astype(dtype), requires_grad=True)
    found = in_torch(*args)
    found.sum().backward()
    with jax.enable_x64(dtype == "float64"):
        by_jax, pull_back = jax.vjp(lambda x: in_numpyro(*x), CASES.T.astype(dtype))
        [gradient] = pull_back(np.ones(len(CASES), dtype))
    for values in found.detach().numpy(), np.asarray(by_jax):
        assert values.dtype == dtype and values.min() >= 0
        assert_allclose(values, expected(), tolerance, tolerance)
    assert args.grad.isfinite().all() and np.isfinite(gradient).all()


def test_derivatives():
    rows = [
        [0, 5, 0, 7],
        [170, 9, 0, 20],
        [178, 3, 0, 60],
        [40, 30, 5, 10],
        [9, 5, 0, 99],
    ]
    args = torch.tensor(rows, dtype=torch.float64).T.requires_grad_()
    assert torch.autograd.gradcheck(lambda x: in_torch(*x), args, check_forward_ad=True)
    assert torch.autograd.gradgradcheck(lambda x: in_torch(*x), args, fast_mode=True)


def test_needles_shapes_and_bad_input():
    sigma = torch.tensor([[1e-200], [2e-200]], dtype=torch.float64)
    normals = [[0, np.log(2) - 3 / 8], [1.5 - np.log(2), 0]]
    assert_allclose(in_torch(7, sigma, 7, sigma.T), normals, atol=1e-12)
    assert np.isnan(in_numpyro(0, np.array([-1, 1]), 0, np.array([1, 0]))).all()
    for module, library in (wrapnorm.torch, torch), (wrapnorm.numpyro, numpyro):
        with pytest.raises(ValueError, match="one turn"):
            library.distributions.kl_divergence(
                module.WrappedNormal(0, 1), module.WrappedNormal(0, 1, 0, 360)
            )
