"""The step to which values were rounded."""

import numpy as np

from .._blocks import Array
from .._methods.mixtures.atoms import Atoms

# Values repeat heavily if this share of them equal an earlier one.
HEAVY_REPEATS = 0.25
# A longer gap, in turns, lies between peaks: eight compass points are the usual limit.
LONGEST_STEP = 1 / 7
# If every gap is longer, they are at most four compass points.
COARSEST_STEP = 1 / 4
# A value this much rarer than the typical one is a stray among coarser roundings,
STRAY = 0.1
# if so many others remain.
FEWEST_HEAPS = 4


def rounding_step(atoms: Atoms) -> float:
    """Return the typical gap beside a value.

    It is the longer of the two, so that 45, 50, 90, 135, 140 have a step of 40 or 45.
    """
    positions, weights, _ = atoms
    heaps = weights >= STRAY * _median(weights, weights)
    if np.count_nonzero(heaps) >= FEWEST_HEAPS:
        positions, weights = positions[heaps], weights[heaps]
    gaps = Atoms(positions, weights, atoms.turn).gaps()
    after = np.where(gaps <= LONGEST_STEP * atoms.turn, gaps, 0)
    beside = np.maximum(after, np.roll(after, 1))
    if not beside.any():
        return float(min(gaps.min(), COARSEST_STEP * atoms.turn))
    # Gaps are whole steps only where the values crowd, so let those count the most.
    return _median(beside[beside > 0], weights[beside > 0] ** 2)


def _median(values: Array, weights: Array) -> float:
    order = values.argsort()
    below = np.cumsum(weights[order])
    # Just past the half, so that rounding cannot decide a tie.
    return float(values[order[np.searchsorted(below, below[-1] * (0.5 + 1e-9))]])
