"""The fixed point of Botev, Grotowski and Kroese (2010), in radians.

On a circle each of its functionals is a sum over the power of the sample's harmonics.
"""

import math

import numpy as np
from scipy import optimize

from .._blocks import Array
from .._data.column import SMALL_SAMPLE
from .._diagnostics.spectrum import LAST_HARMONIC

# In radians: all but flat.
WIDEST = 4.0
# The order of the derivative whose functional starts the chain of pilots.
STAGES = 7
# Between the bandwidths that a scan tries.
SCAN_RATIO = 2**0.5
# A small sample can show little but its first harmonics, so those are taken on trust.
FREE_HARMONICS = 3
# Cross-validation overrules a bandwidth of so many radians, if it is this much narrower
# and better by so many standard errors.
NEARLY_FLAT, NARROWER, BETTER = 0.6, 3.0, 2.5


def plug_in(power: Array, size: float, lowest: float) -> float | None:
    """Return the least fixed point, or None if it lies below `lowest`."""
    if _excess(math.log(lowest), power, size) <= 0:
        return None
    found = _first_fixed_point(power, size, lowest)
    found = _unless_noise(found, power, size, lowest)
    return _unless_too_wide(found, power, size, lowest)


def _first_fixed_point(power: Array, size: float, lowest: float) -> float | None:
    low = math.log(lowest)
    while (high := low + math.log(SCAN_RATIO) / 2) < math.log(WIDEST):
        if _excess(high, power, size) <= 0:
            return math.exp(optimize.brentq(_excess, low, high, (power, size)))
        low = high
    return None


def _excess(log_sigma: float, power: Array, size: float) -> float:
    """Return the log of the bandwidth that a pilot leads to, less the pilot's own."""
    variance = math.exp(2 * log_sigma)
    for order in range(STAGES - 1, 1, -1):
        # The best variance for this order's functional, given that of the next.
        odd_product = math.prod(range(1, 2 * order, 2))
        constant = (1 + 0.5 ** (order + 0.5)) / 3 * odd_product / math.sqrt(math.pi / 2)
        roughness = _roughness(order + 1, variance, power)
        variance = (constant / (size * roughness)) ** (2 / (3 + 2 * order))
    roughness = _roughness(2, variance, power)
    return -math.log(2 * math.sqrt(math.pi) * size * roughness) / 5 - log_sigma


def _squared_harmonics(variance: float, power: Array) -> Array:
    """Return k² for the harmonics from 1 that a kernel of this variance leaves."""
    count = min(power.size, math.ceil(LAST_HARMONIC / math.sqrt(variance)))
    return np.arange(1.0, count + 1) ** 2


def _roughness(order: int, variance: float, power: Array) -> float:
    """Return the integral of the squared derivative of the kernel density."""
    squares = _squared_harmonics(variance, power)
    terms = squares**order * np.exp(-variance * squares) * power[: squares.size]
    return max(float(terms.sum()) / math.pi, 1e-100)


def _unless_noise(
    fixed_point: float | None, power: Array, size: float, lowest: float
) -> float:
    """Keep a fixed point if its density beats the flat one, charging for noise.

    Small or nearly uniform samples may have none that does. Take the best bandwidth
    by the same estimate of the squared error then.
    """
    # Noise gives size * power a mean of 1. Like BIC, charge more as the size grows.
    charge = np.full(power.size, math.log(size) / 4)
    if size < SMALL_SAMPLE:
        charge[:FREE_HARMONICS] = 0
    signal = (size * power - 1 - charge) / max(size - 1, 1e-3)

    def error_beyond_flat(sigma: float) -> float:
        damping = np.exp(-0.5 * _squared_harmonics(sigma**2, power) * sigma**2)
        count = damping.size
        return float(damping.dot(damping * power[:count] - 2 * signal[:count]))

    if fixed_point is not None and error_beyond_flat(fixed_point) < 0:
        return fixed_point
    return float(min(np.geomspace(WIDEST, lowest, 200), key=error_beyond_flat))


def _unless_too_wide(sigma: float, power: Array, size: float, lowest: float) -> float:
    """Let least-squares cross-validation (Bowman, 1984) rescue what a pilot smoothed.

    Even peaks have nothing in their first harmonics, so a wide pilot sees them as flat.
    """
    if sigma < NEARLY_FLAT:
        return sigma
    tried = sigma * np.geomspace(1, max(lowest / sigma, 1 / 64), 49)
    squares = _squared_harmonics(tried[-1] ** 2, power)
    damping = np.exp(-0.5 * np.outer(tried**2, squares))
    seen, spare = power[: squares.size], max(size - 1, 1e-3)
    # Each criterion is linear in the power of the harmonics.
    slopes = damping**2 - 2 * size / spare * damping
    errors = slopes @ seen + 2 * damping.sum(axis=1) / spare
    best = errors.argmin()
    # Noise alone gives each power a standard deviation of 1 / size.
    standard_error = np.linalg.norm(slopes[best] - slopes[0]) / size
    is_better = errors[0] - errors[best] > BETTER * standard_error
    return float(tried[best]) if is_better and tried[best] * NARROWER < sigma else sigma
