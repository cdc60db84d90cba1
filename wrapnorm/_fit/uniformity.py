"""Rayleigh's test of whether there is any direction at all."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array, Index
from .._data.sample import Sample
from .._data.weights import kish_size, normalised
from .replicates import slow_cosines
from .variance import of_slow_cosines

Phasors = NDArray[np.complex128]


def rayleigh_log_p(length: Any, size: Any) -> Any:
    """Zar's approximation, from the mean resultant length, without cancelling."""
    squared = (2 * size * np.minimum(length, 1)) ** 2
    root = np.sqrt(1 + 4 * size + (4 * size**2 - squared))
    return -squared / (root + 1 + 2 * size)


def phasors(angles: Array, turn: float) -> Phasors:
    """Return the angles as complex numbers of length 1."""
    return np.exp(1j * math.tau / turn * np.fmod(angles, turn))


def uniformity(sample: Sample) -> tuple[float, float]:
    """Return the squared resultant in units of its variance, and the p-value."""
    [column] = sample.columns
    weighted = sample.weights * phasors(column.places, column.circle.turn)
    resultant, size = weighted.sum(), sample.size
    length = abs(resultant)

    if sample.groups is not None and length:
        # Each group is one observation, weighted by the length of its own resultant.
        lengths = np.abs(summed_by(sample.groups, weighted))
        length, size = length / lengths.sum(), kish_size(normalised(lengths))
    statistic, pvalue = size * length**2, math.exp(rayleigh_log_p(length, size))

    if sample.time_series and length:
        stretches, cosines = slow_cosines(sample)
        centred = summed_by(stretches, weighted - resultant * sample.weights)
        variance, dof = of_slow_cosines(cosines @ centred)
        ratio = length**2 / variance  # it has the F distribution with 2 and `freedom`
        by_cosines = float((1 + 2 * ratio / dof) ** (-dof / 2))
        if by_cosines > pvalue:  # a series is no surer than independent rows
            return float(ratio), by_cosines
    return statistic, pvalue


def summed_by(labels: Index, values: Phasors) -> Phasors:
    """Add up complex values by their labels, which count from 0."""
    return np.bincount(labels, values.real) + 1j * np.bincount(labels, values.imag)
