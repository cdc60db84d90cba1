"""The bandwidth of highest leave-one-out likelihood."""

import math

import numpy as np
from scipy import optimize

from .._blocks import Array, blockwise, replace_where
from .._data.atoms import Atoms
from .._data.column import Column
from . import fourier
from .density import KernelSum
from .plug_in import SCAN_RATIO, WIDEST

# A scan of the likelihood ends when it has fallen this far for each observation, plus
# this far in all.
HOPELESS = 0.03, 20.0


def own_weights(column: Column) -> Array:
    """Return the weight that leaving out one observation takes from each atom."""
    if column.kind == "counts" or column.weights is None:
        return np.broadcast_to(1 / column.size, column.atoms.weights.shape)
    atoms, weights = column.atoms, column.weights
    positions = column.circle.offset(column.values, 0.0)
    which = np.searchsorted(atoms.positions[:-1], positions)
    return np.bincount(which, weights**2, atoms.weights.size) / atoms.weights


def cross_validated(
    atoms: Atoms, own: Array, size: float, least: float, radian: float
) -> tuple[float, fourier.Spectrum | None]:
    """Scan from a flat kernel down, and refine the best. `radian` is the unit."""
    spectrum: fourier.Spectrum | None = fourier.spectrum(atoms, fourier.FIRST_CELLS)

    def cost(log_sigma: float) -> float:
        nonlocal spectrum
        kernels = KernelSum(atoms, math.exp(log_sigma) * radian, spectrum)
        value = -_left_out_likelihood(kernels, own)
        spectrum = kernels.spectrum
        return value

    floor = math.log(least)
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
        is_low = kernels.is_low(density)
        return replace_where(np.log(density), is_low, by_neighbours, index)

    return float(weights.dot(blockwise(by_series, np.arange(weights.size))))
