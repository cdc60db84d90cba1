"""The step to which values were rounded."""

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array
from .atoms import Atoms

# Values repeat heavily if this fraction of them equal an earlier one.
HEAVY_REPEATS = 0.25
# A longer gap, in turns, lies between peaks: eight compass points are the usual limit.
LONGEST_STEP = 1 / 7
# If every gap is longer, they are at most four compass points.
COARSEST_STEP = 1 / 4
# A value this much rarer than the typical one is a stray among coarser roundings,
STRAY = 0.1
# if so many others remain.
FEWEST_HEAPS = 4
# Sharp peaks are this many steps apart, with this fraction of the rest beside them.
PEAKS_APART, ON_SHOULDERS = 3.5, 0.8
# In steps. It allows for single precision, and for printing to a few decimals.
ON_THE_GRID = 1e-3


def grid_step(positions: Array, turn: float) -> float:
    """Return the step, if these offsets are consecutive points of a grid; or else 0."""
    if positions.size < FEWEST_HEAPS:
        return 0.0
    gaps = Atoms(np.sort(positions), positions, turn).gaps()
    step = float(np.median(gaps)) if gaps.min() > 0 else np.nan
    # One gap closes the circle. It may be the rest of the turn, or of a step.
    is_uneven = ~(np.abs(gaps - step) <= ON_THE_GRID * step)
    return float(gaps[~is_uneven].mean()) if is_uneven.sum() <= 1 else 0.0


def rounding_step(atoms: Atoms) -> float:
    """Return the typical gap beside a value.

    It is the longer of the two, so that 45, 50, 90, 135, 140 have a step of 40 or 45.
    """
    positions, weights, _ = atoms
    heaps = weights >= STRAY * _median(weights, weights)
    if np.count_nonzero(heaps) >= FEWEST_HEAPS and not _are_peaks(atoms, heaps):
        positions, weights = positions[heaps], weights[heaps]
    gaps = Atoms(positions, weights, atoms.turn).gaps()
    after = np.where(gaps <= LONGEST_STEP * atoms.turn, gaps, 0)
    beside = np.maximum(after, np.roll(after, 1))
    if not beside.any():
        return float(min(gaps.min(), COARSEST_STEP * atoms.turn))
    # Gaps are whole steps only where the values crowd, so let those count the most.
    return _median(beside[beside > 0], weights[beside > 0] ** 2)


def _are_peaks(atoms: Atoms, is_heavy: NDArray[np.bool_]) -> bool:
    """Say whether the light values are the shoulders of sharp peaks, and not strays."""
    gaps = atoms.gaps()
    is_short = gaps < 1.5 * gaps.min()
    is_shoulder = (is_short & np.roll(is_heavy, -1)) | np.roll(is_short & is_heavy, 1)
    apart = np.quantile(atoms.take(np.flatnonzero(is_heavy)).gaps(), 0.75)
    light = atoms.weights * ~is_heavy
    has_shoulders = light[is_shoulder].sum() > ON_SHOULDERS * light.sum()
    return bool(apart > PEAKS_APART * gaps.min() and has_shoulders)


def _median(values: Array, weights: Array) -> float:
    order = values.argsort()
    below = np.cumsum(weights[order])
    # Just past the half, so that rounding cannot decide a tie.
    return float(values[order[np.searchsorted(below, below[-1] * (0.5 + 1e-9))]])
