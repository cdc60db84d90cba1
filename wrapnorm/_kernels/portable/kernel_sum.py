"""The log of a sum of product kernels, over the leaves that can count. NumPy only."""

from typing import Any

import numpy as np

from ..._blocks import MOST_ENTRIES, Array, Function, Index, log_sum_exp, pooled, slices
from ..thresholds import PLAIN_SPAN


@np.errstate(all="ignore")
def kernel_sum(logpdf: Function, score: Function, *arrays: Array) -> Any:
    x, folds, rows, boxes, ceilings, turns, (margin, wants_score) = arrays
    centre, half_width, inverse, log_peak = boxes
    logs, scores = np.empty(len(x)), np.empty(x.shape)

    def on_leaves(point: Index, leaf: Index, top: Any) -> tuple[Array, list[Array]]:
        """Return the log sum and the scores, for pairs of a point and a leaf."""
        terms = np.where(rows[leaf, -1] == folds[point, None], -np.inf, rows[leaf, -2])
        reach, slopes = np.sqrt(2 * np.max(ceilings[leaf] - top + margin)), []
        for j, turn in enumerate(turns):
            at, to_z = x[point, j, None], inverse[j, leaf, None]
            spans = turn * to_z
            if turn == np.inf or 2 * reach < spans.min() <= spans.max() < PLAIN_SPAN:
                z = _reduced(at - rows[leaf, j], turn) * to_z
                terms += log_peak[j, leaf, None] - 0.5 * z * z
                slopes.append(-z * to_z if wants_score else 0)
            else:
                args = at, rows[leaf, j], 1 / to_z, turn
                terms += logpdf(*args)
                slopes.append(score(*args) if wants_score else 0)
        total = log_sum_exp(terms, axis=1)
        if not wants_score:
            return total, []
        parts = np.nan_to_num(np.exp(terms - total[:, None]))
        return total, [np.vecdot(parts, slope) for slope in slopes]

    for part in slices(len(x), MOST_ENTRIES // rows[:, 0].size * 4):
        points, bounds = np.arange(len(x))[part], ceilings
        for j, turn in enumerate(turns):
            gaps = np.abs(_reduced(x[part, j, None] - centre[j], turn)) - half_width[j]
            bounds = bounds - 0.5 * (np.maximum(gaps, 0) * inverse[j]) ** 2
        top = on_leaves(points, bounds.argmax(axis=1), -np.inf)[0]
        lowest = np.minimum(top - margin, bounds.max(axis=1))
        point, leaf = np.nonzero(bounds >= lowest[:, None])
        counts = np.bincount(point)
        each = on_leaves(points[point], leaf, top[point])
        logs[part], means = pooled(*each, np.cumsum(counts) - counts, counts)
        scores[part] = np.transpose(means) if wants_score else np.nan
    return logs, scores


def _reduced(d: Array, turn: float) -> Array:
    return d if turn == np.inf else d - turn * np.rint(d / turn)
