"""Rows that are not independent."""

from typing import Any

import numpy as np
from scipy import signal

GROUPS = np.arange(300) // 30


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
