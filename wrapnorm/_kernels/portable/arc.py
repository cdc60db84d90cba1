"""The probability of an arc in NumPy. The C twin, arc.h, has the map of regions."""

import math
from functools import partial

import numpy as np
from scipy import special

from ..._blocks import Array, branch, replace_where
from ..quadrature import SHORT_NODES, SHORT_WEIGHTS, is_short
from ..thresholds import FAR_Z, NEGLIGIBLE_LOG_WEIGHT, THETA_ARC_FROM, THETA_ARC_TERMS
from .density import NORMAL_PEAK, amplitudes, multiples
from .offset import cos_pi, offset, sin_pi


def arc(
    start: Array, end: Array, width: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    sigma = np.where(sigma > 0, sigma, np.nan)
    return branch(
        sigma * (2 * np.pi / turn) >= THETA_ARC_FROM,
        partial(_theta_arc, turn=turn),
        partial(_gaussian_arc, turn=turn),
        offset(start, mu, turn),
        offset(end, mu, turn),
        width,
        sigma,
    )


def _theta_arc(u: Array, v: Array, width: Array, sigma: Array, turn: float) -> Array:
    around, direct = (v - u) / turn, width / turn
    w = np.where(np.abs(direct) < 0.5, direct, around - np.rint(around))
    weights = [a for a in amplitudes(sigma, turn, THETA_ARC_TERMS) if a.any()]
    midpoint = u / turn + w / 2
    cos = cos_pi(2 * (midpoint - np.rint(midpoint)))
    cosines = multiples(1, cos, cos, len(weights))
    sines = multiples(0, sin_pi(w), cos_pi(w), len(weights))
    rest = 0 * around  # passes on a nan
    for k in range(len(weights), 0, -1):
        rest = rest + weights[k - 1] / (np.pi * k) * cosines[k - 1] * sines[k - 1]
    return direct + rest


def _gaussian_arc(u: Array, v: Array, width: Array, sigma: Array, turn: float) -> Array:
    modes = np.rint((width - (v - u)) / turn) + (u < 0) - (v < 0)
    span = np.minimum(turn / sigma, 2 * FAR_Z)
    tails = _signed_tail(u, sigma, span) - _signed_tail(v, sigma, span)
    start = np.clip(u / sigma, -FAR_Z, FAR_Z)
    short = is_short(u, width, sigma) & ~np.isnan(v)
    return replace_where(tails + modes, short, _short_arc, start, width / sigma, span)


def _signed_tail(d: Array, sigma: Array, span: Array) -> Array:
    z = np.minimum(np.abs(d) / sigma, FAR_Z)
    images = np.zeros_like(z)
    for side in (1, -1):
        other = span + side * z
        matters = (other < FAR_Z) & (
            (z * z - other * other) / 2 > NEGLIGIBLE_LOG_WEIGHT
        )
        images += side * replace_where(np.zeros_like(z), matters, _normal_tail, other)
    return np.where(d < 0, -1, 1) * (_normal_tail(z) + images)


def _normal_tail(z: Array) -> Array:
    # special.ndtr would stop short of the subnormal numbers.
    return 0.5 * special.erfcx(z * math.sqrt(0.5)) * np.exp(-0.5 * z * z)


def _short_arc(start: Array, step: Array, span: Array) -> Array:
    z = start + step * SHORT_NODES
    bells = sum(np.exp(-0.5 * np.square(z + k * span)) for k in (-1, 1, 0))
    return step * (NORMAL_PEAK * (SHORT_WEIGHTS * bells).sum(axis=0))
