"""Rows that are too alike to show a spread, and rows that lie wildly far out."""

import itertools
from typing import NamedTuple, Self

import numpy as np
from scipy.stats import FitError

from .._blocks import Array, Mask
from .._data.column import FEWEST_ROWS
from .._data.sample import Sample
from .._data.units import unit_of

# A wild value lies this many times the range of the bulk beyond that range.
WILD_FROM = 3
# The fraction of the rows that may be wild, and how far out so many must lie.
WILD_TAILS = (0.01, WILD_FROM), (0.1, 10 * WILD_FROM)


class NoSpreadError(FitError, ValueError):
    """The rows are too alike to have a spread in every direction."""


class Bulk(NamedTuple):
    """The range of each axis, without its tails."""

    low: Array
    high: Array

    @classmethod
    def of(cls, x: Array, tail: float) -> Self:
        """Trim this fraction, and one more row, from each end of each row of x."""
        trimmed = min(1 + int(tail * x.shape[1]), (x.shape[1] - 1) // 2)
        ends = [trimmed, x.shape[1] - 1 - trimmed]
        return cls(*np.partition(x, ends)[:, ends].T)

    def is_wild(self, points: Array, ranges: float = WILD_FROM) -> Mask:
        """Say which points lie far out. Their last dimension holds the coordinates."""
        beyond = np.maximum(self.low - points, points - self.high)
        extent = self.high - self.low
        return np.asarray(((beyond > ranges * extent) & (extent > 0)).any(axis=-1))


def wild_rows(sample: Sample) -> Mask:
    """Say which rows have a value such as a typo or a code on a linear axis."""
    x = sample.values[[circle is None for circle in sample.axes]]
    if sample.count < FEWEST_ROWS or not len(x):
        return np.zeros(sample.count, bool)
    verdicts = [Bulk.of(x, tail).is_wild(x.T, ranges) for tail, ranges in WILD_TAILS]
    return np.asarray(np.any(verdicts, axis=0))


def check_variety(sample: Sample, fewest: int) -> None:
    """Refuse data that cannot show a spread on every axis."""
    if sample.count < fewest:
        raise ValueError(
            f"too few rows: {sample.count} on {len(sample.axes)} axes, where {fewest} "
            "are needed. Each row is one observation"
        )
    for j, column in enumerate(sample.columns):
        spread = np.ptp(column.circle.offset(column.values, column.values[0]))
        if spread <= column.precision().slack:
            raise NoSpreadError(
                f"column {j} is constant, so it has no spread to estimate"
            )


def check_covariance(sample: Sample) -> None:
    """Refuse data that cannot show a covariance."""
    check_variety(sample, len(sample.axes) + 1)
    if advice := repeated_clock(sample):
        raise NoSpreadError(advice)


def repeated_clock(sample: Sample) -> str | None:
    """Return what to do, if a week's column holds the hours of another column."""
    clocks = [
        column
        for circle, column in zip(sample.axes, sample.columns, strict=True)
        if circle and unit_of(circle.turn) in ("hour", "day")
    ]
    for hours, days in itertools.permutations(clocks, 2):
        if (round(hours.circle.turn), round(days.circle.turn)) != (24, 7):
            continue
        lags = hours.values - 24 * days.values
        if np.ptp(hours.circle.offset(lags, lags[0])) < 1e-3 < np.ptp(hours.values):
            return (
                "the day of the week has a fraction that repeats the hour of the "
                "day, so the two determine each other and cov would be singular. "
                "Use whole days for the week, as from dt.dayofweek"
            )
    return None
