"""Bandwidths by the likelihood of held-out rows, on any number of axes.

A held-out row is predicted from the rows outside its fold. A fold is a block of a time
series, a whole group, or else one row with its copies. Searches move log bandwidths.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from .._blocks import Array, Index
from .._circle import neighbour_tree, offsets
from .._data.cloud import Points
from .._data.dependence import effective_size
from .._data.sample import Sample
from .density_nd import KernelDensity, at_most_flat
from .leaves import Leaves

BLOCKS = 5
# So many rows are held out: the fewer, the more rows it takes to predict each.
MOST_TESTED, FEWEST_TESTED, PAIRS = 1000, 400, 10**8
# Below the density of one row spread over the data's range, a row's loss grows only as
# a logarithm, with at most this scale. So no far row can set a bandwidth.
WILD = 20.0
# In nats a row: what an axis that is e times wider must gain, to overrule the plug-in.
PRICE = 0.03
STEP = math.log(1.3)
# Kernels this far below the largest, in nats, do not sway the choice.
MARGIN = 8.0

Score = Callable[[Array], float]


class HeldOut:
    """The points' weights leave out any spike. `steps` are those of the rounding."""

    def __init__(self, sample: Sample, points: Points, steps: Array, floors: Array):
        self.sample, self.floors, weights = sample, floors, points.weights
        rows: Index = np.arange(sample.count)
        own = weights
        if sample.groups is not None:
            folds = sample.groups
        elif sample.time_series:
            folds = np.array(BLOCKS * (np.cumsum(weights) - weights / 2), np.intp)
        else:
            rows, which = sample.distinct
            folds = np.arange(rows.size)
            weights = np.bincount(which, weights).astype(float)
            own = weights / _tied_rows(sample, steps)
        x = points.x[:, rows]
        most = min(max(PAIRS // rows.size, FEWEST_TESTED), MOST_TESTED)
        tested, weight = Points(x, weights, sample.axes).subset(most)
        self.tested = x[:, tested], weight, folds[tested]
        # The other rows of a tie stay in, so they go into no fold.
        ties = np.flatnonzero(own < weights)
        self.rows = np.append(rows, rows[ties])
        self.weights = np.append(own, (weights - own)[ties])
        self.folds = np.append(folds, np.full(ties.size, -1))
        d = offsets(sample.axes, x[:, tested], points.centre())
        quantile = partial(np.quantile, weights=weight, method="inverted_cdf")
        low, high = quantile(d, [0.01, 0.99], axis=1)
        self.ranges = np.where(high > low, high - low, np.ptp(x, axis=1))
        #: scores that differ by this are within the noise of one another
        self.noise = 1 / effective_size(sample)

    def _scorer(self, unit: Array, levels: Index) -> Score:
        """Return the mean held-out log density, given the sigmas of each level."""
        sample, (tested, weights, folds) = self.sample, self.tested
        points = Points(sample.values[:, self.rows], self.weights, sample.axes)
        leaves = Leaves(points, unit, levels[self.rows], self.folds)
        sparse = -math.log(sample.size) - np.log(self.ranges).sum()
        wild = min(WILD, PRICE * sample.size / 2)

        def score(sigmas: Array) -> float:
            sigmas = at_most_flat(sigmas, sample.axes)
            [logs] = leaves.sums(tested, sigmas, MARGIN, fold=folds)
            loss = wild * np.log1p(np.clip(sparse - logs, 0, 1e100) / wild)
            return float((np.maximum(logs, sparse) - loss) @ weights)

        return score

    def fixed(self, start: Array, only_wider: bool) -> Array:
        """Return the best bandwidths, or else the start widened while that pays."""
        score = self._scorer(start, np.zeros(self.sample.count, np.intp))
        price = PRICE if only_wider else 0
        least = np.maximum(self.floors, start if only_wider else start / 1000)
        bounds = np.log([least / start, np.maximum(self.ranges / start, 1)])

        def merit(logs: Array) -> float:
            return score(start * np.exp(logs)[None]) - price * logs.sum()

        best = _compass_search(merit, np.zeros(start.size), bounds, start.size)
        if only_wider and self.sample.is_dependent:
            # Few folds choose noisily, and too narrow costs more than too wide.
            enough = merit(best) - self.noise / 2
            while (best < bounds[1]).all() and merit(best + STEP / 2) > enough:
                best = best + STEP / 2
        return start * np.exp(best)

    def adaptive(self, pilot: Array) -> Array:
        """Return each row's sigmas, by a pilot density to the power -α (Abramson)."""
        sample, dim = self.sample, pilot.size
        density = KernelDensity(sample.values.T, pilot, sample.weights, sample.axes)
        logs = np.log2(np.maximum(density.pdf(sample.values), 1e-300))
        octaves = np.rint(np.clip(logs @ sample.weights - logs, -40, 40))
        octaves, levels = np.unique(octaves, return_inverse=True)
        score = self._scorer(pilot, levels)

        def sigmas(point: Array) -> Array:
            """The last coordinate is 2α. At 1, the levels lie half an octave apart."""
            factors = 2 ** (octaves * point[-1] / 2)
            scaled = pilot * np.exp(point[:-1])
            return np.maximum(np.outer(factors, scaled), self.floors)

        bounds = np.array([[*[-7] * dim, 0], [*np.log1p(self.ranges / pilot), 1]])
        start = np.append(np.zeros(dim), min(1, 2 / dim))
        best = _compass_search(lambda x: score(sigmas(x)), start, bounds, dim)
        is_better = score(sigmas(best)) > score(sigmas(0 * best)) + self.noise
        return sigmas(best if is_better else 0 * best)[levels]


def _tied_rows(sample: Sample, steps: Array) -> Array:
    """Return how many rows rounding has tied at each distinct row. Copies count once.

    Rounding fills the neighbouring cells of its grid too, and copying does not.
    """
    rows, which = sample.distinct
    counts = sample.weights * sample.size if sample.kind == "counts" else None
    repeats, tied = np.bincount(which, counts), np.ones(rows.size)
    if steps.all() and (repeated := np.flatnonzero(repeats > 1.5)).size:
        tree = neighbour_tree(sample.axes, sample.values[:, rows], steps)
        to_next = tree.query(tree.data[repeated], [2], p=np.inf)[0][:, 0]
        tied[repeated] = np.where(to_next < 1.5, repeats[repeated], 1)
    return tied


def _compass_search(merit: Score, start: Array, bounds: Array, dim: int) -> Array:
    """Move the first `dim` coordinates together, and each alone, while merit rises."""
    known = cache(lambda point: merit(np.array(point)))
    together, best, tried = np.arange(start.size) < dim, start, start

    def value(point: Array) -> float:
        return known(tuple(point.round(9)))

    # Far too narrow a kernel predicts no row at all, so look past a level stretch.
    while value(tried) > value(best) - 0.1 and (tried < bounds[1])[together].any():
        tried = np.minimum(tried + 2 * STEP * together, bounds[1])
        best = max(best, tried, key=value)
    moves = [sign * x for x in (together, *np.eye(start.size)) for sign in (1, -1)]
    for step in STEP, STEP / 2:
        before = None
        while best is not before:
            before = best
            for move in moves:
                tried = np.clip(best + step * move, *bounds)
                best = tried if value(tried) > value(best) + 1e-4 else best
    return best
