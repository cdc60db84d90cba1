"""Values that are the points of an even grid, as the rows of a frequency table are."""

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .atoms import Atoms

FEWEST_POINTS = 4
# In steps. It allows for single precision, and for printing to a few decimals.
ON_THE_GRID = 1e-3


def grid_step(positions: Array, turn: float) -> float:
    """Return the step, if these offsets are consecutive points of a grid; or else 0."""
    if positions.size < FEWEST_POINTS:
        return 0.0
    gaps = Atoms(np.sort(positions), positions, turn).gaps()
    if not gaps.min() > 0:
        return 0.0
    step = float(np.median(gaps))
    # One gap closes the circle. It may be the rest of the turn, or of a step.
    is_uneven = np.abs(gaps - step) > ON_THE_GRID * step
    return float(gaps[~is_uneven].mean()) if is_uneven.sum() <= 1 else 0.0


def is_table(columns: list[Array], circles: list[Circle]) -> bool:
    """Say whether the rows are cells of an even grid, each once."""
    for values, circle in zip(columns, circles, strict=True):
        if not grid_step(np.unique(circle.offset(values, 0.0)), circle.turn):
            return False
    return np.unique(columns, axis=1).shape == np.shape(columns)
