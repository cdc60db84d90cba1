"""The one way in for data and weights: read and checked once for every estimator."""

import math
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from scipy.stats import CensoredData

from .._blocks import Array
from .._circle import Axes, Circle
from .column import NO_ARCS, Column
from .containers import has_named_dimensions, matched
from .dependence import numbered_groups, read_labels
from .numbers import doubles, warn
from .plausibility import warn_if_misread, warn_of_pooling
from .points import coordinates, split
from .rounding import grid_step
from .sample import Dependence, Sample
from .space import Space
from .times import calendar_step
from .units import Purpose
from .values import Reading, read
from .weights import check_kind, check_weights, read_weights, weigh

NAN_POLICIES = "raise", "omit", "propagate"
# A linear column lies on a circle this many times its span, whose far side is empty.
ROOM = 8


class Options(NamedTuple):
    """What users say about their data, as they passed it."""

    weights: Any = None
    weight_kind: str | None = None
    resolution: Any = None
    nan_policy: str = "raise"
    time_series: Any = None
    groups: Any = None
    loc: float = 0
    scale: float = 1

    def check(self) -> None:
        if self.nan_policy not in NAN_POLICIES:
            raise ValueError(
                f"nan_policy must be one of {NAN_POLICIES}, not {self.nan_policy!r}"
            )
        check_kind(self.weight_kind)
        if not isinstance(self.time_series, bool | np.bool_ | None):
            raise ValueError("time_series must be True or False; sort the rows by time")
        if self.time_series is not None and self.groups is not None:
            raise ValueError("pass time_series or groups, but not both")

    def step(self, circle: Circle) -> float | None:
        return _read_resolution(self.resolution, circle, self.scale)

    def moved(self, circle: Circle) -> Circle:
        a, b, turn = (x * self.scale for x in circle)
        return Circle(a + self.loc, b + self.loc, turn)

    def standardised(self, x: Array) -> Array:
        return x if (self.loc, self.scale) == (0, 1) else (x - self.loc) / self.scale

    def dependence(self, data: Any, shape: Any, keep: Any, given: Any) -> Dependence:
        """Return `time_series`, and the group of each kept row that has any weight."""
        if self.groups is None:
            return self.time_series, None
        labels = matched(self.groups, data, "groups", None)
        codes = _kept(read_labels(labels, shape), keep)
        return None, numbered_groups(codes if given is None else codes[given != 0])


def read_angles(
    data: Any, circle: Circle, options: Options, to_keep: bool = False
) -> Sample:
    """Take all the values as rows of one column, standardised by loc and scale.

    A sample that is `to_keep` shares no memory with the data.
    """
    options.check()
    if isinstance(data, CensoredData):
        return _read_censored(data, circle, options)
    step, reading = options.step(circle), read(data, circle, options.scale)
    if len(reading.names) > 1:
        warn_of_pooling(reading.names)
    given = read_weights(matched(options.weights, data), reading.values.shape)
    empty = "the data hold 0 values (masked and omitted ones do not count)"
    empty += "; pass at least one angle"
    moved = options.moved(circle)
    keep, [values], given = _kept_rows([reading], (moved,), given, options, empty)
    dates = _date_step(reading, keep, moved)
    values = options.standardised(values)
    if to_keep:
        values, given = values.copy(), None if given is None else given.copy()
    column = Column(circle, values, given, step, NO_ARCS, options.weight_kind, dates)
    dependence = options.dependence(data, reading.values.shape, keep, given)
    return Sample(Space.of(circle), [column], dependence)


