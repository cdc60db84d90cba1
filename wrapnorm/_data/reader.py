"""The one way in for data and weights: read and checked once for every estimator."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.stats import CensoredData

from .._blocks import Array, Mask
from .._circle import Circle
from .beside.kinds import timed
from .beside.split import time_index
from .column import Column, Logarithm, circle_around
from .containers import has_named_dimensions
from .grid import is_table
from .groups import read_groups
from .numbers import doubles, filled, warn
from .options import Options, per_axis, read_resolution
from .points import coordinates, split
from .rows import Rows, step_of_dates
from .sample import AsRecorded, Sample
from .space import Space
from .values import Reading, read
from .weights import check_weights, read_weights, weigh

NO_ANGLES = (
    "the data hold 0 values (masked and omitted ones do not count); pass at least one "
    "angle"
)
NO_ROWS = "too few rows: there are 0 (masked and omitted ones do not count)"


def read_sample(
    data: Any,
    circle: Circle,
    options: Options,
    to_keep: bool = False,
    left_out: Mask | None = None,
    if_empty: str | None = NO_ANGLES,
) -> Sample:
    """Take all the values as rows of one column, standardised by loc and scale.

    A sample that is `to_keep` shares no memory with the data. Rows that are
    `left_out` count as masked, and the data must then be one column of that length.
    Having no rows is an error with the message `if_empty`, unless that is None.
    """
    options.check()
    if isinstance(data, CensoredData):
        return _read_censored(data, circle, options)
    stated = read_resolution(options.resolution, circle, options.scale)
    _check_order_of_time(data, options)
    reading = read(data, circle, options.scale)
    if left_out is not None:
        reading = _as_column(reading, left_out)
    given = read_weights(options.weights, data, reading.values.shape)
    rows = Rows([reading], given, options)
    rows.check(if_empty)

    [values], given, moved = rows.columns, rows.given, options.moved(circle)
    if to_keep:
        values, given = values.copy(), _copy(given)
    step = step_of_dates(reading, rows, moved) if stated is None else stated
    standardised = options.standardised(values)
    column = Column(circle, standardised, given, options.weight_kind, step)
    recorded = AsRecorded(
        rows.with_weight(values), moved, reading.factor, reading.names
    )
    kept = rows.kept()
    return Sample(
        Space.of(circle),
        (column.without_empty_rows(),),
        kept,
        options.time_series,
        read_groups(options.groups, data, rows.shape, kept),
        (recorded,),
        states_kind=options.weight_kind is not None,
    )


def read_rows(data: Any, space: Space, options: Options) -> Sample:
    """Take the last dimension as the coordinates of each row."""
    options.check()
    _check_order_of_time(data, options)
    purposes = space.purposes()
    readings = coordinates(data, purposes, "data")
    resolutions = per_axis(options.resolution, len(purposes), "resolution")
    stated = list(map(read_resolution, resolutions, purposes))
    space = space.with_units(purposes)._replace(names=split(data).names)
    # xarray's weights and groups are matched to one column of the data.
    labelled = data[..., 0] if has_named_dimensions(data) and data.ndim > 1 else data
    given = read_weights(options.weights, labelled, readings[0].values.shape)
    for j in space.positive:
        readings[j] = _above(readings[j], space.starts[j], given, j)
    rows = Rows(readings, given, options)
    rows.check(if_empty=NO_ROWS)

    circles = [
        circle or circle_around(values)
        for circle, values in zip(space.axes, rows.columns, strict=True)
    ]
    given, kind = _copy(rows.given), options.weight_kind
    if given is not None and len(circles) > 1:
        kind = weigh(given, kind, lambda: is_table(rows.columns, circles)).kind
    columns, recorded = [], []
    for j, circle in enumerate(circles):
        step = stated[j]
        if step is None:
            step = step_of_dates(readings[j], rows, circle)
        values, is_linear = rows.columns[j].copy(), space.axes[j] is None
        column = Column(circle, values, given, kind, step, is_linear=is_linear)
        column = column.without_empty_rows()
        if space.axes[j]:
            recorded.append(AsRecorded(column.values, circle, readings[j].factor))
        elif j in space.positive:
            column = _logarithms(column, space.starts[j])
        columns.append(column)
    kept = rows.kept()
    groups = read_groups(options.groups, labelled, rows.shape, kept)
    return Sample(
        space,
        tuple(columns),
        kept,
        options.time_series,
        groups,
        tuple(recorded),
        states_kind=options.weight_kind is not None,
    )


def _as_column(reading: Reading, left_out: Mask) -> Reading:
    shape = reading.values.shape
    if shape not in ((left_out.size,), (left_out.size, 1)):
        raise ValueError(
            f"the angles have the shape {shape}, but must be one column, with a value "
            f"for each of the {left_out.size} rows of the covariates"
        )
    values = np.ma.masked_where(left_out, reading.values.ravel())
    years = None if reading.years is None else reading.years.ravel()
    return reading._replace(values=values, years=years)


def _copy(given: Array | None) -> Array | None:
    return None if given is None else given.copy()


def _check_order_of_time(data: Any, options: Options) -> None:
    index = time_index(data) if options.time_series else None
    if index is None:
        return
    _, seconds = timed(index)
    steps = np.diff(seconds[~np.isnan(seconds)])
    if (steps > 0).any() and (steps < 0).any():
        warn(
            "time_series=True takes the rows as they stand, but their time index is "
            "out of order, so the result may be too sure. Sort the rows by time first"
        )


def _above(reading: Reading, a: float, given: Array | None, place: int) -> Reading:
    """Mask the rows at the start of a positive axis, such as calms."""
    x = filled(reading.values)
    weights = np.where(np.isnan(x), 0, 1 if given is None else np.nan_to_num(given))
    where = f"{a:g}, where positive axis {place} starts"
    if below := np.count_nonzero(weights[x < a]):
        raise ValueError(f"{below} rows lie below {where}")
    if at_start := weights[x == a].sum():
        part = f"{at_start / weights.sum():.1%}, {np.count_nonzero(x == a)} rows"
        warn(f"some of the data ({part}) were left out, since they lie at {where}")
    return reading._replace(values=np.ma.masked_where(x <= a, reading.values))


def _logarithms(recorded: Column, start: float) -> Column:
    logs = np.log(recorded.values - start)
    return Column(
        circle_around(logs),
        logs,
        recorded.given,
        recorded.kind,
        resolution=0.0 if recorded.is_exact else None,
        logarithm_of=Logarithm(recorded, start),
        is_linear=True,
    )


def _read_censored(data: CensoredData, circle: Circle, options: Options) -> Sample:
    # CensoredData has no public accessors; SciPy's own fits read these.
    parts = data._uncensored, data._left, data._right, data._interval
    # Bins share their edges, which are no repeated values.
    bounds = np.append(parts[0], np.unique(np.concatenate(parts[1:], axis=None)))
    of_bounds = read_sample(bounds, circle, options._replace(weights=None, groups=None))
    points, left, right, interval = (options.standardised(doubles(x)) for x in parts)
    shape = (len(data),)
    if (given := read_weights(options.weights, None, shape)) is not None:
        check_weights(given)
    if options.time_series and max(map(len, parts)) < len(data):
        raise ValueError("CensoredData of several kinds has lost the order of time")
    step, arcs = of_bounds.columns[0].resolution, _arcs(left, right, interval, circle)
    column = Column(circle, points, given, options.weight_kind, step, arcs)
    kept = None if given is None else given != 0
    return replace(
        of_bounds,
        columns=(column.without_empty_rows(),),
        kept=kept,
        grouping=read_groups(options.groups, None, shape, kept),
    )


def _arcs(left: Array, right: Array, interval: Array, circle: Circle) -> Array:
    """Return rows of start, end and width; censored values run from a and to b."""
    a, b, _ = circle
    left = np.where(left == b, b, circle.wrap(left))
    right = np.where(right == b, b, circle.principal(right))
    start = np.concatenate([np.full_like(left, a), right, interval[:, 0]])
    end = np.concatenate([left, np.full_like(right, b), interval[:, 1]])
    return np.array([start, end, end - start])
