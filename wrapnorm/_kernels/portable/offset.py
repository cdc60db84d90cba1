"""Angles in NumPy: whole turns taken off, and sines. The C twin is offset.h."""

import math

import numpy as np

from ..._blocks import Array
from ..thresholds import MANY_TURNS

# Taylor's series of sin(πt) in odd powers of t. The next term is below 2e-18.
SINE_SERIES = [
    (-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11)
]


def less_turns(x: Array, count: Array, turn: float) -> Array:
    """Return x - count * turn, exactly if count has at most 26 bits."""
    tail = math.fmod(turn, math.ulp(turn) * 2**27)
    rest = count * (tail - turn)
    rest += x
    if tail:
        rest -= count * tail
    return rest


def offset(x: Array, mu: Array, turn: float) -> Array:
    """Return x - mu reduced to half a turn either way, with one rounding."""
    difference = x - mu
    far = MANY_TURNS * turn
    reach = max(-difference.min(), difference.max())
    if not reach < far:
        x, mu = np.fmod(x, turn), np.fmod(mu, turn)
        difference = x - mu
    # Knuth's two-sum. Beside the cut, the rounding error may be all that is left.
    # Here and in the density, working in place saves a third of the time.
    lost = x - difference
    error = difference + lost
    np.subtract(x, error, out=error)
    lost -= mu
    error += lost
    count = np.multiply(difference, 1 / turn, out=lost)
    np.rint(count, out=count)
    if reach < 2 * turn:  # so few turns are a double as they stand
        count *= turn
        d = np.subtract(difference, count, out=difference)
    else:
        d = less_turns(difference, count, turn)
    d += error
    if not -turn / 2 <= d.min() <= d.max() <= turn / 2:
        d -= np.copysign(turn, d) * (np.abs(d) > turn / 2)
    return d


def wrap(x: Array, anchor: Array, a: Array, b: Array, turn: float) -> Array:
    """Move x into [a, b], keeping the digits of a small result."""
    moved = _from_anchor(offset(x, anchor, turn), anchor, a, b, turn)
    return np.where((x >= a) & (x < b), x, moved)


def wrap_draws(
    z: Array, mode: Array, sigma: Array, anchor: Array, a: Array, b: Array, turn: float
) -> Array:
    """Make normal draws into angles in [a, b]; `mode` is an offset from the anchor."""
    d = z * sigma + mode
    return _from_anchor(less_turns(d, np.rint(d / turn), turn), anchor, a, b, turn)


def _from_anchor(d: Array, anchor: Array, a: Array, b: Array, turn: float) -> Array:
    d = d + (turn * (d < a - anchor) - turn * (d >= b - anchor))
    return np.clip(anchor + d, a, b)


def sin_pi(t: Array) -> Array:
    """Return sin(πt) for |t| <= 1/2, to relative accuracy.

    NumPy's own sine is three times slower, since it takes one point at a time.
    """
    square = np.square(t)
    total = square * SINE_SERIES[-1]
    for coefficient in SINE_SERIES[-2:0:-1]:
        total += coefficient
        total *= square
    total += SINE_SERIES[0]
    total *= t
    return total


def cos_pi(t: Array) -> Array:
    """Return cos(πt) for |t| <= 1, to absolute accuracy."""
    return sin_pi(0.5 - np.abs(t))


def half_angle(d: Array, turn: float) -> tuple[Array, Array]:
    """Return the sine and cosine of half the angle, each to relative accuracy."""
    return sin_pi(d / turn), sin_pi((turn / 2 - np.abs(d)) / turn)
