"""Bandwidths for a kernel density.

"auto"   the fixed point of Botev, Grotowski and Kroese (2010). On a circle each of its
         functionals is a sum over the sample's trigonometric moments.
"cv"     the highest leave-one-out likelihood
"""

import math

import numpy as np
from scipy import optimize

from ... import _kernels
from ..._blocks import Array, blockwise, replace_where
from ..._input.numbers import warn
from ..._methods.mixtures import fourier
from ..._methods.mixtures.atoms import Atoms
from ..._methods.mixtures.kernel_density import SERIES_SERVES_FROM, KernelSum
from ..._sample.sample import Sample

# In steps of the rounding. A narrower kernel leaves a comb.
LEAST_STEPS = 0.7
# In radians: the least that the finest grid resolves, and one that is all but flat.
NARROWEST = math.tau * 1e-6
WIDEST = 4.0
# Data within this fraction of a turn move to a circle of SMALL_CIRCLE times their span.
TIGHT = 1e-3
SMALL_CIRCLE = 16
FIRST_CELLS = 2**12
# The order of the derivative whose functional starts the chain of pilots.
STAGES = 7
# Between the bandwidths that a scan tries.
SCAN_RATIO = 2**0.5
# A scan of the likelihood ends when it has fallen this far for each observation, plus
# this far in all.
HOPELESS = 0.03, 20.0
# Among so many distinct values, a spike is this much commoner than any other.
SPIKE_AMONG, SPIKE_RATIO = 30, 5


def select(method: str, sample: Sample) -> KernelSum:
    if sample.distinct < 2:
        raise ValueError(
            "all values are the same direction, so no bandwidth can be chosen from "
            "them; give one as a number"
        )
    atoms = (
        _magnified(sample.atoms)
        if sample.atoms.gaps().max() > (1 - TIGHT) * sample.circle.turn
        else sample.atoms
    )
    radian = atoms.turn / math.tau
    step = sample.step / radian
    if method == "cv":
        own = _own_weights(sample)
        radians, spectrum = _cross_validated(
            sample.atoms, own, sample.size, step, radian
        )
    else:
        radians, spectrum = _plug_in(atoms, sample.size, step)
        spectrum = spectrum if atoms is sample.atoms else None
    if radians <= _least_bandwidth(step):
        _warn_of_a_spike(sample)
    return KernelSum(
        sample.atoms, max(radians * radian, LEAST_STEPS * sample.step), spectrum
    )


def _least_bandwidth(step: float) -> float:
    """Return it in radians, for a step of the rounding in radians."""
    return max(LEAST_STEPS * step, NARROWEST)


def _warn_of_a_spike(sample: Sample) -> None:
    """Say so if one repeated value is why the bandwidth is the least allowed."""
    if not sample.counted or sample.distinct < SPIKE_AMONG:
        return
    runner_up, most = np.partition(sample.atoms.weights, -2)[-2:] * sample.size
    if most > SPIKE_RATIO * runner_up:
        warn(
            f"{most:.0f} of {sample.size:.0f} values are one direction, so the "
            "bandwidth has shrunk to fit that spike. If it stands for calms or "
            "missing values, mask it; otherwise give the bandwidth as a number"
        )


def _magnified(atoms: Atoms) -> Atoms:
    """Move very tight data to a small circle, where a grid can resolve them."""
    offsets = _kernels.active.offset(atoms.positions, atoms.positions[0], atoms.turn)
    return Atoms.of(offsets, atoms.weights, SMALL_CIRCLE * float(np.ptp(offsets)))


