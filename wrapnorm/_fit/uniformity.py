"""Rayleigh's test of whether there is any direction at all."""

import math

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array, Index
from .._data.sample import Sample
from .._data.weights import kish_size, normalised
from .._dependence.units import GroupDependence, SerialDependence, dependence_of

Phasors = NDArray[np.complex128]


def rayleigh_log_p(length: Array | float, size: float) -> Array:
    """Return the log p-value of a mean resultant length, by Zar's approximation."""
    squared = (2 * size * np.minimum(length, 1)) ** 2
    root = np.sqrt(1 + 4 * size + (4 * size**2 - squared))
    return -squared / (root + 1 + 2 * size)


def phasors(angles: Array, turn: float) -> Phasors:
    """Return the angles as complex numbers of length 1."""
    return np.exp(1j * math.tau / turn * np.fmod(angles, turn))


def uniformity(sample: Sample) -> tuple[float, float]:
    """Return the squared resultant in units of its variance, and the p-value."""
    [column] = sample.columns
    directions = phasors(column.places, column.circle.turn)
    weighted = sample.weights * directions
    resultant, size = weighted.sum(), sample.size
    length = abs(resultant)

    dependence = dependence_of(sample)
    if isinstance(dependence, GroupDependence) and length:
        # Each group is one observation, weighted by the length of its own resultant.
        lengths = np.abs(summed_by(dependence.groups, weighted))
        length, size = length / lengths.sum(), kish_size(normalised(lengths))
    statistic, pvalue = size * length**2, math.exp(rayleigh_log_p(length, size))

    if isinstance(dependence, SerialDependence) and length:
        errors = dependence.errors(np.arange(sample.count))
        variance, dof = dependence.variance(errors @ (directions - resultant))
        ratio = length**2 / variance  # it has the F distribution with 2 and `dof`
        by_cosines = float((1 + 2 * ratio / dof) ** (-dof / 2))
        if by_cosines > pvalue:  # a series is no surer than independent rows
            return float(ratio), by_cosines
    return statistic, pvalue


def summed_by(labels: Index, values: Phasors) -> Phasors:
    """Return the sum of the complex values of each label. Labels count from 0."""
    return np.bincount(labels, values.real) + 1j * np.bincount(labels, values.imag)
