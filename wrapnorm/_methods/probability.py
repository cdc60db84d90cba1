"""cdf, sf, their logarithms and arc_prob, all from the `arc` primitive."""

import math
from functools import partial

import numpy as np
from scipy import special

from .. import _kernels
from .._blocks import Array, branch, replace_where
from .._circle import Circle
from .._kernels.quadrature import SHORT_NODES, SHORT_WEIGHTS, is_short

# A smaller probability may have lost digits to underflow.
SMALLEST_ACCURATE = 1e-290
# A larger z has a square that overflows anyway.
LARGEST_Z = 1e200


def cdf(x: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    a, b, turn = circle
    inside = a <= x.min() and x.max() < b
    if not inside:
        x = replace_where(x.copy(), np.isinf(x), lambda x: np.where(x < 0, a, b), x)
    p = _kernels.active.arc(a, x, x - a, mu, sigma, turn)
    if inside and p.max() <= 1:
        return p
    return np.where((x == b) | ((x < b) & (p > 1)), 1.0, p)


def sf(x: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    return cdf(-x, -mu, sigma, circle.mirror)


def seam_probability(mu: Array, sigma: Array, circle: Circle) -> Array | float:
    """Return 1 - cdf - sf: the signed probability between b and a + turn.

    It is 0 unless b - a was rounded, and matters only for a narrow peak on the cut.
    """
    a, b, turn = circle
    gap = math.fsum([a, turn, -b])
    return _kernels.active.arc(b, a, gap, mu, sigma, turn) if gap else 0.0


def logcdf(x: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    a, b, turn = circle

    def near_one(x: Array, mu: Array, sigma: Array) -> Array:
        rest = sf(x, mu, sigma, circle) + seam_probability(mu, sigma, circle)
        return np.log1p(0 - np.maximum(rest, 0))

    def underflowed(x: Array, mu: Array, sigma: Array) -> Array:
        return _log_tiny_arc(np.array([a]), x, x - a, mu, sigma, turn)

    p = cdf(x, mu, sigma, circle)
    # Below a the cdf is negative, even where it has underflowed to 0.
    y = np.where((x < a) & np.isfinite(x), np.nan, np.log(p))
    replace_where(y, (p > 0.5) & (x < b), near_one, x, mu, sigma)
    return replace_where(
        y, (p < SMALLEST_ACCURATE) & (x > a), underflowed, x, mu, sigma
    )


def logsf(x: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    return logcdf(-x, -mu, sigma, circle.mirror)


def arc_prob(
    start: Array, end: Array, mu: Array, sigma: Array, circle: Circle
) -> Array:
    def wrapped_width(start: Array, end: Array) -> Array:
        width = circle.offset(end, start)
        return np.where(width < 0, width + circle.turn, width)

    width = replace_where(end - start, end < start, wrapped_width, start, end)
    p = _kernels.active.arc(start, end, width, mu, sigma, circle.turn)
    whole = (width > circle.turn) & np.isfinite(start) & np.isfinite(end)
    return np.where(whole, 1.0, np.minimum(p, 1))


def log_arc(
    start: Array, end: Array, width: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    """Return the logarithm of the `arc` primitive, for a width above 0."""
    p = _kernels.active.arc(start, end, width, mu, sigma, turn)
    tiny = partial(_log_tiny_arc, turn=turn)
    return replace_where(
        np.log(p), p < SMALLEST_ACCURATE, tiny, start, end, width, mu, sigma
    )


def _log_tiny_arc(
    start: Array, end: Array, width: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    """An arc's probability underflows only if it is short or far from the mode."""
    kernel = _kernels.active

    def short(u: Array, v: Array, width: Array, sigma: Array) -> Array:
        logs = kernel.logpdf(u + width * SHORT_NODES, 0.0, sigma, turn)
        return np.log(width) + np.logaddexp.reduce(logs + np.log(SHORT_WEIGHTS))

    def far(u: Array, v: Array, width: Array, sigma: Array) -> Array:
        # Only the image on each side of the arc counts.
        behind, ahead = np.where(u > 0, u, turn + u), np.where(v < 0, -v, turn - v)
        return np.logaddexp(
            _log_normal_slice(behind / sigma, width / sigma),
            _log_normal_slice(ahead / sigma, width / sigma),
        )

    u, v = kernel.offset(start, mu, turn), kernel.offset(end, mu, turn)
    return branch(is_short(u, width, sigma), short, far, u, v, width, sigma)


def _log_normal_slice(z: Array, width: Array) -> Array:
    """Return log(Q(z) - Q(z + width)), even where z + width rounds to z."""
    z = np.minimum(z, LARGEST_Z)
    near, far = (special.erfcx(end * math.sqrt(0.5)) for end in (z, z + width))
    drop = width * (z + width / 2) + np.log(near / far)
    return np.log(0.5 * near * -np.expm1(-drop)) - 0.5 * z * z
