"""A series and its parameters as users pass them, and the same in radians."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from ..._blocks import Array, Index
from ..._circle import Circle
from ..._data.beside.align import beside, check_rows
from ..._data.beside.field import Field
from ..._data.beside.instants import are_instants, as_times
from ..._data.beside.kinds import SECONDS, Clock, timed
from ..._data.beside.labels import Labels, check_labelled
from ..._data.beside.split import one_field, time_index
from ..._data.options import Options
from ..._data.reader import read_sample
from ..._data.units import OwnUnit, Purpose, unit_of
from ..._diagnostics.plausibility import warn_if_implausible
from ..._track.series import Series
from ..._track.starts import ANGULAR

# The products of variances must stay within doubles. So in radians, noise is kept
# within these, which changes no digit; and no other parameter or time may pass the
# second.
TINY, HUGE = 1e-30, 1e30


class Recorded(NamedTuple):
    """The rows of a series in the user's order, and in the turn's unit."""

    circle: Circle
    clock: Clock
    times: Array
    #: nan in a gap
    angles: Array
    known_rates: Array
    #: the number of each row's track, and any label of each
    tracks: Index
    labels: Labels | None

    def order(self) -> Index | slice:
        """Return the rows by track and time. Those of one time keep their order."""
        tracks, times = self.tracks, self.times
        is_later = (tracks[1:] == tracks[:-1]) & (times[1:] >= times[:-1])
        if (is_later | (tracks[1:] > tracks[:-1])).all():
            return slice(None)  # which copies nothing
        by_time = np.argsort(times, kind="stable")
        return by_time[np.argsort(tracks[by_time], kind="stable")]

    def series(self, noise: Array | float | None) -> Series:
        """A noise for each row goes into the series, and leaves the parameter as 1."""
        circle, ones = self.circle, np.ones(self.times.size)
        factors = ones
        if isinstance(noise, np.ndarray):
            factors = np.clip(np.nan_to_num(noise / circle.radian, nan=1), TINY, HUGE)
        readings = circle.offset(self.angles, 0.0) / circle.radian
        known_rates = self.known_rates / circle.radian
        unsorted = Series(self.tracks, self.times, readings, factors, known_rates, ones)
        return unsorted.take(self.order())

    def tracks_of(self, groups: Field | None, name: str) -> Index:
        """Return the number of each label's track."""
        if groups is None and self.labels and len(self.labels.levels) > 1:
            raise ValueError(
                f"there are {len(self.labels.levels)} tracks; pass {name}="
            )
        if groups is None:
            return np.zeros((), np.intp)
        if self.labels is None:
            raise ValueError(
                f"{name} was given, but this series was smoothed without groups"
            )
        check_labelled(numbers := self.labels.read(groups))
        return numbers.astype(np.intp)


def read_series(
    angles: Any, times: Any, known_rate: Any, groups: Any, circle: Circle
) -> Recorded:
    values = _read_angles(angles, circle)
    tracks, labels = np.zeros(values.size, np.intp), None
    if groups is not None:
        labels, tracks = _read_tracks(beside(angles, groups, "groups"), values.size)

    field = time_index(angles) if times is None else beside(angles, times, "times")
    clock, seconds = timed(field or one_field(_row_numbers(tracks), "times"))
    if field is not None and (field.shape or values.size > 1):
        check_rows(field, values.size)

    rates = beside(angles, 0 if known_rate is None else known_rate, "known_rate")
    if rates.shape:
        check_rows(rates, values.size)
    known_rates = np.full(values.size, read_known_rate(rates, circle))
    seconds = checked_times(seconds).flatten()
    return Recorded(circle, clock, seconds, values, known_rates, tracks, labels)


def _read_tracks(groups: Field, rows: int) -> tuple[Labels, Index]:
    labels = Labels.of(groups)
    numbers = labels.read(groups)
    check_rows(groups._replace(values=numbers, partners=None), rows)
    check_labelled(numbers)
    return labels, numbers.astype(np.intp)


def _row_numbers(tracks: Index) -> Index:
    """Return each row's number within its track."""
    if not tracks.any():
        return np.arange(tracks.size)
    order, numbers = np.argsort(tracks, kind="stable"), np.empty_like(tracks)
    firsts = np.searchsorted(tracks[order], tracks[order])
    numbers[order] = np.arange(tracks.size) - firsts
    return numbers


