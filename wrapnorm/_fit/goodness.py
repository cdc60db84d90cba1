"""Watson's test of one wrapped normal, against samples that are refitted likewise."""

from typing import Any

import numpy as np

from .. import _kernels
from .._blocks import Array
from .._data.column import Column
from .._diagnostics import rounding
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, direction, refuse_identical
from .likelihood import moment_estimate
from .newton import local_maximum
from .search import maximise

# Statistics that agree this closely are ties, which coarse rounding makes.
TIE = 1e-6
# In steps. Rounded values that differ by less are copies.
SAME = 0.01


def watson_test(column: Column, samples: int, rng: Any) -> tuple[float, float]:
    """Return U², and the fraction of the samples that have one as large."""
    circle, step = column.circle, column.resolution
    step = rounding.lattice_step(column) if step is None else step
    refuse_identical(centred := Centred(column.as_arcs(step)))
    mu, sigma = maximise(centred, free_mu=True, fixed_sigma=None)
    # All is measured from the fitted mu, so the cut plays no part.
    offsets = circle.offset(column.values, direction(centred, mu))
    observed = _statistic(offsets, sigma, step, circle.turn)

    on_the_grid = np.sort(offsets)[offsets.size // 2]
    as_large = 0
    for _ in range(samples):
        x = min(sigma, UNIFORM_FROM * circle.radian) * rng.standard_normal(offsets.size)
        if step:
            x = circle.offset(x, on_the_grid)
            x = on_the_grid + step * np.rint(x / step)
        new_mu, new_sigma = _refit(Column(circle, x).as_arcs(step))
        found = _statistic(circle.offset(x, new_mu), new_sigma, step, circle.turn)
        as_large += found >= observed * (1 - TIE)
    return observed, (1 + as_large) / (1 + samples)


def _refit(column: Column) -> tuple[float, float]:
    """The moments of a simulated sample lead to its maximum."""
    sample = Centred(column)
    mu, sigma = moment_estimate(sample, mu_is_fixed=False)
    sigma = max(sigma, (column.resolution or 0) / 10)
    if sigma < UNIFORM_FROM * column.circle.radian:
        mu, sigma, _ = local_maximum(sample, mu, sigma, free_mu=True, free_sigma=True)
    return sample.origin + mu, sigma


def _statistic(offsets: Array, sigma: float, step: float, turn: float) -> float:
    """Return U², for offsets from the fitted mu."""

    def cdf(x: Array) -> Array:
        return _kernels.active.cdf(x, 0.0, sigma, -turn / 2, turn / 2, turn)

    size = offsets.size
    if step:
        # Copies of one value must be neighbours, so cut the circle between two values.
        cut = offsets.min() - step / 2
        x = np.sort((offsets - cut) % turn + cut)
        starts = np.flatnonzero(np.diff(x, prepend=-np.inf) > SAME * step)
        counts = np.diff(starts, append=size)

        # They are spread evenly over the probability of their arc.
        ranks = np.arange(size) - np.repeat(starts, counts)
        fractions = (ranks + 0.5) / np.repeat(counts, counts)
        low, high = cdf(x - step / 2), cdf(x + step / 2)
        levels = np.sort((low + fractions * (high - low)) % 1)
    else:
        levels = cdf(np.sort(offsets))
    misses = levels - (np.arange(size) + 0.5) / size
    return float(size * misses.var() + 1 / (12 * size))
