"""The sizes of a series' changes, and the starts and bounds that they suggest."""

import itertools
import math

import numpy as np
from scipy import special

from .._blocks import Array
from .._fit import slopes
from . import sensor
from .passes import Series

#: Some parameters by name, in radians.
Values = dict[str, float]

NO_RATE = {"rate_sigma": 0.0, "rate_time": math.inf}
# In radians: the least noise of unrounded readings, and the most of any.
LEAST_NOISE, MOST_NOISE = 1e-10, 3.0
MOST_OUTLIERS = 0.9
# In radians a step. With more, readings would be independent, and any noise as likely.
MOST_DRIFT = 2.0
# A steady spin is sought in so many readings.
SPIN_ROWS = 128


class Scales:
    """Those of a series with no gaps, whose readings have the step `rounding`."""

    def __init__(self, series: Series, rounding: float) -> None:
        steps = np.diff(series.times)
        #: the typical time between readings
        self.step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        self.least_noise = max(rounding / math.sqrt(12), LEAST_NOISE)
        moves = sensor.changes(series.readings)
        bends = np.abs(sensor.changes(moves))
        #: the typical change between readings
        self.move = max(_robust_sigma(np.abs(moves), 0.5), self.least_noise)
        #: the noise that the changes of those imply
        self.jitter = max(_robust_sigma(bends, 0.5) / math.sqrt(6), self.least_noise)
        #: the same if many readings are outliers, which leave only the smallest alone
        self.fine_jitter = max(_robust_sigma(bends, 0.1) / 5, self.least_noise)
        self.series = series

    def starts(self, given: Values, plain: Values | None) -> list[Values]:
        """`plain` is the maximum with no rate, if known."""
        step, starts = self.step, []
        noise = self.jitter if plain is None else min(self.jitter, 2 * plain["noise"])
        for jitter, outliers in (noise, 0.03), (self.fine_jitter, 0.4):
            common = {"noise": jitter, "outliers": outliers, "jumps": 0.002 / step}
            drifts = jitter / math.sqrt(step) * np.array([0.03, 0.15, 0.6, 2])
            if given.get("rate_sigma") == 0:
                starts += [common | {"drift": drift} | NO_RATE for drift in drifts]
                continue
            rates = np.array([0.03 * jitter, 0.2 * jitter, self.move]) / step
            common["drift"] = drifts[0]
            for rate, steps in itertools.product(rates, [10, 200]):
                starts.append(common | {"rate_sigma": rate, "rate_time": steps * step})
        return starts if given.get("rate_sigma") == 0 else starts + self._spinning()

    def _spinning(self) -> list[Values]:
        """Return starts for a steady spin, which the changes hide if noise is large."""
        times, readings, _, _ = self.series.take(slice(SPIN_ROWS))
        if not (span := times[-1] - times[0]):
            return []
        weights = np.full(times.size, 1 / times.size)
        cell = np.zeros(times.size, np.intp)
        columns, phasors = slopes.Columns.of(times[None]), np.exp(1j * readings)
        best, *_ = slopes.candidates(phasors, weights, columns, times.size, cell)
        [turns] = best.turns
        length = abs(np.mean(phasors * np.exp(-1j * math.tau * turns * columns.x[0])))
        sigma = max(math.sqrt(-2 * math.log(min(length, 1))), self.least_noise)
        spin = {
            "drift": 0.02 * sigma / math.sqrt(self.step),
            "rate_sigma": max(abs(turns), 1) * math.tau / span,
            "rate_time": 1e5 * self.step,
            "jumps": 0.002 / self.step,
        }
        return [
            spin | {"noise": sigma, "outliers": 0.01},
            spin | {"noise": sigma / 3, "outliers": min(max(1 - length, 0.01), 0.8)},
        ]

    def ranges(self, is_whole: bool) -> dict[str, tuple[float, float]]:
        step, count = self.step, self.series.times.size
        # Stretches may miss what is rare, so allow for one of each in the whole series.
        rarest = 1e-3 / count if is_whole else 1 / count
        least_drift = 1e-4 * self.jitter / math.sqrt(step * count)
        return {
            "noise": (self.least_noise, MOST_NOISE),
            "drift": (least_drift, MOST_DRIFT / math.sqrt(step)),
            "rate_sigma": (1e-2 * self.jitter / (step * count), math.pi / step),
            "rate_time": (step / 2, 1e6 * step * count),
            "outliers": (rarest, MOST_OUTLIERS),
            "jumps": (rarest / step, 1 / step),
        }


def _robust_sigma(sizes: Array, part: float) -> float:
    """Return that of a normal about 0, from a quantile of its sizes; or 0 for none."""
    if not sizes.size:
        return 0.0
    return float(np.quantile(sizes, part) / special.ndtri((1 + part) / 2))
