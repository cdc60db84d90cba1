"""The offset of an angle from the mode, in NumPy. The C twin is offset.h."""

import numpy as np

from ._arrays import Array
from ._thresholds import MANY_TURNS


def leading_bits(x: Array | float, bits: int) -> Array:
    """Round x to so many significant bits (Veltkamp's split)."""
    mantissa, exponent = np.frexp(x)
    scaled = mantissa * (2.0 ** (53 - bits) + 1)
    return np.ldexp(scaled - (scaled - mantissa), exponent)


def less_turns(x: Array, count: Array, turn: float) -> Array:
    """Return x - count * turn, exactly if count has at most 26 bits."""
    head = leading_bits(turn, 26)
    return (x - count * head) - count * (turn - head)


def offset(x: Array, mu: Array, turn: float) -> Array:
    """Return x - mu reduced to half a turn either way, with one rounding."""
    difference = x - mu
    if not np.abs(difference).max() < MANY_TURNS * turn:
        x, mu = np.fmod(x, turn), np.fmod(mu, turn)
        difference = x - mu
    # Knuth's two-sum. Beside the cut, the rounding error may be all that is left.
    rounded_mu = x - difference
    error = (x - (difference + rounded_mu)) + (rounded_mu - mu)
    d = less_turns(difference, np.rint(difference * (1 / turn)), turn)
    d += error
    beyond = np.abs(d) > turn / 2
    if beyond.any():
        d[beyond] -= np.copysign(turn, d[beyond])
    return d
