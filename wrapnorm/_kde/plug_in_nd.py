"""A bandwidth for each axis, from the mixed harmonics of each pair of axes.

Each column's rounding, heaps, spikes and noise are found as on one axis. The harmonics
that stand out of the noise then give the bias, so the squared error has a closed form,
and its least is found on a grid. Marginals alone would miss a ridge.
"""

import itertools
import math
from typing import Any

import numpy as np
from scipy import fft

from .._blocks import Array
from .._circle import offsets
from .._data.cloud import Points
from .._data.column import Sample
from .._data.heaps import without_dust, without_spikes
from .._data.sample import Rows
from .._data.weights import effective_size
from .bandwidth import select
from .recording import LEAST_STEPS, Recording

FIRST_CELLS, MOST_CELLS, MOST_ZOOMS = 256, 1024, 12
# In cells: the least bandwidth that a grid resolves.
RESOLVED = 1.5
# The widest bandwidth: in radians of a whole turn, or else in standard deviations.
WIDEST_RADIANS, WIDEST_SPREADS = 4.0, 1.5
# A harmonic counts if its power, over the noise, exceeds this plus the log of its rank.
STANDS_OUT = 2.0
CANDIDATES = 48


def bandwidths(rows: Rows) -> Array:
    dim = len(rows.axes)
    rows.check_variety(2)
    if rows.kind == "shares":
        return LEAST_STEPS * np.array([column.step for column in rows.columns])
    if dim == 1:
        return np.array([select("auto", rows.columns[0]).sigma])
    columns = list(map(without_dust, rows.columns))
    smooth = list(map(without_spikes, columns))
    weights = rows.weights * np.prod(list(map(_kept_share, columns, smooth)), axis=0)
    size = rows.size * weights.sum()
    points = Points(rows.values, weights / weights.sum(), rows.axes)
    recordings = list(map(Recording, smooth))
    size = min(size, _effective_size(points, recordings))
    d = offsets(rows.axes, rows.values, points.centre())
    found = np.full(dim, np.inf)
    for pair in map(list, itertools.combinations(range(dim), 2)):
        both = [_Axis(d[j], points, recordings[j], rows.axes[j] is None) for j in pair]
        found[pair] = np.minimum(found[pair], _for_pair(both, points.weights, size))
    # More axes share the data more thinly, by this much for a normal density.
    thinning = (4 / (dim + 2) / size) ** (1 / (dim + 4)) * size ** (1 / 6)
    floors = np.array([recording.floor for recording in recordings])
    return np.where(found > floors, np.maximum(found * thinning, floors), floors)


def _kept_share(column: Sample, smooth: Sample) -> Array:
    """Return the share of each row's weight that is left without the spikes."""
    if smooth is column:
        return np.ones(column.rows)
    before, after = column.directions, smooth.directions
    ratios = after.weights * smooth.size / (before.weights * column.size)
    which = np.searchsorted(before.positions, column.circle.offset(column.values, 0.0))
    return ratios[which % ratios.size]


def _effective_size(points: Points, recordings: list[Recording]) -> float:
    """A column's repeats are copies only so far as whole rows repeat."""
    sizes = [(recording.size(), recording) for recording in recordings]
    least = [
        size for size, recording in sizes if recording.fewest == recording.sample.size
    ]
    repeated = [
        size for size, recording in sizes if recording.fewest < recording.sample.size
    ]
    if repeated and min(repeated) < 0.9 * recordings[0].sample.size:
        which = np.unique(points.x, axis=1, return_inverse=True)[1].ravel()
        of_rows = effective_size(np.bincount(which, points.weights).astype(float))
        least.append(max(min(repeated), of_rows))
    return min(least, default=math.inf)


class _Axis:
    """An axis as a period with cells, which is shorter than a turn for tight data."""

    def __init__(
        self, d: Array, points: Points, recording: Recording, is_linear: bool
    ) -> None:
        self.d, self.step, self.floor = d, recording.step, recording.floor
        circle, self.cells = recording.sample.circle, FIRST_CELLS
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

    def zoom(self) -> None:
        """Add cells, and then fold the period onto itself."""
        if self.cells < MOST_CELLS:
            self.cells *= 2
        else:
            self.period /= 4

    def corners(self) -> list[tuple[Any, Array]]:
        """Return the two cells beside each value, with their shares of it."""
        position = self.d * (self.cells / self.period)
        below = np.floor(position)
        cell = (below % self.cells).astype(np.intp)
        return [
            (cell, 1 - (position - below)),
            ((cell + 1) % self.cells, position - below),
        ]


def _for_pair(axes: list[_Axis], weights: Array, size: float) -> Array:
    for _ in range(MOST_ZOOMS):
        found = _least_error(axes, weights, size)
        unresolved = [
            axis
            for axis, sigma in zip(axes, found, strict=True)
            if axis.floor < axis.least > sigma / 1.05
        ]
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
        first, second = (
            np.exp(-0.5 * np.outer(*both) ** 2)
            for both in zip(tried, frequencies, strict=True)
        )
        # By Parseval, less what does not depend on the bandwidth.
        bias = (first**2 @ signal @ second.T**2) * (
            1 - 1 / size
        ) - 2 * first @ signal @ second.T
        variance = np.outer((first**2).sum(axis=1), (second**2).sum(axis=1)) / size
        best = np.unravel_index((bias + variance).argmin(), bias.shape)
        ranges = [
            (x[max(i - 1, 0)], x[min(i + 1, CANDIDATES - 1)])
            for x, i in zip(tried, best, strict=True)
        ]
    return np.array([x[i] for x, i in zip(tried, best, strict=True)])


def _signal(axes: list[_Axis], weights: Array, size: float) -> tuple[Array, list[Any]]:
    """Return the density's own power at each pair of frequencies, and those."""
    first, second = axes
    binned = sum(
        np.bincount(i * second.cells + j, weights * u * v, first.cells * second.cells)
        for (i, u), (j, v) in itertools.product(first.corners(), second.corners())
    )
    spectrum = fft.fft2(np.reshape(binned, (first.cells, second.cells)))
    harmonics = [np.arange(-(axis.cells // 3), axis.cells // 3 + 1) for axis in axes]
    frequencies = [
        math.tau / axis.period * k for axis, k in zip(axes, harmonics, strict=True)
    ]
    # Undo the binning's blur. Frequencies finer than two steps show only the rounding.
    gains = [
        np.sinc(k / axis.cells) ** -4 * (np.abs(w) * axis.step <= 1.001 * math.pi)
        for axis, k, w in zip(axes, harmonics, frequencies, strict=True)
    ]
    power = np.abs(spectrum[np.ix_(*harmonics)]) ** 2 * np.outer(*gains)
    ranks = np.add.outer(
        *((w * a.spread) ** 2 for a, w in zip(axes, frequencies, strict=True))
    )
    stands_out = size * power > np.minimum(STANDS_OUT, 0.5 * size) + 1.2 * np.log1p(
        ranks
    )
    return np.where(
        stands_out, (size * power - 1) / max(size - 1, 1e-3), 0
    ), frequencies
