"""Data on several axes: a `Sample` for each column, all of the same rows."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Axes, Circle
from .column import Sample
from .containers import has_named_dimensions, matched
from .numbers import doubles
from .plausibility import warn_if_misread
from .points import coordinates
from .reader import check_finite, check_options, read_resolution
from .rounding import grid_step
from .weights import check_weights, read_weights, weigh

# A linear column lies on a circle this many times its span, whose far side is empty.
ROOM = 8


class Rows:
    """`values` has a row for each axis. Rows of the data that weigh 0 are gone."""

    def __init__(self, axes: Axes, columns: list[Sample]) -> None:
        self.axes, self.columns = axes, columns
        self.values = np.array([column.values for column in columns])
        first = columns[0]
        self.kind, self.size, self.count = first.kind, first.size, first.rows

    @cached_property
    def weights(self) -> Array:
        """They sum to 1."""
        given = self.columns[0].weights
        return np.full(self.count, 1 / self.count) if given is None else given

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
                raise ValueError(
                    f"column {j} is constant, so it has no spread to estimate"
                )


def per_axis(value: Any, count: int, name: str) -> list[Any]:
    """List an option that is given once for all axes, or once for each."""
    listed = (
        list(value)
        if np.iterable(value) and not isinstance(value, str)
        else [value] * count
    )
    if len(listed) != count:
        raise ValueError(f"{name} must be one value, or one for each of {count} axes")
    return listed


def read_rows(
    data: Any,
    axes: Axes,
    weights: Any,
    weight_kind: str | None,
    resolution: Any,
    nan_policy: str,
) -> Rows:
    check_options(nan_policy, weight_kind)
    steps = list(
        map(read_resolution, per_axis(resolution, len(axes), "resolution"), axes)
    )
    readings = coordinates(data, axes, "data")
    if has_named_dimensions(data) and data.ndim > 1:
        weights = matched(weights, data[..., 0])
    given = read_weights(weights, readings[0].values.shape)
    given = None if given is None else given.ravel()
    values = np.array([doubles(reading.values).ravel() for reading in readings])
    missing = np.any([np.ma.getmaskarray(x.values).ravel() for x in readings], axis=0)
    if nan_policy == "omit":
        missing |= np.isnan(values).any(axis=0) | (
            given is not None and np.isnan(given)
        )
    if missing.any():
        values, given = values[:, ~missing], None if given is None else given[~missing]
    if not values.size:
        raise ValueError(
            "too few rows: there are 0 (masked and omitted ones do not count)"
        )
    nan_passes = nan_policy == "propagate"
    check_finite(values.ravel(), nan_passes)
    if given is not None:
        check_weights(given, nan_passes)
    circles = []
    for circle, column, reading in zip(axes, values, readings, strict=True):
        seen = check_finite(column if given is None else column[given != 0], nan_passes)
        if circle is not None and seen.size:
            warn_if_misread(seen, circle, reading.factor)
        circles.append(circle or _circle_around(check_finite(column, nan_passes)))
    if given is not None and len(axes) > 1:
        weight_kind = weigh(given, weight_kind, _is_table(values, circles)).kind
    each = zip(circles, values, steps, strict=True)
    return Rows(
        axes,
        [Sample(c, x, given, step, stated_kind=weight_kind) for c, x, step in each],
    )


def _circle_around(values: Array) -> Circle:
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    half = ROOM * (high - low) / 2 or max(abs(low), 1.0)
    if not math.isfinite(high + half - (low - half)):
        raise ValueError("a linear column is too large to estimate from; rescale it")
    return Circle.between(float(low - half), float(high + half))


def _is_table(values: Array, circles: list[Circle]) -> bool:
    """Say whether the rows are cells of an even grid, each once."""
    on_grids = all(
        grid_step(np.unique(circle.offset(column, 0.0)), circle.turn)
        for column, circle in zip(values, circles, strict=True)
    )
    return on_grids and np.unique(values, axis=1).shape == values.shape
