"""The density and its derivatives in NumPy.

DENSITY_ROWS maps sigma to f_n or g_n. Where a block holds several rows of one
series, the longest serves them all. The C twins spread.h, density.h and
derivatives.h explain the formulas.
"""

import bisect
import itertools
import math
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from ..._blocks import Array, branch, replace_where
from ..thresholds import (
    DENSITY_ROWS,
    FLAT_FROM,
    NEGLIGIBLE_LOG_WEIGHT,
    THETA_DENSITY_FROM,
)
from .offset import cos_pi, half_angle, less_turns, offset

Series = Callable[[Array, Array, float], Array]
NORMAL_PEAK = 1 / math.sqrt(2 * np.pi)
# Just past z = 37.5, where the density may be 0, and before NumPy's exp turns slow.
LEAST_EXPONENT = -705.0
# It pays to gather fewer than this share of a block's points.
FEW = 0.25
SMALLEST, LARGEST = np.finfo(float).tiny, np.finfo(float).max
TWO_PI_SQUARED_HEAD = 80852 / 4096  # 2π² to 17 bits
TWO_PI_SQUARED_TAIL = -4.901032128276233e-05  # the rest


def pdf(x: Array, mu: Array, sigma: Array, turn: float) -> Array:
    return _evaluate(_gaussian_pdf, _theta_pdf, x, mu, sigma, turn)


def logpdf(x: Array, mu: Array, sigma: Array, turn: float) -> Array:
    return _evaluate(_gaussian_logpdf, _theta_logpdf, x, mu, sigma, turn)


def hermite(x: Array, mu: Array, sigma: Array, turn: float, order: int = 4) -> Array:
    narrow = partial(_gaussian_hermite, order=order)
    return _evaluate(narrow, partial(_theta_hermite, order=order), x, mu, sigma, turn)


def score(x: Array, mu: Array, sigma: Array, turn: float) -> Array:
    return 0 - hermite(x, mu, sigma, turn, order=1)[0] / sigma


def _evaluate(
    narrow: Series, wide: Series, x: Array, mu: Array, sigma: Array, turn: float
) -> Array:
    sigma = np.where(sigma > 0, sigma, np.nan)
    return branch(
        sigma * (2 * np.pi / turn) >= THETA_DENSITY_FROM,
        lambda d, sigma: wide(d, sigma, turn),
        lambda d, sigma: narrow(d, sigma, turn),
        offset(x, mu, turn),
        sigma,
    )


def _terms(sigma: float, turn: float) -> int:
    radians = 0 if math.isnan(sigma) else min(sigma * (2 * np.pi / turn), FLAT_FROM)
    return DENSITY_ROWS[bisect.bisect(DENSITY_ROWS, radians, key=lambda row: row[0])][2]


def _exp_above(x: Array, cutoff: float, least: float = -math.inf) -> Array:
    """Return exp x, or 0 below the cutoff, where NumPy's exp is slow. Spoils x.

    A known lower bound on x may save a pass over it.
    """
    if least >= cutoff or x.min() >= cutoff:
        return np.exp(x, out=x)
    keep = x >= cutoff
    if np.count_nonzero(keep) < FEW * x.size:
        return replace_where(np.zeros_like(x), keep, np.exp, x)
    np.exp(np.maximum(x, np.full_like(x, cutoff), out=x), out=x)
    x *= keep
    return x


def _image_ratios(
    distance: Array, sigma: Array, turn: float
) -> tuple[Array, Array, Array, int]:
    """Return r, s and Q, which weigh the images, and the number of terms."""
    span = np.minimum(turn / sigma, LARGEST)
    log_decay, cutoff = -span * span, 2 * NEGLIGIBLE_LOG_WEIGHT
    least = log_decay.min()
    decay = _exp_above(log_decay, cutoff, least)
    near = (distance - turn / 2) / sigma
    near *= span
    near = _exp_above(near, cutoff, least / 2)
    if least >= cutoff:
        far = decay / near
    elif decay.any():  # If r counts as 0, so does Q. The least double avoids 0/0.
        far = decay / (near + SMALLEST)
    else:
        far = decay
    return near, far, decay, _terms(np.fmax.reduce(sigma), turn)


def _all_images(near: Array, far: Array, q: Array, terms: int) -> Array:
    """Add up the weights of all images, as a polynomial in p = r + s. Spoils r."""
    p = np.add(near, far, out=near)
    if terms == 1:
        return np.add(p, 1, out=p)
    top, *lower = (q, 1) if terms == 2 else (q**3, q, 1 - 3 * q**4)
    total = top * p
    for coefficient in lower:
        total += coefficient
        total *= p
    total += 1 - 2 * q * q
    return total


def _exponent(d: Array, sigma: Array) -> Array:
    z = d / sigma
    z *= z
    z *= -0.5
    return z


