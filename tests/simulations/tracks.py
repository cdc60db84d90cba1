"""Series of angles in degrees whose truth is known."""

from typing import NamedTuple

import numpy as np

from wrapnorm import wrapnorm_gen

from .dependent import series

ROWS = 2000


class Simulated(NamedTuple):
    truth: np.ndarray
    readings: np.ndarray


def _read(rng, truth, noise, outliers=0.0):
    readings = truth + noise * rng.normal(size=truth.size)
    is_outlier = rng.random(truth.size) < outliers
    readings[is_outlier] = rng.uniform(0, 360, is_outlier.sum())
    return Simulated(truth, readings % 360)


def _walk(rng, drift, rows=ROWS):
    return rng.uniform(0, 360) + np.cumsum(rng.normal(0, drift, rows))


def turning(rng, rows=ROWS):
    """The rate has a sigma of 5 degrees a step, and lasts 50 steps."""
    return rng.uniform(0, 360) + np.cumsum(5 * series(rng, np.exp(-1 / 50), (rows,)))


def _with_gaps(rng):
    made = _read(rng, turning(rng), 12)
    for start in rng.choice(np.arange(40, ROWS - 40, 40), 20, replace=False):
        made.readings[start : start + 20] = np.nan
    return made


def _jumping(rng):
    jumps = (rng.random(ROWS) < 0.01) * rng.uniform(0, 360, ROWS)
    return _read(rng, _walk(rng, 1) + np.cumsum(jumps), 12)


def _heavy_tails(rng):
    truth = turning(rng)
    return Simulated(truth, (truth + 6 * rng.standard_t(2, ROWS)) % 360)


def _flipped(rng):
    truth, readings = _read(rng, turning(rng), 12)
    return Simulated(truth, (readings + 180 * (rng.random(ROWS) < 0.15)) % 360)


def _held(rng):
    truth, readings = _read(rng, _walk(rng, 1), 6)
    return Simulated(truth, readings[::10].repeat(10))


def _rounded(rng):
    truth, readings = _read(rng, _walk(rng, 0.5), 1)
    return Simulated(truth, readings.round(-1))


DESIGNS = {
    "walk of 1° a step, noise 12°": lambda rng: _read(rng, _walk(rng, 1), 12),
    "walk of 6°, noise 70°": lambda rng: _read(rng, _walk(rng, 6), 70),
    "turning: rate 5°, lasting 50 steps": lambda rng: _read(rng, turning(rng), 12),
    "that with 20% outliers, noise 6°": lambda rng: _read(rng, turning(rng), 6, 0.2),
    "that with 20 gaps of 20 rows, noise 12°": _with_gaps,
    "spinning at 85° a step, noise 35°": lambda rng: _read(
        rng, 85 * np.arange(ROWS) + _walk(rng, 2.5), 35
    ),
    "a jump every 100 rows": _jumping,
    "a sine of ±200°, every 300 rows": lambda rng: _read(
        rng, 200 * np.sin(np.arange(ROWS) * 2 * np.pi / 300), 12
    ),
    "turning, with Student's errors of 2 degrees of freedom": _heavy_tails,
    "turning, with 15% flipped by half a turn": _flipped,
    "a walk, each reading held for 10 rows": _held,
    "a slow walk, rounded to 10°": _rounded,
}


def apart(one, other):
    return (one - other + 180) % 360 - 180


def rms_error(estimate, truth):
    return float(np.sqrt(np.nanmean(apart(estimate, truth) ** 2)))


def filled_gaps(directions, seed=0):
    """Cut gaps of 1 to 6 rows from a pandas series with a time index, and fill them.

    Return the mean errors of `smooth`, and of interpolation along the shorter arc.
    """
    rng, is_cut = np.random.default_rng(seed), np.zeros(len(directions), bool)
    for start in range(10, len(directions) - 20, 20):
        is_cut[start : start + rng.integers(1, 7)] = True
    smoothed = wrapnorm_gen(a=0, b=360).smooth(directions.mask(is_cut)).mu[is_cut]

    times = (directions.index - directions.index[0]).total_seconds().to_numpy()
    values = directions.to_numpy()
    unwrapped = np.unwrap(values[~is_cut], period=360)
    interpolated = np.interp(times[is_cut], times[~is_cut], unwrapped)
    return [np.abs(apart(x, values[is_cut])).mean() for x in (smoothed, interpolated)]