def _plug_in(
    atoms: Atoms, size: float, step: float
) -> tuple[float, fourier.Spectrum | None]:
    """Return the least fixed point in radians, refining the grid until it shows."""
    floor, cells = _least_bandwidth(step), FIRST_CELLS
    while True:
        spectrum = fourier.spectrum(atoms, cells)
        # Harmonics finer than two steps show only the rounding.
        seen = spectrum[1 : 1 + round(math.pi / step + 0.25)] if step else spectrum[1:]
        power = np.abs(seen) ** 2
        lowest = max(floor, fourier.RESOLVED / cells)
        if _excess(math.log(lowest), power, size) > 0:
            found = _first_fixed_point(power, size, lowest)
            return _unless_noise(found, power, size, lowest), spectrum
        if lowest == floor:
            return floor, spectrum
        cells = min(8 * cells, fourier.MOST_CELLS)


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
    count = min(power.size, math.ceil(fourier.LAST_HARMONIC / math.sqrt(variance)))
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
    signal = (size * power - 1 - math.log(size) / 4) / max(size - 1, 1e-3)

    def error_beyond_flat(sigma: float) -> float:
        damping = np.exp(-0.5 * _squared_harmonics(sigma**2, power) * sigma**2)
        count = damping.size
        return float(damping.dot(damping * power[:count] - 2 * signal[:count]))

    if fixed_point is not None and error_beyond_flat(fixed_point) < 0:
        return fixed_point
    return float(min(np.geomspace(WIDEST, lowest, 200), key=error_beyond_flat))


def _own_weights(sample: Sample) -> Array:
    """Return the weight that leaving out one observation takes from each atom."""
    if sample.counted or sample.weights is None:
        return np.broadcast_to(1 / sample.size, sample.atoms.weights.shape)
    atoms, weights = sample.atoms, sample.weights
    positions = _kernels.active.offset(sample.values, 0.0, atoms.turn)
    which = np.searchsorted(atoms.positions[:-1], positions)
    return np.bincount(which, weights**2, atoms.weights.size) / atoms.weights


def _cross_validated(
    atoms: Atoms, own: Array, size: float, step: float, radian: float
) -> tuple[float, fourier.Spectrum | None]:
    """Scan from a flat kernel down, and refine the best. `radian` is the unit."""
    spectrum: fourier.Spectrum | None = fourier.spectrum(atoms, FIRST_CELLS)

    def cost(log_sigma: float) -> float:
        nonlocal spectrum
        kernels = KernelSum(atoms, math.exp(log_sigma) * radian, spectrum)
        value = -_left_out_likelihood(kernels, own)
        spectrum = kernels.spectrum
        return value

    floor = math.log(_least_bandwidth(step))
    grid = [*np.arange(math.log(WIDEST), floor, -math.log(SCAN_RATIO)), floor]
    costs: list[float] = []
    for log_sigma in grid:
        costs.append(cost(log_sigma))
        if costs[-1] > min(costs) + HOPELESS[0] + HOPELESS[1] / size:
            break
    best = int(np.argmin(costs))
    bounds = grid[min(best + 1, len(grid) - 1)], grid[max(best - 1, 0)]
    found = optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-8})
    return math.exp(found.x if found.fun < costs[best] else grid[best]), spectrum


def _left_out_likelihood(kernels: KernelSum, own: Array) -> float:
    """Return the mean log density at each observation of all the others."""
    positions, weights, _ = kernels.atoms
    kernel_peak = math.exp(kernels.log_kernel_peak)

    def by_neighbours(index: Array) -> Array:
        at = index.astype(np.intp)
        others = kernels.near_sum(positions[at], for_log=True, skip=at)[0]
        copies = weights[at] - own[at]
        copies[copies < 1e-12 * own[at]] = 0  # what rounding leaves of a single value
        return np.logaddexp(others, np.log(copies) + kernels.log_kernel_peak)

    def by_series(index: Array) -> Array:
        at = index.astype(np.intp)
        density = kernels.density(positions[at]) - own[at] * kernel_peak
        is_low = density < SERIES_SERVES_FROM * kernels.peak
        return replace_where(np.log(density), is_low, by_neighbours, index)

    function = by_series if kernels.series_pays_at(positions) else by_neighbours
    return float(weights.dot(blockwise(function, np.arange(weights.size))))
