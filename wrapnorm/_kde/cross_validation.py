"""The bandwidth of highest leave-one-out likelihood."""

import math
from functools import cache

import numpy as np
from scipy import optimize

from .._blocks import Array, Function, blockwise
from .._circle import Circle
from .._data.atoms import Atoms
from .._data.cloud import Points
from .._data.column import Column
from .._diagnostics import spectrum
from .._diagnostics.spectrum import Spectrum
from .density import LOG_MARGIN, KernelSum, is_low
from .leaves import Leaves
from .plug_in import SCAN_RATIO, WIDEST

# A scan of the likelihood ends when it has fallen this far for each observation, plus
# this far in all.
HOPELESS_EACH, HOPELESS_IN_ALL = 0.03, 20.0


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
) -> tuple[float, Spectrum | None]:
    """Scan from a flat kernel down, and refine the best. `radian` is the unit."""
    moments: Spectrum | None = spectrum.moments(atoms, spectrum.FIRST_CELLS)

    @cache
    def leaves() -> Leaves:
        axes = (Circle.between(0, atoms.turn),)
        points = Points(atoms.positions[None], atoms.weights, axes)
        each = np.arange(own.size)
        return Leaves(points, np.ones(1), 0 * each, each)

    def cost(log_sigma: float) -> float:
        nonlocal moments
        kernels = KernelSum(atoms, math.exp(log_sigma) * radian, moments)
        value = -_left_out_likelihood(kernels, own, leaves)
        moments = kernels.moments
        return value

    floor = math.log(least)
    grid = [*np.arange(math.log(WIDEST), floor, -math.log(SCAN_RATIO)), floor]
    costs: list[float] = []
    for log_sigma in grid:
        costs.append(cost(log_sigma))
        if costs[-1] > min(costs) + HOPELESS_EACH + HOPELESS_IN_ALL / size:
            break
    best = int(np.argmin(costs))
    bounds = grid[min(best + 1, len(grid) - 1)], grid[max(best - 1, 0)]
    found = optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-8})
    return math.exp(found.x if found.fun < costs[best] else grid[best]), moments


def _left_out_likelihood(kernels: KernelSum, own: Array, leaves: Function) -> float:
    """Return the mean log density at each observation of all the others."""
    positions, weights, _ = kernels.atoms
    from_itself = own * math.exp(kernels.log_kernel_peak)
    density = blockwise(kernels.density, positions) - from_itself
    logs = np.log(density)
    if (low := np.flatnonzero(is_low(density, kernels.density.peak))).size:
        sigma = np.array([[kernels.sigma]])
        [others] = leaves().sums(positions[None, low], sigma, LOG_MARGIN, fold=low)
        copies = weights[low] - own[low]
        copies[copies < 1e-12 * own[low]] = 0  # what rounding leaves of a single value
        logs[low] = np.logaddexp(others, np.log(copies) + kernels.log_kernel_peak)
    return float(weights.dot(logs))
