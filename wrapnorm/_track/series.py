"""The rows of one track or many, in radians, as the filter takes them."""

import math
from typing import NamedTuple, Self

import numpy as np

from .. import _kernels
from .._blocks import Array, Index, Mask


class Series(NamedTuple):
    """Rows in order of track, and within each in order of time."""

    #: the number of each row's track
    tracks: Index
    times: Array
    #: nan in a gap
    readings: Array
    #: each multiplies the parameter `noise`
    noise_factors: Array
    #: These hold over the step that ends at each row: a gyro's rate, and a known scale.
    known_rates: Array
    scales: Array

    def take(self, which: Index | Mask | slice) -> Self:
        return type(self)._make(column[which] for column in self)

    def without_gaps(self) -> Self:
        is_gap = np.isnan(self.readings)
        return self.take(~is_gap) if is_gap.any() else self

    @property
    def is_first(self) -> Mask:
        """Whether each row begins a track."""
        is_first = np.ones(self.tracks.size, bool)
        np.not_equal(self.tracks[1:], self.tracks[:-1], out=is_first[1:])
        return is_first

    @property
    def steps(self) -> Array:
        """The time since the row before, or 0 where a track begins."""
        steps = np.empty(self.times.size)
        np.subtract(self.times[1:], self.times[:-1], out=steps[1:])
        steps[self.is_first] = 0
        return steps

    def changes(self) -> Array:
        """Return each reading less the one before, the shorter way round; or nan."""
        before = np.where(self.is_first, np.nan, np.roll(self.readings, 1))
        return _kernels.active.offset(self.readings, before, math.tau)

    def rows(self) -> Array:
        """Return the table that the recursion reads: a `Row` for each."""
        steps = self.steps
        known_turns = self.known_rates * steps
        steps[self.is_first] = math.inf
        columns = self.readings, self.noise_factors, steps, known_turns, self.scales
        return np.column_stack(columns)

    def backwards(self) -> Self:
        """Return the series with time reversed.

        A step then ends at the row where it began, and turns the other way.
        """
        turned = self.take(slice(None, None, -1))
        return turned._replace(
            times=-turned.times,
            known_rates=-np.roll(turned.known_rates, 1),
            scales=np.roll(turned.scales, 1),
        )

    def track_starts(self) -> Index:
        """Return, for each row, where its track begins."""
        firsts = np.flatnonzero(self.is_first)
        return np.repeat(firsts, np.diff(firsts, append=self.tracks.size))

    def sums_so_far(self, values: Array) -> Array:
        """Return the cumulative sum of some values within each track."""
        sums = np.cumsum(values)
        return sums - (sums - values)[self.track_starts()]

    def typical_steps(self) -> tuple[float, float]:
        """Return the median time between readings, and a long one.

        They differ if the readings come in bursts.
        """
        steps = self.without_gaps().steps
        if not steps.any():
            return 1.0, 1.0
        steps = steps[steps > 0]
        return float(np.median(steps)), float(np.quantile(steps, 0.9, method="higher"))
