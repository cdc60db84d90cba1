"""Gauss-Legendre rules."""

import functools

import numpy as np

from .._blocks import Array
from .._kernels.thresholds import SHORT_ARC_NODES


@functools.lru_cache(maxsize=16)
def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Return nodes and weights on [0, 1], as columns that broadcast with a block."""
    nodes = np.polynomial.legendre.leggauss(count)[0]
    # NumPy's own weights lose digits near the ends; 1 / ((1 - x²) P'(x)²) does not.
    before, value = np.ones(count), nodes
    for n in range(1, count):
        before, value = value, ((2 * n + 1) * nodes * value - n * before) / (n + 1)
    weights = (1 - nodes) * (1 + nodes) / (count * (before - nodes * value)) ** 2
    return (1 + nodes[:, None]) / 2, weights[:, None]


SHORT_NODES, SHORT_WEIGHTS = gauss_legendre(SHORT_ARC_NODES)
