"""The step to which values were rounded."""

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array
from .._data.atoms import Atoms
from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample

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
# Values lie on a grid if this fraction of the distinct ones are so near, in its steps.
ON_THE_GRID, SLACK = 0.8, 0.05
# In turns. Arithmetic parts equal values by less.
FINEST_STEP = 1e-12
# Shifted grids are sought among so many of the commonest values. A difference must
# occur this many times as often as another to be preferred.
MOST_COMPARED, FAR_MORE = 1000, 1.5


def known_step(column: Column) -> float | None:
    """Return the step that the user stated or the calendar showed, if there is one."""
    if column.resolution is not None:
        return column.resolution
    if column.logarithm_of is not None:
        return _step_of_logarithms(*column.logarithm_of) or None
    return None


def step(column: Column) -> float:
    """Return the step to which the values were rounded, or 0."""
    if (known := known_step(column)) is not None:
        return known
    if column.kind == "shares":
        return column.table_step or _typical_gap(column.directions)
    seen = column.size if column.kind == "counts" else column.rows
    repeats_heavily = 1 < column.distinct <= (1 - HEAVY_REPEATS) * seen
    return _typical_gap(column.directions) if repeats_heavily else 0.0


def steps(sample: Sample) -> Array:
    """Return the `step` of each axis."""
    return np.array([step(column) for column in sample.columns])


def lattice_step(column: Column, coarsest: float = COARSEST_STEP) -> float:
    """Return the step of a grid that the values lie on, however few repeat; or 0.

    `coarsest` is in turns.
    """
    atoms, turn = column.directions, column.circle.turn
    gaps, commonest = atoms.gaps(), atoms.positions[atoms.weights.argmax()]
    offsets = column.circle.offset(atoms.positions, commonest)
    typical, shortest = step(column), float(gaps[gaps > FINEST_STEP * turn].min())
    # Whole numbers may stand for a step that divides the turn, as 22 and 23 do for
    # 22.5.
    for tried in typical, shortest, typical and turn / round(turn / typical):
        if 0 < tried <= (coarsest + FINEST_STEP) * turn:
            misses = np.abs(offsets / tried - np.rint(offsets / tried))
            if np.mean(misses < SLACK) >= ON_THE_GRID:
                return tried
    return 0.0


def step_or_warn(column: Column) -> float:
    """Return the step of a grid, or of several shifted ones as residuals have; or 0.

    Warn if values repeat heavily all the same, since then they are not exact.
    """
    if column.resolution is not None or column.distinct < 2:
        return column.resolution or 0.0
    found, repeats_heavily = lattice_step(column), step(column) > 0
    if repeats_heavily:
        found = _step_of_shifted_grids(column.directions, found)
    if repeats_heavily and not found:
        warn(
            "many values repeat, as rounded ones do, but they lie on no grid and were "
            "taken as exact, so the p-value is too small. Pass the step of the "
            "rounding as resolution="
        )
    return found


def _step_of_shifted_grids(atoms: Atoms, found: float) -> float:
    """Return the commonest difference between values that divides the turn, if most
    have a neighbour there, and far more than at the step already `found`; or else that.
    """
    positions = atoms.positions[np.argsort(-atoms.weights)[:MOST_COMPARED]]
    differences = np.subtract.outer(positions, positions) % atoms.turn
    parts = atoms.turn / differences[differences > FINEST_STEP * atoms.turn]
    is_whole = (np.abs(parts - np.rint(parts)) < 1e-6) & (parts > 1 / LONGEST_STEP)
    divisors, counts = np.unique(np.rint(parts[is_whole]), return_counts=True)
    at_found = np.count_nonzero(np.abs(differences - found) < 2 * SLACK * found)
    if counts.max(initial=0) < max(positions.size / 2, FAR_MORE * at_found):
        return found
    # A step's multiples may be as common as itself.
    return float(atoms.turn / divisors[counts * FAR_MORE > counts.max()].max())


def arc_width(column: Column) -> float | None:
    """Return the width of the arc that each value is known to stand for, if any."""
    return (step(column) if column.kind == "shares" else column.resolution) or None


def _step_of_logarithms(recorded: Column, start: float) -> float:
    """A step is longer in the logarithm of small values, so take it at their decile."""
    above = recorded.values - start
    if not above.size or recorded.has_nan:
        return 0.0
    decile = np.quantile(above, 0.1, method="inverted_cdf", weights=recorded.weights)
    return step(recorded) / decile


def _typical_gap(atoms: Atoms) -> float:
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
