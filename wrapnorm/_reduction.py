"""Reduction of angles by whole turns, in NumPy. The C twin is offset.h."""

import math

import numpy as np

from ._arrays import Array
from ._thresholds import MANY_TURNS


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
    if not -far < difference.min() <= difference.max() < far:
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
    d = less_turns(difference, np.rint(count, out=count), turn)
    d += error
    if not -turn / 2 <= d.min() <= d.max() <= turn / 2:
        d -= np.copysign(turn, d) * (np.abs(d) > turn / 2)
    return d


def wrap(x: Array, anchor: Array, a: Array, b: Array, turn: float) -> Array:
    """Move x into [a, b], keeping the digits of a small result."""
    d = offset(x, anchor, turn)
    d = d + (turn * (d < a - anchor) - turn * (d >= b - anchor))
    return np.where((x >= a) & (x < b), x, np.clip(anchor + d, a, b))


def half_angle(d: Array, turn: float) -> tuple[Array, Array]:
    """Return the sine and cosine of half the angle, each to relative accuracy."""
    return np.sin(d * (np.pi / turn)), np.sin((turn / 2 - np.abs(d)) * (np.pi / turn))
