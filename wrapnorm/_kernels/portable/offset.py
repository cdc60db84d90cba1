"""Angles: whole turns taken off exactly.

float64   fmod, which is exact, then two-sum and the turn in two pieces
float32   two-sum and the turn in three pieces: exact up to 512 turns
"""

import math

from ..thresholds import DOUBLE, MANY_TURNS
from .elementary import leading_bits
from .namespace import Namespace, Tensor


def _pieces(xp: Namespace, turn: float) -> tuple[float, float, float]:
    """Split the turn so that a count of turns times the first two pieces is exact."""
    head_bits, upper_bits = xp.precision.turn_bits
    head, upper = leading_bits(turn, head_bits), leading_bits(turn, upper_bits)
    return head, upper - head, turn - upper


def less_turns(
    xp: Namespace, x: Tensor, count: Tensor, turn: float, error: Tensor = None
) -> Tensor:
    """Return x + error - count * turn, for a count of few bits and a tiny error."""
    head, middle, tail = _pieces(xp, turn)
    x = xp.less_multiple(x, count, head)
    if middle:
        x = xp.less_multiple(x, count, middle)
    if error is not None:
        x = x + error
    return xp.less_multiple(x, count, tail) if tail else x


def offset(
    xp: Namespace, x: Tensor, mu: Tensor, turn: float, tail: float = 0.0
) -> Tensor:
    """Return x + tail - mu, reduced to half a turn either way."""
    x, mu = xp.opaque(x), xp.opaque(mu)
    difference = x - mu
    if xp.precision is DOUBLE and xp.may_exceed(difference, MANY_TURNS * turn):
        # Only the values go through fmod, whose derivative by the turn may overflow.
        x, mu = (xp.with_slope(xp.fmod(xp.constant(y), turn), y) for y in (x, mu))
        difference = x - mu
    # Whole turns have no slope, so no derivative need pass through the reduction.
    fixed_x, fixed_mu = xp.constant(x), xp.constant(mu)
    reduced = _reduce(xp, fixed_x, fixed_mu, xp.constant(difference), turn, tail)
    return xp.with_slope(reduced, difference)


def _reduce(
    xp: Namespace, x: Tensor, mu: Tensor, difference: Tensor, turn: float, tail: float
) -> Tensor:
    # Knuth's two-sum. Beside the cut, the rounding error may be all that is left.
    rounded_mu = x - difference
    error = (x - (difference + rounded_mu)) + (rounded_mu - mu)
    d = less_turns(xp, difference, xp.round(difference * (1 / turn)), turn, error)
    if tail:
        d = d + tail
    if xp.may_exceed(d, turn / 2):  # the count was rounded
        d = xp.clip(xp.less_multiple(d, xp.round(d / turn), turn), -turn / 2, turn / 2)
    return d


def wrap(
    xp: Namespace, x: Tensor, anchor: Tensor, a: Tensor, b: Tensor, turn: float
) -> Tensor:
    """Move x into [a, b], keeping the digits of a small result."""
    moved = _from_anchor(xp, offset(xp, x, anchor, turn), anchor, a, b, turn)
    return xp.where((x >= a) & (x < b), x, moved)


def wrap_draws(
    xp: Namespace,
    z: Tensor,
    mode: Tensor,
    sigma: Tensor,
    anchor: Tensor,
    a: Tensor,
    b: Tensor,
    turn: float,
) -> Tensor:
    """Make normal draws into angles in [a, b]; `mode` is an offset from the anchor."""
    d = z * sigma + mode
    d = less_turns(xp, d, xp.round(d / turn), turn)
    return _from_anchor(xp, d, anchor, a, b, turn)


def _from_anchor(
    xp: Namespace, d: Tensor, anchor: Tensor, a: Tensor, b: Tensor, turn: float
) -> Tensor:
    d = xp.where(d < a - anchor, d + turn, xp.where(d >= b - anchor, d - turn, d))
    return xp.clip(anchor + d, a, b)


def half_angle(xp: Namespace, d: Tensor, turn: float) -> tuple[Tensor, Tensor]:
    """Return the sine and cosine of half the angle, each to relative accuracy."""
    scale = math.pi / turn
    return xp.sin(d * scale), xp.sin((turn / 2 - xp.abs(d)) * scale)
