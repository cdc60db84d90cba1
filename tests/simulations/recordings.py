"""Densities, ways to record them, and the error of the default bandwidth."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from wrapnorm import wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
SHAPES = {
    "one peak": ([40], [30], [1]),
    "opposite peaks": ([0, 180], [20, 20], [1, 1]),
    "three even peaks": ([0, 120, 240], [15, 15, 15], [1, 1, 1]),
    "a peak 1° wide on the cut": ([0], [1], [1]),
    "a spike on a uniform background": ([100, 0], [2, np.inf], [0.3, 0.7]),
    "a skewed shape": ([0, 25, 70], [12, 25, 45], [0.4, 0.35, 0.25]),
}
SIZES = [100, 1000]
HARMONICS = np.arange(1, 1200)


def damping(bandwidth: object) -> np.ndarray:
    return np.exp(-0.5 * np.multiply.outer(np.radians(bandwidth), HARMONICS) ** 2)


def clean(truth: Any, n: int, rng: Any) -> tuple[Any, Any]:
    """A recording returns n values and their weights."""
    return truth.rvs(n, rng), None


def bootstrap(truth: Any, n: int, rng: Any) -> tuple[Any, Any]:
    return rng.choice(truth.rvs(n, rng), n), None


def copied(
    truth: Any, n: int, rng: Any, copies: Callable, jitter: float = 0
) -> tuple[Any, Any]:
    x = truth.rvs(n, rng).repeat(copies(rng, n))[:n]
    return x + np.degrees(jitter) * rng.normal(size=n), None


def metropolis(truth: Any, n: int, rng: Any) -> tuple[Any, Any]:
    """Proposals are uniform, so a narrow density rejects most of them."""
    x = np.append(truth.rvs(None, rng), rng.uniform(0, 360, n - 1))
    density, draws = truth.pdf(x), rng.random(n)
    for i in range(1, n):
        if draws[i] * density[i - 1] > density[i]:
            x[i], density[i] = x[i - 1], density[i - 1]
    return x, None


def heaped(
    truth: Any, n: int, rng: Any, steps: list, shares: list, of: Callable = clean
) -> tuple[Any, Any]:
    """A step of 0 leaves the value exact."""
    x, step = of(truth, n, rng)[0], rng.choice(steps, n, p=shares)
    return np.where(step, np.round(x / np.where(step, step, 1)) * step, x), None


def resampled(truth: Any, n: int, rng: Any, of: Callable) -> tuple[Any, Any]:
    return rng.choice(of(truth, n, rng)[0], n), None


def whole_speeds(truth: Any, n: int, rng: Any, of: Callable = clean) -> tuple[Any, Any]:
    return of(truth, n, rng)[0], np.ceil(8 * rng.weibull(2, n))


def calms(truth: Any, n: int, rng: Any) -> tuple[Any, Any]:
    return np.where(rng.random(n) < 0.04, 0, truth.rvs(n, rng)), None


def from_components(truth: Any, n: int, rng: Any) -> tuple[Any, Any]:
    """Tens of degrees, stored as the east and north parts of a wind."""
    wind = 8 * rng.weibull(2, n) * np.exp(1j * np.radians(truth.rvs(n, rng).round(-1)))
    return np.angle(wind.astype(np.complex64), deg=True).astype(float), None


def bursts(jitter: float) -> Callable:
    return partial(copied, copies=lambda rng, n: rng.integers(1, 8, n), jitter=jitter)


def rounded(step: float, of: Callable = clean) -> Callable:
    return partial(heaped, steps=[step], shares=[1], of=of)


def partly_rounded(step: float, share: float) -> Callable:
    return partial(heaped, steps=[step, 0], shares=[share, 1 - share])


HEAPED = partial(heaped, steps=[1, 5, 10], shares=[0.5, 0.3, 0.2])
RECORDINGS = {
    "a bootstrap resample": bootstrap,
    "every row three times": partial(copied, copies=lambda rng, n: 3),
    "a Metropolis chain": metropolis,
    "bursts of 1 to 7, moved by 3e-4 radians": bursts(3e-4),
    "bursts moved by 2e-3 radians": bursts(2e-3),
    "heaps at 1°, 5° and 10°": HEAPED,
    "clock times that favour :00 and :30": partial(
        heaped, steps=[0.25, 1.25, 7.5, 15], shares=[0.4, 0.2, 0.25, 0.15]
    ),
    "a tenth rounded to 10°": partly_rounded(10, 0.1),
    "a third rounded to 16 compass points": partly_rounded(22.5, 1 / 3),
    "a fifth rounded to 0.1 radians": partly_rounded(np.degrees(0.1), 0.2),
    "a bootstrap of heaped values": partial(resampled, of=HEAPED),
    "a Metropolis chain rounded to 1°": rounded(1, metropolis),
    "bursts rounded to 0.1°": rounded(0.1, bursts(1e-3)),
    "rounded to 10°, by way of float32 u and v": from_components,
    "whole-number speeds as weights": whole_speeds,
    "the same, rounded to 1°": partial(whole_speeds, of=rounded(1)),
    "4% calms at 0": calms,
}
SMOOTH = "one peak", "opposite peaks", "a skewed shape"
RECORDED_SIZES = [300, 3000]


def error_ratio(shape: str, size: int, trials: int, record: Callable = clean) -> float:
    """Return the default's mean squared error over that of the best bandwidth."""
    truth, rng = COMPASS.mixture(*SHAPES[shape]), np.random.default_rng(size)
    moments, grid = truth.trig_moment(HARMONICS), damping(np.geomspace(0.1, 200, 200))
    ours, fixed = 0.0, np.zeros(len(grid))
    for _ in range(trials):
        x, weights = record(truth, size, rng)
        unit = np.broadcast_to(np.exp(1j * np.radians(x)), (HARMONICS.size, size))
        sample = np.average(np.cumprod(unit, axis=0), 1, weights)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*one direction")
            chosen = damping(COMPASS.kde(x, weights=weights).bandwidth)
        ours += (np.abs(chosen * sample - moments) ** 2).sum()
        fixed += (np.abs(grid * sample - moments) ** 2).sum(axis=1)
    return ours / fixed.min()
