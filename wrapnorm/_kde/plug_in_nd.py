"""A bandwidth for each axis, from the mixed harmonics of each pair of axes.

Each column's rounding, heaps, spikes and noise are found as on one axis. The harmonics
that stand out of the noise then give the bias, so the squared error has a closed form,
and its least is found on a grid. Marginals alone would miss a ridge.
"""

import itertools
import math

import numpy as np
from scipy import fft

from .._blocks import Array, Index
from .._circle import offsets
from .._data.cloud import Points
from .._diagnostics.evidence import Evidence

FIRST_CELLS, MOST_CELLS, MOST_ZOOMS = 256, 1024, 12
# In cells: the least bandwidth that a grid resolves.
RESOLVED = 1.5
# The widest bandwidth: in radians of a whole turn, or else in standard deviations.
WIDEST_RADIANS, WIDEST_SPREADS = 4.0, 1.5
# A harmonic counts if its power, over the noise, exceeds this plus the log of its rank.
STANDS_OUT = 2.0
CANDIDATES = 48


def bandwidths(points: Points, evidences: list[Evidence], size: float) -> Array:
    counts = points.weights > 0
    points = Points(points.x[:, counts], points.weights[counts], points.axes)
    dim, d = len(points.axes), offsets(points.axes, points.x, points.centre())
    size = min(size, _effective_size(points, evidences))
    found = np.full(dim, np.inf)
    for pair in map(list, itertools.combinations(range(dim), 2)):
        both = [_Axis(d[j], points, evidences[j], points.axes[j] is None) for j in pair]
        found[pair] = np.minimum(found[pair], _for_pair(both, points.weights, size))
    # More axes share the data more thinly, by this much for a normal density.
    thinning = (4 / (dim + 2) / size) ** (1 / (dim + 4)) * size ** (1 / 6)
    floors = np.array([evidence.floor for evidence in evidences])
    return np.where(found > floors, np.maximum(found * thinning, floors), floors)


def _effective_size(points: Points, evidences: list[Evidence]) -> float:
    """A column's repeats are copies only so far as whole rows repeat."""
    sizes = []
    for evidence in evidences:
        size, column = evidence.size(), evidence.column
        if evidence.size_if_copies < column.size and size < 0.9 * column.size:
            which = np.unique(points.x, axis=1, return_inverse=True)[1].ravel()
            size = max(size, 1 / (np.bincount(which, points.weights) ** 2).sum())
        sizes.append(size)
    return min(sizes)


class _Axis:
    """An axis as a period with cells, which is shorter than a turn for tight data."""

    def __init__(
        self, d: Array, points: Points, evidence: Evidence, is_linear: bool
    ) -> None:
        self.d, self.step, self.floor = d, evidence.step, evidence.floor
        circle, self.cells = evidence.column.circle, FIRST_CELLS
        low, high = np.quantile(d[:: 1 + d.size // 10**5], [0.002, 0.998])
        self.period = 2.5 * (high - low or np.ptp(d))
        self.spread = min(math.sqrt(d**2 @ points.weights), self.period / 5)
        self.widest = WIDEST_SPREADS * self.spread
        if not is_linear and self.period > circle.turn:
            self.period, self.widest = circle.turn, WIDEST_RADIANS * circle.radian
            self.spread = min(self.spread, circle.radian)

    @property
    def least(self) -> float:
        return max(RESOLVED * self.period / self.cells, self.floor)

    def is_too_coarse(self, sigma: float) -> bool:
        """Say whether the cells, and not the rounding, held this bandwidth up."""
        return self.least > self.floor and sigma < 1.05 * self.least

    def zoom(self) -> None:
        """Add cells, and then fold the period onto itself."""
        if self.cells < MOST_CELLS:
            self.cells *= 2
        else:
            self.period /= 4

    def corners(self) -> list[tuple[Index, Array]]:
        """Return the two cells beside each value, with their linear weights."""
        position = self.d * (self.cells / self.period)
        below = np.floor(position)
        cell = (below % self.cells).astype(np.intp)
        fraction = position - below
        return [(cell, 1 - fraction), ((cell + 1) % self.cells, fraction)]


def _for_pair(axes: list[_Axis], weights: Array, size: float) -> Array:
    for _ in range(MOST_ZOOMS):
        found = _least_error(axes, weights, size)
        both = zip(axes, found, strict=True)
        unresolved = [axis for axis, sigma in both if axis.is_too_coarse(sigma)]
        if not unresolved:
            break
        for axis in unresolved:
            axis.zoom()
    return found


def _least_error(axes: list[_Axis], weights: Array, size: float) -> Array:
    signal, frequencies = _signal(axes, weights, size)
    ranges = [(axis.least, max(axis.widest, axis.least)) for axis in axes]
    for _ in range(2):  # a coarse grid of bandwidths, and a fine one about its best
        tried = [np.geomspace(*ends, CANDIDATES) for ends in ranges]
        phases = map(np.outer, tried, frequencies)
        first, second = (np.exp(-0.5 * x**2) for x in phases)
        # By Parseval, less what does not depend on the bandwidth.
        squares, products = first**2 @ signal @ second.T**2, first @ signal @ second.T
        bias = squares * (1 - 1 / size) - 2 * products
        variance = np.outer((first**2).sum(axis=1), (second**2).sum(axis=1)) / size
        best = np.unravel_index((bias + variance).argmin(), bias.shape)
        around = np.clip(np.add.outer(best, [-1, 1]), 0, CANDIDATES - 1)
        ranges = [tuple(x[ends]) for x, ends in zip(tried, around, strict=True)]
    return np.array([x[i] for x, i in zip(tried, best, strict=True)])


def _signal(
    axes: list[_Axis], weights: Array, size: float
) -> tuple[Array, list[Array]]:
    """Return the density's own power at each pair of frequencies, and those."""
    first, second = axes
    cells = first.cells * second.cells
    binned = np.zeros(cells)
    for (i, u), (j, v) in itertools.product(first.corners(), second.corners()):
        binned += np.bincount(i * second.cells + j, weights * u * v, cells)
    spectrum = fft.fft2(np.reshape(binned, (first.cells, second.cells)))
    harmonics, frequencies, gains, squares = [], [], [], []
    for axis in axes:
        k = np.arange(-(axis.cells // 3), axis.cells // 3 + 1)
        frequency = math.tau / axis.period * k.astype(float)
        # Frequencies finer than two steps show only the rounding.
        is_seen = np.abs(frequency) * axis.step <= 1.001 * math.pi
        harmonics.append(k)
        frequencies.append(frequency)
        gains.append(np.sinc(k / axis.cells) ** -4 * is_seen)  # undoes the bins' blur
        squares.append((frequency * axis.spread) ** 2)
    power = np.abs(spectrum[np.ix_(*harmonics)]) ** 2 * np.outer(*gains)
    # About so many harmonics are coarser than each, and have had their chance too.
    ranks = np.add.outer(*squares)
    threshold = np.minimum(STANDS_OUT, 0.5 * size) + 1.2 * np.log1p(ranks)
    unbiased = (size * power - 1) / max(size - 1, 1e-3)
    return np.where(size * power > threshold, unbiased, 0), frequencies