def _read_angles(angles: Any, circle: Circle) -> Array:
    """Return one angle for each row, with nan in a gap."""
    if isinstance(angles, CensoredData):
        raise TypeError("only fit and fit_interval take CensoredData")
    sample = read_sample(angles, circle, Options(nan_policy="omit"), if_empty=None)
    is_read = np.asarray(sample.kept)
    if is_read.shape[1:] not in ((), (1,)) or not is_read.size:
        raise ValueError(
            "angles must be one series of at least one row, not of shape "
            f"{is_read.shape}"
        )
    warn_if_implausible(sample)
    values = np.full(is_read.size, np.nan)
    values[is_read.ravel()] = sample.columns[0].values
    return values


def checked_times(seconds: Array) -> Array:
    if bad := np.count_nonzero(~np.isfinite(seconds)):
        raise ValueError(
            f"{bad} of {seconds.size} times are missing or infinite. Give every row a "
            "time, or leave those rows out; a gap is a row whose angle is nan"
        )
    if not np.abs(seconds).max(initial=0) <= HUGE:
        raise ValueError(f"times must lie within ±{HUGE:g}; use a longer unit")
    return seconds


def read_known_rate(field: Field, circle: Circle) -> Array:
    rates = field.numbers(_per_time(circle, "1"))
    rates = np.where(np.isnan(rates), 0, rates)
    if not np.abs(rates).max(initial=0) <= HUGE * circle.radian:
        raise ValueError("known_rate must be finite, or nan where it is missing")
    return rates


def read_parameters(
    circle: Circle,
    given: dict[str, Any],
    angles: Any = None,
    rows: Recorded | None = None,
) -> dict[str, Any]:
    """Return those that are not None. Any `rows` of `angles` may each have a noise."""
    found: dict[str, Any] = {}
    for name, value in given.items():
        if value is None:
            continue
        field = beside(angles, value, name)
        array = _read_parameter(field, circle)
        if array.ndim and name == "noise" and rows is not None:
            check_rows(field, rows.angles.size)
            _check(name, array[~np.isnan(rows.angles)], circle)
            found[name] = array.copy()
        elif array.ndim:
            hint = "; pass each reading's to update" if name == "noise" else ""
            raise ValueError(
                f"{name} must be one number, not of shape {array.shape}{hint}"
            )
        else:
            _check(name, array, circle)
            found[name] = array.item()
    return found


def in_radians(parameters: dict[str, Any], circle: Circle) -> dict[str, float]:
    found = dict(parameters)
    for name in found.keys() & ANGULAR:
        found[name] = 1.0 if np.ndim(found[name]) else found[name] / circle.radian
    if found.get("outliers"):
        found["outliers"] = max(found["outliers"], TINY)
    if "noise" in found:
        found["noise"] = min(max(found["noise"], TINY), HUGE)
    return found


def _read_parameter(field: Field, circle: Circle) -> Array:
    if field.title == "rate_time":
        if are_instants(as_times(field)):
            raise TypeError("a length of time must be a number or a duration")
        return SECONDS.read(field)
    purposes: dict[str, Purpose] = {
        "noise": circle,
        "drift": _per_time(circle, "(1/2)"),
        "rate_sigma": _per_time(circle, "1"),
        "outliers": None,
        "volatility": None,
        "jumps": OwnUnit("1/second"),
    }
    return field.numbers(purposes[field.title])


def _per_time(circle: Circle, power: str) -> OwnUnit:
    return OwnUnit(f"{unit_of(circle.turn)}/second**{power}")


def _check(name: str, values: Array, circle: Circle) -> None:
    most = {
        "noise": math.inf,
        "rate_time": math.inf,
        "outliers": 1,
        "jumps": HUGE,
        "volatility": 1,
    }
    limit = most.get(name, HUGE * circle.radian)
    least = TINY if name == "rate_time" else 0
    if (is_bad := ~((values >= least) & (values <= limit))).any():
        raise ValueError(
            f"{name} must lie from {least:g} to {limit:.3g}, not "
            f"{values[is_bad].flat[0]}"
        )
