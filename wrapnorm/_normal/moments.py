"""Linear moments on [a, b).

The mean has closed forms. The rest use one Gauss-Legendre rule over the slopes of
the density. It counts in sigmas and weighs in logarithms, so it cannot miss a
narrow peak, nor the tail of one that spills over the cut.
"""

import math
from functools import partial

import numpy as np

from .. import _kernels
from .._blocks import Array, branch
from .._circle import Circle
from .._kernels.thresholds import THETA_FROM, THETA_TERMS, UNIFORM_FROM
from .quadrature import gauss_legendre

# A cut so many sigmas away changes no moment, even for the smallest sigma.
REMOTE_Z = 150.0
# In turns. Out to REMOTE_Z, a narrower density has the same shape.
NARROWEST = 1e-3
KURTOSIS = 4
# The rule grows with the order; this keeps it quick to find.
HIGHEST_ORDER = 10_000


def mean(mu: Array, sigma: Array, circle: Circle) -> Array:
    """Return the mean. It is the centre when mu is at the centre or on the cut.

    Each formula vanishes with the distance from the nearer of those two, so a mean
    near 0 keeps its digits on a circle such as [-π, π).
    """
    kernel, (a, _, turn) = _kernels.active, circle
    centre = a + turn / 2

    def narrow(mode: Array, sigma: Array, from_cut: Array, from_centre: Array) -> Array:
        # The mean grows with mu at the rate 1 - turn * pdf(a). Integrate that.
        on_cut = kernel.arc(0.0, from_cut, from_cut, 0.0, sigma, turn)
        opposite = np.where(from_centre < 0, turn / 2, -turn / 2)
        spill = kernel.arc(from_cut, opposite, -from_centre, 0.0, sigma, turn)
        is_astride = np.abs(from_cut) < np.minimum(sigma, turn / 4)
        astride = centre + (from_cut - turn * on_cut)
        return np.where(is_astride, astride, mode + turn * spill)

    def wide(mode: Array, sigma: Array, from_cut: Array, from_centre: Array) -> Array:
        # The Fourier series of a sawtooth, damped by rho^(k²).
        k = np.arange(THETA_TERMS, 0, -1)[:, None]
        by_cut = np.sin(k * from_cut / circle.radian)
        by_centre = np.sin(k * from_centre / circle.radian) * (-1) ** k
        waves = np.where(np.abs(from_cut) < turn / 4, by_cut, by_centre)
        damping = np.exp(-0.5 * np.square(k * sigma / circle.radian))
        return centre - turn / np.pi * (waves * damping / k).sum(axis=0)

    (mode, from_cut), from_centre = circle.locate(mu), circle.offset(mu, centre)
    # On the cut, rounding could put the two offsets on different turns.
    is_by_cut = np.abs(from_cut) < turn / 4
    from_centre = np.where(is_by_cut, -np.copysign(from_centre, from_cut), from_centre)
    is_wide = sigma >= THETA_FROM * circle.radian
    return branch(is_wide, wide, narrow, mode, sigma, from_cut, from_centre)


def shape(mu: Array, sigma: Array, circle: Circle) -> Array:
    """Return the variance, skewness and excess kurtosis."""
    side, unit, z, log_weight, spills = _quadrature_rule(mu, sigma, circle, KURTOSIS)
    # Deviations from the mode, in units. A tail that spills a turn away can carry the
    # higher moments though its weight underflows, so multiply in logarithms.
    log_turn = math.log(circle.turn) - np.log(unit)
    log_spilled = log_turn + np.log1p(z * (unit / circle.turn))
    log_deviation = np.where(spills, log_spilled, np.log(np.abs(z)))
    sign = np.where(spills, 1, np.sign(z))
    # Dividing by the largest term of the variance keeps every power in range.
    log_scale = (log_weight / 2 + log_deviation).max(axis=0)

    def about_mode(order: int) -> Array:
        terms = np.exp(log_weight + order * (log_deviation - log_scale))
        return (sign ** (order % 2) * terms).sum(axis=0)

    var, third, fourth = _about_mean(*map(about_mode, (1, 2, 3, 4)))
    std = np.exp(log_scale + np.log(unit) + np.log(var) / 2)
    skewness, kurtosis = side * third / var**1.5, fourth / var**2 - 3
    return np.array([std**2, skewness, kurtosis])


def _about_mean(m1: Array, m2: Array, m3: Array, m4: Array) -> tuple[Array, ...]:
    """Return central moments 2 to 4, from the moments about any other point."""
    third = m3 - m1 * (3 * m2 - 2 * m1**2)
    fourth = m4 - m1 * (4 * m3 - m1 * (6 * m2 - 3 * m1**2))
    return m2 - m1**2, third, np.where(np.isinf(m4), m4, fourth)


def checked_order(order: float) -> int:
    if not (0 <= order <= HIGHEST_ORDER and order == int(order)):
        raise ValueError(f"order must be an integer from 0 to {HIGHEST_ORDER}")
    return int(order)


def raw_moment(
    loc: Array, scale: Array, mu: Array, sigma: Array, circle: Circle, order: int
) -> Array:
    """Return the expectation of (loc + scale * x)^order."""
    if order < 2:
        return (loc + scale * mean(mu, sigma, circle)) ** order
    side, unit, z, log_weight, spills = _quadrature_rule(mu, sigma, circle, order)
    x = loc + scale * (circle.locate(mu)[0] + side * (unit * z + spills * circle.turn))
    terms = np.exp(log_weight + order * np.log(np.abs(x)))
    return (np.sign(x) ** (order % 2) * terms).sum(axis=0)


def _slope(
    near: Array | float, far: Array, scaled_sigma: Array, order: int
) -> tuple[Array, Array]:
    """Return nodes from `near` to `far` sigmas out, and their log probabilities.

    The nodes end early where z^order times the density has become negligible.
    """
    nodes, weights = gauss_legendre(52 + math.ceil(6 * math.sqrt(order)))
    length = np.minimum(far, np.hypot(near, 10 + 2 * math.sqrt(order))) - near
    length = np.maximum(length, 0)
    z = near + length * nodes
    log_density = _kernels.active.logpdf(z * scaled_sigma, 0.0, scaled_sigma, 1.0)
    return z, log_density + np.log(weights * length * scaled_sigma)


def _quadrature_rule(
    mu: Array, sigma: Array, circle: Circle, order: int
) -> tuple[Array, ...]:
    """Return (side, unit, z, log_weight, spills), a quadrature rule for x on [a, b).

    A node lies at mode + side * (unit * z + turn * spills). The side puts the
    nearer cut at negative z; the nodes beyond it spill to the other end.
    """
    mu, sigma = np.broadcast_arrays(mu, sigma)
    unit = np.minimum(sigma, UNIFORM_FROM * circle.radian)
    scaled_sigma = np.maximum(unit / circle.turn, NARROWEST)  # on a turn of 1
    from_cut = circle.offset(mu, circle.a)
    cut, opposite = np.minimum(np.abs(from_cut) / unit, REMOTE_Z), 0.5 / scaled_sigma
    slope = partial(_slope, scaled_sigma=scaled_sigma, order=order)
    away, toward, beyond = slope(0.0, opposite), slope(0.0, cut), slope(cut, opposite)
    z = np.concatenate([away[0], -toward[0], -beyond[0]])
    log_weight = np.concatenate([away[1], toward[1], beyond[1]])
    spills = np.repeat([0.0, 0.0, 1.0], len(z) // 3)[:, None]
    return np.where(from_cut < 0, -1.0, 1.0), unit, z, log_weight, spills
