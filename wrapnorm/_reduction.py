"""Reduction of angles by whole turns, in NumPy. The C twin is offset.h."""

import math

import numpy as np

from ._arrays import Array
from ._thresholds import MANY_TURNS


def less_turns(x: Array, count: Array, turn: float) -> Array:
    """Return x - count * turn, exactly if count has at most 26 bits."""
    tail = math.fmod(turn, math.ulp(turn) * 2**27)
    rest = x - count * (turn - tail)
    return rest - count * tail if tail else rest


def offset(x: Array, mu: Array, turn: float) -> Array:
    """Return x - mu reduced to half a turn either way, with one rounding."""
    difference = x - mu
    far = MANY_TURNS * turn
    if not -far < difference.min() <= difference.max() < far:
        x, mu = np.fmod(x, turn), np.fmod(mu, turn)
        difference = x - mu
    # Knuth's two-sum. Beside the cut, the rounding error may be all that is left.
    rounded_mu = x - difference
    error = (x - (difference + rounded_mu)) + (rounded_mu - mu)
    d = less_turns(difference, np.rint(difference * (1 / turn)), turn)
    d += error
    if not -turn / 2 <= d.min() <= d.max() <= turn / 2:
        d -= np.copysign(turn, d) * (np.abs(d) > turn / 2)
    return d


def wrap(x: Array, a: Array, b: Array, turn: float) -> Array:
    """Move x into [a, b], keeping the digits of a small result."""
    anchor = np.minimum(np.maximum(a, 0), b)
    d = offset(x, anchor, turn)
    d = d + (turn * (d < a - anchor) - turn * (d >= b - anchor))
    return np.where((x >= a) & (x < b), x, np.clip(anchor + d, a, b))


def half_angle(d: Array, turn: float) -> tuple[Array, Array]:
    """Return the sine and cosine of half the angle, each to relative accuracy."""
    return np.sin(d * (np.pi / turn)), np.sin((turn / 2 - np.abs(d)) * (np.pi / turn))
