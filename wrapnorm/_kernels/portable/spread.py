"""What the density and its derivatives share: the choice of series, and its weights.

sigma <  Precision.theta_from   the paper's f_n, n = Precision.gaussian_terms
sigma >= Precision.theta_from   the paper's g_n, n = Precision.theta_terms
"""

import math
from functools import partial
from typing import Any

from ..thresholds import DOUBLE, NEGLIGIBLE_LOG_WEIGHT
from .coefficients import TWO_PI_SQUARED_HEAD, TWO_PI_SQUARED_TAIL
from .elementary import checked, split
from .namespace import Function, Namespace, Tensor, Tensors
from .offset import less_turns, offset


def by_series(
    xp: Namespace, gaussian: Function, theta: Function, *args: Any
) -> Tensors:
    """Call the one of two functions of (xp, turn, sigma, offset) that suits sigma."""
    x, mu, sigma, turn = args
    wide_from = xp.precision.theta_from * (turn / math.tau)
    series = partial(gaussian, xp, turn), partial(theta, xp, turn)
    return xp.by_width(wide_from, *series, checked(xp, sigma), offset(xp, x, mu, turn))


def image_weights(
    xp: Namespace, turn: float, sigma: Tensor, d: Tensor
) -> list[tuple[Tensor, Tensor]]:
    """Return the weights of the Gaussians at d - k turns and d + k turns, from k = 1.

    The one at d weighs 1. A weight is never less than exp(NEGLIGIBLE_LOG_WEIGHT).
    """
    in_turns = xp.clip(sigma / turn, xp.precision.narrowest_image, None)
    precision = (in_turns * in_turns) ** -1
    logs = (gap / turn * precision for gap in (d - turn / 2, -turn / 2 - d))
    below, above = (xp.exp(xp.clip(x, NEGLIGIBLE_LOG_WEIGHT, None)) for x in logs)
    weights = [(below, above)]
    # A second image weighs at most exp(-precision).
    second_counts_from = (-NEGLIGIBLE_LOG_WEIGHT) ** -0.5
    if xp.precision.gaussian_terms == 2 and xp.may_exceed(in_turns, second_counts_from):
        both = below * above
        weights.append((below * below * both, above * above * both))
    return weights


def total_weight(weights: list[tuple[Tensor, Tensor]]) -> Tensor:
    return add_up([below + above for below, above in weights]) + 1


def add_up(terms: list[Tensor]) -> Tensor:
    """Sum from the last term, the smallest, to the first."""
    return sum(terms[-2::-1], terms[-1])


def capped(xp: Namespace, turn: float, sigma: Tensor) -> Tensor:
    """Return sigma, or the least one whose rho is 0, so that inf does no harm."""
    return xp.clip(sigma, None, xp.precision.flat_from * (turn / math.tau))


def precise_rho(xp: Namespace, turn: float, sigma: Tensor) -> Tensor:
    """Return rho = exp(-2π² (sigma / turn)²), for a capped sigma.

    The derivatives are proportional to rho, and rounding a large exponent costs digits.
    """
    return (_double_rho if xp.precision is DOUBLE else _single_rho)(xp, turn, sigma)


def _single_rho(xp: Namespace, turn: float, sigma: Tensor) -> Tensor:
    """The exponent stays below 88, so two roundings fit the contract, but not three."""
    mantissa, exponent = math.frexp(turn)
    scaled = sigma * math.ldexp(1, -exponent)
    square = scaled * scaled
    head, tail = split(xp, -0.5 * (math.tau / mantissa) ** 2)
    rho = xp.exp(head * square)
    return rho * (tail * square + 1) if tail else rho


def _double_rho(xp: Namespace, turn: float, sigma: Tensor) -> Tensor:
    """Split sigma / turn into a head of 17 bits, whose part is exact, and the rest."""
    head = xp.round(xp.constant(sigma) / turn * 2**14) / 2**14
    rest, square = less_turns(xp, sigma, head, turn) / turn, head * head
    tail = -TWO_PI_SQUARED_TAIL * square - 2 * math.pi**2 * rest * (2 * head + rest)
    return xp.opaque(xp.exp(-TWO_PI_SQUARED_HEAD * square)) * xp.exp(tail)


def damping(xp: Namespace, rho: Tensor, terms: int) -> list[Tensor]:
    """Return rho^(k² - 1) for k = 2 to terms: the harmonics beside the first."""
    rho = xp.clip(rho, xp.precision.least_rho, None)
    square = rho * rho
    ratio = square * rho
    factors = [ratio]
    for _ in range(terms - 2):
        ratio = ratio * square
        factors.append(factors[-1] * ratio)
    return factors


def multiples(zeroth: float, first: Tensor, cos: Tensor, terms: int) -> list[Tensor]:
    """Return cos kx from (1, cos x), or sin kx from (0, sin x), for k = 1 to terms."""
    twice = 2 * cos
    values = [first, twice * first - zeroth if zeroth else twice * first]
    for _ in range(terms - 2):
        values.append(twice * values[-1] - values[-2])
    return values


def damped(waves: list[Tensor], factors: list[Tensor]) -> list[Tensor]:
    """Return the terms of the theta series (DLMF 20.2.3), each over 2 rho."""
    return [waves[0], *(f * wave for f, wave in zip(factors, waves[1:], strict=True))]
