"""Entropy and Fisher information, which depend on sigma alone. s is sigma in radians.

s <  NORMAL_INFORMATION_BELOW   those of the normal distribution
s <  WIDE_INFORMATION_FROM      those, corrected by a Chebyshev series in s
wider                           rho² times a Chebyshev series in rho²
"""

import math
from collections.abc import Sequence

from ..thresholds import NORMAL_INFORMATION_BELOW, WIDE_INFORMATION_FROM
from . import coefficients as fitted
from .elementary import chebyshev, checked
from .namespace import Function, Namespace, Tensor, Tensors
from .spread import capped, precise_rho

Series = Sequence[float]


def entropy(xp: Namespace, mu: Tensor, sigma: Tensor, turn: float) -> Tensor:
    def narrow(sigma: Tensor) -> Tensors:
        return (xp.log(sigma) + _in_sigma(xp, fitted.NARROW_ENTROPY, sigma, turn),)

    def wide(sigma: Tensor) -> Tensors:
        rho = precise_rho(xp, turn, capped(xp, turn, sigma))
        return (math.log(turn) + rho * rho * _in_rho(xp, fitted.WIDE_ENTROPY, rho),)

    return _by_region(xp, [narrow, wide], mu, sigma, turn)[0]


def fisher_info(xp: Namespace, mu: Tensor, sigma: Tensor, turn: float) -> Tensors:
    def narrow(sigma: Tensor) -> Tensors:
        tables = fitted.NARROW_FOR_MU, fitted.NARROW_FOR_SIGMA
        scaled = (_in_sigma(xp, series, sigma, turn) for series in tables)
        return tuple(xp.per_sigma(xp.per_sigma(x, sigma), sigma) for x in scaled)

    def wide(sigma: Tensor) -> Tensors:
        sigma, frequency = capped(xp, turn, sigma), math.tau / turn
        rho = precise_rho(xp, turn, sigma)
        by_mu = rho * frequency
        by_sigma = by_mu * (sigma * frequency)
        for_mu = by_mu * _in_rho(xp, fitted.WIDE_FOR_MU, rho) * by_mu
        return for_mu, by_sigma * _in_rho(xp, fitted.WIDE_FOR_SIGMA, rho) * by_sigma

    return _by_region(xp, [narrow, wide], mu, sigma, turn)


def _by_region(
    xp: Namespace, regions: list[Function], mu: Tensor, sigma: Tensor, turn: float
) -> Tensors:
    (narrow, wide), threshold = regions, WIDE_INFORMATION_FROM * (turn / math.tau)
    results = xp.by_width(threshold, narrow, wide, checked(xp, sigma))
    return tuple(y + 0 * mu for y in results)  # a bad mu gives nan


def _in_sigma(xp: Namespace, series: Series, sigma: Tensor, turn: float) -> Tensor:
    low, high = NORMAL_INFORMATION_BELOW, WIDE_INFORMATION_FROM
    s = xp.clip(sigma * (math.tau / turn), low, None)
    x = (s - (high + low) / 2) * (2 / (high - low))
    return chebyshev(series[: xp.precision.information_terms], x)


def _in_rho(xp: Namespace, series: Series, rho: Tensor) -> Tensor:
    x = rho * rho * (2 * math.exp(WIDE_INFORMATION_FROM**2)) - 1
    return chebyshev(series[: xp.precision.information_terms], x)
