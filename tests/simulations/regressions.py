"""Regressions and tests whose truth is known. Angles are in degrees."""

import itertools
import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from .dependent import series


class Case(NamedTuple):
    """The first column has the effect, if there is one."""

    #: before wrapping
    angles: Any
    covariates: Any
    #: the first column's true coefficients, or None if the angles are uniform
    coef: Any
    options: dict
    #: the textbook's test for unwrapped data: its p-value, and its interval's width
    textbook: Any = None


def _least_squares(y, *columns, tested=1):
    """The F test of the first columns, and the width of the first one's interval."""
    x = np.column_stack([*columns, np.ones(len(y))])
    inverse = np.linalg.pinv(x.T @ x)
    coef, dof = inverse @ x.T @ y, len(y) - np.linalg.matrix_rank(x)
    cov = (inverse * np.sum((y - x @ coef) ** 2) / dof)[:tested, :tested]
    ratio = coef[:tested] @ np.linalg.solve(cov, coef[:tested]) / tested
    return stats.f.sf(ratio, tested, dof), 2 * stats.t.isf(0.025, dof) * cov[
        0, 0
    ] ** 0.5


def _t_test(result):
    return result.pvalue, np.ptp(result.confidence_interval())


def _dummies(codes):
    return (codes[:, None] == np.arange(1, codes.max() + 1)).astype(float)


def _with_guesses(rng, angles, share):
    is_guess = rng.random(angles.size) < share
    return np.where(is_guess, rng.uniform(0, 360, angles.size), angles)


def _slopes(effect, sigma, rows, others=(), guesses=0, **options):
    """`others` has the turns of any other columns."""

    def draw(rng, on):
        x = rng.random((rows, 1 + len(others)))
        coef = np.array([on * effect, *(360 * np.array(others))])
        y = rng.uniform(0, 360) + x @ coef + rng.normal(0, sigma, rows)
        textbook = None if guesses or sigma > 60 else _least_squares(y, x)
        return Case(_with_guesses(rng, y, guesses), x, coef[:1], options, textbook)

    return draw


def _levels(effect, sigmas, counts, step=0, flipped=0, **options):
    """The levels' means are evenly spread over the effect."""

    def draw(rng, on):
        codes = np.repeat(np.arange(len(counts)), counts)
        means = on * np.linspace(0, effect, len(counts))
        y = rng.normal(350 + means[codes], np.resize(sigmas, len(counts))[codes])
        y = step * np.rint(y / step) if step else y
        textbook = _least_squares(y, _dummies(codes), tested=len(counts) - 1)
        if np.size(sigmas) > 1:
            textbook = _t_test(
                stats.ttest_ind(y[codes > 0], y[codes == 0], equal_var=False)
            )
        y += 180 * (rng.random(y.size) < flipped)
        labels = np.char.zfill(codes.astype(str), 2)
        return Case(y, labels, means[1:], options, None if flipped else textbook)

    return draw


def _uniform(columns, rows=100, groups=0, **options):
    def draw(rng, on):
        grouped = {"groups": np.arange(rows) % groups} if groups else {}
        x = rng.random((rows, columns))
        return Case(rng.uniform(0, 360, rows), x, None, options | grouped)

    return draw


def _fanning_out(rng, on):
    x = rng.exponential(1, 100)
    return Case(rng.normal(14 * on * x, 5 + 12 * x), x, [14 * on], {})


def _clumps(x, effect, sigma):
    def draw(rng, on):
        y = rng.normal(40 + on * effect * x, sigma)
        return Case(y, x, [on * effect], {}, _least_squares(y, x))

    return draw


def _animals(effect, treated, others, rows=30, guesses=0, **options):
    def draw(rng, on):
        is_treated = np.arange(treated + others) < treated
        animals = np.arange(is_treated.size).repeat(rows)
        y = rng.normal(on * effect * is_treated, 25)[animals]
        y += rng.normal(0, 25, y.size)
        means = np.bincount(animals, y) / np.bincount(animals)
        textbook = None if guesses else _least_squares(means, is_treated)
        labels = np.where(is_treated, "treated", "control")[animals]
        y = _with_guesses(rng, y, guesses)
        return Case(y, labels, [on * effect], {"groups": animals} | options, textbook)

    return draw


