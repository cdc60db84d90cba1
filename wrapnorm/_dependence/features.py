"""The means that estimates rest on, and whether neighbouring rows are alike in them."""

import numpy as np
from scipy import fft, special
from scipy.stats import rankdata

from .._blocks import Array, evenly_spread
from .._data.column import FEWEST_ROWS, Column
from .._data.sample import Sample

# Neighbours are alike if they make a mean this much noisier, and independent rows would
# do so at most this often in each of the dozen tests.
NOTICEABLE, BY_CHANCE = 1.5, 2e-4
# A long sample is tested on so many stretches of so many rows.
STRETCHES, STRETCH = 32, 1024


def features(sample: Sample) -> Array:
    """Return a row for each of those means, of each row's influence on it.

    They are two harmonics of each axis, in units where the weighted sum of independent
    rows has a variance of 1. A linear axis is first put on half a circle, by rank.
    """
    found = []
    for circle, column in zip(sample.axes, sample.columns, strict=True):
        if circle is None:
            ranks = rankdata(column.places) / column.rows
            found += [np.cos(np.pi * ranks), np.cos(2 * np.pi * ranks)]
        else:
            angles = circle.offset(column.places, column.places[0]) / circle.radian
            angles -= np.angle(np.exp(1j * angles) @ sample.weights)
            # 1 - cos cancels for tight data, and this does not.
            found += [np.sin(angles), np.sin(angles / 2) ** 2]
            found += [np.sin(2 * angles), np.sin(angles) ** 2]
    centred = np.array(found)
    centred -= (centred @ sample.weights)[:, None]
    variances = centred**2 @ sample.variances
    varies = variances > 0
    return centred[varies] / np.sqrt(variances[varies, None])


def are_alike(sample: Sample) -> bool:
    """Say whether the slowest cosines along the rows hold too much of the variance."""
    if sample.count < FEWEST_ROWS or any(map(_is_sorted, sample.columns)):
        return False
    if sample.count > 2 * STRETCHES * STRETCH and not sample.columns[0].arcs.size:
        is_tested = np.zeros(sample.count, bool)
        is_tested[evenly_spread(sample.count, STRETCHES, STRETCH)] = True
        sample = sample.of_rows(is_tested)

    count = sample.count
    power = np.cumsum(
        fft.dct(features(sample) * sample.weights, norm="ortho")[:, 1:] ** 2, axis=1
    )
    slowest = np.unique(np.minimum([4, 32, 256], count // 4))
    # For independent rows, their part of the variance has a beta distribution.
    shapes = slowest / 2, (count - 1 - slowest) / 2
    chance = special.betainccinv(*shapes, BY_CHANCE / len(sample.axes))
    limit = np.maximum(chance, NOTICEABLE * slowest / (count - 1))
    return bool((power[:, slowest - 1] > limit * power[:, -1:]).any())


def _is_sorted(column: Column) -> bool:
    """Sorted values step back at most once, at the cut."""
    steps = np.diff(column.places)
    return bool(min((steps < 0).sum(), (steps > 0).sum()) <= 1)
