"""Repeats that come from the recording: heaps on round numbers, and parted ties."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array
from .._data.atoms import Atoms
from .._data.column import Column
from .._data.grid import ON_THE_GRID
from .rounding import FEWEST_HEAPS, HEAVY_REPEATS, LONGEST_STEP, known_step

# A z-score that chance does not reach, in the few dozen tests that are made.
SURE = 3.5
# Heaps are sought among so many of the heaviest atoms.
MOST_ATOMS = 4096
# Heaps have neighbours, where real peaks stand alone: the lighter of each two points in
# a row must add up to this fraction of the weight on the lattice.
MATCHED = 0.3
# Values off a lattice are drawn to it if the mean cosine of their phase is above this.
DRAWN = 0.1
# So few values are a grid of some kind. So are values with this fraction of their gaps
# within ALIKE of the next gap; for unrounded values that fraction is a tenth.
FEW_VALUES, LIKE_GAPS, ALIKE = 16, 0.25, 0.9
# In turns: what single precision may move a value by. So many clumps that narrow, and
# this far apart, are no peaks.
SINGLE_PRECISION, FEWEST_CLUMPS, CLUMPS_APART = 1e-6, 8, 1e-4


class Lattice(NamedTuple):
    step: float
    #: the weight on its points beyond what a smooth density would put there
    excess: float


def lattices(atoms: Atoms, size: float) -> list[Lattice]:
    """Return the even lattices that values favour. A step need not divide the turn."""
    order = np.argsort(-atoms.weights, kind="stable")[:MOST_ATOMS]
    repeated = np.count_nonzero(atoms.weights > 1.5 * atoms.weights.min())
    if FEWEST_HEAPS <= repeated < atoms.weights.size / 4:
        order = order[:repeated]  # the others would add only noise
    heaviest = atoms.take(np.sort(order))
    tried = set(_candidates(atoms, order))
    found = [Lattice(step, _excess(heaviest, at, step, size)) for at, step in tried]
    return [lattice for lattice in found if lattice.excess]


def _candidates(atoms: Atoms, order: np.ndarray) -> Iterator[tuple[float, float]]:
    """Yield a point and a step: common gaps among the heaviest 4, 8, 16, ... atoms."""
    for level in range(2, order.size.bit_length() + 1):
        top = atoms.take(np.sort(order[: 2**level]))
        gaps = top.gaps()
        short = np.flatnonzero(gaps <= LONGEST_STEP * atoms.turn)
        ascending = short[np.argsort(gaps[short], kind="stable")]
        for i in ascending[[short.size // 4, short.size // 2]] if short.size else ():
            yield float(top.positions[i]), float(gaps[i])


def _excess(atoms: Atoms, anchor: float, step: float, size: float) -> float:
    """Return the amplitude of the harmonic with this period if heaps cause it, or 0."""
    positions, weights, turn = atoms
    # A step that does not divide the turn has a seam, so look to either side of it.
    reduced = _kernels.active.offset(positions, anchor, turn)
    for offsets in reduced, positions % turn - anchor % turn:
        steps = offsets / step
        nearest = np.rint(steps)
        is_on = np.abs(steps - nearest) <= ON_THE_GRID
        points, which = np.unique(nearest[is_on], return_inverse=True)
        heaps, follows = np.bincount(which, weights[is_on]), np.diff(points) == 1
        matched = np.minimum(heaps[1:], heaps[:-1])[follows].sum()
        if follows.sum() < FEWEST_HEAPS - 1 or matched < MATCHED * heaps.sum():
            continue
        waves = weights * np.exp(1j * math.tau * steps)
        # Heaps add nothing to the sines, which so measure the noise.
        cells = np.unique(nearest, return_inverse=True)[1]
        sines = np.bincount(cells, waves.imag)
        error = SURE * math.sqrt(max(sines.dot(sines), weights.sum() / (2 * size)))
        # Real peaks draw the values beside the lattice's points too.
        off_weight, drawn = weights[~is_on].sum(), waves.real[~is_on].sum()
        by_chance = 2 * math.sqrt(off_weight / (2 * size))
        are_peaks = drawn > max(DRAWN * off_weight, by_chance)
        if waves.real.sum() > error and drawn < heaps.sum() / 2 and not are_peaks:
            return float(waves.real.sum())
    return 0.0


def are_scattered(atoms: Atoms) -> bool:
    """Say whether the atoms lie as unrounded values do, with gaps of all lengths."""
    gaps = atoms.gaps()
    likeness = np.minimum(gaps[1:], gaps[:-1]) / np.maximum(gaps[1:], gaps[:-1])
    return gaps.size > FEW_VALUES and bool(np.mean(likeness > ALIKE) < LIKE_GAPS)


def are_chance_ties(atoms: Atoms, size: float) -> bool:
    """Say whether equal values are no commoner than values one fine step apart."""
    counts, gaps = atoms.weights * size, atoms.gaps()
    steps = gaps / gaps.min()
    is_on_grid = np.abs(steps - np.rint(steps)) <= ON_THE_GRID * steps
    ties = counts @ (counts - 1) / 2
    # A value has two neighbouring points on the grid, and one of its own.
    by_chance = (counts * np.roll(counts, -1))[steps < 1.5].sum() / 2
    is_explained = ties <= by_chance + SURE * math.sqrt(1.5 * by_chance)
    return bool(is_explained and is_on_grid[steps < 100].all() and by_chance > 1)


def _are_clumped(gaps: Array, turn: float) -> bool:
    """Say whether some gaps are rounding errors, and all the others are far longer."""
    is_error = gaps <= SINGLE_PRECISION * turn
    return bool(is_error.any() and (is_error | (gaps >= CLUMPS_APART * turn)).all())


def with_ties_restored(column: Column) -> Column:
    """Make values equal again that arithmetic has parted, as arctan2(u, v) does."""
    positions, _, turn = column.atoms
    if column.is_exact or not _are_clumped(np.diff(positions[:1000]), turn):
        return column
    gaps = column.atoms.gaps()
    is_last = gaps > SINGLE_PRECISION * turn
    few_clumps = FEWEST_CLUMPS <= is_last.sum() <= (1 - HEAVY_REPEATS) * gaps.size
    if not (few_clumps and _are_clumped(gaps, turn)):
        return column
    clumps = positions[is_last]
    which = np.searchsorted(clumps, column.circle.offset(column.values, 0.0))
    return replace(
        column.taken_as(column.kind),
        values=clumps[which % clumps.size],
        resolution=known_step(column),
    )
