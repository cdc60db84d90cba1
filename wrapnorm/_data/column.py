"""The values on one axis, with their weights and what their repeats show."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from .._blocks import EPS, Array
from .._circle import Circle
from .atoms import Atoms
from .rounding import HEAVY_REPEATS, grid_step, rounding_step
from .weights import Weighing, normalised, weigh

# In radians. However large the data, no greater distance is put down to rounding.
MOST_ROUNDING = 1e-8
# Below this size, rules that are made for large samples get a correction.
SMALL_SAMPLE = 100
NO_ARCS = np.empty((3, 0))


class Column:
    """Angles and their weights. Only nan_policy="propagate" leaves a nan in them.

    `arcs` has rows of start, end and width, and its weights follow those of the values.
    Data that were read with an axis keep their other axes: take their `slices`.
    """

    def __init__(
        self,
        circle: Circle,
        values: Array,
        given: Array | None = None,
        resolution: float | None = None,
        arcs: Array = NO_ARCS,
        stated_kind: str | None = None,
        found_step: float | None = None,
    ) -> None:
        # A row of weight 0 is still a row of a table.
        self._listed, self.stated_kind = (values, arcs), stated_kind
        if given is not None and values.ndim == 1 and not given.all():
            kept, kept_arcs = np.split(given != 0, [values.size])
            values, arcs, given = values[kept], arcs[:, kept_arcs], given[given != 0]
        self.circle, self.values, self.arcs = circle, values, arcs
        self.given, self.resolution, self.found_step = given, resolution, found_step
        #: the step that the user stated, or that the reader found
        self.known_step = found_step if resolution is None else resolution
        self.rows = values.size + arcs.shape[1]

    def slices(self, places: Iterable[int]) -> Iterator["Column"]:
        """Yield the slices at these places, which count along the other axes."""
        shape = math.prod(self.values.shape[:-1]), self.values.shape[-1]
        values = self.values.reshape(shape)
        weights = None if self.given is None else self.given.reshape(shape)
        for i in places:
            given = None if weights is None else weights[i]
            yield Column(self.circle, values[i], given, self.resolution)

    def taken_as(self, kind: str) -> "Column":
        same = self.circle, self.values, self.given, self.resolution, self.arcs
        return Column(*same, kind, self.found_step)

    def reweighted(self, weights: Array) -> "Column":
        same = self.arc_width, self.arcs, "relative"
        return Column(self.circle, self.values, weights, *same)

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
    def grid_step(self) -> float:
        """The step of the even grid whose points the rows are, once each; or 0."""
        values, (start, _, width) = self._listed
        places = np.append(values, start + width / 2)
        return grid_step(self.circle.offset(places, 0.0), self.circle.turn)

    @cached_property
    def _weighing(self) -> Weighing:
        if self.given is None:
            return Weighing("counts", float(self.rows))
        return weigh(self.given, self.stated_kind, self.grid_step > 0)

    @property
    def kind(self) -> str:
        return self._weighing.kind

    @property
    def size(self) -> float:
        return self._weighing.size

    def precision(self) -> tuple[float, float]:
        """Return how far rounding may have moved a value, in radians, and the slack.

        Copies of one direction on different turns differ by up to the slack.
        """
        values, (_, _, turn), radian = self.values, self.circle, self.circle.radian
        bounds = np.append(values, self.arcs[:2]) if self.arcs.size else values
        low, high = float(bounds.min()), float(bounds.max())
        rounding = min(4 * EPS * (1 + max(-low, high) / radian), MOST_ROUNDING)
        return rounding, rounding * radian * (high - low > turn / 2)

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
        _, slack = self.precision()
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

    @property
    def is_exact(self) -> bool:
        """Whether the user has ruled out rounding, heaps and spikes."""
        return self.resolution == 0

    @cached_property
    def step(self) -> float:
        """The step to which the values were rounded, or 0."""
        if self.known_step is not None:
            return self.known_step
        if self.kind == "shares":
            return self.grid_step or rounding_step(self.directions)
        seen = self.size if self.kind == "counts" else self.rows
        repeats_heavily = 1 < self.distinct <= (1 - HEAVY_REPEATS) * seen
        return rounding_step(self.directions) if repeats_heavily else 0.0

    @property
    def arc_width(self) -> float | None:
        """The width of the arc that each value is known to stand for."""
        return (self.step if self.kind == "shares" else self.resolution) or None
