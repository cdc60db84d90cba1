"""The integral of the density from start to end, to relative accuracy.

sigma >= THETA_ARC_FROM                     the integrated theta series
narrower, width (1 + z) < SHORT_ARC sigma   Gauss-Legendre quadrature
narrower, any other arc                     Gaussian tails

u and v are the offsets of the two ends from the mode. The signed width may be any
number of turns, and carries the digits of a short arc.
"""

import math
from functools import partial

from ..thresholds import FAR_Z, NEGLIGIBLE_LOG_WEIGHT, SHORT_ARC, THETA_ARC_FROM
from .coefficients import GAUSS_NODES, GAUSS_WEIGHTS
from .elementary import NORMAL_PEAK, bell, checked, normal_tail
from .namespace import Namespace, Tensor, Tensors
from .offset import offset
from .spread import add_up, capped, damped, damping, multiples, precise_rho


def arc(
    xp: Namespace,
    start: Tensor,
    end: Tensor,
    width: Tensor,
    mu: Tensor,
    sigma: Tensor,
    turn: float,
) -> Tensor:
    u, v = offset(xp, start, mu, turn), offset(xp, end, mu, turn)
    return between_offsets(xp, u, v, width, sigma, turn)


def between_offsets(
    xp: Namespace, u: Tensor, v: Tensor, width: Tensor, sigma: Tensor, turn: float
) -> Tensor:
    narrow, wide = partial(_gaussian_arc, xp, turn), partial(_theta_arc, xp, turn)
    threshold = THETA_ARC_FROM * (turn / math.tau)
    return xp.by_width(threshold, narrow, wide, checked(xp, sigma), u, v, width)[0]


def is_short(u: Tensor, width: Tensor, sigma: Tensor) -> Tensor:
    """Say whether values at the two ends of the arc from offset u would cancel."""
    return abs(width) / sigma * (1 + abs(u) / sigma) < SHORT_ARC


def _theta_arc(
    xp: Namespace, turn: float, sigma: Tensor, u: Tensor, v: Tensor, width: Tensor
) -> Tensors:
    """Use sin kv - sin ku = 2 cos(k midpoint) sin(k width / 2): nothing cancels."""
    terms = xp.precision.theta_arc_terms
    around, direct = (v - u) / turn, width / turn
    half = math.pi * xp.where(xp.abs(direct) < 0.5, direct, around - xp.round(around))
    cos = xp.cos(u * (math.tau / turn) + half)
    cosines = multiples(1, cos, cos, terms)
    sines = multiples(0, xp.sin(half), xp.cos(half), terms)
    waves = [cosines[k] * sines[k] / (k + 1) for k in range(terms)]
    rho = precise_rho(xp, turn, capped(xp, turn, sigma))
    rest = 2 / math.pi * rho * add_up(damped(waves, damping(xp, rho, terms)))
    return (direct + rest + 0 * around,)  # the last term passes on a nan


def _gaussian_arc(
    xp: Namespace, turn: float, sigma: Tensor, u: Tensor, v: Tensor, width: Tensor
) -> Tensors:
    """Take the difference of two signed tails, plus 1 for each mode that is passed."""
    modes = xp.round((width - (v - u)) / turn)
    modes = xp.where(u < 0, modes + 1, modes)
    modes = xp.where(v < 0, modes - 1, modes)
    p = _signed_tail(xp, turn, sigma, u) - _signed_tail(xp, turn, sigma, v) + modes
    short = is_short(*map(xp.constant, (u, width, sigma))) & xp.isfinite(v)
    return (xp.replace_where(p, short, partial(_short_arc, xp, turn), sigma, u, width),)


def _in_sigmas(xp: Namespace, d: Tensor, sigma: Tensor) -> Tensor:
    """Return d / sigma, capped where the normal density has underflowed."""
    far = FAR_Z * xp.constant(sigma)
    return xp.per_sigma(xp.clip(d, -far, far), sigma)


def _signed_tail(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensor:
    """Return the probability from d to the point opposite the mode, with d's sign."""

    def beyond(distance: Tensor) -> Tensor:
        return normal_tail(xp, _in_sigmas(xp, distance, sigma))

    distance = xp.where(d < 0, -d, d)  # unlike abs, this has a slope at 0
    images = beyond(turn - distance)
    if xp.may_exceed(sigma, turn / math.sqrt(-2 * NEGLIGIBLE_LOG_WEIGHT)):
        images = images - beyond(turn + distance)
    tail = beyond(distance) - images
    return xp.where(d < 0, -tail, tail)


def _short_arc(
    xp: Namespace, turn: float, sigma: Tensor, u: Tensor, width: Tensor
) -> Tensor:
    step = _in_sigmas(xp, width, sigma)
    starts = [_in_sigmas(xp, u + k * turn, sigma) for k in (0, -1, 1)]
    bells = ([bell(xp, z + node * step) for z in starts] for node in GAUSS_NODES)
    terms = [w * add_up(each) for each, w in zip(bells, GAUSS_WEIGHTS, strict=True)]
    return step * (NORMAL_PEAK * add_up(terms))
