"""The local maxima of a mixture.

At a maximum some component is concave, so one lies within its sigma. Look for the score
to change sign on a grid over those stretches, and bisect.
"""

import numpy as np

from ..._blocks import Array
from ..._kernels.thresholds import FLAT_FROM
from .components import Components

# A cell is at most a sigma wide. Each gets the first number of grid points, or the
# second where the cells are many.
POINTS_A_CELL = 64, 8
MANY_CELLS = 10**4
# In turns. No grid resolves a narrower component, so it is a mode as it stands.
NARROWEST = 1e-13
HALVINGS = 54


@np.errstate(all="ignore")
def modes(mixture: Components) -> Array:
    circle, sigma = mixture.circle, mixture.sigma
    peaked = (mixture.weights > 0) & (sigma < FLAT_FROM * circle.radian)
    needles = peaked & (sigma < NARROWEST * circle.turn)
    centres = circle.offset(mixture.mu, 0.0)
    grid = _grid(centres[peaked & ~needles], sigma[peaked & ~needles], circle.turn)
    score, error = mixture.slope(grid)
    grid, rising = grid[np.abs(score) > error], score[np.abs(score) > error] > 0
    before = np.flatnonzero(rising & ~np.roll(rising, -1))
    low, high = grid[before], np.append(grid[1:], grid[:1] + circle.turn)[before]
    for _ in range(HALVINGS):
        middle = low + (high - low) / 2
        score = mixture.slope(middle)[0]
        low, high = np.where(score >= 0, middle, low), np.where(score > 0, high, middle)
    found = np.unique(np.concatenate([high, centres[needles]]))
    return circle.principal(found[np.argsort(-mixture.logpdf(found), kind="stable")])


def _grid(centres: Array, sigma: Array, turn: float) -> Array:
    """Return sorted offsets from 0. Components of like width share their cells."""
    levels = np.maximum(np.ceil(np.log2(turn / sigma)), 2)
    grids = [np.empty(0)]
    for level in np.unique(levels):
        count = 2.0**level
        cells = np.unique(np.floor(centres[levels == level] / turn * count))
        cells = (
            np.unique((cells[:, None] + np.arange(-2, 3) + count / 2) % count)
            - count / 2
        )
        parts = POINTS_A_CELL[cells.size > MANY_CELLS]
        grids.append(
            (cells[:, None] + np.arange(parts) / parts).ravel() * (turn / count)
        )
    return np.unique(np.concatenate(grids))