def _gaussian_pdf(d: Array, sigma: Array, turn: float) -> Array:
    distance, narrowest = np.abs(d, out=d), sigma.min()
    density = _all_images(*_image_ratios(distance, sigma, turn))
    least = -((turn / narrowest) ** 2) / 8
    density *= _exp_above(_exponent(distance, sigma), LEAST_EXPONENT, least)
    if narrowest >= SMALLEST:
        return np.multiply(density, NORMAL_PEAK / sigma, out=density)
    return density * NORMAL_PEAK / sigma  # 1 / sigma may overflow


def _gaussian_logpdf(d: Array, sigma: Array, turn: float) -> Array:
    log_images = np.log(_all_images(*_image_ratios(np.abs(d), sigma, turn)))
    return log_images + (math.log(NORMAL_PEAK) - np.log(sigma)) + _exponent(d, sigma)


def _gaussian_hermite(d: Array, sigma: Array, turn: float, order: int) -> Array:
    distance, side = np.abs(d), np.sign(d)
    near, far, decay, terms = _image_ratios(distance, sigma, turn)
    total, images = _all_images(near.copy(), far, decay, terms), []
    for direction, ratio in (-1, near), (1, far):
        factors = (ratio * decay**k for k in range(terms))
        weights = itertools.accumulate(factors, np.multiply)
        images += [(direction * k, weight) for k, weight in enumerate(weights, 1)]
    turns = sum(k * weight for k, weight in images)
    h1 = (distance + turns / total * turn) / sigma
    if order == 1:
        return (side * h1)[None]
    sums = np.zeros((3, h1.size))
    for k, weight in [*images, (0, np.ones(1))]:
        z = np.where(weight > 0, (distance + k * turn) / sigma, 0)
        term = weight * z
        for row in sums:
            row += (term := term * z)
    z2, z3, z4 = sums / total
    return np.array([side * h1, z2 - 1, side * (z3 - 3 * h1), z4 - 6 * z2 + 3])


def multiples(zeroth: float, first: Array, cos: Array, terms: int) -> list[Array]:
    """Return cos kx from (1, cos x), or sin kx from (0, sin x), for k = 1 to terms."""
    values, twice = [np.array(zeroth), first], 2 * cos
    while len(values) <= terms:
        values.append(twice * values[-1] - values[-2])
    return values[1:]


def amplitudes(sigma: Array, turn: float, terms: int) -> list[Array]:
    """Return 2 rho^(k²) for k = 1 to terms."""
    log_rho = -0.5 * np.square(sigma * (2 * np.pi / turn))
    return [
        2 * _exp_above(k * k * log_rho, NEGLIGIBLE_LOG_WEIGHT)
        for k in range(1, terms + 1)
    ]


def _harmonics(d: Array, sigma: Array, turn: float) -> Array:
    terms = _terms(sigma.min(), turn)
    cos = cos_pi(d * (2 / turn))
    waves = map(
        np.multiply, amplitudes(sigma, turn, terms), multiples(1, cos, cos, terms)
    )
    return reduce(np.add, waves)


def _theta_pdf(d: Array, sigma: Array, turn: float) -> Array:
    return (1 + _harmonics(d, sigma, turn)) / turn


def _theta_logpdf(d: Array, sigma: Array, turn: float) -> Array:
    return np.log(1 + _harmonics(d, sigma, turn)) - math.log(turn)


def _precise_rho(sigma: Array, turn: float) -> Array:
    """Return exp(-2π² (sigma/turn)²) with the large part of the exponent exact."""
    head = np.rint(sigma / turn * 2**14) / 2**14
    rest = less_turns(sigma, head, turn) / turn
    tail = TWO_PI_SQUARED_TAIL * head**2 + 2 * np.pi**2 * rest * (2 * head + rest)
    return np.exp(-TWO_PI_SQUARED_HEAD * head**2) * np.exp(-tail)


def _theta_hermite(d: Array, sigma: Array, turn: float, order: int) -> Array:
    sigma = np.minimum(sigma, turn * (FLAT_FROM / (2 * np.pi)))
    terms = _terms(sigma.min(), turn)
    weights = [2 * _precise_rho(sigma, turn), *amplitudes(sigma, turn, terms)[1:]]
    half_sin, half_cos = half_angle(d, turn)
    cos = (half_cos - half_sin) * (half_cos + half_sin)
    even = list(map(np.multiply, weights, multiples(1, cos, cos, terms)))
    sines = multiples(0, 2 * half_sin * half_cos, cos, terms)
    odd = list(map(np.multiply, weights, sines))
    total, radians = 1 + sum(even), sigma * (2 * np.pi / turn)
    return np.array(
        [
            sum(k**j * wave for k, wave in enumerate(odd if j % 2 else even, 1))
            * ((-1) ** (j // 2) * radians**j / total)
            for j in range(1, order + 1)
        ]
    )
