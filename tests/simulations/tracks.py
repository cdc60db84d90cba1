"""Series of angles in degrees whose truth is known."""

from typing import NamedTuple

import numpy as np

from .dependent import series

ROWS = 2000


class Simulated(NamedTuple):
    truth: np.ndarray
    readings: np.ndarray
    #: for `smooth`
    options: dict = {}  # noqa: RUF012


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
    truth, readings, _ = _read(rng, turning(rng), 12)
    return Simulated(truth, (readings + 180 * (rng.random(ROWS) < 0.15)) % 360)


def _held(rng):
    truth, readings, _ = _read(rng, _walk(rng, 1), 6)
    return Simulated(truth, readings[::10].repeat(10))


def _rounded(rng):
    truth, readings, _ = _read(rng, _walk(rng, 0.5), 1)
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


def _the_walk(rng, noise=10):
    return _read(rng, _walk(rng, 2, 1000), noise)[:2]


def _stuck(rng, step=1e-9):
    truth, readings = _the_walk(rng)
    readings[300:450] = readings[300]
    return Simulated(truth, step * np.rint(readings / step))


def _held_and_noisy(rng):
    truth, readings = _the_walk(rng, 50)
    return Simulated(truth, readings[::5].repeat(5))


def _compass_points(rng, count, noise):
    truth, readings = _the_walk(rng, noise)
    return Simulated(truth, np.rint(readings * count / 360) % count * 360 / count)


def _joined_twice(rng):
    truth, readings = _the_walk(rng)
    times = np.arange(1000).repeat(2)
    return Simulated(truth[times], readings.round(-1)[times], {"times": times})


def _in_bursts(size):
    def draw(rng):
        bursts, within = np.divmod(np.arange(1500), size)
        truth = _walk(rng, 1, 1500)[bursts]
        return _read(rng, truth, 6)._replace(
            options={"times": 60 * bursts + within / 1000}
        )

    return draw


def _in_spells(rng):
    scales = np.where(np.arange(ROWS) // 200 % 2, 8, 1)
    return _read(rng, np.cumsum(rng.normal(0, scales)), 3 * scales)


def _short_tracks(rng):
    truth = rng.uniform(0, 360, (200, 1)) + np.cumsum(
        rng.normal(0, 3, (200, 20)), axis=1
    )
    return _read(rng, truth.ravel(), 10)._replace(
        options={"groups": np.arange(4000) // 20}
    )


def flipped_in_runs(rng, longest=25, noise=6):
    """About a fifth of the rows are flipped."""
    truth, readings, _ = _read(rng, turning(rng), noise)
    for start in range(50, ROWS, 2 * longest + 10):
        readings[start : start + rng.integers(1, longest + 1)] += 180
    return Simulated(truth, readings % 360)


def _with(draw, **options):
    return lambda rng: draw(rng)._replace(options=options)


#: Series as sensors really record them, with the options that `smooth` needs for each.
RECORDINGS = {
    "a walk that is 8 times wilder in every other 200 rows": _in_spells,
    "200 tracks of 20 rows, with `groups`": _short_tracks,
    "15% flipped singly, with `flips`": _with(_flipped, flips=True),
    "flipped in runs of up to 25 rows, with `flips`": _with(
        flipped_in_runs, flips=True
    ),
    "those runs without `flips`": flipped_in_runs,
    "stuck for 150 of 1,000 rows": _stuck,
    "the same, rounded to 10°": lambda rng: _stuck(rng, 10),
    "noise 50°, each reading held for 5 rows": _held_and_noisy,
    "noise 50°, on four compass points": lambda rng: _compass_points(rng, 4, 50),
    "noise 10°, on four compass points": lambda rng: _compass_points(rng, 4, 10),
    "noise 25°, on eight compass points": lambda rng: _compass_points(rng, 8, 25),
    "rounded to 10°, and every row given twice": _joined_twice,
    "three readings 1 ms apart, once a minute": _in_bursts(3),
    "two sensors polled in turn": _in_bursts(2),
    "10,000 rows that turn, noise 70°": lambda rng: _read(
        rng, turning(rng, 10_000), 70
    ),
    "10⁵ rows of a sine of ±20°, noise 30°": lambda rng: _read(
        rng, 20 * np.sin(np.arange(10**5) / 8000), 30
    ),
}


def apart(one, other):
    return (one - other + 180) % 360 - 180


def rms_error(estimate, truth):
    return float(np.sqrt(np.nanmean(apart(estimate, truth) ** 2)))


def coverage(track, truth):
    return float(np.mean(np.abs(apart(track.mu, truth)) < 1.96 * track.sigma))


def flagged(track):
    return float(np.mean((track.outlier_prob > 0.5) | (track.jump_prob > 0.5)))
