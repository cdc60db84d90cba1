"""The nearest maximum of a log-likelihood that is a sum over rows.

This is the method of Berndt, Hall, Hall and Hausman: the outer product of the rows'
scores stands in for the curvature. SciPy's optimizers see only the sum, and so
cannot use it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Mask

# Merging hypotheses leaves the likelihood a little rough, so differences must be wide.
DIFFERENCE = 0.02
# A row's score counts at most this much in the curvature, lest one wild row halt all.
LARGEST_SCORE = 10.0
# The curvature that every coordinate is granted, and how far one may move at a time.
LEAST_CURVATURE, LONGEST_MOVE = 0.1, 2.0
# In nats.
LEAST_GAIN = 0.02
MOST_ROUNDS, MOST_HALVINGS = 40, 4


class Point(NamedTuple):
    position: Array
    logliks: Array

    @property
    def loglik(self) -> float:
        return float(self.logliks.sum())


def ascend(
    logliks: Callable[[Array], Array], start: Array, low: Array, high: Array
) -> Point:
    """Return the maximum nearest to a start, within bounds.

    `logliks` gives each row's. The coordinates should be logarithms or the like.
    """

    def point(position: Array) -> Point:
        position = np.clip(position, low, high)
        return Point(position, logliks(position))

    here = point(start)
    for _ in range(MOST_ROUNDS if start.size else 0):
        nudged = here.position + DIFFERENCE * np.eye(start.size)
        scores = (np.array([logliks(x) for x in nudged]) - here.logliks) / DIFFERENCE
        move = _newton_move(scores, here.position <= low, here.position >= high)
        best = _along(point, here, move)
        gain, here = best.loglik - here.loglik, best
        if not gain > LEAST_GAIN:
            break
    return here


def _newton_move(scores: Array, is_at_low: Mask, is_at_high: Mask) -> Array:
    """Return the BHHH step, damped until it is short enough."""
    limited = np.clip(scores, -LARGEST_SCORE, LARGEST_SCORE)
    curvature = limited @ limited.T
    # A forward difference falls short of the slope by half the curvature's worth.
    slopes = scores.sum(axis=1) + DIFFERENCE / 2 * np.diag(curvature)

    free = np.flatnonzero(~np.where(slopes > 0, is_at_high, is_at_low))
    move, damping = np.zeros(slopes.size), LEAST_CURVATURE
    while True:  # Levenberg's damping shortens the least determined directions most
        damped = curvature[np.ix_(free, free)] + damping * np.eye(free.size)
        move[free] = np.linalg.solve(damped, slopes[free])
        if not np.abs(move).max() > LONGEST_MOVE:
            return move
        damping *= 2


def _along(point: Callable[[Array], Point], here: Point, move: Array) -> Point:
    """Return a higher point along the move, or else stay."""
    for halvings in range(MOST_HALVINGS):
        tried = point(here.position + move / 2**halvings)
        if tried.loglik > here.loglik:
            break
    else:
        return here
    if halvings == 0 and 2 * np.abs(move).max() <= LONGEST_MOVE:
        return max(tried, point(here.position + 2 * move), key=lambda x: x.loglik)
    return tried
