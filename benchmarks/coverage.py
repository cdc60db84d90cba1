"""How often a 95% interval covers the truth: python -m benchmarks.coverage [samples]

Each cell is a per cent of seeded samples, with the median width in degrees.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from tests.simulations.dependent import (
    SIGMA,
    Draw,
    early_weight,
    in_groups,
    in_time,
    regimes,
    slow_noise,
    stations,
)
from tests.simulations.held_out import DATA
from wrapnorm import wrapnorm_gen

from .common import row, table

COMPASS = wrapnorm_gen(a=-180, b=180)
PEAKS = COMPASS.mixture([0, 150], [25, 40], [0.6, 0.4])
OTHER = COMPASS(60, 45)


DEPENDENT = {
    "independent, n = 1,000, as a series": in_time(0),
    "independent, n = 50, as a series": in_time(0, 50),
    "a series with correlation 0.9, n = 1,000": in_time(0.9),
    "the same with 0.99": in_time(0.99),
    "noise with 5% of slow variance": slow_noise,
    "five stations, interleaved by time": stations,
    "nearly all weight in the first tenth": early_weight,
    "two regimes, lasting 200 rows of 2,000": regimes,
    "10 groups of 30": in_groups([30] * 10),
    "10 groups of 3 to 200": in_groups([3, 5, 8, 10, 15, 20, 30, 50, 100, 200]),
    "3 groups of 100, and 100 single rows": in_groups([100] * 3 + [1] * 100),
    "100 groups of 5": in_groups([5] * 100),
}


def seeds(count: int) -> Iterator[Any]:
    return map(np.random.default_rng, range(count))


def covered(intervals: Any, truth: Any) -> tuple[Any, Any]:
    """Return the per cent that cover, and the median width. The ends come last."""
    low, high = np.moveaxis(np.array(intervals), -1, 0)
    inside = (low <= truth) & (truth <= high)
    return 100 * inside.mean(axis=0), np.median(high - low, axis=0)


def of_fits(draw: Draw, count: int, aware: bool = True) -> tuple[Any, Any]:
    unaware = {} if aware else {"time_series": False, "groups": None}
    intervals = [
        COMPASS.fit_interval(x, **(options | unaware))
        for x, options in map(draw, seeds(count))
    ]
    return covered(intervals, [0, SIGMA])


def one_peak_found(draw: Draw, count: int, aware: bool = True) -> float:
    fits = (
        COMPASS.fit_mixture(x, [1, 2, 3], **(options if aware else {}))
        for x, options in map(draw, seeds(count))
    )
    return 100 * np.mean([fit.weights.size == 1 for fit in fits])


def density(at: float, size: int = 300, truth: Any = PEAKS) -> tuple[Any, float]:
    def interval(rng: Any) -> Any:
        return COMPASS.kde(truth.rvs(size, rng)).confidence_interval(lambda d: d(at))

    return interval, truth.pdf(at)


def peak(rng: Any) -> Any:
    estimate = COMPASS.kde(PEAKS.rvs(300, rng))
    return estimate.confidence_interval(lambda d: d.modes()[0], circular=True)


def overlap(truth: Any) -> tuple[Any, float]:
    def interval(rng: Any) -> Any:
        one, two = COMPASS.kde(PEAKS.rvs(300, rng)), COMPASS.kde(truth.rvs(300, rng))
        return one.confidence_interval(lambda f, g: f.overlap(g), two)

    return interval, PEAKS.overlap(truth)


def weight(rng: Any) -> Any:
    fit = COMPASS.fit_mixture(PEAKS.rvs(300, rng), 2)
    return fit.confidence_interval(lambda d: d.weights[0])


def sigma_with_outliers(sigma: float, outliers: float) -> tuple[Any, float]:
    """The truth is the sigma of the wrapped normal nearest to the mixture."""
    truth, grid = COMPASS.mixture(0, [sigma, outliers], [9, 1]), np.arange(-179.5, 180)

    def interval(rng: Any) -> Any:
        fit = COMPASS.fit_mixture(truth.rvs(200, rng), 1)
        return fit.confidence_interval(lambda d: d.sigma[0])

    return interval, COMPASS.fit(grid, weights=truth.pdf(grid))[1]


def guess_rate(rng: Any) -> Any:
    x = COMPASS.mixture(0, [20, np.inf], [0.98, 0.02]).rvs(100, rng)
    fit = COMPASS.fit_mixture(x, 1, uniform=True, fmu=[0])
    return fit.confidence_interval(lambda d: d.weights[-1])


def density_in_time(rng: Any) -> Any:
    estimate = COMPASS.kde(in_time(0.9)(rng)[0], time_series=True)
    return estimate.confidence_interval(lambda d: d(SIGMA))


STATISTICS = {
    "density on a slope": density(25),
    "density at a peak": density(0),
    "the same, n = 50": density(0, 50),
    "density in a trough": density(-90),
    "density of a series with correlation 0.9": (
        density_in_time,
        COMPASS.pdf(SIGMA, 0, SIGMA),
    ),
    "direction of the highest peak": (peak, PEAKS.modes()[0]),
    "overlap": overlap(OTHER),
    "overlap of like densities, which is 1": overlap(PEAKS),
    "a mixture's weight": (weight, 0.6),
    "a uniform background of 2%, n = 100": (guess_rate, 0.02),
    "sigma, with 10% uniform outliers, n = 200": sigma_with_outliers(20, np.inf),
    "the same, with outliers four times as wide": sigma_with_outliers(10, 40),
}


def of_statistic(name: str, count: int) -> tuple[Any, Any]:
    interval, truth = STATISTICS[name]
    return covered(list(map(interval, seeds(count))), truth)


def of_real_wind(days: int) -> list[Any]:
    """Say how often a stretch of the year covers the whole year's mean direction."""
    compass = wrapnorm_gen(a=0, b=360)
    wind = pd.read_csv(DATA / "newark_wind.csv").dropna().query("knots > 0").direction
    mu = compass.fit(wind)[0]
    parts, cells = np.array_split(wind.to_numpy(), 365 // days), []
    for aware in False, True:
        ends = np.array([compass.fit_interval(x, time_series=aware)[0] for x in parts])
        ends -= 360 * np.rint((ends.mean(axis=1, keepdims=True) - mu) / 360)
        cells.append(cell(*covered(ends, mu)))
    return cells


def cell(per_cent: Any, width: Any) -> str:
    both = zip(np.ravel(per_cent), np.ravel(width), strict=True)
    return "; ".join(f"{p:.0f} ({w:.3g})" for p, w in both)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of short series
    [count] = map(int, sys.argv[1:] or [400])
    table("mu; sigma", "Taken as independent", "With `time_series` or `groups`")
    for name, draw in DEPENDENT.items():
        row(name, *(cell(*of_fits(draw, count, aware)) for aware in (False, True)))
    row("mu of a month of Newark's wind, against the year's", *of_real_wind(30))
    slow = [one_peak_found(in_time(0.99), count // 4, aware) for aware in (False, True)]
    row("BIC finds the one peak, correlation 0.99", *(f"{x:.0f}" for x in slow))
    table("`confidence_interval`, n = 300", "Covers")
    for name in STATISTICS:
        row(name, cell(*of_statistic(name, count)))
