"""A scan for the slopes at which an angle winds along some numeric columns.

The likelihood has a maximum for each winding, so no local search will do. But at the
right slopes the residuals point one way, and their resultant is long.

one column      its Fourier transform, over any number of turns
a few           every point of a grid, by one product of matrices
many            a few at a time, and then again with the best slopes held

Slopes are in turns across each column's range. Angles are unit complex numbers.
"""

import itertools
import math
from functools import reduce
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._blocks import Array, Index
from .uniformity import Phasors, phasors, summed_by

# In turns: the default bound for each of several columns.
FEW_TURNS = 2.0
# Between points of the grid the angles move by this standard deviation, in turns, and
# by at most the second number across the range.
GRID_SPREAD, LONGEST_STEP = 0.145, 0.5
MOST_POINTS, MOST_PRODUCTS, MOST_CELLS = 600_000, 2e9, 2**25
# A grid is first tried on so many rows. It takes more unless its best point stands
# this far above what chance would give, in nats.
FIRST_ROWS, CLEAR = 400, 20.0
CANDIDATES, MOST_GRIDS, MOST_ROUNDS = 6, 6, 4
# In steps: how near to an even grid a column's values must lie to have aliases.
ON_THE_GRID = 1e-6


class Columns(NamedTuple):
    #: a row for each, scaled to run from 0 to 1
    x: Array
    #: the most turns to try, either way
    bounds: Array
    #: Evenly spaced values cannot tell slopes so many turns apart; inf for others.
    periods: Array

    @classmethod
    def of(cls, values: Array, bounds: Array | None = None) -> Self:
        """Return the columns, scaled, with their bounds.

        By default a single column may turn once for every two rows.
        """
        low = values.min(axis=1, keepdims=True)
        x = (values - low) / (values.max(axis=1, keepdims=True) - low)
        if bounds is None:
            most = max(x.shape[1] / 2, FEW_TURNS) if len(x) == 1 else FEW_TURNS
            bounds = np.full(len(x), most)
        periods = np.array([_period(row) for row in x])
        return cls(x, np.minimum(bounds, periods / 2), periods)


class Candidate(NamedTuple):
    turns: Array
    #: about the log-likelihood beyond a uniform distribution's, less the penalty
    penalised_loglik: float


def penalty(turns: Array) -> Array:
    """Return, in nats, what each slope must gain: a steep one must earn its place."""
    return 2 * np.log1p(np.abs(turns))


def candidates(
    directions: Phasors, weights: Array, columns: Columns, size: float, cells: Index
) -> list[Candidate]:
    """Return the best few, best first. Rows of each cell have their own intercept."""
    weighted, turns = weights * directions, np.zeros(len(columns.x))
    steps = np.minimum(GRID_SPREAD / columns.x.std(axis=1), LONGEST_STEP)
    counts = 2 * np.ceil(columns.bounds / steps) + 1
    blocks = _blocks(counts, MOST_POINTS / math.sqrt(cells.max() + 1))

    def scan(block: list[int], others: Array) -> list[Candidate]:
        held = others.copy()
        held[block] = 0
        rest = weighted * phasors(-held @ columns.x, 1) if held.any() else weighted
        rows = Rows(rest, weights, columns.x[block], cells, size)
        if len(block) == 1:
            grids, power = _along_one(rows, columns.bounds[block[0]])
        else:
            grids = [
                columns.bounds[j] * np.linspace(-1, 1, int(counts[j])) for j in block
            ]
            power = _on_enough_rows(rows, grids)

        found, paid = [], penalty(held).sum()
        for best, height in _peaks(grids, power):
            held[block] = best
            found.append(Candidate(held.copy(), height - paid))
        return found

    for _ in range(MOST_ROUNDS if len(blocks) > 1 else 1):
        scans = [scan(block, turns) for block in blocks]
        found = max(scans, key=lambda found: found[0].penalised_loglik)
        turns, before = found[0].turns, turns
        if (turns == before).all():
            break
    return found


class Rows(NamedTuple):
    #: the weighted phasors
    weighted: Phasors
    weights: Array
    x: Array
    cells: Index
    #: the number of observations
    size: float

    def by_cell(self) -> list[Index]:
        order = np.argsort(self.cells, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(self.cells[order])) + 1)

    def some(self, count: int) -> "Rows":
        """Return so many rows, drawn in proportion to their weights."""
        marks = np.random.default_rng(0).random(count) * self.weights.sum()
        chosen = np.searchsorted(np.cumsum(self.weights)[:-1], marks)
        weights = np.full(count, 1 / count)
        weighted = weights * self.weighted[chosen] / self.weights[chosen]
        size = 1 / (1 / count + 1 / self.size)
        return Rows(weighted, weights, self.x[:, chosen], self.cells[chosen], size)


