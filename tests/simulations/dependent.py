"""Rows that are not independent."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import signal

GROUPS = np.arange(300) // 30
SIGMA = 40.0
#: Takes a generator, and returns values about 0 with the keywords that describe them.
Draw = Callable[[Any], tuple[Any, dict[str, Any]]]


def series(rng: Any, correlation: float, shape: tuple[int, ...]) -> Any:
    """Return a stationary autoregression with variance 1, along the first axis."""
    shocks = rng.normal(size=shape)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return signal.lfilter([1], [1, -correlation], shocks, axis=0)


def headings(seed, correlation, size=1000):
    """A stationary autoregression with mu 0 and sigma 40."""
    return 40 * series(np.random.default_rng(seed), correlation, (size,))


def animals(seed):
    rng = np.random.default_rng(seed)
    return (rng.normal(0, 40, 10)[GROUPS] + rng.normal(0, 40, 300)) / 2**0.5


def in_time(correlation: float, size: int = 1000) -> Draw:
    return lambda rng: (
        SIGMA * series(rng, correlation, (size,)),
        {"time_series": True},
    )


def in_groups(sizes: Any) -> Draw:
    """Half of the variance lies between the groups."""
    groups = np.arange(len(sizes)).repeat(sizes)

    def draw(rng: Any) -> tuple[Any, dict[str, Any]]:
        z = rng.normal(size=len(sizes))[groups] + rng.normal(size=groups.size)
        return SIGMA * z / 2**0.5, {"groups": groups}

    return draw


def slow_noise(rng: Any) -> tuple[Any, dict[str, Any]]:
    """The record is ten correlation times of the slow part."""
    slow = series(rng, np.exp(-1 / 200), (2000,))
    z = 0.05**0.5 * slow + 0.95**0.5 * rng.normal(size=2000)
    return SIGMA * z, {"time_series": True}


def stations(rng: Any) -> tuple[Any, dict[str, Any]]:
    return SIGMA * series(rng, 0.9, (400, 5)).ravel(), {"time_series": True}


def early_weight(rng: Any) -> tuple[Any, dict[str, Any]]:
    weights = np.where(np.arange(2000) < 200, 1, 1e-3)
    options = {"time_series": True, "weights": weights, "weight_kind": "relative"}
    return SIGMA * series(rng, 0.9, (2000,)), options


def regimes(rng: Any) -> tuple[Any, dict[str, Any]]:
    switches = np.cumsum(rng.random(2000) < 1 / 200) + rng.integers(2)
    z = 0.3 * (-1) ** switches + 0.91**0.5 * rng.normal(size=2000)
    return SIGMA * z, {"time_series": True}