def read_rows(data: Any, space: Space, options: Options) -> Sample:
    """Take the last dimension as the coordinates of each row."""
    options.check()
    axes, purposes = space.axes, space.purposes()
    readings = coordinates(data, purposes, "data")
    resolutions = per_axis(options.resolution, len(axes), "resolution")
    steps = list(map(_read_resolution, resolutions, purposes))
    space = space.with_units(purposes)._replace(names=split(data)[2])
    rows = data[..., 0] if has_named_dimensions(data) and data.ndim > 1 else data
    shape = readings[0].values.shape
    given = read_weights(matched(options.weights, rows), shape)
    for j in space.positive:
        readings[j] = _above(readings[j], space.starts[j], given, j)
    empty = "too few rows: there are 0 (masked and omitted ones do not count)"
    keep, values, given = _kept_rows(readings, axes, given, options, empty)
    values, given = [x.copy() for x in values], None if given is None else given.copy()
    circles = [c or _circle_around(x) for c, x in zip(axes, values, strict=True)]
    kind = options.weight_kind
    if given is not None and len(axes) > 1:
        kind = weigh(given, kind, _is_table(values, circles)).kind
    dates = map(_date_step, readings, repeat(keep), circles)
    each = zip(circles, values, steps, dates, strict=True)
    recorded = [Column(c, x, given, step, NO_ARCS, kind, d) for c, x, step, d in each]
    columns = recorded.copy()
    for j in space.positive:
        columns[j] = _logarithms(recorded[j], space.starts[j])
    sample = Sample(space, columns, options.dependence(rows, shape, keep, given))
    sample.recorded = recorded
    return sample


def _above(reading: Reading, a: float, given: Array | None, place: int) -> Reading:
    """Mask the rows at the start of a positive axis, such as calms."""
    x = np.ma.filled(reading.values.astype(float), np.nan)
    weights = np.where(np.isnan(x), 0, 1 if given is None else np.nan_to_num(given))
    where = f"{a:g}, where positive axis {place} starts"
    if below := np.count_nonzero(weights[x < a]):
        raise ValueError(f"{below} rows lie below {where}")
    if at_start := weights[x == a].sum():
        part = f"{at_start / weights.sum():.1%}, {np.count_nonzero(x == a)} rows"
        warn(f"some of the data ({part}) were left out, since they lie at {where}")
    return reading._replace(values=np.ma.masked_where(x <= a, reading.values))


def _logarithms(column: Column, a: float) -> Column:
    """A step is longer in the logarithm of small values, so take it at their decile."""
    above, step = column.values - a, 0.0
    if above.size and not column.has_nan:
        decile = np.quantile(above, 0.1, method="inverted_cdf", weights=column.weights)
        step = column.step / decile
    logs, exact = np.log(above), 0.0 if column.is_exact else None
    circle, kind = _circle_around(logs), column.kind
    return Column(circle, logs, column.given, exact, NO_ARCS, kind, step or None)


def read_slices(data: Any, circle: Circle, options: Options, axis: Any) -> Column:
    """Put `axis` last and keep the others, with weight 0 for what is left out."""
    options.check()
    if isinstance(data, CensoredData):
        raise ValueError("CensoredData has no axes; leave axis out")
    step, reading = options.step(circle), read(data, circle, options.scale)
    given = read_weights(matched(options.weights, data), reading.values.shape, axis)
    keep, _, _ = _kept_rows([reading], (options.moved(circle),), given, options, "")
    if keep is not None:
        given = np.where(keep, 1.0 if given is None else given, 0)
    values = options.standardised(_along(doubles(reading.values), axis))
    given = None if given is None else _along(given, axis)
    return Column(circle, values, given, step, stated_kind=options.weight_kind)


def _kept_rows(
    readings: list[Reading], axes: Axes, given: Any, options: Options, if_empty: str
) -> tuple[Any, list[Array], Array | None]:
    """Return which rows count (None for all), and their checked columns and weights.

    With no message for it, it is no error that nothing counts.
    """
    columns = [doubles(reading.values) for reading in readings]
    masks = [np.ma.getmaskarray(x.values) for x in readings if np.ma.isMA(x.values)]
    if options.nan_policy == "omit":
        masks += [np.isnan(x) for x in (*columns, given) if x is not None]
    keep = ~np.any(masks, axis=0) if masks else None
    columns = [_kept(x, keep) for x in columns]
    if if_empty and not columns[0].size:
        raise ValueError(if_empty)
    nan_passes = options.nan_policy == "propagate"
    if len(columns) > 1:  # so that the message counts over all columns
        _finite(np.concatenate(columns), nan_passes)
    seen = [_finite(x, nan_passes) for x in columns]
    if given is not None:
        given = _kept(given, keep)
        check_weights(given, nan_passes, may_be_zero=not if_empty)
        if not given.all():
            seen = [_finite(x[given != 0], nan_passes) for x in columns]
    for values, circle, reading in zip(seen, axes, readings, strict=True):
        if circle is not None and values.size:
            warn_if_misread(values, circle, reading.factor)
    return keep, columns, given


