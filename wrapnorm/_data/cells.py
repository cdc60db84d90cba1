"""Rows merged where they lie too close for an estimate to tell them apart."""

from typing import NamedTuple, Self

import numpy as np

from .._blocks import Array, Index
from .._circle import offsets
from .cloud import Points
from .sample import distinct_rows
from .weights import normalised

# The centre of about so many rows anchors the grid.
ANCHOR_ROWS = 10_000
# Keeps the mean of a cell whose weights have underflowed.
LEAST_WEIGHT = 1e-300


class Cells(NamedTuple):
    #: the mean of each cell's rows, with their total weight
    points: Points
    #: the cell of each row
    which: Index

    @classmethod
    def one_each(cls, rows: Points) -> Self:
        weights = np.maximum(rows.weights, LEAST_WEIGHT)
        return cls(rows._replace(weights=weights), np.arange(weights.size))

    @classmethod
    def of(cls, rows: Points, widths: Array) -> Self:
        """Merge on a grid that turns with the data, and so is free of the cuts.

        `widths` has one for each axis. If each row has its own, then only rows of the
        same widths share a cell.
        """
        x, weights, axes = rows
        weights = np.maximum(weights, LEAST_WEIGHT)
        some = slice(None, None, 1 + weights.size // ANCHOR_ROWS)
        centre = Points(x[:, some], normalised(weights[some]), axes).centre()
        anchor = np.where([circle is None for circle in axes], 0, centre)
        d = offsets(axes, x, anchor)

        keys = np.rint(d / np.atleast_2d(widths).T)
        if widths.ndim == 2:
            _, levels = np.unique(np.log(widths).sum(axis=1), return_inverse=True)
            keys = np.vstack([keys, levels])
        which = numbered(keys)

        totals = np.bincount(which, weights).astype(float)
        means = np.array([np.bincount(which, weights * row) for row in d]) / totals
        return cls(Points(anchor[:, None] + means, totals, axes), which)

    def members(self) -> Index:
        """Return one row of each cell."""
        return first_of_each(self.which)


def first_of_each(which: Index) -> Index:
    """Return where each number first stands, among numbers that count from 0."""
    rows = np.empty(which.max() + 1, np.intp)
    rows[which[::-1]] = np.arange(which.size)[::-1]
    return rows


def numbered(keys: Array) -> Index:
    """Number the distinct columns of whole numbers. A small grid needs no sorting."""
    keys = keys - keys.min(axis=1, keepdims=True)
    shape = keys.max(axis=1) + 1
    if not shape.prod() <= 4 * keys.shape[1]:
        return distinct_rows(keys).which
    strides = np.cumprod(shape) / shape
    places = (strides @ keys).astype(np.intp)
    is_taken = np.bincount(places) > 0
    return (np.cumsum(is_taken) - 1)[places]
