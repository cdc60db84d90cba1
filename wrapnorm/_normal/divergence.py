"""The Kullback-Leibler divergence of q from p, for torch and JAX.

It is minus p's entropy, less the mean of log q under p. Jacobi's triple product
(DLMF 20.5.3) turns log q into a sum, in two ways. With sigmas in radians:

p below NARROW_P and q below NARROW_Q   the normal's logarithm, plus a softplus for
                                        each neighbouring image
otherwise                               a Fourier series, which either sigma damps
"""

import math

from .._kernels.portable.elementary import NORMAL_PEAK, bell, checked, normal_tail
from .._kernels.portable.information import entropy
from .._kernels.portable.namespace import Namespace, Tensor
from .._kernels.portable.offset import offset
from .._kernels.portable.spread import capped
from .._kernels.thresholds import FAR_Z

# From either of these, the harmonics that are left out add under 1e-11.
NARROW_P, NARROW_Q, HARMONICS = 0.22, 1.2, range(1, 33)
# The mean of a softplus is a convolution of a normal and a logistic density. The
# trapezoid rule runs over the narrower, in its own units, and is right to 1e-10.
NORMAL_STEP, LOGISTIC_STEP, NORMAL_IS_NARROWER_BELOW = 0.6, 0.7, 1.2
NORMAL_NODES = [NORMAL_STEP * i for i in range(-12, 13)]
LOGISTIC_NODES = [LOGISTIC_STEP * i for i in range(-36, 37)]
NORMAL_WEIGHTS = [
    NORMAL_STEP * NORMAL_PEAK * math.exp(-z * z / 2) for z in NORMAL_NODES
]
LOGISTIC_WEIGHTS = [LOGISTIC_STEP / (2 + 2 * math.cosh(t)) for t in LOGISTIC_NODES]


def check_turns(p_turn: float, q_turn: float) -> None:
    if not math.isclose(p_turn, q_turn, rel_tol=1e-12):
        raise ValueError(
            "kl_divergence needs two distributions on one turn, not on turns of "
            f"{p_turn:g} and {q_turn:g}"
        )


def kl_divergence(
    xp: Namespace,
    p_mu: Tensor,
    p_sigma: Tensor,
    q_mu: Tensor,
    q_sigma: Tensor,
    turn: float,
) -> Tensor:
    radian = turn / math.tau
    d = offset(xp, p_mu, q_mu, turn) / radian
    p, q = (capped(xp, turn, checked(xp, x)) / radian for x in (p_sigma, q_sigma))
    is_narrow = (p < NARROW_P) & (q < NARROW_Q)
    narrow = xp.where(is_narrow, p, NARROW_P), xp.where(is_narrow, q, NARROW_Q)
    by_images = _by_images(xp, d, *narrow)
    by_harmonics = _by_harmonics(xp, d, p, xp.where(is_narrow, NARROW_Q, q))
    mean_log_q = xp.where(is_narrow, by_images, by_harmonics) - math.log(radian)
    divergence = -entropy(xp, p_mu, p_sigma, turn) - mean_log_q
    # Rounding may leave it just below 0.
    return xp.with_slope(xp.where(divergence < 0, 0, divergence), divergence)


def _by_harmonics(xp: Namespace, d: Tensor, p: Tensor, q: Tensor) -> Tensor:
    """log q has the coefficients ±1 / (k sinh(k q² / 2)), about its own mean."""
    k = xp.vector(HARMONICS, d)
    signs = xp.vector([(-1) ** (n + 1) for n in HARMONICS], d)
    exponent = k * (q * q)[..., None]
    decay = xp.exp(-0.5 * exponent)
    half_coefficients = xp.per_sigma(decay / k, -xp.expm1(-exponent))
    moments = bell(xp, k * p[..., None]) * xp.cos(k * d[..., None])
    waves = 2 * (signs * half_coefficients * moments).sum(-1)
    wide_mean = -math.log(math.tau) - (decay * half_coefficients).sum(-1)
    narrow_mean = _log_peak(xp, q) - _over_square(xp, math.pi**2 / 6, q) + q * q / 24
    return waves + xp.where(q < NARROW_Q, narrow_mean, wide_mean)


def _by_images(xp: Namespace, d: Tensor, p: Tensor, q: Tensor) -> Tensor:
    distance = xp.where(d < 0, -d, d)  # unlike abs, this has a slope at 0
    # The next image takes over at half a turn, within about this width.
    width = xp.clip(q, xp.precision.narrowest_image, None) ** 2 / math.tau
    near = _mean_softplus(xp, distance - math.pi, p, width)
    # The far one is an exponential, whose mean is closed. It counts only if q is wide.
    spread = xp.per_sigma(xp.where(p < 2 * width, p, 2 * width), width)
    far = xp.exp(0.5 * spread * spread - xp.per_sigma(distance + math.pi, width))
    squares = xp.per_sigma(d, q) ** 2 + xp.per_sigma(p, q) ** 2
    return _log_peak(xp, q) - squares / 2 + math.tau * _over_square(xp, near, q) + far


def _mean_softplus(xp: Namespace, mean: Tensor, sigma: Tensor, width: Tensor) -> Tensor:
    """Return the mean of width log(1 + exp(y / width)) for a normal y of mean <= 0."""
    is_smooth = sigma < NORMAL_IS_NARROWER_BELOW * width
    small, large = xp.where(is_smooth, sigma, width), xp.where(is_smooth, width, sigma)
    mean, small, large = mean[..., None], small[..., None], large[..., None]
    y = xp.per_sigma(mean + small * xp.vector(NORMAL_NODES, mean), large)
    softplus = xp.log1p(xp.exp(y)) * xp.vector(NORMAL_WEIGHTS, mean)
    z = xp.per_sigma(mean + small * xp.vector(LOGISTIC_NODES, mean), large)
    z = xp.clip(z, -FAR_Z, None)
    ramp = NORMAL_PEAK * bell(xp, z) + z * normal_tail(xp, -z)
    ramp = ramp * xp.vector(LOGISTIC_WEIGHTS, mean)
    return large[..., 0] * xp.where(is_smooth, softplus.sum(-1), ramp.sum(-1))


def _log_peak(xp: Namespace, sigma: Tensor) -> Tensor:
    return math.log(NORMAL_PEAK) - xp.log(sigma)


def _over_square(xp: Namespace, x: Tensor, sigma: Tensor) -> Tensor:
    return xp.per_sigma(xp.per_sigma(x, sigma), sigma)
