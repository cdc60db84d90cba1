"""A sample's distinct values, its size, and the step of its rounding."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array
from .._circle import Circle
from .._methods.atoms import Atoms
from .observations import Observations, normalised
from .sample import rounding_of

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


class Tally(NamedTuple):
    atoms: Atoms
    #: the number of observations; for weights that are not counts, the effective number
    size: float
    #: whether each observation weighs 1 / size
    counted: bool
    #: the step to which values were rounded, or 0
    step: float
    #: closer values than this are one direction
    slack: float
    #: the number of directions that are further apart
    distinct: int
    #: the length of the shortest arc that holds them all
    span: float


def tally(
    observations: Observations, circle: Circle, resolution: float | None
) -> Tally:
    values, given = observations
    weights = None if given is None else normalised(given)
    atoms = Atoms.of(values, weights, circle.turn)
    counted = given is None or bool(
        (given == np.rint(given)).all() and given.sum() < 2**53
    )
    if given is None or weights is None:
        size = rows = float(values.size)
    elif counted:
        size = rows = float(given.sum())
    else:
        size, rows = float(1 / weights.dot(weights)), values.size
    # Copies of one direction on different turns differ by their rounding.
    low, high = values.min(), values.max()
    slack = (
        rounding_of(max(-low, high), circle)
        * circle.radian
        * (high - low > circle.turn / 2)
    )
    gaps = atoms.gaps()
    distinct, span = (
        int(np.count_nonzero(gaps > slack)),
        circle.turn - float(gaps.max()),
    )
    if resolution is None:
        repeats_heavily = 1 < distinct <= (1 - HEAVY_REPEATS) * rows
        resolution = _rounding_step(atoms, gaps > slack) if repeats_heavily else 0.0
    return Tally(atoms, size, counted, resolution, slack, distinct, span)


def _rounding_step(atoms: Atoms, is_last_copy: NDArray[np.bool_]) -> float:
    """Return the typical gap beside a value.

    It is the longer of the two, so that 45, 50, 90, 135, 140 have a step of 40 or 45.
    """
    # Copies at the end of the circle belong with those at its start.
    which = (np.cumsum(is_last_copy) - is_last_copy) % np.count_nonzero(is_last_copy)
    positions, weights = (
        atoms.positions[is_last_copy],
        np.bincount(which, atoms.weights).astype(float),
    )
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
