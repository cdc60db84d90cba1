"""Other weights for a sample's rows, under which an estimate moves by about its error.

a time series     slow cosines along time, which keep its autocorrelation (Müller, 2007)
a few groups      each left out in turn: the jackknife
otherwise         cosines along a fixed shuffle of the groups, or of the distinct rows
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._blocks import Array, Index
from .._data.sample import Sample
from .._data.weights import normalised
from .._diagnostics.dependence import effective_size

MOST_REPLICATES = 30
# A cosine's half period is at least so many autocorrelation times.
HALF_PERIOD = 4
# Groups are about equal if they count for this fraction of their number.
EQUAL_FROM = 0.6
# A row that is left out keeps this much of its weight, so that shapes stay the same.
TRACE = 1e-9


class Replicates(NamedTuple):
    """A statistic's variance is `scale` times the sum of its squared changes."""

    weights: Iterator[Array]
    scale: float
    freedom: float


def replicates(sample: Sample, may_jump: bool = False) -> Replicates:
    """The jackknife magnifies jumps, as of a mode. Only unequal groups then get it."""
    weights, groups = sample.weights, sample.groups
    # Unequal groups count for fewer (Kish, 1965).
    size = sample.size if groups is None else 1 / sum(np.bincount(groups, weights) ** 2)
    if sample.time_series:
        count = int(np.clip(effective_size(sample) / HALF_PERIOD, 1, MOST_REPLICATES))
        factors, scale, freedom = _along_time(sample, count), 2 / count, float(count)
    elif groups is None:
        rows = sample.distinct.which
        # A row that stands for many observations is that much surer.
        errors = np.sqrt(np.bincount(rows, sample.variances))
        amplitudes = np.nan_to_num(errors / np.bincount(rows, weights))
        factors, scale, freedom = _shuffled(rows, amplitudes, size)
    elif (count := groups.max() + 1) <= MOST_REPLICATES + 1 and not (
        may_jump and size > EQUAL_FROM * count
    ):
        factors = (1.0 * (groups != group) for group in range(count))
        scale, freedom = (count - 1) / count, max(size - 1, 1)
    else:
        # Number the groups by their rows, so that their labels do not matter.
        ranks = np.bincount(groups, np.sqrt(sample.distinct.which)).argsort().argsort()
        factors, scale, freedom = _shuffled(ranks[groups], np.ones(count), max(size, 2))
    changed = (normalised(weights * np.maximum(x, TRACE)) for x in factors)
    return Replicates(changed, scale, freedom)


def _along_time(sample: Sample, count: int) -> Iterator[Array]:
    """A row with a count lasts as long as its repeats would."""
    spans = sample.weights if sample.kind == "counts" else np.ones(sample.count)
    times = (np.cumsum(spans) - spans / 2) / spans.sum()
    return (1 + np.cos(np.pi * j * times) for j in range(1, count + 1))


def _shuffled(
    units: Index, amplitudes: Array, size: float
) -> tuple[Iterator[Array], float, float]:
    """Take the cosines of the DCT-IV, which for few units are a whole basis."""
    total, damping = amplitudes.size, max(amplitudes.max(), 1)
    count = min(total, MOST_REPLICATES)
    times = (np.random.default_rng(0).permutation(total) + 0.5) / total
    waves = (amplitudes * np.cos(np.pi * (j + 0.5) * times) for j in range(count))
    freedom = size - 1 if count == total else min(size - 1, count)
    scale = 2 / count * damping**2 * size / (size - 1)
    return (1 + wave[units] / damping for wave in waves), scale, freedom


def half_width(parts: list[tuple[Any, float]], confidence: float) -> Array:
    """Return Student's, given independent variances and their degrees of freedom.

    Those of the sum are Welch's and Satterthwaite's.
    """
    total = np.sum([variance for variance, _ in parts], axis=0)
    freedom = 1 / sum((variance / total) ** 2 / each for variance, each in parts)
    width = special.stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(total)
    return np.where((total == 0) | np.isinf(total), total, width)
