"""pdf and logpdf; spread.py has the map of regions."""

import math

from . import spread
from .elementary import NORMAL_PEAK, cosine
from .namespace import Namespace, Tensor, Tensors
from .spread import add_up, by_series, damped, image_weights, multiples, total_weight


def pdf(xp: Namespace, x: Tensor, mu: Tensor, sigma: Tensor, turn: float) -> Tensor:
    return by_series(xp, _gaussian_pdf, _theta_pdf, x, mu, sigma, turn)[0]


def logpdf(xp: Namespace, x: Tensor, mu: Tensor, sigma: Tensor, turn: float) -> Tensor:
    """Each series gives the density as exp(exponent) / width, so one log serves."""
    exponent, width = by_series(xp, _gaussian_parts, _theta_parts, x, mu, sigma, turn)
    return exponent - xp.log(width)


def _gaussian_pdf(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    # Stop short of the subnormal numbers, where exp is slow.
    reach = xp.constant(sigma) * xp.precision.density_ends_at
    images = total_weight(image_weights(xp, turn, sigma, d))
    if xp.may_exceed(turn / reach, 2):
        beyond = xp.abs(d) > reach
        d, images = xp.zero_where(beyond, d), xp.zero_where(beyond, images)
    z = xp.per_sigma(d, sigma)
    return (xp.per_sigma(xp.exp(-0.5 * z * z) * images * NORMAL_PEAK, sigma),)


def _gaussian_parts(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    images = total_weight(image_weights(xp, turn, sigma, d))
    z = xp.per_sigma(d, sigma)
    return math.log(NORMAL_PEAK) - 0.5 * z * z, sigma / images


def _theta_series(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensor:
    terms, cos = xp.precision.theta_terms, cosine(xp, d * (math.tau / turn))
    rho = spread.precise_rho(xp, turn, spread.capped(xp, turn, sigma))
    waves = damped(multiples(1, cos, cos, terms), spread.damping(xp, rho, terms))
    return 2 * rho * add_up(waves) + 1


def _theta_pdf(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    return (_theta_series(xp, turn, sigma, d) / turn,)


def _theta_parts(xp: Namespace, turn: float, sigma: Tensor, d: Tensor) -> Tensors:
    series = _theta_series(xp, turn, sigma, d)
    return xp.full_like(sigma, -math.log(turn)), 1 / series
