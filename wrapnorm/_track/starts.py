"""The sizes of a series' changes, and the starts and bounds that they suggest."""

import itertools
import math

import numpy as np
from scipy import special

from .._blocks import Array
from .._fit import slopes
from .series import Series

#: Some parameters by name, in radians.
Values = dict[str, float]

#: The parameters that are angles, or angles in some time.
ANGULAR = "noise", "drift", "rate_sigma"
NO_RATE = {"rate_sigma": 0.0, "rate_time": math.inf}
# In radians: the least noise of unrounded readings, and the most of any.
LEAST_NOISE, MOST_NOISE = 1e-10, 3.0
# In radians. On a coarser grid, outliers can stand in for the next points, and a
# density narrower than half a step gains by adding up to more than 1 over the grid.
COARSE = math.tau / 7
MOST_OUTLIERS = 0.9
LEAST_VOLATILITY, MOST_VOLATILITY = 1e-3, 0.5
# In radians a step. With more, readings would be independent, and any noise as likely.
MOST_DRIFT = 2.0
# A steady spin is sought in so many readings.
SPIN_ROWS = 128
# Readings come in bursts if their long steps are so many times the median one. So
# many of the very longest steps are mere pauses.
BURSTS, PAUSES = 8, 5


class Sizes:
    """Those of a series with no gaps, whose readings have the step `rounding`."""

    def __init__(self, series: Series, rounding: float) -> None:
        #: the typical time between readings, and that between any bursts of them
        self.step, self.long_step = series.typical_steps()
        self.long_step = max(self.long_step, _mean_step(series))
        if self.long_step < BURSTS * self.step:
            self.long_step = self.step
        self.least_noise = max(rounding / math.sqrt(12), LEAST_NOISE)
        if rounding > COARSE:
            self.least_noise = rounding / 2
        moves = series.changes()
        bends = series._replace(readings=moves).changes()
        #: the typical change between readings
        self.move = max(_robust_sigma(moves, 0.5), self.least_noise)
        if np.isnan(bends).all():  # no track has three readings
            bends = math.sqrt(3) * moves
        #: the noise that the changes of those imply
        self.jitter = max(_robust_sigma(bends, 0.5) / math.sqrt(6), self.least_noise)
        #: the same if many readings are outliers, which leave only the smallest alone
        self.fine_jitter = max(_robust_sigma(bends, 0.1) / 5, self.least_noise)
        self.series = series

    def starts(self, given: Values, plain: Values | None) -> list[Values]:
        """Return them for each length of step. `plain` is any maximum with no rate."""
        noise = self.jitter if plain is None else min(self.jitter, 2 * plain["noise"])
        has_rate, starts = given.get("rate_sigma") != 0, []
        for step in sorted({self.step, self.long_step}):
            for jitter, outliers in (noise, 0.03), (self.fine_jitter, 0.4):
                common = {"noise": jitter, "outliers": outliers, "jumps": 0.002 / step}
                drifts = jitter / math.sqrt(step) * np.array([0.03, 0.15, 0.6, 2])
                if not has_rate:
                    starts += [common | {"drift": drift} | NO_RATE for drift in drifts]
                    continue
                rates = np.array([0.03 * jitter, 0.2 * jitter, self.move]) / step
                common["drift"] = drifts[0]
                for rate, steps in itertools.product(rates, [10, 200]):
                    starts.append(
                        common | {"rate_sigma": rate, "rate_time": steps * step}
                    )
        return starts + self._spinning() if has_rate else starts

    def for_drift(self, plain: Values) -> list[Values]:
        """Return starts in which a rate makes the motion that drift alone has made.

        The drift outruns the noise in `memory`, so that is the span that the filter
        sees.
        """
        step, drift = self.long_step, plain["drift"]
        memory = max(math.sqrt(step) * plain["noise"] / max(drift, LEAST_NOISE), step)
        return [
            plain | {"drift": drift / 5, "rate_sigma": rate, "rate_time": lasting}
            for lasting in (3 * memory, 10 * memory)
            for rate in drift / math.sqrt(memory) * np.array([0.25, 0.7])
        ]

    def with_spells(self, steady: Values) -> list[Values]:
        """Return starts with volatility, from a maximum without any.

        That had to take wild spells for outliers and jumps, so try with few of those
        too.
        """
        robust = steady | {
            "noise": max(steady["noise"], self.jitter),
            "drift": max(steady["drift"], self.move / math.sqrt(self.long_step) / 3),
            "outliers": steady["outliers"] / 10,
            "jumps": steady["jumps"] / 10,
        }
        return [
            steady | {"volatility": 0.02},
            steady | {"volatility": 0.1},
            robust | {"volatility": 0.15},
        ]

    def _spinning(self) -> list[Values]:
        """Return starts for a steady spin, which the changes hide if noise is large."""
        longest = self.series.take(
            self.series.tracks == np.bincount(self.series.tracks).argmax()
        )
        times, readings = longest.times[:SPIN_ROWS], longest.readings[:SPIN_ROWS]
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
        """Return the bounds of each parameter."""
        step, long_step, count = self.step, self.long_step, self.series.times.size
        # Stretches may miss what is rare, so allow for one of each in the whole series.
        rarest = 1e-3 / count if is_whole else 1 / count
        span = long_step * count
        return {
            "noise": (self.least_noise, MOST_NOISE),
            "drift": (
                1e-4 * self.jitter / math.sqrt(span),
                MOST_DRIFT / math.sqrt(step),
            ),
            "rate_sigma": (1e-2 * self.jitter / span, math.pi / step),
            "rate_time": (step / 2, 1e6 * span),
            "outliers": (rarest, MOST_OUTLIERS),
            "jumps": (rarest / long_step, 1 / step),
            "volatility": (LEAST_VOLATILITY, MOST_VOLATILITY),
        }


def _mean_step(series: Series) -> float:
    """Return it without the few longest, which are pauses and make no rhythm."""
    steps = np.sort(series.steps[series.steps > 0])
    return float(steps[:-PAUSES].mean()) if steps.size > PAUSES else 0.0


def _robust_sigma(values: Array, part: float) -> float:
    """Return that of a normal about 0, from a quantile of its sizes; or 0 for none."""
    sizes = np.abs(values[~np.isnan(values)])
    if not sizes.size:
        return 0.0
    return float(np.quantile(sizes, part) / special.ndtri((1 + part) / 2))
