"""What the way that values were recorded leaves for a bandwidth rule to go on."""

import math

from .. import _kernels
from .._data import heaps
from .._data.atoms import Atoms
from .._data.column import Sample
from .._data.weights import effective_size
from . import fourier, noise

# In steps of the rounding. A narrower kernel leaves a comb.
LEAST_STEPS = 0.7
# Heaps that hold only some values need their power sunk this far below the noise.
SUNK = 100
# In radians: the least that the finest grid resolves.
NARROWEST = math.tau * 1e-6
# Data within this fraction of a turn move to a circle of SMALL_CIRCLE times their span.
TIGHT = 1e-3
SMALL_CIRCLE = 16
# Copies make at least this share of the noise that they are expected to.
LIKE_COPIES = 0.3


class Recording:
    """A sample's atoms, with the scale below which they show only their rounding."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.atoms = sample, sample.atoms
        _, longest_gap = sample.gap_range
        if longest_gap > (1 - TIGHT) * self.atoms.turn:
            self.atoms = _magnified(self.atoms)
        self.radian = self.atoms.turn / math.tau
        self.spectrum = fourier.spectrum(self.atoms, fourier.FIRST_CELLS)
        directions, step = sample.directions, sample.step
        #: the size if every repeat is a copy, which is the least that they can make it
        self.fewest = sample.size
        lattices = []
        if sample.distinct < max(sample.rows, sample.size):
            self.fewest = min(effective_size(directions.weights), sample.size)
            lattices = heaps.lattices(directions, sample.size)
        #: whether repeats are copies of a row, and not made by rounding
        self.has_copies = (
            self.fewest < sample.size
            and not lattices
            and sample.resolution is None
            and heaps.are_scattered(directions)
            # Values on an uneven grid repeat heavily too, but add no noise.
            and not (
                step and noise.high_level(self.spectrum) * self.fewest < LIKE_COPIES
            )
        )
        step = 0.0 if self.has_copies else step
        #: the coarsest rounding, and the least bandwidth that hides all of it
        self.step = max([step, *(lattice.step for lattice in lattices)])
        self.floor = max(
            [LEAST_STEPS * step, *(_to_sink(x, sample.size) for x in lattices)]
        )

    @property
    def least(self) -> float:
        """The least bandwidth to try, in radians."""
        return max(self.floor / self.radian, NARROWEST)

    def seen(self) -> fourier.Spectrum:
        """Return the harmonics from 0 that are coarser than two steps."""
        if not self.step:
            return self.spectrum
        return self.spectrum[: 1 + round(math.pi * self.radian / self.step + 0.25)]

    def size(self) -> float:
        """Return the number of independent values that would be as noisy."""
        size, seen = self.sample.size, self.seen()
        if self.has_copies:
            size = self.fewest
        elif self.fewest < size:
            size = max(noise.size_with_copies(seen, size), self.fewest)
        return noise.size_with_bursts(seen, size, self.sample.distinct)

    def refine(self) -> None:
        cells = min(16 * self.spectrum.size, fourier.MOST_CELLS)
        self.spectrum = fourier.spectrum(self.atoms, cells)


def _to_sink(lattice: heaps.Lattice, size: float) -> float:
    """Return the bandwidth that damps a lattice's first harmonic into the noise."""
    steps = math.sqrt(math.log(SUNK * lattice.excess**2 * size)) / math.tau
    return min(steps, LEAST_STEPS) * lattice.step


def _magnified(atoms: Atoms) -> Atoms:
    """Move very tight data to a small circle, where a grid can resolve them."""
    offsets = _kernels.active.offset(atoms.positions, atoms.positions[0], atoms.turn)
    span = float(offsets.max() - offsets.min())
    return Atoms.of(offsets, atoms.weights, SMALL_CIRCLE * span)
