"""Contours on one axis: the arcs where the density is above a level."""

import numpy as np

from .._blocks import MOST_ENTRIES, Array, blockwise
from .._mixture.density import Components
from .grids import crossing
from .modes import extrema

# In radians. From here the second harmonic is below 1e-10 of the first.
ONE_HARMONIC_FROM = 4.0
# In radians. Beside a narrower component, the ripple of this one is lost in rounding.
LEVEL_FROM = 8.0
# Where a slope is tabulated, as fractions of the way from its peak to its foot.
RUNGS = np.union1d(2.0 ** -np.arange(54), np.linspace(0, 1, 17))
# Levels are bracketed by these roots of their depth below the highest log density.
LADDER = np.append(np.arange(0, 4, 0.25), np.geomspace(4, 40, 12))


class Contours:
    """The contours are those of `shape`, by default the mixture that weighs them.

    From each peak, a slope falls to the low before it and another to the low after.
    Levels are given as the root of their depth below the highest log density, in which
    a normal's slopes are straight.
    """

    @np.errstate(all="ignore")
    def __init__(self, mixture: Components, shape: Components | None = None) -> None:
        self.mixture, self.shape = mixture, shape or _relief(mixture)
        self.peaks, lows = extrema(self.shape)
        feet = np.append(np.roll(lows, 1), lows)
        feet[:1] -= mixture.circle.turn
        self.tops = np.tile(self.peaks, 2)
        self.x = self.tops[:, None] + (feet - self.tops)[:, None] * RUNGS
        logs = self.shape.logpdf(self.x)
        self.highest = logs[:, 0].max(initial=-np.inf)
        self.depths = np.maximum.accumulate(self._root(logs), axis=1)

    def _root(self, logs: Array) -> Array:
        return np.sqrt(np.clip(self.highest - logs, 0, 1e300))

    def _depth(self, x: Array) -> Array:
        return self._root(self.shape.logpdf(x))

    def _ends(self, depth: Array) -> Array:
        """Return where each slope, a row each, reaches each depth; or else its end."""
        first_deeper = np.array([np.searchsorted(row, depth) for row in self.depths])
        ends = np.take_along_axis(self.x, np.minimum(first_deeper, RUNGS.size - 1), 1)
        # Where a depth lies between two rungs of a slope, solve between them.
        slope, level = np.nonzero((first_deeper > 0) & (first_deeper < RUNGS.size))
        below, wanted = first_deeper[slope, level], depth[level]
        above = below - 1
        known = self.depths[slope, above] - wanted, self.depths[slope, below] - wanted
        near, far = self.x[slope, above], self.x[slope, below]
        ends[slope, level] = crossing(
            lambda x: self._depth(x) - wanted, near, far, known
        )
        return ends

    def _inside(self, ends: Array) -> Array:
        """Return the probability from the peaks down to these ends of their slopes."""
        low, high = np.sort(np.broadcast_arrays(ends, self.tops[:, None]), axis=0)
        total = np.where(low < high, self.mixture.arc_prob(low, high), 0).sum(axis=0)
        return np.minimum(total, 1)

    def _depth_for(self, probability: Array) -> Array:
        """Return the depth of the contour that encloses each probability."""
        deepest = self.depths.max()
        ladder = np.union1d(LADDER[deepest > LADDER], deepest * np.linspace(0, 1, 5))
        inside = np.maximum.accumulate(self._inside(self._ends(ladder)))
        rung = np.clip(np.searchsorted(inside, probability), 1, ladder.size - 1)

        def excess(depth: Array) -> Array:
            return self._inside(self._ends(depth)) - probability

        known = inside[rung - 1] - probability, inside[rung] - probability
        found = crossing(excess, ladder[rung - 1], ladder[rung], known)
        return np.where(probability == 1, deepest, found)

    def probability(self, x: Array) -> Array:
        """Return the probability inside the contour through each x."""

        def on_block(x: Array) -> Array:
            depth = self._depth(x)
            inside = self._inside(self._ends(depth)) if self.peaks.size else 0
            return np.where(np.isnan(depth), np.nan, inside)

        return blockwise(on_block, x, block=1 + MOST_ENTRIES // (1 + self.tops.size))

    def point(self, probability: Array) -> Array:
        """Return a point on the contour that encloses each probability."""

        def on_block(p: Array) -> Array:
            if not self.peaks.size:
                return 0 * p
            ends = self._ends(depth := self._depth_for(p))
            on_it = np.abs(self._depth(ends) - depth).argmin(axis=0)
            return ends[on_it, np.arange(p.size)] + 0 * p

        block = 1 + MOST_ENTRIES // (1 + self.tops.size)
        return blockwise(on_block, probability, block=block)

    @np.errstate(all="ignore")
    def arcs(self, probability: float) -> Array:
        """Return a start and an end for each, highest peak first."""
        circle = self.mixture.circle
        if probability == 0:
            return np.empty((0, 2))
        if probability == 1:
            return np.array([[circle.a, circle.b]])
        if not self.peaks.size:  # any arc will do
            return np.array([[circle.a, circle.a + probability * circle.turn]])
        depth = self._depth_for(np.array([probability]))
        feet = self._ends(depth)
        starts, ends, top_depths = self._joined(feet, depth)

        # Where the density is too flat to place the ends, the probability still can.
        lacking = probability - self._inside(feet)[0]
        margin = lacking / self.mixture.pdf(np.append(starts, ends)).sum()
        if abs(margin) < 1e-3 * circle.turn and (ends - starts + 2 * margin).min() > 0:
            starts, ends = starts - margin, ends + margin

        lengths, starts = ends - starts, circle.principal(starts)
        ends = np.maximum(starts + lengths, np.nextafter(starts, np.inf))
        return np.column_stack([starts, ends])[np.argsort(top_depths, kind="stable")]

    def _joined(self, feet: Array, depth: Array) -> tuple[Array, Array, Array]:
        """Join neighbouring peaks into one arc, unless the low between them is deeper.

        Return each arc's start, its end, and the depth of its highest peak.
        """
        before_peaks, after_peaks = feet.reshape(2, -1)
        falling = self.depths[self.peaks.size :]
        peak_depths, low_depths = falling[:, 0], falling[:, -1]
        is_inside = peak_depths <= depth
        # The lowest point always parts two arcs, so that none is the whole turn.
        is_last = (low_depths > depth) | (low_depths == low_depths.max())
        first = np.flatnonzero(is_inside & np.roll(is_last, 1))
        last = np.flatnonzero(is_inside & is_last)
        starts, ends = before_peaks[first], after_peaks[last]
        if last[0] < first[0]:  # the last arc runs on round the turn
            ends = np.append(ends[1:], ends[0] + self.mixture.circle.turn)
        from_first = np.roll(peak_depths, -first[0])
        return starts, ends, np.minimum.reduceat(from_first, first - first[0])


def _relief(mixture: Components) -> Components:
    """Return a density with the same contours, and no background to drown them."""
    mu, sigma, weights = mixture.mu, mixture.sigma, mixture.weights
    circle = mixture.circle
    radians = np.where(weights > 0, sigma / circle.radian, np.inf)
    if radians.min() >= ONE_HARMONIC_FROM:
        centre = mixture.circular_moments()[0] if radians.min() < np.inf else mu[0]
        if not np.isnan(centre):
            mu, sigma = np.array([[centre], [circle.radian]])
            return Components(mu, sigma, np.ones(1), circle)
    shows = radians < LEVEL_FROM
    if shows.all() or not shows.any():
        return mixture
    weights = weights[shows] / weights[shows].sum()
    return Components(mu[shows], sigma[shows], weights, circle)
