"""Bandwidths by the likelihood of held-out rows, on any number of axes.

A held-out row is predicted from the rows outside its fold. A fold is a block of a time
series, a whole group, or else one row with its copies. Searches move log bandwidths.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index
from .._circle import neighbour_tree, offsets
from .._data.cloud import Points
from .._data.sample import Sample
from .._dependence.units import dependence_of, effective_size
from .compass_search import STEP, Bounds, compass_search
from .density_nd import KernelDensity, at_most_flat
from .leaves import NO_POINT, Leaves

# So many rows are held out: the fewer, the more rows it takes to predict each.
MOST_TESTED, FEWEST_TESTED, PAIRS = 1000, 400, 10**8
# Below the density of one row spread over the data's range, a row's loss grows only as
# a logarithm, with at most this scale. So no far row can set a bandwidth.
LOSS_SCALE = 20.0
# In nats a row: what an axis that is e times wider must gain, to overrule the plug-in.
PRICE = 0.03
# Kernels this far below the largest, in nats, do not sway the choice.
MARGIN = 8.0
# In the logarithm: how far the adaptive kernels may shrink from their pilot.
MOST_SHRINKING = 7

#: The mean held-out log density, given a row of sigmas for each level.
Score = Callable[[Array], float]


class Folds(NamedTuple):
    """Rows of the sample, with their weights and their folds."""

    rows: Index
    weights: Array
    folds: Index


class HeldOut:
    """The points' weights leave out any spike. `steps` are those of the rounding."""

    def __init__(
        self, sample: Sample, points: Points, steps: Array, floors: Array
    ) -> None:
        self.sample, self.floors = sample, floors
        candidates = _folds(sample, points.weights)
        self.training = candidates
        if not sample.is_dependent:
            self.training = _with_ties_left_in(candidates, _tied_rows(sample, steps))

        x = points.x[:, candidates.rows]
        most = min(max(PAIRS // candidates.rows.size, FEWEST_TESTED), MOST_TESTED)
        chosen, weights = Points(x, candidates.weights, sample.axes).subset(most)
        self.tested = Folds(candidates.rows[chosen], weights, candidates.folds[chosen])

        d = offsets(sample.axes, x[:, chosen], points.centre())
        low, high = np.quantile(
            d, [0.01, 0.99], axis=1, weights=weights, method="inverted_cdf"
        )
        #: the extent of the data on each axis
        self.ranges = np.where(high > low, high - low, np.ptp(x, axis=1))
        #: scores that differ by this are within the noise of one another
        self.noise = 1 / effective_size(sample)

    def _scorer(self, unit: Array, levels: Index) -> Score:
        """`levels` says which row of sigmas each row of the sample takes."""
        sample, training, tested = self.sample, self.training, self.tested
        points = Points(sample.values[:, training.rows], training.weights, sample.axes)
        leaves = Leaves(points, unit, levels[training.rows], training.folds)
        x = sample.values[:, tested.rows]
        log_sparse = -math.log(sample.size) - np.log(self.ranges).sum()
        scale = min(LOSS_SCALE, PRICE * sample.size / 2)

        def score(sigmas: Array) -> float:
            sigmas = at_most_flat(sigmas, sample.axes)
            [logs] = leaves.sums(x, sigmas, MARGIN, fold=tested.folds)
            shortfall = np.clip(log_sparse - logs, 0, 1e100)
            damped = np.maximum(logs, log_sparse) - scale * np.log1p(shortfall / scale)
            return float(damped @ tested.weights)

        return score

    def fixed(self, start: Array, only_wider: bool) -> Array:
        """Return the best bandwidths, or else the start widened while that pays."""
        score = self._scorer(start, np.zeros(self.sample.count, np.intp))
        price = PRICE if only_wider else 0
        least = np.maximum(self.floors, start if only_wider else start / 1000)
        bounds = Bounds(
            np.log(least / start), np.log(np.maximum(self.ranges / start, 1))
        )

        def penalised_score(logs: Array) -> float:
            return score(start * np.exp(logs)[None]) - price * logs.sum()

        best = compass_search(penalised_score, np.zeros(start.size), bounds, start.size)
        if only_wider and self.sample.is_dependent:
            # Few folds choose noisily, and too narrow costs more than too wide.
            enough = penalised_score(best) - self.noise / 2
            while (best < bounds.high).all() and penalised_score(
                best + STEP / 2
            ) > enough:
                best = best + STEP / 2
        return start * np.exp(best)

    def adaptive(self, pilot: Array) -> Array:
        """Return each row's sigmas, which go as a pilot density to the power -α.

        The search moves the log of each axis's scale, and then 2α from 0 to 1.
        """
        sample, dim = self.sample, pilot.size
        density = KernelDensity(sample.values.T, pilot, sample.weights, sample.axes)
        logs = np.log2(np.maximum(density.pdf(sample.values), 1e-300))
        below_typical = np.rint(np.clip(logs @ sample.weights - logs, -40, 40))
        octaves, levels = np.unique(below_typical, return_inverse=True)
        score = self._scorer(pilot, levels)

        def sigmas(point: Array) -> Array:
            log_scales, twice_alpha = point[:-1], point[-1]
            factors = 2 ** (octaves * twice_alpha / 2)
            return np.maximum(
                np.outer(factors, pilot * np.exp(log_scales)), self.floors
            )

        bounds = Bounds(
            low=np.append(np.full(dim, -MOST_SHRINKING), 0),
            high=np.append(np.log1p(self.ranges / pilot), 1),
        )
        start = np.append(np.zeros(dim), min(1, 2 / dim))
        best = compass_search(lambda point: score(sigmas(point)), start, bounds, dim)
        adapted, plain = sigmas(best), sigmas(np.zeros(dim + 1))
        is_better = score(adapted) > score(plain) + self.noise
        return (adapted if is_better else plain)[levels]


def _folds(sample: Sample, weights: Array) -> Folds:
    every_row = np.arange(sample.count)
    if (folds := dependence_of(sample).folds(weights)) is not None:
        return Folds(every_row, weights, folds)
    first, which = sample.distinct
    merged = np.bincount(which, weights).astype(float)
    return Folds(first, merged, np.arange(first.size))


def _with_ties_left_in(distinct: Folds, tied: Array) -> Folds:
    """Hold out only one of the rows that rounding tied. The others are in no fold."""
    own = distinct.weights / tied
    ties = np.flatnonzero(own < distinct.weights)
    return Folds(
        np.append(distinct.rows, distinct.rows[ties]),
        np.append(own, (distinct.weights - own)[ties]),
        np.append(distinct.folds, np.full(ties.size, NO_POINT)),
    )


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
