"""Rows in the leaves of a k-d tree, for sums of product kernels that skip far ones."""

import numpy as np

from .. import _kernels
from .._blocks import Array, Index, slices
from .._circle import offsets, turns
from .._data.cloud import Points
from .._normal.images import LOG_NORMAL_PEAK

LEAF = 64
# The fold of rows that no point leaves out, and of points that leave out no row.
NO_POINT, NO_ROW = -1, -2
# Rows times points times axes in one call, which cannot be interrupted.
MOST_TERMS = 2**25


class Leaves:
    """Rows of one level share a sigma. A point leaves out the rows of its own fold."""

    def __init__(
        self, points: Points, unit: Array, levels: Index, folds: Index | int = NO_POINT
    ) -> None:
        x, weights, self.axes = points
        x = offsets(self.axes, x, np.zeros(len(x)))
        scaled = x / unit[:, None]
        leaves = []
        for level in np.unique(levels):
            leaves += _split(scaled, np.flatnonzero(levels == level))
        # A short leaf is filled up with copies that weigh nothing.
        index = np.array([np.resize(leaf, LEAF) for leaf in leaves])
        is_real = np.arange(LEAF) < np.array([[leaf.size] for leaf in leaves])
        x, weights = x[:, index], weights[index] * is_real
        columns = [*x, np.log(weights), np.broadcast_to(folds, levels.shape)[index]]
        self.rows = np.ascontiguousarray(np.stack(columns, 1))
        self.levels = levels[index[:, 0]]
        low, high = x.min(axis=2), x.max(axis=2)
        self.boxes = low / 2 + high / 2, high / 2 - low / 2
        self.log_weights = np.log(weights.sum(axis=1))

    def sums(
        self,
        x: Array,
        sigmas: Array,
        margin: float,
        score: bool = False,
        fold: Index | int = NO_ROW,
    ) -> Array:
        """Return a row of the log density and, if asked, the rows of the score.

        `sigmas` has a row for each level. Terms `margin` below the largest are skipped.
        """
        kernel, sigma = _kernels.active, sigmas[self.levels].T
        log_peaks = LOG_NORMAL_PEAK - np.log(sigma)
        # A wrapped kernel is at most twice its peak times its nearest image's bell.
        highest = log_peaks.copy()
        for j, circle in enumerate(self.axes):
            if circle:
                highest[j] = kernel.logpdf(0.0, 0.0, sigma[j], circle.turn) + np.log(2)
        ceilings = self.log_weights + sum(highest)
        boxes = np.ascontiguousarray([*self.boxes, 1 / sigma, log_peaks])
        tree = self.rows, boxes, ceilings, turns(self.axes), np.array([margin, score])
        points = np.ascontiguousarray(offsets(self.axes, x, np.zeros(len(x))).T)
        folds = np.full(len(points), fold, float)
        result = np.empty((1 + len(x), len(points)))
        for part in slices(len(points), MOST_TERMS // (self.rows[:, 0].size * len(x))):
            logs, scores = kernel.kernel_sum(points[part], folds[part], *tree)[:2]
            result[0, part], result[1:, part] = logs, scores.T
        return result if score else result[:1]


def _split(x: Array, rows: Index) -> list[Index]:
    """Halve the rows along their widest axis, into leaves that are full but for one."""
    if rows.size <= LEAF:
        return [rows]
    widest = x[:, rows[:: 1 + rows.size // 256]].var(axis=1).argmax()
    half = LEAF * ((rows.size + LEAF - 1) // LEAF // 2)
    rows = rows[np.argpartition(x[widest, rows], half)]
    return _split(x, rows[:half]) + _split(x, rows[half:])
