"""Logarithms of probabilities, also where those underflow. For NumPy only.

probability >= SMALLEST_ACCURATE   its logarithm; for a cdf near 1, log1p(-sf)
smaller, and the arc is short      Gauss-Legendre quadrature in logarithms
smaller, any other arc             the Gaussian tail on each side of it
"""

import math
from functools import partial

import numpy as np
from scipy import special

from ..._blocks import Array, branch, replace_where
from ..thresholds import LARGEST_Z, NEAR_ONE, SMALLEST_ACCURATE
from .arc import arc, is_short
from .coefficients import GAUSS_NODES, GAUSS_WEIGHTS
from .density import logpdf
from .numpy_namespace import NUMPY
from .offset import offset
from .probability import cdf


def seam_probability(
    mu: Array, sigma: Array, a: float, b: float, turn: float
) -> Array | float:
    """Return 1 - cdf - sf: the signed probability between b and a + turn.

    It is 0 unless b - a was rounded, and matters only for a narrow peak on the cut.
    """
    gap = math.fsum([a, turn, -b])
    if not gap:
        return 0.0
    start, end, width = np.array([[b], [a], [gap]])
    return arc(NUMPY, start, end, width, mu, sigma, turn)


def logcdf(x: Array, mu: Array, sigma: Array, a: float, b: float, turn: float) -> Array:
    def near_one(x: Array, mu: Array, sigma: Array) -> Array:
        sf = cdf(NUMPY, -x, -mu, sigma, -b, -a, turn)
        return np.log1p(0 - np.maximum(sf + seam_probability(mu, sigma, a, b, turn), 0))

    def underflowed(x: Array, mu: Array, sigma: Array) -> Array:
        return _log_tiny_arc(np.array([a]), x, x - a, mu, sigma, turn)

    p = cdf(NUMPY, x, mu, sigma, a, b, turn)
    # Below a the cdf is negative, even where it has underflowed to 0.
    y = np.where((x < a) & np.isfinite(x), np.nan, np.log(p))
    replace_where(y, (p > NEAR_ONE) & (x < b), near_one, x, mu, sigma)
    is_tiny = (p < SMALLEST_ACCURATE) & (x > a)
    return replace_where(y, is_tiny, underflowed, x, mu, sigma)


def log_arc(
    start: Array, end: Array, width: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    args = start, end, width, mu, sigma
    p = arc(NUMPY, *args, turn)
    from_logs = partial(_log_tiny_arc, turn=turn)
    return replace_where(np.log(p), p < SMALLEST_ACCURATE, from_logs, *args)


def _log_tiny_arc(
    start: Array, end: Array, width: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    """An arc's probability underflows only if it is short or far from the mode."""

    def short(u: Array, v: Array, width: Array, sigma: Array) -> Array:
        logs = [
            logpdf(NUMPY, u + width * node, np.zeros(1), sigma, turn) + math.log(weight)
            for node, weight in zip(GAUSS_NODES, GAUSS_WEIGHTS, strict=True)
        ]
        return np.log(width) + np.logaddexp.reduce(logs)

    def far(u: Array, v: Array, width: Array, sigma: Array) -> Array:
        # Only the image on each side of the arc counts.
        behind, ahead = np.where(u > 0, u, turn + u), np.where(v < 0, -v, turn - v)
        sides = (_log_normal_slice(d / sigma, width / sigma) for d in (behind, ahead))
        return np.logaddexp(*sides)

    u, v = offset(NUMPY, start, mu, turn), offset(NUMPY, end, mu, turn)
    return branch(is_short(u, width, sigma), short, far, u, v, width, sigma)


def _log_normal_slice(z: Array, width: Array) -> Array:
    """Return log(Q(z) - Q(z + width)), even where z + width rounds to z."""
    z = np.minimum(z, LARGEST_Z)
    near, far = (special.erfcx(end * math.sqrt(0.5)) for end in (z, z + width))
    drop = width * (z + width / 2) + np.log(near / far)
    return np.log(0.5 * near * -np.expm1(-drop)) - 0.5 * z * z
