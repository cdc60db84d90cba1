"""cdf and arc_prob: the conventions on top of `arc`."""

from .arc import arc, between_offsets
from .elementary import split
from .namespace import Namespace, Tensor
from .offset import offset


def cdf(
    xp: Namespace, x: Tensor, mu: Tensor, sigma: Tensor, a: float, b: float, turn: float
) -> Tensor:
    infinite = xp.isinf(x)
    finite_x = xp.where(infinite, a, x)
    head, tail = split(xp, a)
    u = offset(xp, xp.full_like(mu, head), mu, turn, tail)
    v = offset(xp, finite_x, mu, turn)
    p = between_offsets(xp, u, v, _less(xp, finite_x, a), sigma, turn)
    past_b = _less(xp, x, b)
    p = _one_where(xp, (past_b == 0) | ((past_b < 0) & (p > 1)), p)
    # 0 * p keeps a nan, and leaves no slope.
    return xp.where(infinite, xp.where(x > 0, 0 * p + 1, xp.abs(0 * p)), p)


def arc_prob(
    xp: Namespace, start: Tensor, end: Tensor, mu: Tensor, sigma: Tensor, turn: float
) -> Tensor:
    def wrapped_width(start: Tensor, end: Tensor) -> Tensor:
        width = offset(xp, end, start, turn)
        return xp.where(width < 0, width + turn, width)

    width = xp.replace_where(end - start, end < start, wrapped_width, start, end)
    over_a_turn = width > turn
    p = arc(xp, start, end, xp.where(over_a_turn, 0, width), mu, sigma, turn)
    return xp.where(over_a_turn, 0 * p + 1, _one_where(xp, p > 1, p))


def _less(xp: Namespace, x: Tensor, end: float) -> Tensor:
    """Return x - end, though the dtype may not hold that double."""
    head, tail = split(xp, end)
    return xp.opaque(x - head) - tail if tail else x - head


def _one_where(xp: Namespace, condition: Tensor, p: Tensor) -> Tensor:
    """Correct the rounding of p, keeping its slope and any nan."""
    return xp.with_slope(xp.where(condition & xp.isfinite(p), 1, p), p)