def _subjects(effect, count, rows, baselines, noise, varied=0, guesses=0, **options):
    """Each has half its rows before, and half after. `varied` is the effect's sigma."""

    def draw(rng, on):
        subjects, after = np.arange(count).repeat(rows), np.arange(count * rows) % 2
        y = rng.normal(0, baselines, count)[subjects] + rng.normal(0, noise, after.size)
        y += after * rng.normal(on * effect, varied, count)[subjects]
        changes = (y[1::2] - y[::2]).reshape(count, -1).mean(axis=1)
        textbook = None if guesses else _t_test(stats.ttest_1samp(changes, 0))
        y = _with_guesses(rng, y, guesses)
        return Case(y, after, [on * effect], {"groups": subjects} | options, textbook)

    return draw


def _doses(effect, sizes, between=0, weighted=False, others=False):
    """A dose that varies within subjects, and by `between` from one to another."""

    def draw(rng, on):
        subjects = np.arange(len(sizes)).repeat(sizes)
        dose = rng.random(subjects.size) + between * rng.random(len(sizes))[subjects]
        weights = rng.uniform(0.2, 2, dose.size) if weighted else np.ones(dose.size)
        y = rng.normal(0, 40, len(sizes))[subjects] + on * effect * dose
        y += rng.normal(0, 15, dose.size)
        table, options = {0: dose}, {"groups": subjects}
        if others:
            table |= {"hour": rng.random(dose.size), "sex": (subjects % 2).astype(str)}
            y += 500 * table["hour"] + 70 * (subjects % 2)
        if weighted:
            options["weights"] = weights
        columns = [dose, table.get("hour", 0 * dose), _dummies(subjects)]
        textbook = None if weighted else _least_squares(y, *columns)
        return Case(y, table, [on * effect], options, textbook)

    return draw


def _conditions(rng, on):
    subjects, codes = np.divmod(np.arange(32), 4)
    means = on * np.array([0, 7, 14, 21])
    y = rng.uniform(0, 360, 8)[subjects] + rng.normal(means[codes], 12)
    textbook = _least_squares(y, _dummies(codes), _dummies(subjects), tested=3)
    return Case(y, codes.astype(str), means[1:], {"groups": subjects}, textbook)


def _series(effect, correlation, on_time=False):
    def draw(rng, on):
        error, x = series(rng, correlation, (1000, 2)).T
        x = np.arange(1000) if on_time else x
        return Case(
            30 * error + on * effect * x, x, [on * effect], {"time_series": True}
        )

    return draw


def _series_of_levels(effect, codes):
    def draw(rng, on):
        means = on * np.linspace(0, effect, codes.max() + 1)
        y = 30 * series(rng, 0.9, codes.shape) + means[codes]
        labels = np.char.zfill(codes.astype(str), 2)
        return Case(y, labels, means[1:], {"time_series": True})

    return draw


def _uneven_conditions(rng, on):
    """The subjects differ in the last condition alone."""
    subjects, codes = np.arange(240) // 24, np.arange(240) % 4
    means = on * np.array([0, 6, 12, 18])
    y = rng.normal(0, 40, 10)[subjects] + rng.normal(means[codes], 12)
    y += (codes == 3) * rng.normal(0, 20, 10)[subjects]
    return Case(y, codes.astype(str), means[1:], {"groups": subjects})


def _walking(rng, on):
    steps = np.arange(500)
    y = np.cumsum(rng.normal(0, 1, 500)) + 30 * on * steps
    return Case(y, steps, [30 * on], {"time_series": True})


