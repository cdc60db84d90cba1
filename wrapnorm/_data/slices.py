"""Data that are read along an axis: many samples of one length."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import NDArray
from scipy.stats import CensoredData

from .._blocks import Array
from .._circle import Circle
from .beside.align import beside
from .beside.labels import Coded, coded
from .column import Column
from .groups import Groups, several
from .numbers import doubles
from .options import Options, read_resolution
from .rows import Rows, step_of_dates
from .sample import AsRecorded, Sample
from .space import Space
from .values import read
from .weights import read_weights


class Slices(NamedTuple):
    circle: Circle
    #: that of the data, less the axes that were read along
    shape: tuple[int, ...]
    #: a row for each slice
    values: Array
    #: likewise, with 0 for a value that is left out
    given: Array | None
    resolution: float | None
    as_recorded: AsRecorded
    options: Options
    #: whose codes have a row for each slice
    groups: Coded | None

    def column(self, i: int) -> Column:
        given = None if self.given is None else self.given[i]
        column = Column(self.circle, self.values[i], given, resolution=self.resolution)
        return column.without_empty_rows()

    def sample(self, i: int) -> Sample:
        column = replace(self.column(i), stated_kind=self.options.weight_kind)
        groups = None
        if self.groups is not None and column.rows:
            kept = slice(None) if self.given is None else self.given[i] != 0
            groups = several(
                Groups.of(self.groups.codes[i][kept], self.groups.distinct)
            )
        space = Space.of(self.circle)
        time_series, states_kind = (
            self.options.time_series,
            self.options.weight_kind is not None,
        )
        return Sample(
            space, (column,), None, time_series, groups, states_kind=states_kind
        )


def read_slices(
    data: Any, circle: Circle, options: Options, axis: int | tuple[int, ...]
) -> Slices:
    options.check()
    if isinstance(data, CensoredData):
        raise ValueError("CensoredData has no axes; leave axis out")
    step = read_resolution(options.resolution, circle, options.scale)
    reading = read(data, circle, options.scale)
    given = read_weights(options.weights, data, reading.values.shape, axis)
    rows = Rows([reading], given, options)
    rows.check(if_empty=None)
    if step is None:
        step = step_of_dates(reading, rows, options.moved(circle))
    if rows.present is not None:
        given = np.where(rows.present, 1.0 if given is None else given, 0)

    seen = rows.with_weight(rows.columns[0])
    recorded = AsRecorded(seen, options.moved(circle), reading.factor)
    values = options.standardised(_along(doubles(reading.values), axis))
    shape, length = values.shape[:-1], values.shape[-1]
    table = math.prod(shape), length
    given = None if given is None else _along(given, axis).reshape(table)
    groups = None
    if options.groups is not None:
        codes, labels = coded(beside(data, options.groups, "groups"), is_flat=False)
        if codes.shape not in (rows.shape, (length,)):
            raise ValueError(
                f"groups must have the shape {rows.shape} or ({length},), not "
                f"{codes.shape}"
            )
        if codes.shape == rows.shape:
            codes = _along(codes, axis).reshape(table)
        groups = Coded(np.broadcast_to(codes, table), labels)
    values = values.reshape(table)
    return Slices(circle, shape, values, given, step, recorded, options, groups)


def _along(values: NDArray[Any], axis: int | tuple[int, ...]) -> NDArray[Any]:
    """Make those axes into one, the last."""
    axes = normalize_axis_tuple(axis, values.ndim)
    last = range(-len(axes), 0)
    moved = np.moveaxis(values, axes, last)
    others, joined = moved.shape[: -len(axes)], moved.shape[-len(axes) :]
    return moved.reshape(*others, math.prod(joined))
