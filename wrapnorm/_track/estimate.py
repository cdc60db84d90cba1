"""The parameters of highest likelihood, with a rate only if BIC keeps one."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from .._blocks import Array
from .._kernels.portable.recursion import Parameters
from . import sensor
from .ascent import ascend
from .passes import Series, log_likelihoods

#: Some parameters by name, in radians.
Values = dict[str, float]

NO_RATE = {"rate_sigma": 0.0, "rate_time": math.inf}
#: Where a parameter has no effect.
ABSENT = {"jumps": 0.0, "outliers": 0.0, "drift": 0.0, "rate_time": math.inf}
# In nats. A parameter that adds less is made absent.
NO_GAIN = 0.01
READINGS_A_PARAMETER = 2
# A longer series is judged by so many stretches of so many readings.
STRETCHES, STRETCH = 8, 1000
# In radians: the least noise of unrounded readings, and the most of any.
LEAST_NOISE, MOST_NOISE = 1e-10, 3.0
MOST_OUTLIERS = 0.9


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
    step = sensor.rounding_step(readings) if "noise" in missing else 0
    if "noise" in missing:
        is_read[is_read] = sensor.are_fresh(readings, step)
    likelihood = Likelihood(_without_gaps(series, is_read), step)

    if "rate_sigma" in given:
        best = likelihood.maximum(given)
    else:
        plain = likelihood.maximum(NO_RATE | given)
        turning = likelihood.maximum(given, plain.values)
        price = (1 + ("rate_time" in missing)) * math.log(likelihood.size) / 2
        best = turning if turning.loglik - plain.loglik > price else plain

    values = likelihood.simplified(best, missing)
    if "noise" in missing:  # the copies of a held value count for one reading together
        values["noise"] *= math.sqrt(readings.size / np.count_nonzero(is_read))
    return Parameters(**values)


def _check_enough(readings: Array, missing: list[str]) -> None:
    needed = READINGS_A_PARAMETER * min(len(missing), 5)
    if readings.size < needed:
        raise ValueError(
            f"too few rows: it takes {needed} readings to estimate "
            f"{', '.join(missing)}, but there are {readings.size}. Give those "
            "parameters; rate_sigma=0, outliers=0 and jumps=0 leave a plain random walk"
        )
    if (
        "noise" in missing
        and not (np.abs(sensor.changes(readings)) > sensor.SAME).any()
    ):
        raise ValueError(
            "all readings are the same direction, so no noise can be estimated from "
            "them; give noise, which should be at least 0.3 of their rounding"
        )


def _without_gaps(series: Series, is_read: Array) -> Series:
    """Drop the rows without a reading, and take what the gyro knows off the others."""
    known_turns = np.cumsum(
        series.known_rates * np.diff(series.times, prepend=series.times[0])
    )
    readings = sensor.RADIANS.offset(series.readings, known_turns)
    unaided = series._replace(readings=readings, known_rates=np.zeros(readings.size))
    return unaided.take(is_read)


class Likelihood:
    """That of a series with no gaps, whose readings are rounded to `step`."""

    def __init__(self, series: Series, step: float) -> None:
        self.count = count = series.times.size
        parts = [slice(None)]
        if count > STRETCHES * STRETCH:
            firsts = np.linspace(0, count - STRETCH, STRETCHES).astype(int)
            parts = [slice(first, first + STRETCH) for first in firsts]
        self.stretches = [series.take(part).rows() for part in parts]
        #: how many readings are used
        self.size = sum(map(len, self.stretches))

        steps = np.diff(series.times)
        #: the typical time between readings
        self.step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        self.least_noise = max(step / math.sqrt(12), LEAST_NOISE)
        moves = sensor.changes(series.readings)
        #: the typical change between readings, and the noise that its changes imply
        self.move = max(_robust_sigma(moves), self.least_noise)
        jitter = _robust_sigma(sensor.changes(moves)) / math.sqrt(6)
        self.jitter = max(jitter, self.least_noise)

    def logliks(self, values: Values) -> Array:
        model = Parameters(**values)
        return np.concatenate([log_likelihoods(rows, model) for rows in self.stretches])

    def maximum(self, given: Values, plain: Values | None = None) -> Fit:
        """Climb from the best start. `plain` is the maximum with no rate, if known."""
        names = [name for name in Parameters._fields if name not in given]
        starts = {
            tuple((start | given).items()) for start in self._starts(given, plain)
        }
        start = max(map(dict, sorted(starts)), key=lambda x: self.logliks(x).sum())

        def values(logs: Array) -> Values:
            return given | dict(zip(names, np.exp(logs).tolist(), strict=True))

        ranges = self._ranges()
        low, high = np.log([ranges[name] for name in names]).reshape(-1, 2).T
        logs = np.log([max(start[name], ranges[name][0]) for name in names])
        found = ascend(lambda logs: self.logliks(values(logs)), logs, low, high)
        return Fit(values(found.position), found.loglik)

    def _starts(self, given: Values, plain: Values | None) -> list[Values]:
        step, jitter = self.step, self.jitter
        noise = jitter if plain is None else min(jitter, 2 * plain["noise"])
        common = {"noise": noise, "outliers": 0.03, "jumps": 0.002 / step}
        if given.get("rate_sigma") == 0:
            drifts = jitter / math.sqrt(step) * np.array([0.03, 0.15, 0.6, 2])
            return [common | {"drift": drift} | NO_RATE for drift in drifts]

        common["drift"] = 0.03 * jitter / math.sqrt(step)
        rates = np.array([0.02 * jitter, 0.1 * jitter, 0.4 * jitter, self.move]) / step
        return [
            common | {"rate_sigma": rate, "rate_time": steps * step}
            for rate, steps in itertools.product(rates, [8, 100, 2000])
        ]

    def _ranges(self) -> dict[str, tuple[float, float]]:
        step, count = self.step, self.count
        # Stretches may miss what is rare, so allow for one of each in the whole series.
        rarest = 1 / count if self.size < count else 1e-3 / count
        return {
            "noise": (self.least_noise, MOST_NOISE),
            "drift": (
                1e-4 * self.jitter / math.sqrt(step * count),
                5 / math.sqrt(step),
            ),
            "rate_sigma": (1e-2 * self.jitter / (step * count), math.pi / step),
            "rate_time": (step / 2, 1e6 * step * count),
            "outliers": (rarest, MOST_OUTLIERS),
            "jumps": (rarest / step, 1 / step),
        }

    def simplified(self, fit: Fit, missing: list[str]) -> Values:
        """Move each estimate that the whole series does not need onto its boundary."""
        if self.size < self.count:
            return fit.values
        for name in filter(missing.__contains__, ABSENT):
            simpler = fit.values | {name: ABSENT[name]}
            if (loglik := self.logliks(simpler).sum()) > fit.loglik - NO_GAIN:
                fit = Fit(simpler, loglik)
        return fit.values


def _robust_sigma(values: Array) -> float:
    """Return that of a normal about 0, from the median size; or 0 for no values."""
    return float(np.median(np.abs(values))) / 0.6745 if values.size else 0.0
