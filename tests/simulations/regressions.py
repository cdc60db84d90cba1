"""Regressions and tests whose truth is known. Angles are in degrees."""

from typing import Any, NamedTuple

import numpy as np

from .dependent import series


class Case(NamedTuple):
    angles: Any
    covariates: Any
    #: the true coefficients, and the columns that have no effect
    coef: Any
    idle: list
    options: dict


def _slopes(turns, sigma, rows):
    def draw(rng):
        x = rng.random((rows, len(turns)))
        coef = 360 * np.array(turns, float) * rng.choice([-1, 1], len(turns))
        angles = rng.uniform(0, 360) + x @ coef + rng.normal(0, sigma, rows)
        return Case(angles % 360, x, coef, np.flatnonzero(coef == 0).tolist(), {})

    return draw


def _levels(offsets, sigmas, counts):
    def draw(rng):
        codes = np.repeat(np.arange(len(counts)), counts)
        angles = rng.normal(np.take(offsets, codes), np.take(sigmas, codes)) + 350
        labels = np.array([*"abcdefghij"])[codes]
        return Case(angles % 360, labels, offsets[1:], [] if any(offsets) else [0], {})

    return draw


def _uniform(columns):
    def draw(rng):
        x = rng.random((100, columns))
        return Case(rng.uniform(0, 360, 100), x, None, list(range(columns)), {})

    return draw


def _fanning_out(rng):
    x = rng.exponential(1, 100)
    return Case(rng.normal(0, 5 + 12 * x) % 360, x, [0], [0], {})


def _animals(treated, others):
    def draw(rng):
        animals = np.arange(treated + others).repeat(30)
        angles = rng.normal(0, 25, treated + others)[animals] + rng.normal(
            0, 25, animals.size
        )
        labels = np.where(animals < treated, "treated", "control")
        return Case(angles % 360, labels, [0], [0], {"groups": animals})

    return draw


def _series(correlation, on_time=False):
    def draw(rng):
        error, x = series(rng, correlation, (1000, 2)).T
        x = np.arange(1000) if on_time else x
        return Case(30 * error % 360, x, [0], [0], {"time_series": True})

    return draw


CASES = {
    "no slope, sigma 30°, n = 20": _slopes([0], 30, 20),
    "one slope of two turns, sigma 40°, n = 100": _slopes([2], 40, 100),
    "one slope of ten turns": _slopes([10], 40, 100),
    "three slopes of up to two turns, and one of 0": _slopes([2, 1, 1.5, 0], 40, 200),
    "a single slope among ten columns": _slopes([0] * 7 + [1.8, 0, 0], 40, 200),
    "one turn, sigma 85°, n = 200": _slopes([1], 85, 200),
    "no slope, sigma 85°, n = 100": _slopes([0], 85, 100),
    "uniform angles, one column": _uniform(1),
    "uniform angles, three columns": _uniform(3),
    "two groups half a turn apart": _levels([0, 180], [40, 40], [30, 30]),
    "equal groups: 10 rows of sigma 45°, 60 of 10°": _levels(
        [0, 0], [45, 10], [10, 60]
    ),
    "eight equal groups of 6": _levels([0] * 8, [30] * 8, [6] * 8),
    "a spread that grows with the covariate": _fanning_out,
    "a treatment of 5 animals among 10": _animals(5, 5),
    "a treatment of 3 among 15": _animals(3, 12),
    "a series on another, correlation 0.9": _series(0.9),
    "the same with 0.98": _series(0.98),
    "a series on time, correlation 0.95": _series(0.95, on_time=True),
}


def rates(compass, draw, count):
    """Return how often the 95% intervals cover, and idle columns are found at 5%."""
    covered, found = [], []
    for rng in map(np.random.default_rng, range(count)):
        case = draw(rng)
        fit = compass.regress(case.angles, case.covariates, **case.options)
        found += [fit.pvalues[column] < 0.05 for column in case.idle]
        if case.coef is not None:
            low, high = fit.confidence_interval(lambda r: r.coef)
            is_level = np.asarray(case.covariates).dtype.kind == "U"
            truth = low + (case.coef - low) % 360 if is_level else case.coef
            covered += [*((low <= truth) & (truth <= high))]
    return [np.mean(x) if x else np.nan for x in (covered, found)]


def _uniform_groups(rng):
    groups = np.arange(12).repeat(rng.integers(1, 40, 12))
    return rng.normal(rng.uniform(0, 360, 12)[groups], 30) % 360, {"groups": groups}


def _walk(drift):
    def draw(rng):
        angles = rng.uniform(0, 360) + np.cumsum(rng.normal(0, drift, 1000))
        return angles % 360, {"time_series": True}

    return draw


#: Each takes a generator, and returns angles with no direction, and their keywords.
UNIFORM = {
    "n = 5": lambda rng: (rng.uniform(0, 360, 5), {}),
    "n = 100": lambda rng: (rng.uniform(0, 360, 100), {}),
    "n = 50, with exponential weights": lambda rng: (
        rng.uniform(0, 360, 50),
        {"weights": rng.exponential(1, 50)},
    ),
    "12 unequal groups, each with its own direction": _uniform_groups,
    "a walk of 30° a step, n = 1,000": _walk(30),
    "a walk of 10° a step": _walk(10),
}
