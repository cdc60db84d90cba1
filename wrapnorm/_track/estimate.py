"""The parameters of highest likelihood, with a rate only if BIC keeps one."""

import math
from typing import NamedTuple

import numpy as np

from .._blocks import Array
from .._kernels.portable.recursion import Parameters
from . import sensor
from .ascent import ascend
from .passes import Series, log_likelihoods
from .scales import NO_RATE, Scales, Values

#: Where a parameter has no effect.
ABSENT = {"jumps": 0.0, "outliers": 0.0, "drift": 0.0, "rate_time": math.inf}
# In nats. A parameter that adds less is made absent.
NO_GAIN = 0.01
READINGS_A_PARAMETER = 2
# A longer series is judged by so many stretches of so many readings.
STRETCHES, STRETCH = 8, 1000


class Fit(NamedTuple):
    values: Values
    loglik: float


def estimate(series: Series, given: Values) -> Parameters:
    if given.get("rate_sigma") == 0:
        given = NO_RATE | given
    missing = [name for name in Parameters._fields if name not in given]
    if not missing:
        return Parameters(**given)

    is_read = ~np.isnan(series.readings)
    readings = series.readings[is_read]
    _check_enough(readings, missing)
    rounding, stride = 0.0, 1
    if "noise" in missing:
        runs = sensor.Runs.of(readings)
        rounding, stride = runs.step, runs.rows_an_error
    used = np.flatnonzero(is_read)[::stride]
    likelihood = Likelihood(_unaided(series).take(used), rounding)

    if "rate_sigma" in given:
        best = likelihood.maximum(given)
    else:
        plain = likelihood.maximum(NO_RATE | given)
        turning = likelihood.maximum(given, plain.values)
        price = (1 + ("rate_time" in missing)) * math.log(likelihood.size) / 2
        best = turning if turning.loglik - plain.loglik > price else plain

    values = likelihood.simplified(best, missing)
    values["noise"] *= math.sqrt(stride)  # rows that share an error count for one
    return Parameters(**values)


def _check_enough(readings: Array, missing: list[str]) -> None:
    needed = READINGS_A_PARAMETER * min(len(missing), 5)
    if readings.size < needed:
        raise ValueError(
            f"too few rows: it takes {needed} readings to estimate "
            f"{', '.join(missing)}, but there are {readings.size}. Give those "
            "parameters; rate_sigma=0, outliers=0 and jumps=0 leave a plain random walk"
        )
    is_constant = (np.abs(sensor.changes(readings)) <= sensor.SAME).all()
    if "noise" in missing and is_constant:
        raise ValueError(
            "all readings are the same direction, so no noise can be estimated from "
            "them; give noise, which should be at least 0.3 of their rounding"
        )


def _unaided(series: Series) -> Series:
    """Take what the gyro knows off the readings, so that any rows may be left out."""
    steps = np.diff(series.times, prepend=series.times[0])
    known_turns = np.cumsum(series.known_rates * steps)
    readings = sensor.RADIANS.offset(series.readings, known_turns)
    return series._replace(readings=readings, known_rates=np.zeros(readings.size))


class Likelihood:
    """That of a series with no gaps, whose readings have the step `rounding`."""

    def __init__(self, series: Series, rounding: float) -> None:
        self.count = count = series.times.size
        parts = [slice(None)]
        if count > STRETCHES * STRETCH:
            firsts = np.linspace(0, count - STRETCH, STRETCHES).astype(int)
            parts = [slice(first, first + STRETCH) for first in firsts]
        self.stretches = [series.take(part).rows() for part in parts]
        #: how many readings are used
        self.size = sum(map(len, self.stretches))

        self.scales = Scales(series, rounding)

    def logliks(self, values: Values) -> Array:
        model = Parameters(**values)
        return np.concatenate([log_likelihoods(rows, model) for rows in self.stretches])

    def maximum(self, given: Values, plain: Values | None = None) -> Fit:
        """Climb from the best start. `plain` is the maximum with no rate, if known."""
        names = [name for name in Parameters._fields if name not in given]
        starts: list[Values] = []
        for suggested in self.scales.starts(given, plain):
            if suggested | given not in starts:
                starts.append(suggested | given)
        start = max(starts, key=lambda values: self.logliks(values).sum())

        def values(logs: Array) -> Values:
            return given | dict(zip(names, np.exp(logs).tolist(), strict=True))

        ranges = self.scales.ranges(is_whole=self.size == self.count)
        low, high = np.log([ranges[name] for name in names]).reshape(-1, 2).T
        logs = np.log([max(start[name], ranges[name][0]) for name in names])
        found = ascend(lambda logs: self.logliks(values(logs)), logs, low, high)
        return Fit(values(found.position), found.loglik)

    def simplified(self, fit: Fit, missing: list[str]) -> Values:
        """Move each estimate that the whole series does not need onto its boundary."""
        if self.size < self.count:
            return fit.values
        for name in (name for name in ABSENT if name in missing):
            simpler = fit.values | {name: ABSENT[name]}
            if (loglik := self.logliks(simpler).sum()) > fit.loglik - NO_GAIN:
                fit = Fit(simpler, loglik)
        return fit.values
