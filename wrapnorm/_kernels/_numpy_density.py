"""The density and its derivatives in NumPy.

DENSITY_ROWS maps sigma to f_n or g_n. Where a block holds several rows of one
series, the longest serves them all. The C twins spread.h, density.h and
derivatives.h explain the formulas.
"""

import bisect
import math
from collections.abc import Callable, Iterator
from functools import partial, reduce

import numpy as np

from .._arrays import Array, branch
from .._reduction import half_angle, less_turns, offset
from .._thresholds import (
    DENSITY_ROWS,
    FLAT_FROM,
    NEGLIGIBLE_LOG_WEIGHT,
    THETA_DENSITY_FROM,
)

Series = Callable[[Array, Array, float], Array]
NORMAL_PEAK = 1 / math.sqrt(2 * np.pi)
LOG_SMALLEST_NORMAL = -708.0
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
    radians = np.nan_to_num(sigma * (2 * np.pi / turn))
    return DENSITY_ROWS[bisect.bisect(DENSITY_ROWS, radians, key=lambda row: row[0])][2]


def _exp_above(x: Array, cutoff: float) -> Array:
    """Return exp x, or 0 below the cutoff: NumPy's exp is slow where it underflows."""
    if x.min() >= cutoff:
        return np.exp(x)
    return np.exp(np.maximum(x, cutoff)) * (x >= cutoff)


def _images(distance: Array, sigma: Array, turn: float) -> Iterator[tuple[int, Array]]:
    """Yield k and the weight of the image at distance + k turn, beside the nearest."""
    span = np.minimum(turn / sigma, np.finfo(float).max)
    decay = _exp_above(-span * span, 2 * NEGLIGIBLE_LOG_WEIGHT)
    terms = _terms(np.fmax.reduce(sigma), turn)
    for side in (-1, 1):
        log_ratio = (turn / 2 + side * distance) / sigma * -span
        weight = ratio = _exp_above(log_ratio, NEGLIGIBLE_LOG_WEIGHT)
        yield side, weight
        for k in range(2, terms + 1):
            ratio = ratio * decay
            weight = weight * ratio
            yield side * k, weight


def _other_images(d: Array, sigma: Array, turn: float) -> Array:
    return reduce(np.add, (weight for _, weight in _images(np.abs(d), sigma, turn)))


def _gaussian_pdf(d: Array, sigma: Array, turn: float) -> Array:
    z = d / sigma
    bell = _exp_above(-0.5 * z * z, LOG_SMALLEST_NORMAL)
    return bell * (1 + _other_images(d, sigma, turn)) * NORMAL_PEAK / sigma


def _gaussian_logpdf(d: Array, sigma: Array, turn: float) -> Array:
    z = d / sigma
    log_peak = math.log(NORMAL_PEAK) - np.log(sigma)
    return (np.log1p(_other_images(d, sigma, turn)) + log_peak) - 0.5 * z * z


def _gaussian_hermite(d: Array, sigma: Array, turn: float, order: int) -> Array:
    distance, side = np.abs(d), np.sign(d)
    images = list(_images(distance, sigma, turn))
    total = 1 + sum(weight for _, weight in images)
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


def cosine(angle: Array) -> Array:
    """Return cos to absolute accuracy, by way of tan, which NumPy vectorises."""
    square = np.square(np.tan(0.5 * angle))
    return (1 - square) / (1 + square)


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
    cos = cosine(d * (2 * np.pi / turn))
    waves = map(
        np.multiply, amplitudes(sigma, turn, terms), multiples(1, cos, cos, terms)
    )
    return reduce(np.add, waves)


def _theta_pdf(d: Array, sigma: Array, turn: float) -> Array:
    return (1 + _harmonics(d, sigma, turn)) / turn


def _theta_logpdf(d: Array, sigma: Array, turn: float) -> Array:
    return np.log1p(_harmonics(d, sigma, turn)) - math.log(turn)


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
