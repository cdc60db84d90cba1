"""What the way that values were recorded leaves for a bandwidth rule to go on."""

import math

from .. import _kernels
from .._data.atoms import Atoms
from .._data.column import Column
from .._data.weights import kish_size
from . import heaps, noise, rounding, spectrum
from .spectrum import Spectrum

# In steps of the rounding. A narrower kernel leaves a ripple with their period.
LEAST_BANDWIDTH_STEPS = 0.7
# Heaps that hold only some values must be damped to this far below the noise.
BELOW_NOISE = 100
# In radians: the least that the finest grid resolves.
NARROWEST = math.tau * 1e-6
# Data within this fraction of a turn move to a circle of SMALL_CIRCLE times their span.
TIGHT = 1e-3
SMALL_CIRCLE = 16
# Repeats are copies only if the noise is at least this fraction of what copies make.
LIKE_COPIES = 0.3


class Evidence:
    """A sample's atoms, with the scale below which they show only their rounding."""

    def __init__(self, column: Column) -> None:
        self.column, self.atoms = column, column.atoms
        _, longest_gap = column.gap_range
        if longest_gap > (1 - TIGHT) * self.atoms.turn:
            self.atoms = _magnified(self.atoms)
        self.radian = self.atoms.turn / math.tau
        self.spectrum = spectrum.moments(self.atoms, spectrum.FIRST_CELLS)
        directions, step = column.directions, rounding.step(column)
        #: the size if every repeat is a copy, which is the least that they can make it
        self.size_if_copies = column.size
        lattices = []
        if column.distinct < max(column.rows, column.size):
            self.size_if_copies = min(kish_size(directions.weights), column.size)
            if not column.is_exact:
                lattices = heaps.lattices(directions, column.size)
        #: whether repeats are copies of a row, and not made by rounding
        self.has_copies = not lattices and self._are_copies(step)
        step = 0.0 if self.has_copies else step
        #: the coarsest rounding, and the least bandwidth that hides all of it
        self.step = max([step, *(lattice.step for lattice in lattices)])
        to_hide_heaps = [_to_hide(lattice, column.size) for lattice in lattices]
        self.floor = max([LEAST_BANDWIDTH_STEPS * step, *to_hide_heaps])

    def _are_copies(self, step: float) -> bool:
        column, directions = self.column, self.column.directions
        if self.size_if_copies >= column.size or rounding.known_step(column):
            return False
        if not heaps.are_scattered(directions):
            return False
        if heaps.are_chance_ties(directions, column.size):
            return False
        # Values on an uneven grid repeat heavily too, but add no noise.
        like_copies = noise.high_level(self.spectrum) * self.size_if_copies
        return not step or like_copies >= LIKE_COPIES

    @property
    def least(self) -> float:
        """The least bandwidth to try, in radians."""
        return max(self.floor / self.radian, NARROWEST)

    def seen(self) -> Spectrum:
        """Return the harmonics from 0 that are coarser than two steps."""
        if not self.step:
            return self.spectrum
        return self.spectrum[: 1 + round(math.pi * self.radian / self.step + 0.25)]

    def size(self) -> float:
        """Return the number of independent values that would be as noisy."""
        size, seen = self.column.size, self.seen()
        if self.has_copies:
            size = self.size_if_copies
        elif self.size_if_copies < size:
            size = max(noise.size_with_copies(seen, size), self.size_if_copies)
        return noise.size_with_bursts(seen, size, self.column.distinct)

    def refine(self) -> None:
        cells = min(16 * self.spectrum.size, spectrum.MOST_CELLS)
        self.spectrum = spectrum.moments(self.atoms, cells)


def _to_hide(lattice: heaps.Lattice, size: float) -> float:
    """Return the bandwidth that damps a lattice's first harmonic into the noise."""
    steps = math.sqrt(math.log(BELOW_NOISE * lattice.excess**2 * size)) / math.tau
    return min(steps, LEAST_BANDWIDTH_STEPS) * lattice.step


def _magnified(atoms: Atoms) -> Atoms:
    """Move very tight data to a small circle, where a grid can resolve them."""
    offsets = _kernels.active.offset(atoms.positions, atoms.positions[0], atoms.turn)
    span = float(offsets.max() - offsets.min())
    return Atoms.of(offsets, atoms.weights, SMALL_CIRCLE * span)


def resolution(column: Column) -> float:
    """Return the step of the coarsest rounding or heaps, or 0."""
    if column.logarithm_of is not None:
        column = column.logarithm_of.recorded
    if column.resolution is not None or column.kind == "shares":
        return rounding.step(column)
    varies = column.distinct > 1
    return Evidence(heaps.with_ties_restored(column)).step if varies else 0.0
