"""What the readings show of their sensor: its rounding, and values that it holds."""

import math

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
# Noise that stirs the rounding leaves shorter runs.
LONG_RUN = 3
FEWEST_FRESH = 20


def changes(angles: Array) -> Array:
    """Return the difference of each from the one before, the shorter way round."""
    return _kernels.active.offset(angles[1:], angles[:-1], math.tau)


def rounding_step(readings: Array) -> float:
    """Return the step of the grid that the readings lie on, or 0."""
    return rounding.lattice_step(Column(RADIANS, readings), COARSEST_STEP)


def are_fresh(readings: Array, step: float) -> Mask:
    """Say which readings have an error of their own, and not that of the one before."""
    sizes = np.abs(changes(readings))
    has_changed = np.append(True, sizes > SAME)
    run = readings.size / np.count_nonzero(has_changed)
    typical = np.median(sizes[has_changed[1:]])
    if typical <= FEWEST_STEPS * step and run >= LONG_RUN:
        # An angle that creeps through the rounding keeps its error for a whole run.
        stride = min(round(run), max(readings.size // FEWEST_FRESH, 1))
        return np.arange(readings.size) % stride == 0
    is_held = run >= HELD_RUN and FEWEST_STEPS * step < typical < LIKE_JUMPS
    if is_held and np.count_nonzero(has_changed) >= FEWEST_FRESH:
        return has_changed
    return np.ones(readings.size, bool)
