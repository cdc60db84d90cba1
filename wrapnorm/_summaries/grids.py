"""Grids that resolve every component, and roots between their points."""

import numpy as np

from .. import _kernels
from .._blocks import Array, Function, Mask

MOST_STEPS = 108
# Where the cells are this many, each gets at most so many points.
MANY_CELLS, FEW_PARTS = 10**4, 8


def grid(centres: Array, sigma: Array, turn: float, reach: int, parts: int) -> Array:
    """Return sorted offsets from 0, over `reach` cells to each side of each centre.

    A cell is from half a sigma to a sigma wide. Components of like width share theirs.
    """
    levels = np.clip(np.ceil(np.log2(turn) - np.log2(sigma)), 2, 1020)
    grids = [np.empty(0)]
    for level in np.unique(levels):
        width = turn / 2.0**level
        cells = np.unique(np.floor(centres[levels == level] / width))
        cells = np.unique(cells[:, None] + np.arange(-reach, reach + 1))
        cells = np.unique(_kernels.active.offset(cells + 0.5, 0.0, 2.0**level) - 0.5)
        count = min(parts, FEW_PARTS) if cells.size > MANY_CELLS else parts
        grids.append((cells[:, None] + np.arange(count) / count).ravel() * width)
    return np.unique(np.concatenate(grids))


def crossing(
    function: Function,
    start: Array,
    end: Array,
    known: tuple[Array, Array] | None = None,
) -> Array:
    """Return where a function changes sign between each start and its end.

    This is the Illinois method. The function's values at the starts and at the ends may
    be `known`.
    """
    at_start, at_end = known or (function(start), function(end))
    tolerance = 1e-13 * np.abs(end - start) + 2 * np.spacing(np.abs(end))
    for _ in range(MOST_STEPS):
        fraction = at_end / (at_end - at_start)
        is_bracket = _are_opposite(at_start, at_end)
        is_open = (np.abs(end - start) > tolerance) & is_bracket
        is_open &= np.abs(fraction * (end - start)) > tolerance * np.isfinite(at_start)
        must_halve = (np.isinf(at_start) | np.isinf(at_end)) & is_bracket
        if not (is_open | must_halve).any():
            break
        fraction = np.where(must_halve, 0.5, fraction)
        new = end + np.clip(np.nan_to_num(fraction), 0, 1) * (start - end)
        at_new = function(new)
        has_crossed = _are_opposite(at_new, at_end)
        start = np.where(has_crossed, end, start)
        at_start = np.where(has_crossed, at_end, at_start / 2)
        end, at_end = new, at_new
    return np.where(np.abs(at_start) < np.abs(at_end), start, end)


def _are_opposite(one: Array, other: Array) -> Mask:
    """Compare the signs, since a product of tiny values would underflow."""
    return np.asarray(np.sign(one) * np.sign(other) < 0)
