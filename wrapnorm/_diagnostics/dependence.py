"""Rows that are not independent: time series, and groups."""

import numpy as np
from scipy import fft, special
from scipy.stats import rankdata

from .._blocks import Array, evenly_spread
from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample

FEWEST_INDEPENDENT = 5
# Neighbours are alike if they make a mean this much noisier, and independent rows would
# do so at most this often in each of the dozen tests. Fewer rows say nothing.
NOTICEABLE, BY_CHANCE, FEWEST_ROWS = 1.5, 2e-4, 20
# A long sample is tested on so many stretches of so many rows.
STRETCHES, STRETCH = 32, 1024


def _features(sample: Sample) -> Array:
    """Return each row's weighted pull on the means that estimates rest on.

    They are two harmonics of each axis, in units where independent rows add up to a
    variance of 1. A linear axis is first put on half a circle, by rank.
    """
    features = []
    for circle, column in zip(sample.axes, sample.columns, strict=True):
        if circle is None:
            ranks = rankdata(column.places) / column.rows
            features += [np.cos(np.pi * ranks), np.cos(2 * np.pi * ranks)]
        else:
            angles = circle.offset(column.places, column.places[0]) / circle.radian
            angles -= np.angle(np.exp(1j * angles) @ sample.weights)
            # 1 - cos cancels for tight data, and this does not.
            features += [np.sin(angles), np.sin(angles / 2) ** 2]
            features += [np.sin(2 * angles), np.sin(angles) ** 2]
    centred = np.array(features) - (np.array(features) @ sample.weights)[:, None]
    variances = centred**2 @ sample.variances
    varies = variances > 0
    return (centred * sample.weights)[varies] / np.sqrt(variances[varies, None])


def design_effect(sample: Sample) -> float:
    """Return the factor by which dependence raises the variance of a mean (Kish, 1965).

    For a series that is its autocorrelation time, by Geyer's (1992) initial sequence.
    """
    if not sample.is_dependent:
        return 1.0
    features = _features(sample)
    if sample.groups is not None:
        sums = np.array([np.bincount(sample.groups, x) for x in features])
        masses = np.bincount(sample.groups, sample.weights)
        effects = (sums**2).sum(axis=-1) / (1 - masses @ masses)
    else:
        power = np.abs(fft.rfft(features, fft.next_fast_len(2 * sample.count))) ** 2
        lagged = fft.irfft(power)[:, : sample.count // 2 * 2]
        pairs = np.maximum(lagged[:, ::2] + lagged[:, 1::2], 0)
        falling = np.minimum.accumulate(pairs, axis=1)
        effects = 2 * falling.sum(axis=1) - (features**2).sum(axis=1)
    return float(np.clip(np.max(effects, initial=1), 1, max(sample.size / 2, 1)))


def check_independence(sample: Sample) -> None:
    """Warn if neighbours are alike and nothing was said, or if too few parts differ."""
    if sample.is_dependent:
        if sample.groups is None:  # a stretch takes two autocorrelation times
            count, parts = int(effective_size(sample) / 2), "stretches of the series"
        else:
            count, parts = sample.groups.max() + 1, "groups"
        if count < FEWEST_INDEPENDENT:
            warn(f"the result is unsure: it rests on under 5 independent {parts}")
    elif sample.time_series is None and _are_alike(sample):
        warn(
            "neighbouring rows are alike, but were taken as independent, so the result "
            "is too sure. Pass time_series=True if they are in order of time, or "
            "groups= with a label for each, or else time_series=False"
        )


def effective_size(sample: Sample) -> float:
    return sample.size / design_effect(sample)


def _are_alike(sample: Sample) -> bool:
    """Say whether the slowest cosines along the rows hold too much of the variance."""
    if sample.count < FEWEST_ROWS or any(map(_is_sorted, sample.columns)):
        return False
    if sample.count > 2 * STRETCHES * STRETCH and not sample.columns[0].arcs.size:
        is_tested = np.zeros(sample.count, bool)
        is_tested[evenly_spread(sample.count, STRETCHES, STRETCH)] = True
        sample = sample.of_rows(is_tested)

    count = sample.count
    power = np.cumsum(fft.dct(_features(sample), norm="ortho")[:, 1:] ** 2, axis=1)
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
