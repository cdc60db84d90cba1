"""A series and its parameters as users pass them, and the same in radians."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._blocks import Array, Index
from ..._circle import Circle
from ..._data.clock import Clock, read_durations, read_times
from ..._data.containers import matched, time_index
from ..._data.numbers import doubles
from ..._data.sample import AsRecorded
from ..._data.units import OwnUnit, Purpose, unit_of
from ..._data.values import read
from ..._diagnostics.plausibility import warn_if_misread
from ..._track.passes import Series
from ..._track.sensor import stale_copies

#: The parameters that are in the turn's unit.
ANGULAR = "noise", "drift", "rate_sigma"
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

    def order(self) -> Index:
        """Return the rows in order of time. Those of one time keep their order."""
        return np.argsort(self.times, kind="stable")

    def series(self, noise: Any) -> Series:
        """A noise for each row goes into the series, and leaves the parameter as 1."""
        circle, factors = self.circle, np.ones(self.times.size)
        if np.ndim(noise):
            factors = np.clip(np.nan_to_num(noise / circle.radian, nan=1), TINY, HUGE)
        readings = circle.offset(self.angles, 0.0) / circle.radian
        unsorted = Series(
            self.times, readings, factors, self.known_rates / circle.radian
        )
        return unsorted.take(self.order())

    def without_stale_copies(self) -> "Recorded":
        angles = self.angles.copy()
        angles[self.order()[stale_copies(self.series(1).readings)]] = np.nan
        return self._replace(angles=angles)


def read_series(angles: Any, times: Any, known_rate: Any, circle: Circle) -> Recorded:
    reading = read(angles, circle)
    values = _filled(reading.values)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim > 1 or not values.size:
        raise ValueError(
            "angles must be one series of at least one row, not of shape "
            f"{values.shape}"
        )
    values = np.atleast_1d(values)
    if np.isinf(values).any():
        raise ValueError("the angles contain inf; mark a gap with nan or a mask")
    warn_if_misread(AsRecorded(values, circle, reading.factor))

    times = time_index(angles) if times is None else matched(times, angles, "times")
    instants = np.arange(float(values.size)) if times is None else read_times(times)
    instants = _one_for_each_row(np.atleast_1d(instants), values.size, "times")
    clock = Clock.of(instants)
    seconds = check_span(clock.seconds(instants).copy())

    rates = read_known_rate(matched(known_rate, angles, "known_rate"), circle)
    if rates.ndim:
        _one_for_each_row(rates, values.size, "known_rate")
    return Recorded(circle, clock, seconds, values, np.full(values.size, rates))


def check_span(seconds: Array) -> Array:
    if not np.abs(seconds).max(initial=0) <= HUGE:
        raise ValueError(f"times must lie within ±{HUGE:g}; use a longer unit")
    return seconds


def read_known_rate(value: Any, circle: Circle) -> Array:
    rates = _filled(read(0 if value is None else value, _per_time(circle, "1")).values)
    rates[np.isnan(rates)] = 0
    if not np.abs(rates).max(initial=0) <= HUGE * circle.radian:
        raise ValueError("known_rate must be finite, or nan where it is missing")
    return rates


def read_parameters(
    circle: Circle, given: dict[str, Any], angles: Array | None = None
) -> dict[str, Any]:
    """Return those that are not None. Any `angles` may each have a noise."""
    found = {}
    for name, value in given.items():
        if value is None:
            continue
        array = _read_parameter(name, value, circle)
        if array.ndim and name == "noise" and angles is not None:
            found[name] = _one_for_each_row(array, angles.size, name)
            _check(name, array[~np.isnan(angles)], circle)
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


def _read_parameter(name: str, value: Any, circle: Circle) -> Array:
    if name == "rate_time":
        return read_durations(value)
    purposes: dict[str, Purpose] = {
        "noise": circle,
        "drift": _per_time(circle, "(1/2)"),
        "rate_sigma": _per_time(circle, "1"),
        "outliers": None,
        "jumps": OwnUnit("1/second"),
    }
    return _filled(read(value, purposes[name]).values)


def _per_time(circle: Circle, power: str) -> OwnUnit:
    return OwnUnit(f"{unit_of(circle.turn)}/second**{power}")


def _check(name: str, values: Array, circle: Circle) -> None:
    most = {"noise": math.inf, "rate_time": math.inf, "outliers": 1, "jumps": HUGE}
    limit = most.get(name, HUGE * circle.radian)
    least = TINY if name == "rate_time" else 0
    if (is_bad := ~((values >= least) & (values <= limit))).any():
        raise ValueError(
            f"{name} must lie from {least:g} to {limit:.3g}, not "
            f"{values[is_bad].flat[0]}"
        )


def _one_for_each_row(values: Any, rows: int, name: str) -> Any:
    if values.shape != (rows,):
        raise ValueError(
            f"{name} has the shape {values.shape}, but there are {rows} angles"
        )
    return values


def _filled(values: Any) -> Array:
    """Return a copy in doubles, with nan for what is masked."""
    return np.where(np.ma.getmaskarray(values), np.nan, doubles(values))
