"""Entropy, overlap and contours on several axes, by seeded quasi-Monte Carlo.

The points lie about each component, widened and reweighted so as to reach the tails.
On one axis, the one-axis methods serve instead.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import special
from scipy.stats import qmc

from .._blocks import Array, Index, slices
from .._circle import radians, turns
from .._data.cells import first_of_each, numbered
from .._mixture.density_nd import Mixture
from . import integrals
from .lines import on_one_circle
from .modes_nd import modes
from .regions import LEVEL_FROM

POINTS, BLOCK_ENTRIES = 2**18, 2**17
# The probabilities outside the contours whose levels are kept.
TAILS = np.union1d(np.geomspace(1e-12, 1e-2, 300), np.linspace(0, 1, 1001)[1:])


def uniform_points(count: int, dim: int) -> Iterator[Array]:
    """Yield Sobol's points in blocks, with a row for each axis. None is 0 or 1."""
    sobol = qmc.Sobol(dim, rng=0)
    block = min(2 ** (BLOCK_ENTRIES // dim).bit_length(), count)
    for _ in slices(count, block):
        yield sobol.random(block).T + 2.0**-31


def _strata(mixture: Mixture) -> tuple[Index, Array]:
    """Return each point's component and weight. Light or lonely ones get extra."""
    shares, order = np.sqrt(mixture.weights), np.arange(mixture.weights.size)
    if mixture.bandwidth is not None and len(mixture.axes) == 2:
        x, y = rows = mixture.mu.T
        # Rows of one small cell have about the same density.
        cells = numbered(np.floor(2 * rows / mixture.typical_sigma()[:, None]))
        density = mixture.pdf(rows[:, first_of_each(cells)])[cells]
        shares = mixture.weights / np.sqrt(density + 1e-300)
        # Neighbouring rows take consecutive points, which fill each other's gaps.
        order = np.lexsort([y, np.floor(x / mixture.typical_sigma()[0])])
    expected = POINTS * shares / shares.sum()
    which = order[np.searchsorted(np.cumsum(expected[order]), np.arange(POINTS) + 0.5)]
    counts = np.where(expected > 1, np.bincount(which, minlength=order.size), expected)
    return which, mixture.weights[which] / counts[which]


@np.errstate(all="ignore")
def _sampled(mixture: Mixture, function: Callable[[Array], Array]) -> Array:
    """Return a row of the function's values at the points, and one of their weights."""
    dim, (which, weights) = len(mixture.axes), _strata(mixture)
    widening, values, done = 1 + 0.5 / dim, np.empty(POINTS), 0
    for z in map(special.ndtri, uniform_points(POINTS, dim)):
        block = slice(done, done + z.shape[1])
        done = block.stop
        weights[block] *= np.exp((1 - widening**2) * (z * z).sum(axis=0) / 2)
        values[block] = function(mixture.from_normals(widening * z, which[block]))
    return np.array([values, weights / weights.sum()])


def entropy(mixture: Mixture, slopes: Array) -> float:
    """The user's density is the mixture's times exp(slopes · x)."""
    of_logarithms = -float(mixture.weights @ mixture.mu @ slopes)
    if len(mixture.axes) == 1:
        return integrals.entropy(*on_one_circle(mixture)) + of_logarithms
    logs, weights = _sampled(mixture, lambda x: mixture.evaluate(x)[0])
    return of_logarithms - logs @ weights


def overlap(one: Mixture, other: Mixture) -> float:
    """Each density gives its probability of the region where it is the smaller."""
    if len(one.axes) == 1:
        return integrals.overlap(*on_one_circle(one, other))

    def part(own: Mixture, rest: Mixture) -> float:
        logs, weights = _sampled(own, lambda x: (rest.evaluate(x) - own.evaluate(x))[0])
        # This is min(f, g) / (f + g), which has no jump and suits either sample.
        return special.expit(-np.abs(logs)) @ weights

    return min(part(one, other) + part(other, one), 1.0)


class Contours:
    """The probability inside each contour of the mixture times exp(slopes · x).

    They are found without any flat background, in whose rounding they would drown.
    """

    def __init__(self, mixture: Mixture, slopes: Array) -> None:
        self.peaks, self.background = _without_background(mixture)
        self.slopes = slopes
        logs, weights = _sampled(mixture, self._logpdf)
        order = np.argsort(logs)
        outside = np.cumsum(weights[order]) - weights[order] / 2
        self.logs = np.interp(TAILS, outside, logs[order])
        self.is_flat = np.ptp(logs) < 1e-13

    def _logpdf(self, x: Array) -> Array:
        return self.peaks.evaluate(x)[0] + self.slopes @ x

    def probability(self, x: Array) -> Array:
        inside = np.interp(self._logpdf(x), self.logs, 1 - TAILS, left=1)
        return 0 * inside if self.is_flat else inside

    def level(self, probability: Array) -> Array:
        logs = np.interp(1 - probability, TAILS, self.logs)
        if (probability == 0).any():
            peaks = modes(self.peaks.tilted(self.slopes), 0).T
            top = self._logpdf(peaks).max() if peaks.size else self.logs[-1]
            logs = np.where(probability == 0, top, logs)
        above = np.where((probability == 1) & ~self.is_flat, 0, np.exp(logs))
        return (self.background + above)[()]


def _without_background(mixture: Mixture) -> tuple[Mixture, float]:
    """Return the peaks, with their own weights, and the density of what is flat."""
    weights, axes = mixture.weights, mixture.axes
    is_flat = (np.sqrt(mixture.variances) >= LEVEL_FROM * radians(axes)).all(axis=1)
    if not (is_flat.any() and weights[~is_flat].any()):
        return mixture, 0.0
    kept = ~is_flat
    peaks = Mixture(mixture.mu[kept], mixture.spread[kept], weights[kept], axes)
    return peaks, float(weights[is_flat].sum() / turns(axes).prod())
