"""What every estimator knows of its data: a `Column` for each axis."""

import itertools
from functools import cached_property

import numpy as np
from scipy.stats import FitError

from .._blocks import Array, Index
from .._circle import offsets
from .column import Column
from .space import Space
from .units import unit_of

#: `time_series`, and the number of each row's group
Dependence = tuple[bool | None, Index | None]


class NoSpreadError(FitError, ValueError):
    """The rows are too alike to have a spread in every direction."""


class Sample:
    """Rows on one axis or several. Those that weigh 0 are gone."""

    def __init__(
        self, space: Space, columns: list[Column], dependence: Dependence = (None, None)
    ) -> None:
        time_series, groups = dependence
        self.space, self.axes, self.columns = space, space.axes, columns
        self.count, self.time_series, self.groups = columns[0].rows, time_series, groups
        self.is_dependent = bool(time_series) or groups is not None
        #: the columns in the user's units, where a positive axis has logarithms
        self.recorded = columns

    @property
    def kind(self) -> str:
        return self.columns[0].kind

    @property
    def size(self) -> float:
        return self.columns[0].size

    @property
    def is_one_circle(self) -> bool:
        """Whether the one-axis estimators serve."""
        return len(self.axes) == 1 and self.axes[0] is not None

    def taken_as(self, kind: str) -> "Sample":
        columns = [column.taken_as(kind) for column in self.columns]
        return Sample(self.space, columns, (self.time_series, self.groups))

    @cached_property
    def values(self) -> Array:
        """A row for each axis."""
        return np.array([column.values for column in self.columns])

    @cached_property
    def weights(self) -> Array:
        """They sum to 1."""
        if (given := self.columns[0].weights) is not None:
            return given
        equal = np.broadcast_to(1 / self.count, self.count)
        return equal if self.is_one_circle else equal.copy()  # BLAS wants strides

    @property
    def variances(self) -> Array:
        """The sum of the squared weights of each row's observations."""
        return self.weights / self.size if self.kind == "counts" else self.weights**2

    @cached_property
    def distinct(self) -> tuple[Index, Index]:
        """A row of each distinct kind, in order of value; and the kind of every row."""
        places = np.array([column.places for column in self.columns])
        x = offsets(self.axes, places, np.zeros(len(self.axes)))
        order = np.lexsort(x)
        is_new = np.append(True, np.diff(x[:, order]).any(axis=0))
        which = np.empty_like(order)
        which[order] = np.cumsum(is_new) - 1
        return order[is_new], which

    @property
    def has_nan(self) -> bool:
        return any(column.has_nan for column in self.columns)

    def check_variety(self, fewest: int) -> None:
        """Refuse data that cannot show a spread on every axis."""
        if self.count < fewest:
            raise ValueError(
                f"too few rows: {self.count} on {len(self.axes)} axes, where {fewest} "
                "are needed. Each row is one observation"
            )
        for j, column in enumerate(self.columns):
            spread = np.ptp(column.circle.offset(column.values, column.values[0]))
            if spread <= column.precision()[1]:
                raise NoSpreadError(
                    f"column {j} is constant, so it has no spread to estimate"
                )

    def check_covariance(self) -> None:
        """Refuse data that cannot show a covariance."""
        self.check_variety(len(self.axes) + 1)
        if advice := self.repeated_clock():
            raise NoSpreadError(advice)

    def repeated_clock(self) -> str | None:
        """Return what to do, if a week's column holds the hours of another column."""
        for hours, days in itertools.permutations(self._on_clocks(), 2):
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

    def _on_clocks(self) -> list[Column]:
        both = zip(self.axes, self.columns, strict=True)
        return [x for c, x in both if c and unit_of(c.turn) in ("hour", "day")]
