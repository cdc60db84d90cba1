"""The values on one axis, with their weights."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._blocks import EPS, Array, Mask
from .._circle import Circle
from .atoms import Atoms
from .grid import grid_step
from .weights import Weighing, WeightKind, normalised, weigh

# In radians. However large the data, no greater distance is put down to rounding.
MOST_ROUNDING = 1e-8
# Below this size, rules that are made for large samples get a correction. Below
# the second, a sample is too small to show a pattern.
SMALL_SAMPLE, FEWEST_ROWS = 100, 20
# A linear column lies on a circle this many times its span, whose far side is empty.
ROOM = 8


class Logarithm(NamedTuple):
    """What a positive axis held, before its values became log(x - start)."""

    recorded: "Column"
    start: float


class Precision(NamedTuple):
    #: how far floating-point rounding may have moved a value, in radians
    rounding: float
    #: how far copies of one direction on different turns may differ, in the turn's unit
    slack: float


@dataclass(frozen=True, eq=False)
class Column:
    """Angles and their weights. Only nan_policy="propagate" leaves a nan in them."""

    circle: Circle
    values: Array
    #: the weights as they were given: those of the values, and then those of the arcs
    given: Array | None = None
    stated_kind: WeightKind | None = None
    #: the step that the user stated or the calendar showed, if any; 0 means exact
    resolution: float | None = None
    #: censored values, as rows of start, end and width
    arcs: Array = field(default_factory=lambda: np.empty((3, 0)))
    logarithm_of: Logarithm | None = None
    #: the column before its rows of weight 0 were dropped, if it had any
    listed: "Column | None" = None
    #: whether the circle is only a stand-in, so long that nothing wraps
    is_linear: bool = False

    def without_empty_rows(self) -> "Column":
        """Drop the rows of weight 0, which count only as cells of a table."""
        if self.given is None or self.given.all():
            return self
        has_weight: Mask = self.given != 0
        of_values, of_arcs = np.split(has_weight, [self.values.size])
        return replace(
            self,
            values=self.values[of_values],
            arcs=self.arcs[:, of_arcs],
            given=self.given[has_weight],
            listed=self,
        )

    def of_rows(self, kept: Mask) -> "Column":
        """Return some of the values. A linear column's circle shrinks to suit them."""
        values, logarithm = self.values[kept], self.logarithm_of
        if logarithm is not None:
            logarithm = logarithm._replace(recorded=logarithm.recorded.of_rows(kept))
        return replace(
            self.taken_as(self.kind),
            circle=circle_around(values) if self.is_linear else self.circle,
            values=values,
            given=None if self.given is None else self.given[kept],
            logarithm_of=logarithm,
        )

    def as_passed(self, position: float) -> float:
        """Return an offset from 0 as the value that the user would know it by."""
        value = float(self.circle.principal(position))
        if self.logarithm_of is None:
            return value
        return self.logarithm_of.start + math.exp(value)

    def taken_as(self, kind: WeightKind) -> "Column":
        return replace(self, stated_kind=kind, listed=None)

    def reweighted(self, weights: Array) -> "Column":
        changed = replace(self.taken_as("relative"), given=weights)
        return changed.without_empty_rows()

    def as_arcs(self, width: float | None) -> "Column":
        """Let each value stand for an arc of this width, or with None for itself."""
        return replace(self, resolution=width or None)

    @property
    def rows(self) -> int:
        return self.values.size + self.arcs.shape[1]

    @property
    def is_exact(self) -> bool:
        """Whether the user has ruled out rounding, heaps and spikes."""
        return self.resolution == 0

    @property
    def places(self) -> Array:
        """The values, and then the middle of each arc."""
        start, _, width = self.arcs
        return np.append(self.values, start + width / 2) if start.size else self.values

    @property
    def has_nan(self) -> bool:
        both = self.values, self.given
        return any(x is not None and math.isnan(x.min(initial=0)) for x in both)

    @cached_property
    def weights(self) -> Array | None:
        """They sum to 1. None means that all are equal."""
        return None if self.given is None else normalised(self.given)

    @cached_property
    def table_step(self) -> float:
        """The step of the even grid whose points the rows are, once each; or 0."""
        places = (self.listed or self).places
        return grid_step(self.circle.offset(places, 0.0), self.circle.turn)

    @cached_property
    def _weighing(self) -> Weighing:
        if self.given is None:
            return Weighing("counts", float(self.rows))
        return weigh(self.given, self.stated_kind, lambda: self.table_step > 0)

    @property
    def kind(self) -> WeightKind:
        return self._weighing.kind

    @property
    def size(self) -> float:
        return self._weighing.size

    def precision(self) -> Precision:
        turn, radian = self.circle.turn, self.circle.radian
        bounds = self.values
        if self.arcs.size:
            bounds = np.append(bounds, self.arcs[:2])
        low, high = float(bounds.min()), float(bounds.max())
        rounding = min(4 * EPS * (1 + max(-low, high) / radian), MOST_ROUNDING)
        spans_turns = high - low > turn / 2
        return Precision(rounding, rounding * radian if spans_turns else 0.0)

    @cached_property
    def atoms(self) -> Atoms:
        return Atoms.of(self.values, self.weights, self.circle.turn)

    @cached_property
    def gap_range(self) -> tuple[float, float]:
        return self.atoms.gap_range()

    @cached_property
    def directions(self) -> Atoms:
        """The atoms, with those that differ only by the slack made one."""
        shortest_gap, _ = self.gap_range
        slack = self.precision().slack
        if shortest_gap > slack:
            return self.atoms
        is_last_copy = self.atoms.gaps() > slack
        # Copies at the end of the circle belong with those at its start.
        which = (np.cumsum(is_last_copy) - is_last_copy) % is_last_copy.sum()
        weights = np.bincount(which, self.atoms.weights).astype(float)
        return Atoms(self.atoms.positions[is_last_copy], weights, self.circle.turn)

    @property
    def distinct(self) -> int:
        return self.directions.weights.size


def circle_around(values: Array) -> Circle:
    """Return the circle that stands in for the line of these values."""
    values = values[~np.isnan(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    half = ROOM * (high - low) / 2 or max(abs(low), 1.0)
    if not math.isfinite(high + half - (low - half)):
        raise ValueError("a linear column is too large to estimate from; rescale it")
    return Circle.between(float(low - half), float(high + half))
