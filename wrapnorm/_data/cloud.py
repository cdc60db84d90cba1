"""Weighted points, and a small copy of them to search on."""

from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index
from .._circle import Axes, offsets


class Points(NamedTuple):
    #: a row for each axis
    x: Array
    #: with a sum of 1
    weights: Array
    axes: Axes

    def centre(self) -> Array:
        """Return each axis's mean, or mean direction."""
        origin = self.x[:, self.weights.argmax()]
        d, shift = offsets(self.axes, self.x, origin), np.empty(len(origin))
        for j, circle in enumerate(self.axes):
            if circle is None:
                shift[j] = d[j] @ self.weights
            else:
                angles = d[j] / circle.radian
                sine, cosine = (f(angles) @ self.weights for f in (np.sin, np.cos))
                shift[j] = np.arctan2(sine, cosine) * circle.radian
        return offsets(self.axes, origin, np.zeros_like(origin)) + shift

    def moments(self) -> tuple[Array, Array]:
        """Return the mean and covariance of the images nearest to the centre."""
        centre = self.centre()
        d = offsets(self.axes, self.x, centre)
        mean = d @ self.weights
        d -= mean[:, None]
        return centre + mean, (d * self.weights) @ d.T

    def subset(self, most: int) -> tuple[Index, Array]:
        """Choose points evenly by distance from the centre, and give their weights.

        Remote ones are favoured. The order of the rows does not matter, nor that of the
        axes, nor the cuts.
        """
        squares = offsets(self.axes, self.x, self.centre()) ** 2
        variances = squares @ self.weights
        remoteness = np.nan_to_num(squares / variances[:, None]).mean(axis=0)
        order = np.argsort(remoteness, kind="stable")
        if order.size <= most:
            return order, self.weights[order]
        favour = 1 + remoteness[order]
        below = np.cumsum(self.weights[order] * favour)
        marks = (np.arange(most) + 0.5) * (below[-1] / most)
        chosen, times = np.unique(np.searchsorted(below, marks), return_counts=True)
        weights = times / favour[chosen]
        return order[chosen], weights / weights.sum()

    def thinned(self, most: int) -> "Points":
        chosen, weights = self.subset(most)
        return Points(self.x[:, chosen], weights, self.axes)
