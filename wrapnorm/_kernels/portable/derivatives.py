"""Derivatives of the density f; spread.py has the map of regions.

h_j = sigma^j (d/dmu)^j f / f. For the Gaussian series that is the weighted mean of the
Hermite polynomial He_j(z) over the images (DLMF 18.5.5), so it never becomes 0/0.
"""

import math

from ..thresholds import NEGLIGIBLE_LOG_WEIGHT
from . import spread
from .elementary import cosine, sine
from .namespace import Namespace, Tensor, Tensors
from .spread import add_up, by_series, damped, image_weights, multiples, total_weight


def score(xp: Namespace, x: Tensor, mu: Tensor, sigma: Tensor, turn: float) -> Tensor:
    return by_series(xp, _gaussian_score, _theta_score, x, mu, sigma, turn)[0]


def hermite(
    xp: Namespace, x: Tensor, mu: Tensor, sigma: Tensor, turn: float
) -> Tensors:
    return by_series(xp, _gaussian_hermite, _theta_hermite, x, mu, sigma, turn)


def _to_mean_mode(
    weights: list[tuple[Tensor, Tensor]], turn: float, d: Tensor
) -> Tensor:
    """Return minus the images' mean offset. Opposite the mode, that is 0."""
    turns = _times_order([below - above for below, above in weights], 1)
    return add_up(turns) / total_weight(weights) * turn - d


def _times_order(terms: list[Tensor], power: int) -> list[Tensor]:
    return [terms[0], *(k**power * term for k, term in enumerate(terms[1:], 2))]


def _gaussian_score(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    gap = _to_mean_mode(image_weights(xp, turn, sigma, d), turn, d)
    return (xp.per_sigma(xp.per_sigma(gap, sigma), sigma),)


def _gaussian_hermite(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    weights = image_weights(xp, turn, sigma, d)
    least = 2 * math.exp(NEGLIGIBLE_LOG_WEIGHT)
    images = [(1, d / sigma)]
    for k, pair in enumerate(weights, 1):
        # An image of no weight may have an infinite z.
        for side, weight in zip((-1, 1), pair, strict=True):
            z = xp.where(weight > least, (d + side * k * turn) / sigma, 0)
            images.append((weight, z))
    squares = [(weight * z * z, z) for weight, z in images]
    total = total_weight(weights)
    z2 = add_up([square for square, _ in squares]) / total
    z3 = add_up([square * z for square, z in squares]) / total
    z4 = add_up([square * z * z for square, z in squares]) / total
    h1 = 0 - _to_mean_mode(weights, turn, d) / sigma
    return h1, z2 - 1, z3 - 3 * h1, z4 - 6 * z2 + 3


def _theta_derivatives(
    xp: Namespace, turn: float, sigma: Tensor, d: Tensor, orders: int
) -> list[Tensor]:
    """Return (d/dmu)^j f / f in radians from j = 1, without the signs + - - +."""
    terms, angle = xp.precision.theta_terms, d * (math.tau / turn)
    rho, cos = spread.precise_rho(xp, turn, sigma), cosine(xp, angle)
    factors, amplitude = spread.damping(xp, rho, terms), 2 * rho
    even = damped(multiples(1, cos, cos, terms), factors)
    odd = damped(multiples(0, sine(xp, angle), cos, terms), factors)
    share = amplitude / (amplitude * add_up(even) + 1)
    series = (_times_order(odd if j % 2 else even, j) for j in range(1, orders + 1))
    return [share * add_up(each) for each in series]


def _theta_score(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    [by_mu] = _theta_derivatives(xp, turn, spread.capped(xp, turn, sigma), d, 1)
    return (by_mu * (-math.tau / turn),)


def _theta_hermite(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    sigma = spread.capped(xp, turn, sigma)
    first, second, third, fourth = _theta_derivatives(xp, turn, sigma, d, 4)
    s = sigma * (math.tau / turn)
    return first * s, second * -(s**2), third * -(s**3), fourth * s**4
