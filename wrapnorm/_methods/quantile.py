"""Quantiles, by Newton's method on the `arc` primitive.

many q, one mu and sigma   interpolate a table, take one step, keep what has settled
the rest                   guess from the normal quantile, then iterate in a bracket
"""

import functools
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .. import _kernels
from .._blocks import EPS, Array, blockwise, branch, replace_where, take
from .._circle import Circle
from .._kernels.thresholds import THETA_DENSITY_FROM
from .probability import seam_probability

# A residual this small beside q is the rounding of the cdf.
ROUNDING = 8 * EPS
# Newton's method has this many tries. Then each step halves the number of doubles
# in the bracket, which ends within 64 more.
NEWTON_STEPS = 16
# Over this fraction of a sigma the log density changes by at most 0.04.
SMALL_STEP = 1e-3

TABLE_CELLS = 2048
TABLE_PAYS_FROM = 8 * TABLE_CELLS
# Nearer to 1, the digits of 1 - q need the upper tail.
TABLE_SERVES_BELOW = 0.99


def ppf(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    solve = partial(blockwise, partial(_solve, circle=circle))
    if q.size < TABLE_PAYS_FROM or mu.size > 1 or sigma.size > 1:
        return solve(q, mu, sigma)
    x = blockwise(partial(_look_up, circle=circle), q, mu, sigma)
    return replace_where(x, np.isnan(x), solve, q, mu, sigma)


def isf(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    return 0 - ppf(q, -mu, sigma, circle.mirror)


def circinterval(confidence: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    """Return mu - h and mu + h, finding h from the smaller of the two probabilities."""
    mode, turn = np.zeros(1), circle.turn
    from_mode, from_opposite = Circle(0, turn, turn), Circle(-turn / 2, turn / 2, turn)
    h = branch(
        confidence <= 0.5,
        lambda c, sigma: ppf(c / 2, mode, sigma, from_mode),
        lambda c, sigma: -ppf((1 - c) / 2, mode, sigma, from_opposite),
        confidence,
        sigma,
    )
    return np.array([mu - h, mu + h])


def _solve(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    """Invert the smaller tail; 1 - q is exact for the upper one."""

    def upper(q: Array, mu: Array, sigma: Array) -> Array:
        tail = np.where(
            q < 1, np.maximum(1 - q - seam_probability(mu, sigma, circle), 0), 1 - q
        )
        return 0 - _solve_lower(tail, -mu, sigma, circle.mirror)

    return branch(q <= 0.5, partial(_solve_lower, circle=circle), upper, q, mu, sigma)


def _solve_lower(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    result = np.where(q == 0, circle.a, np.nan) * np.ones(max(mu.size, sigma.size))
    todo = np.flatnonzero(np.broadcast_to(q > 0, result.shape))
    if not todo.size:
        return result
    q, mu, sigma = take(todo, q, mu, sigma)
    x = _first_guess(q, mu, sigma, circle)
    low, high = np.full_like(x, circle.a), np.full_like(x, circle.b)
    for count in range(NEWTON_STEPS + 65):
        shortfall, step, settled = _newton(x, q, mu, sigma, circle)
        result[todo] = np.where(settled, np.clip(x + step, low, high), x)
        low, high = np.where(shortfall > 0, x, low), np.where(shortfall < 0, x, high)
        go_on = np.flatnonzero(~settled & (np.abs(shortfall) > ROUNDING * q))
        go_on = go_on[np.nextafter(low[go_on], np.inf) < high[go_on]]
        if not go_on.size:
            break
        todo = todo[go_on]
        x, step, low, high, q, mu, sigma = take(go_on, x, step, low, high, q, mu, sigma)
        # Move at least one double, since sigma may be finer than they are.
        x = np.where(x == low, np.nextafter(x, high), np.nextafter(x, low))
        x += np.clip(step, -sigma, sigma)
        inside = (low < x) & (x < high) & (count < NEWTON_STEPS)
        replace_where(x, ~inside, _middle_double, low, high)
    return result


def _newton(
    x: Array, q: Array, mu: Array, sigma: Array, circle: Circle
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Return q - cdf(x), Newton's step, and whether that step is the last needed."""
    kernel, (a, _, turn) = _kernels.active, circle
    shortfall = q - kernel.arc(a, x, x - a, mu, sigma, turn)
    density = kernel.pdf(x, mu, sigma, turn)
    step = shortfall / density
    # The step leaves an error in q of score * step * shortfall / 2, and |score| is
    # below 40 / sigma wherever the density is not 0.
    size = np.abs(step / np.minimum(sigma, turn))
    settled = (size < SMALL_STEP) & (size * np.abs(shortfall / q) < ROUNDING / 20)
    return shortfall, step, settled & (density < np.inf)


def _first_guess(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    kernel, (a, b, turn) = _kernels.active, circle
    mode, from_cut = circle.locate(mu)
    u = -from_cut
    # Count probability from the point opposite the mode. A level below 0 is reached
    # before that point, any other on the way to the next mode.
    opposite = np.where(u < 0, -turn / 2, turn / 2)
    level = q + kernel.arc(opposite, u, u - opposite, 0.0, sigma, turn)
    # There two tails meet: |level| = Q(z) - Q(span - z). Their product is nearly
    # constant, which makes this a quadratic in Q(z).
    tail = np.abs(level) / 2 + np.hypot(level / 2, special.ndtr(-turn / 2 / sigma))
    distance = np.clip(-sigma * special.ndtri(np.minimum(tail, 1)), -turn / 2, turn / 2)
    after_last_mode = a + (distance - u)
    before_next_mode = np.where(u == 0, b, mode) - distance
    if_narrow = np.where(level <= 0, after_last_mode, before_next_mode)
    if_uniform = a + q * turn
    x = np.where(sigma < THETA_DENSITY_FROM * circle.radian, if_narrow, if_uniform)
    # Just above a the cdf is linear, and the level has lost q to rounding.
    width = q / kernel.pdf(a, mu, sigma, turn)
    scale = np.minimum(sigma, circle.radian)
    log_density_change = width / scale * (1 + np.abs(u) / scale)
    return np.clip(np.where(log_density_change < 10 * SMALL_STEP, a + width, x), a, b)


def _middle_double(low: Array, high: Array) -> Array:
    """Return the double with as many doubles between it and each end."""
    i, j = (np.abs(x).view(np.int64) * np.where(x < 0, -1, 1) for x in (low, high))
    middle = (i >> 1) + (j >> 1) + (i & j & 1)
    return np.copysign(np.abs(middle).view(np.float64), middle)


def _look_up(q: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    """Return the quantile where one step from the table settles it, else nan."""
    cubics = _table(mu.item(), sigma.item(), circle)
    position = q * TABLE_CELLS
    cell = np.floor(position)
    t, index = position - cell, cell.astype(np.intp)
    x = cubics[0].take(index, mode="clip")
    for coefficients in cubics[1:]:
        x *= t
        x += coefficients.take(index, mode="clip")
    _, step, settled = _newton(x, q, mu, sigma, circle)
    x += step
    settled &= (q < TABLE_SERVES_BELOW) & (circle.a < x) & (x < circle.b)
    x[~settled] = np.nan
    return x


@functools.lru_cache(maxsize=4)
def _table(mu: float, sigma: float, circle: Circle) -> Array:
    """Return a cubic Hermite interpolant of the quantile for each cell of q."""
    levels = np.linspace(0, 1, TABLE_CELLS + 1)
    x = _solve(levels, np.array([mu]), np.array([sigma]), circle)
    slope = 1 / (TABLE_CELLS * _kernels.active.pdf(x, mu, sigma, circle.turn))
    rise, left, right = np.diff(x), slope[:-1], slope[1:]
    return np.array(
        [left + right - 2 * rise, 3 * rise - 2 * left - right, left, x[:-1]]
    )
