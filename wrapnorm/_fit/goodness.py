"""Watson's test of one wrapped normal, against samples that are refitted likewise."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import MOST_ENTRIES, Array, slices
from .._circle import Circle
from .._data.column import Column
from .._diagnostics import rounding
from .._kernels.thresholds import UNIFORM_FROM
from .._normal.sampling import Generator
from .centred import Centred, direction, refuse_identical
from .many import Tallies, fit_each
from .search import maximise

# Statistics that agree this closely are ties, which coarse rounding makes.
TIE = 1e-6
# In steps. Rounded values that differ by less are copies.
SAME = 0.01
# A sample of more rows is simulated as counts, if its rounding leaves at most so many
# values. Otherwise the second number of rows do, since U² has its limit by then.
MOST_ROWS, ENOUGH_ROWS = 2000, 500
# In sigmas. No simulated value lies further out.
REACH = 8
# Arcs that overlap are cut into so many pieces, which can be put in order.
PIECES = 8


class Grids(NamedTuple):
    """The grids that values were rounded to: for residuals, one a fitted value."""

    step: float
    #: a point of each, and how many values lie on it
    origins: Array
    counts: Array


class Null(NamedTuple):
    """The fitted distribution, about 0, and how its samples are recorded."""

    circle: Circle
    sigma: float
    size: int
    grids: Grids

    def values(self) -> Array | None:
        """Return a row for each grid of the values that can occur, if they are few."""
        step, origins, _ = self.grids
        reach = min(REACH * self.sigma + step, self.circle.turn / 2)
        if not step or 2 * reach / step * origins.size > MOST_ROWS:
            return None
        steps = np.arange(np.ceil(-reach / step), np.ceil(reach / step - SAME))
        return (origins - step * np.rint(origins / step))[:, None] + step * steps

    def draw(self, samples: int, rng: Generator) -> Tallies:
        """Return samples that are rounded as the data were."""
        (step, origins, counts), circle = self.grids, self.circle
        if self.size > MOST_ROWS and (values := self.values()) is not None:
            ends = values - step / 2, values + step / 2
            masses = _kernels.active.arc_prob(*ends, 0.0, self.sigma, circle.turn)
            both = zip(counts.astype(np.int64), masses, strict=True)
            drawn = [rng.multinomial(n, p / p.sum(), samples) for n, p in both]
            return Tallies(
                np.tile(values.ravel(), (samples, 1)), np.hstack(drawn, dtype=float)
            )

        rows = self.size if self.size <= MOST_ROWS else ENOUGH_ROWS
        x = self.sigma * rng.standard_normal((samples, rows))
        if not step:
            return Tallies(circle.offset(x, 0.0), None)
        ranks = (np.arange(rows) + 0.5) * (self.size / rows)
        origin = origins[np.searchsorted(np.cumsum(counts), ranks)]
        x = origin + step * np.rint(circle.offset(x, origin) / step)
        return _tallied(x, circle, step)


def watson_test(column: Column, samples: int, rng: Generator) -> tuple[float, float]:
    """Return U², and the fraction of the samples that have one as large.

    Any weights of the column must be counts.
    """
    circle, step = column.circle, rounding.step_or_warn(column)
    column = _on_its_grid(column, step) if step else column
    refuse_identical(centred := Centred(column.as_arcs(step)))
    mu, sigma = maximise(centred, free_mu=True, fixed_sigma=None)
    # All is measured from the fitted mu, so the cut plays no part.
    offsets = circle.offset(column.values, direction(centred, mu))
    counts = np.ones(offsets.size) if column.given is None else column.given
    widest = UNIFORM_FROM * circle.radian
    null = Null(
        circle, min(sigma, widest), int(counts.sum()), _grids(offsets, counts, step)
    )

    data = Tallies(offsets[None], None if column.given is None else counts[None])
    if step:
        data = _tallied(data.values, circle, step, data.counts)
    [observed] = _statistics(data, np.zeros(1), np.array([sigma]), null)

    found = []
    for part in slices(samples, MOST_ENTRIES // min(null.size, MOST_ROWS)):
        drawn = null.draw(len(range(samples)[part]), rng)
        found.append(_statistics(drawn, *fit_each(drawn, circle, step), null))
    statistic = observed + 1 / (12 * null.size)
    as_large = np.sum(np.concatenate(found) >= observed - TIE * statistic)
    return statistic, float(1 + as_large) / (1 + samples)


def _on_its_grid(column: Column, step: float) -> Column:
    """Return it with each value that is near the commonest one's grid moved onto that.

    So 22 and 68 become the compass points 22.5 and 67.5, as seen from 0.
    """
    atoms = column.directions
    commonest = atoms.positions[atoms.weights.argmax()]
    steps = column.circle.offset(column.values, commonest) / step
    misses = steps - np.rint(steps)
    is_near = np.abs(misses) < rounding.SLACK
    return replace(column, values=column.values - step * misses * is_near, listed=None)


def _grids(offsets: Array, counts: Array, step: float) -> Grids:
    """Return the one grid that nearly all offsets lie on, or else each of theirs."""
    if not step:
        return Grids(0.0, np.zeros(1), counts.sum(keepdims=True))
    order = offsets.argsort()
    middle = offsets[order][
        np.searchsorted(counts[order].cumsum(), counts.sum() // 2 + 0.5)
    ]
    shifts = np.rint((offsets - middle) / (SAME * step)) % round(1 / SAME)
    if np.mean(shifts == 0) >= rounding.ON_THE_GRID:  # the others are strays
        shifts[:] = 0
    shifts, which = np.unique(shifts, return_inverse=True)
    totals = np.bincount(which, counts).astype(float)
    return Grids(step, middle + SAME * step * shifts, totals)


def _tallied(
    x: Array, circle: Circle, step: float, counts: Array | None = None
) -> Tallies:
    """Return rounded samples, a row each, as counts. Short rows end in counts of 0."""
    # Copies of one value must be neighbours, so cut the circle between two values.
    cut = x.min(axis=1, keepdims=True) - step / 2
    x = (x - cut) % circle.turn + cut
    order = x.argsort(axis=1)
    x = np.take_along_axis(x, order, 1)
    places = np.cumsum(np.diff(x, prepend=-np.inf) > SAME * step, axis=1) - 1
    where = np.arange(len(x))[:, None], places

    values = np.repeat(x[:, -1:], places.max() + 1, axis=1)
    values[where] = x
    totals = np.zeros(values.shape)
    np.add.at(
        totals, where, 1.0 if counts is None else np.take_along_axis(counts, order, 1)
    )
    return Tallies(values, totals)


def _statistics(samples: Tallies, mu: Array, sigma: Array, null: Null) -> Array:
    """Return each sample's U², without its constant term 1 / (12 n).

    Equal rounded values are spread evenly over the probability of their arc.
    """
    turn, step = null.circle.turn, null.grids.step
    x = null.circle.offset(samples.values, mu[:, None])

    def cdf(x: Array) -> Array:
        return _kernels.active.cdf(x, 0.0, sigma[:, None], -turn / 2, turn / 2, turn)

    if samples.counts is None:
        size = x.shape[1]
        misses = cdf(np.sort(x)) - (np.arange(size) + 0.5) / size
        return size * misses.var(axis=1)

    pieces = 1 if null.grids.origins.size == 1 else PIECES
    low = cdf(x - step / 2)
    widths = (cdf(x + step / 2) - low) / pieces
    levels = np.hstack([(low + (k + 0.5) * widths) % 1 for k in range(pieces)])
    order = levels.argsort(axis=1)
    levels = np.take_along_axis(levels, order, 1)
    arcs = order % x.shape[1]
    widths = np.take_along_axis(widths, arcs, 1)
    counts = np.take_along_axis(samples.counts, arcs, 1) / pieces

    size = counts[0].sum()
    misses = levels - (counts.cumsum(axis=1) - counts / 2) / size
    misses -= (counts * misses).sum(axis=1, keepdims=True) / size
    # Along one arc the misses rise evenly, which adds the variance of such a ramp.
    ramps = (widths - counts / size) ** 2 * (1 - np.maximum(counts, 1) ** -2) / 12
    return (counts * (misses**2 + ramps)).sum(axis=1)