def _period(x: Array) -> float:
    """Return the number of steps across a column whose values lie on an even grid."""
    gaps = np.diff(np.sort(x))
    steps = np.rint(1 / gaps[gaps > 1e-12].min())
    is_even = np.abs(x * steps - np.rint(x * steps)).max() < ON_THE_GRID
    return float(steps) if is_even else math.inf


def _blocks(counts: Array, most: float) -> list[list[int]]:
    """List the columns of each grid. If one cannot hold all, each pair shares one."""
    every = list(range(counts.size))
    if counts.size == 1 or counts.prod() <= most:
        return [every]
    for half in 3, 2, 1:
        halves = [every[j : j + half] for j in every[::half]]
        blocks = [one + other for one, other in itertools.combinations(halves, 2)]
        sizes = [counts[block].prod() for block in blocks]
        if blocks and max(sizes) <= most and sum(sizes) <= MOST_GRIDS * most:
            return blocks
    return [[j] for j in every]


def _along_one(rows: Rows, bound: float) -> tuple[list[Array], Array]:
    """Return a grid of slopes, and the resultant's power at each, by an FFT.

    Bin the column four times to the steepest turn, and pad it threefold.
    """
    bins = max(math.ceil(4 * bound), 64)
    if 3 * bins > MOST_CELLS:
        raise ValueError(f"{bound:g} turns are too many to scan; lower max_turns")
    length = fft.next_fast_len(3 * bins)
    places = np.rint(rows.x[0] * bins).astype(np.intp)
    reach = int(bound * length / bins)
    harmonics = np.arange(-reach, reach + 1)

    power = np.zeros(harmonics.size)
    for cell in rows.by_cell():
        binned = summed_by(places[cell], rows.weighted[cell]).astype(np.complex64)
        resultants = fft.fft(binned, length)[harmonics]
        power += np.abs(resultants) ** 2 / rows.weights[cell].sum()
    return [harmonics * bins / length], rows.size * power


def _on_enough_rows(rows: Rows, grids: list[Array]) -> Array:
    points, count = math.prod(map(len, grids)), FIRST_ROWS
    while 2 * count < rows.weights.size:
        power = _on_grid(rows.some(count), grids)
        by_chance = np.median(power[:: 1 + points // 999]) + math.log(points)
        if power.max() > by_chance + CLEAR or 4 * count * points > MOST_PRODUCTS:
            return power
        count *= 4
    return _on_grid(rows, grids)


def _on_grid(rows: Rows, grids: list[Array]) -> Array:
    """Return the resultant's power at every point of a grid of slopes.

    The waves of all columns factor into those of one half and of the other.
    """
    half = len(grids) // 2

    def waves(axes: range, part: Index) -> NDArray[np.complex64]:
        phases = (np.outer(grids[j], rows.x[j, part]) for j in axes)
        each = (np.exp(-1j * math.tau * x).astype(np.complex64) for x in phases)
        return reduce(lambda a, b: (a[:, None] * b).reshape(-1, part.size), each)

    power = np.zeros(math.prod(map(len, grids)))
    for cell in rows.by_cell():
        resultants = np.zeros(power.size, np.complex64)
        for part in np.array_split(cell, 1 + cell.size // 1024):
            left = waves(range(half), part) * rows.weighted[part].astype(np.complex64)
            resultants += (left @ waves(range(half, len(grids)), part).T).ravel()
        power += np.abs(resultants) ** 2 / rows.weights[cell].sum()
    return rows.size * power


def _peaks(grids: list[Array], power: Array) -> list[tuple[Array, float]]:
    """Return the slopes and height of the highest points that are no neighbours."""
    heights = power - reduce(np.add.outer, map(penalty, grids)).ravel()
    many = min(heights.size, 200)
    highest = np.argpartition(-heights, many - 1)[:many]
    highest = highest[np.argsort(-heights[highest], kind="stable")]
    places = np.transpose(np.unravel_index(highest, [len(grid) for grid in grids]))

    is_beside_higher = np.tril(np.abs(places[:, None] - places).max(axis=2) <= 1, -1)
    found = []
    for i in np.flatnonzero(~is_beside_higher.any(axis=1))[:CANDIDATES]:
        turns = [grid[place] for grid, place in zip(grids, places[i], strict=True)]
        found.append((np.array(turns), float(heights[highest[i]])))
    return found
