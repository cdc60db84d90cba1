"""What every estimator knows of its data: a `Column` for each axis."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index, Mask
from .._circle import Axes, Circle, offsets
from .column import Column
from .groups import Groups
from .space import Space
from .weights import WeightKind


class AsRecorded(NamedTuple):
    """A periodic column before any loc and scale, to show whether it was misread."""

    values: Array
    circle: Circle
    #: what converted the values from a unit that they stated, if they did
    factor: float | None
    #: the names of a table's columns, if they were pooled into this one
    pooled: tuple[object, ...] = ()


class DistinctRows(NamedTuple):
    #: one row of each kind, in order of value
    first: Index
    #: the kind of every row
    which: Index


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows on one axis or several. Those that are missing or weigh 0 are gone."""

    space: Space
    columns: tuple[Column, ...]
    #: which rows of the data these are, in the data's shape; None for all of them
    kept: Mask | None = None
    #: None if the user did not say
    time_series: bool | None = None
    grouping: Groups | None = None
    as_recorded: tuple[AsRecorded, ...] = ()
    #: whether the user gave the kind of the weights
    states_kind: bool = False

    @property
    def axes(self) -> Axes:
        return self.space.axes

    @property
    def groups(self) -> Index | None:
        """The number of each row's group, from 0."""
        return None if self.grouping is None else self.grouping.codes

    @property
    def count(self) -> int:
        """The number of rows."""
        return self.columns[0].rows

    @property
    def size(self) -> float:
        """The number of observations, which weights may make more or fewer."""
        return self.columns[0].size

    @property
    def kind(self) -> WeightKind:
        return self.columns[0].kind

    @property
    def has_size(self) -> bool:
        """Whether `size` is known. Shares, such as per cents, do not give it."""
        return self.kind != "shares"

    @property
    def is_dependent(self) -> bool:
        return bool(self.time_series) or self.groups is not None

    @property
    def has_nan(self) -> bool:
        return any(column.has_nan for column in self.columns)

    def taken_as(self, kind: WeightKind) -> "Sample":
        columns = tuple(column.taken_as(kind) for column in self.columns)
        return replace(self, columns=columns)

    def of_rows(self, kept: Mask) -> "Sample":
        """Return some rows of a sample that has no arcs."""
        grouping = self.grouping and self.grouping.of_rows(kept)
        columns = tuple(column.of_rows(kept) for column in self.columns)
        return replace(self, columns=columns, kept=None, grouping=grouping)

    @cached_property
    def values(self) -> Array:
        """A row for each axis."""
        return np.array([column.values for column in self.columns])

    @cached_property
    def weights(self) -> Array:
        """They sum to 1."""
        if (given := self.columns[0].weights) is not None:
            return given
        # Equal weights need no memory, but BLAS is slow on them without any.
        equal = np.broadcast_to(1 / self.count, self.count)
        return equal if self.space.circle else equal.copy()

    @property
    def variances(self) -> Array:
        """The sum of the squared weights of each row's observations."""
        return self.weights / self.size if self.kind == "counts" else self.weights**2

    @cached_property
    def distinct(self) -> DistinctRows:
        places = np.array([column.places for column in self.columns])
        return distinct_rows(offsets(self.axes, places, np.zeros(len(self.axes))))


def distinct_rows(x: Array) -> DistinctRows:
    """Sort points, which have a row for each axis, and find the equal ones."""
    order = np.lexsort(x)
    is_new = np.append(True, np.diff(x[:, order]).any(axis=0))
    which = np.empty_like(order)
    which[order] = np.cumsum(is_new) - 1
    return DistinctRows(order[is_new], which)
