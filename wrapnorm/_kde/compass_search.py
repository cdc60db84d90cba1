"""A search for log bandwidths that needs no slopes, and few values of the objective."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from .._blocks import Array

STEP = math.log(1.3)
# In the objective's units: a fall that ends the first widening, and a gain worth a
# move.
CLEAR_FALL, LEAST_GAIN = 0.1, 1e-4


class Bounds(NamedTuple):
    low: Array
    high: Array


def compass_search(
    objective: Callable[[Array], float], start: Array, bounds: Bounds, dim: int
) -> Array:
    """Move the first `dim` coordinates together, and each alone, while that gains."""
    known = cache(lambda point: objective(np.array(point)))

    def value(point: Array) -> float:
        return known(tuple(point.round(9)))

    # Far too narrow a kernel predicts no row at all, so look past a level stretch.
    together = np.arange(start.size) < dim
    best = tried = start
    while (tried < bounds.high)[together].any():
        if value(tried) <= value(best) - CLEAR_FALL:
            break
        tried = np.minimum(tried + 2 * STEP * together, bounds.high)
        best = max(best, tried, key=value)

    directions = together, *np.eye(start.size)
    moves = [sign * direction for direction in directions for sign in (1, -1)]
    for step in STEP, STEP / 2:
        has_moved = True
        while has_moved:
            has_moved = False
            for move in moves:
                tried = np.clip(best + step * move, bounds.low, bounds.high)
                if value(tried) > value(best) + LEAST_GAIN:
                    best, has_moved = tried, True
    return best