#: Each takes a generator, and whether there is an effect.
CASES = {
    "a slope, sigma 30°, n = 20": _slopes(70, 30, 20),
    "a slope of two turns, sigma 40°, n = 100": _slopes(720, 40, 100),
    "a slope of ten turns": _slopes(3600, 40, 100),
    "a slope beside three of up to two turns": _slopes(28, 40, 200, [2, -1, 1.5]),
    "a slope among ten columns": _slopes(28, 40, 200, [0] * 8 + [1.8]),
    "a slope, sigma 85°, n = 100": _slopes(120, 85, 100),
    "uniform angles, one column": _uniform(1),
    "uniform angles, n = 8": _uniform(1, 8),
    "uniform angles, three columns": _uniform(3),
    "uniform angles, in 10 groups": _uniform(1, groups=10),
    "uniform angles, with `outliers=True`": _uniform(1, outliers=True),
    "two arms, half a turn apart": _levels(180, 40, [30, 30]),
    "10 rows of sigma 45°, and 60 of 10°": _levels(45, [45, 10], [10, 60]),
    "8 levels of 6 rows": _levels(50, 30, [6] * 8),
    "8 levels of 6 rows, on 16 compass points": _levels(22, 12, [6] * 8, step=22.5),
    "20 levels of 3 rows": _levels(24, 10, [3] * 20),
    "a spread that grows with the covariate": _fanning_out,
    "two fortnights, half a year apart": _clumps(np.r_[0:14, 180:194], 0.09, 15),
    "two clumps, at 0 to 1 and 20 to 21": _clumps(np.r_[0:1:20j, 20:21:20j], 12, 30),
    "two arms, a fifth of the rows flipped": _levels(20, 15, [50, 50], flipped=0.2),
    "that with `outliers=True`": _levels(20, 15, [50, 50], flipped=0.2, outliers=True),
    "a slope, with 30% guesses": _slopes(20, 15, 100, guesses=0.3),
    "that slope with `outliers=True`": _slopes(20, 15, 100, guesses=0.3, outliers=True),
    "no guesses, with `outliers=True`": _slopes(15, 15, 100, outliers=True),
    "8 subjects who point anywhere, before and after": _subjects(25, 8, 2, 1000, 12),
    "8 such subjects, in 4 conditions": _conditions,
    "10 subjects, whose effects vary in 1 of 4 conditions": _uneven_conditions,
    "12 subjects of 20 rows, whose effects vary": _subjects(12, 12, 20, 60, 15, 8),
    "those with 20% guesses": _subjects(12, 12, 20, 60, 15, 8, 0.2, outliers=True),
    "30 pairs, with 10% guesses": _subjects(10, 30, 2, 60, 10, 0, 0.1, outliers=True),
    "a treatment of 6 animals among 12": _animals(46, 6, 6),
    "a treatment of 3 among 15": _animals(50, 3, 12),
    "6 among 12, with 20% guesses": _animals(46, 6, 6, guesses=0.2, outliers=True),
    "a dose within 15 subjects, with weights": _doses(17, [8] * 15, weighted=True),
    "a dose within them, beside two columns": _doses(15, [8] * 15, others=True),
    "a dose that varies within and between": _doses(15, [8] * 15, between=3),
    "a dose, where half the subjects have one row": _doses(18, [1, 8] * 12),
    "a series on another, correlation 0.9": _series(9, 0.9),
    "the same with 0.98": _series(22, 0.98),
    "a series on time, correlation 0.95": _series(0.07, 0.95, on_time=True),
    "a series in 12 months, correlation 0.9": _series_of_levels(
        55, np.arange(1200) // 100
    ),
    "a series in 4 parts of each day": _series_of_levels(11, np.arange(1200) // 6 % 4),
    "a series that walks 1° a step, and may turn 30°": _walking,
}


class Rates(NamedTuple):
    """Each is nan where it does not apply. All but the first have the effect."""

    false_findings: float
    power: float
    textbook_power: float
    coverage: float
    #: medians, of the first coefficient's interval
    width: float
    textbook_width: float
    #: with one coefficient and one winding, how often the p-value and interval disagree
    disagreement: float


def rates(compass, draw, count):
    found = {name: [] for name in Rates._fields}
    for seed, on in itertools.product(range(count), [0, 1]):
        case = draw(np.random.default_rng(seed), on)
        if on and case.coef is None:
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            fit = compass.regress(case.angles % 360, case.covariates, **case.options)
            tested = 1 if case.coef is None else len(case.coef)
            low, high = np.array(fit.confidence_interval(lambda r: r.coef))[:, :tested]
        is_found = fit.pvalues[0] < 0.05
        found["power" if on else "false_findings"].append(is_found)
        if tested == 1 and not any("windings" in str(x.message) for x in caught):
            found["disagreement"].append(is_found == (low[0] <= 0 <= high[0]))
        if on:
            truth = case.coef if fit.names[0] == 0 else low + (case.coef - low) % 360
            found["coverage"] += [*((low <= truth) & (truth <= high))]
            found["width"].append(high[0] - low[0])
        if on and case.textbook:
            found["textbook_power"].append(case.textbook[0] < 0.05)
            found["textbook_width"].append(case.textbook[1])
    return Rates(
        *(
            (np.median if "width" in name else np.mean)(x) if x else np.nan
            for name, x in found.items()
        )
    )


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
