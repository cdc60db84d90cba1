"""The likelihood of a series' parameters, and its maximum from some starts."""

import math
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index, evenly_spread
from .._kernels.portable.recursion import Parameters
from . import passes
from .ascent import ascend
from .series import Series
from .starts import Sizes, Values

#: Where a parameter has no effect.
ABSENT = {"jumps": 0.0, "outliers": 0.0, "drift": 0.0, "rate_time": math.inf}
# In nats. A parameter that adds less is made absent.
NO_GAIN = 0.01
# A longer series is judged by so many stretches of so many readings. For slow motion,
# long tracks are also thinned, each time by at most this factor.
STRETCHES, STRETCH, THINNING = 8, 1000, 100


class Fit(NamedTuple):
    values: Values
    loglik: float


class SeriesLikelihood:
    """That of a series with no gaps, whose readings have the step `rounding`."""

    def __init__(self, series: Series, rounding: float) -> None:
        self.rows = np.concatenate([series.take(x).rows() for x in _stretches(series)])
        #: how many readings are used, and whether they are the whole series
        self.size = len(self.rows)
        self.is_whole = series.times.size <= STRETCHES * STRETCH
        self.sizes = Sizes(series, rounding)

    def logliks(self, values: Values) -> Array:
        return passes.run(self.rows, Parameters(**values)).logliks

    def best_of(self, starts: list[Values], given: Values) -> Fit:
        """Return the likeliest start, with what is given put in."""
        distinct = dict.fromkeys(tuple((start | given).items()) for start in starts)
        fits = [Fit(x, float(self.logliks(x).sum())) for x in map(dict, distinct)]
        return max(fits, key=lambda fit: fit.loglik)

    def maximum(self, start: Values, given: Values) -> Fit:
        """Return the maximum nearest to a start, over the logs of what is not given."""
        names = [name for name in Parameters._fields if name not in given]

        def values(logs: Array) -> Values:
            return given | dict(zip(names, np.exp(logs).tolist(), strict=True))

        ranges = self.sizes.ranges(self.is_whole)
        low, high = np.log([ranges[name] for name in names]).reshape(-1, 2).T
        logs = np.log([max(start[name], ranges[name][0]) for name in names])
        found = ascend(lambda logs: self.logliks(values(logs)), logs, low, high)
        return Fit(values(found.position), found.loglik)

    def bic(self, fit: Fit, given: Values) -> float:
        """Return it but for the parameters that every model has."""
        has_rate = fit.values["rate_sigma"] > 0
        has_volatility = fit.values["volatility"] > 0
        extras = has_rate * (1 + ("rate_time" not in given)) + has_volatility
        return extras * math.log(self.size) - 2 * fit.loglik

    def simplified(self, fit: Fit, missing: list[str]) -> Values:
        """Return the values, with any that the series does not need made absent."""
        if not self.is_whole:
            return fit.values
        for name in (name for name in ABSENT if name in missing):
            simpler = fit.values | {name: ABSENT[name]}
            if (loglik := self.logliks(simpler).sum()) > fit.loglik - NO_GAIN:
                fit = Fit(simpler, loglik)
        return fit.values


def _stretches(series: Series) -> list[Index]:
    """Return the rows of each. Every one has a true likelihood of its own."""
    count = series.times.size
    if count <= STRETCHES * STRETCH:
        return [np.arange(count)]
    found = list(evenly_spread(count, STRETCHES, STRETCH))
    stride = int(np.bincount(series.tracks).max()) // (2 * STRETCH)
    while stride > 1:
        middle = (count - stride * 2 * STRETCH) // 2
        found.append(middle + stride * np.arange(2 * STRETCH))
        stride //= THINNING
    return found