def _kept(values: Any, keep: Any) -> Any:
    return values.ravel() if keep is None else values[keep]


def _date_step(reading: Reading, keep: Any, circle: Circle) -> float | None:
    if reading.years is None or circle.turn < 365:
        return None
    days, years = (_kept(np.asarray(x), keep) for x in (reading.values, reading.years))
    return calendar_step(days, years, circle)


def _along(values: Array, axis: int | tuple[int, ...]) -> Array:
    """Make those axes into one, the last."""
    axes = normalize_axis_tuple(axis, values.ndim)
    moved, others = np.moveaxis(values, axes, range(-len(axes), 0)), -len(axes)
    return moved.reshape(*moved.shape[:others], math.prod(moved.shape[others:]))


def _finite(values: Array, nan_passes: bool = False) -> Array:
    """Return the values that are not nan, having refused any other bad ones."""
    if np.isfinite(values).all():
        return values
    bad = np.count_nonzero(np.isinf(values) if nan_passes else ~np.isfinite(values))
    if bad:
        raise ValueError(
            f"the data contain {bad} non-finite values (nan or inf) among "
            f"{values.size}; remove them, mask them with np.ma.masked_invalid(data), "
            "or for nan "
            'pass nan_policy="omit"'
        )
    return values[~np.isnan(values)]


def per_axis(value: Any, count: int, name: str) -> list[Any]:
    """List an option that is given once for all axes, or once for each."""
    is_listed = np.iterable(value) and not isinstance(value, str)
    listed = list(value) if is_listed else [value] * count
    if len(listed) != count:
        raise ValueError(f"{name} must be one value, or one for each of {count} axes")
    return listed


def _read_resolution(given: Any, circle: Purpose, scale: float = 1) -> float | None:
    if given is None:
        return None
    step = doubles(read(given, circle, scale).values) / scale
    if step.size != 1 or not 0 <= step < getattr(circle, "turn", math.inf):
        raise ValueError(
            f"resolution must be one number, from 0 to below a turn, not {given}"
        )
    return step.item()


def _read_censored(data: CensoredData, circle: Circle, options: Options) -> Sample:
    # CensoredData has no public accessors; SciPy's own fits read these.
    parts = data._uncensored, data._left, data._right, data._interval
    bounds = np.concatenate(parts, axis=None)
    checked = read_angles(bounds, circle, options._replace(weights=None, groups=None))
    points, left, right, interval = map(options.standardised, map(doubles, parts))
    if (given := read_weights(options.weights, (len(data),))) is not None:
        check_weights(given)
    arcs = _arcs(left, right, interval, circle)
    step = checked.columns[0].resolution
    column = Column(circle, points, given, step, arcs, options.weight_kind)
    if options.time_series and max(map(len, parts)) < len(data):
        raise ValueError("CensoredData of several kinds has lost the order of time")
    dependence = options.dependence(None, (len(data),), None, given)
    return Sample(Space.of(circle), [column], dependence)


def _arcs(left: Array, right: Array, interval: Array, circle: Circle) -> Array:
    """Return rows of start, end and width; censored values run from a and to b."""
    a, b, _ = circle
    left = np.where(left == b, b, circle.wrap(left))
    right = np.where(right == b, b, circle.principal(right))
    start = np.concatenate([np.full_like(left, a), right, interval[:, 0]])
    end = np.concatenate([left, np.full_like(right, b), interval[:, 1]])
    return np.array([start, end, end - start])


def _circle_around(values: Array) -> Circle:
    values = values[~np.isnan(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    half = ROOM * (high - low) / 2 or max(abs(low), 1.0)
    if not math.isfinite(high + half - (low - half)):
        raise ValueError("a linear column is too large to estimate from; rescale it")
    return Circle.between(float(low - half), float(high + half))


def _is_table(values: list[Array], circles: list[Circle]) -> bool:
    """Say whether the rows are cells of an even grid, each once."""
    both = zip(values, circles, strict=True)
    on_grids = all(grid_step(np.unique(c.offset(x, 0.0)), c.turn) for x, c in both)
    return on_grids and np.unique(values, axis=1).shape == np.shape(values)
