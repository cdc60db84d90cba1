"""Quantiles, by Newton's method in a bracket. For NumPy only."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..._blocks import Array, branch, replace_where, take
from ..thresholds import NEWTON_STEPS, QUANTILE_ROUNDING, SMALL_STEP, THETA_FROM
from .arc import arc, between_offsets
from .density import pdf
from .log_arc import seam_probability
from .numpy_namespace import NUMPY
from .offset import offset, wrap


def ppf(q: Array, mu: Array, sigma: Array, a: float, b: float, turn: float) -> Array:
    """Invert the smaller tail; 1 - q is exact for the upper one."""

    def lower(q: Array, mu: Array, sigma: Array) -> Array:
        return _solve_lower(q, mu, sigma, a, b, turn)

    def upper(q: Array, mu: Array, sigma: Array) -> Array:
        seam = seam_probability(mu, sigma, a, b, turn)
        tail = np.where(q < 1, np.maximum(1 - q - seam, 0), 1 - q)
        return 0 - _solve_lower(tail, -mu, sigma, -b, -a, turn)

    q = np.where(np.isfinite(mu) & (sigma > 0), q, np.nan)
    return branch(q <= 0.5, lower, upper, q, mu, sigma)


def isf(q: Array, mu: Array, sigma: Array, a: float, b: float, turn: float) -> Array:
    return 0 - ppf(q, -mu, sigma, -b, -a, turn)


def _solve_lower(
    q: Array, mu: Array, sigma: Array, a: float, b: float, turn: float
) -> Array:
    result = np.where(q == 0, a, np.nan)
    todo = np.flatnonzero(q > 0)
    if not todo.size:
        return result
    q, mu, sigma = take(todo, q, mu, sigma)
    x = _first_guess(q, mu, sigma, a, b, turn)
    low, high = np.full_like(x, a), np.full_like(x, b)
    for count in range(NEWTON_STEPS + 65):
        shortfall, step, settled = _newton(x, q, mu, sigma, a, turn)
        result[todo] = np.where(settled, np.clip(x + step, low, high), x)
        low, high = np.where(shortfall > 0, x, low), np.where(shortfall < 0, x, high)
        go_on = np.flatnonzero(~settled & (np.abs(shortfall) > QUANTILE_ROUNDING * q))
        go_on = go_on[np.nextafter(low[go_on], np.inf) < high[go_on]]
        if not go_on.size:
            break
        todo = todo[go_on]
        x, step, low, high, q, mu, sigma = take(go_on, x, step, low, high, q, mu, sigma)
        # Move at least one double, since sigma may be finer than they are.
        x = np.where(x == low, np.nextafter(x, high), np.nextafter(x, low))
        x += np.clip(step, -sigma, sigma)
        inside = (low < x) & (x < high) & (count < NEWTON_STEPS)
        replace_where(x, ~inside, middle_double, low, high)
    return result


def _newton(
    x: Array, q: Array, mu: Array, sigma: Array, a: float, turn: float
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Return q - cdf(x), Newton's step, and whether that step is the last needed."""
    shortfall = q - arc(NUMPY, np.array([a]), x, x - a, mu, sigma, turn)
    density = pdf(NUMPY, x, mu, sigma, turn)
    step = shortfall / density
    # The step leaves an error in q of score * step * shortfall / 2, and |score| is
    # below 40 / sigma wherever the density is not 0.
    size = np.abs(step / np.minimum(sigma, turn))
    next_step = size * np.abs(shortfall / q)
    settled = (size < SMALL_STEP) & (next_step < QUANTILE_ROUNDING / 20)
    swamps_q = -shortfall > q  # the rounding of the cdf would outweigh that of q
    return shortfall, step, settled & ~swamps_q & (density < np.inf)


def _first_guess(
    q: Array, mu: Array, sigma: Array, a: float, b: float, turn: float
) -> Array:
    start, radian = np.array([a]), turn / math.tau
    u = offset(NUMPY, start, mu, turn)
    # The first mode after a. Where the two agree, `wrap` has more of its digits.
    by_cut = np.where(u >= 0, b, a) - u
    wrapped = wrap(NUMPY, mu, np.clip(np.zeros(1), a, b), a, b, turn)
    mode = np.where(np.abs(wrapped - by_cut) < turn / 2, wrapped, by_cut)
    # Count probability from the point opposite the mode. A level below 0 is reached
    # before that point, any other on the way to the next mode.
    opposite = np.where(u < 0, -turn / 2, turn / 2)
    level = q + between_offsets(NUMPY, opposite, u, u - opposite, sigma, turn)
    # There two tails meet: |level| = Q(z) - Q(span - z). Their product is nearly
    # constant, which makes this a quadratic in Q(z).
    tail = np.abs(level) / 2 + np.hypot(level / 2, special.ndtr(-turn / 2 / sigma))
    distance = np.clip(-sigma * special.ndtri(np.minimum(tail, 1)), -turn / 2, turn / 2)
    after_last_mode = a + (distance - u)
    before_next_mode = mode - distance
    if_narrow = np.where(level <= 0, after_last_mode, before_next_mode)
    if_uniform = a + q * turn
    x = np.where(sigma < THETA_FROM * radian, if_narrow, if_uniform)
    # Just above a the cdf is linear, and the level has lost q to rounding.
    width = q / pdf(NUMPY, start, mu, sigma, turn)
    scale = np.minimum(sigma, radian)
    log_density_change = width / scale * (1 + np.abs(u) / scale)
    return np.clip(np.where(log_density_change < 10 * SMALL_STEP, a + width, x), a, b)


def middle_double(low: Array, high: Array) -> Array:
    """Return the double with as many doubles between it and each end."""
    i, j = (np.abs(x).view(np.int64) * np.where(x < 0, -1, 1) for x in (low, high))
    middle = (i >> 1) + (j >> 1) + (i & j & 1)
    return np.copysign(np.abs(middle).view(np.float64), middle)
