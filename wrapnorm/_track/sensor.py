"""What the readings show of their sensor: its rounding, and values that it holds."""

import math
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array, Mask
from .._circle import Circle
from .._data.column import Column
from .._diagnostics import rounding

RADIANS = Circle.between(-math.pi, math.pi)
# In turns. Readings on a coarser grid have jumped there.
COARSEST_STEP = 1 / 8
# Arithmetic parts equal readings by less, in radians.
SAME = 1e-12
# Repeats are held values if their runs are so long on average, and if the changes
# between runs are typically over so many steps of the rounding, yet smaller than jumps.
HELD_RUN, FEWEST_STEPS, LIKE_JUMPS = 1.25, 2.5, math.tau / 8
# Longer runs are an angle that stands still.
LONGEST_HOLD = 100
# Noise that stirs the rounding leaves shorter runs.
LONG_RUN = 3
FEWEST_RUNS = 20


def changes(angles: Array) -> Array:
    """Return the difference of each from the one before, the shorter way round."""
    return _kernels.active.offset(angles[1:], angles[:-1], math.tau)


class Runs(NamedTuple):
    """Stretches of equal readings."""

    is_first: Mask
    mean_length: float
    #: the typical change between two, and the step of the rounding
    change: float
    step: float

    @classmethod
    def of(cls, readings: Array) -> "Runs":
        sizes = np.abs(changes(readings))
        is_first = np.append(True, sizes > SAME)
        change = float(np.median(sizes[is_first[1:]])) if is_first[1:].any() else 0.0
        step = rounding.lattice_step(Column(RADIANS, readings), COARSEST_STEP)
        return cls(is_first, readings.size / np.count_nonzero(is_first), change, step)

    @property
    def are_held(self) -> bool:
        """Whether the repeats are stale copies, which no rounding explains."""
        is_like_motion = FEWEST_STEPS * self.step < self.change < LIKE_JUMPS
        are_many = int(self.is_first.sum()) >= FEWEST_RUNS
        return (
            is_like_motion and are_many and HELD_RUN <= self.mean_length <= LONGEST_HOLD
        )

    @property
    def rows_an_error(self) -> int:
        """An angle that creeps through the rounding keeps its error for a whole run."""
        if self.change > FEWEST_STEPS * self.step or self.mean_length < LONG_RUN:
            return 1
        return min(round(self.mean_length), max(self.is_first.size // FEWEST_RUNS, 1))


def stale_copies(readings: Array) -> Mask:
    """Say which readings only repeat a value that the sensor holds. A nan does not."""
    is_read, is_stale = ~np.isnan(readings), np.zeros(readings.size, bool)
    if is_read.any() and (runs := Runs.of(readings[is_read])).are_held:
        is_stale[is_read] = ~runs.is_first
    return is_stale
