"""A kernel density on one or two axes, by way of a grid.

A normal kernel is the convolution of two that are narrower by the root of 2, and the
trapezoid rule gives that convolution to rounding. So spread the atoms onto a grid with
one of them, and read the grid with the other. Points go a tile at a time, which makes
both steps products of matrices. Only the stretches near atoms are stored.
"""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from .. import _kernels
from .._blocks import Array, Index, run_starts, slices
from .._circle import Axes, Circle
from .._kernels.thresholds import UNIFORM_FROM

# In sigmas: the spacing whose rule is right to 1e-13, and a half kernel's reach.
WIDEST_CELL, REACH = 0.39, 5.6
TILE = 32
MOST_NODES = 2**22
POINTS_A_PASS = 256
# Among at most so many points, looking for repeats is cheap.
MOST_SHARED = 2**18
# In turns. For a narrower kernel, the cells must add up to the turn exactly.
EXACT_CELLS_BELOW = 3e-3
# Doubles count cells exactly up to here.
FURTHEST_CELL = 2.0**52


class Ruler:
    """The grid along one axis."""

    def __init__(self, values: Array, sigma: float, circle: Circle | None) -> None:
        self.circle, self.cells = circle, math.inf
        if circle is None:
            self.width = 2.0 ** math.floor(math.log2(WIDEST_CELL * sigma))
            self.turn = 1000 * sigma  # so long that no image counts
        else:
            sigma = min(sigma, UNIFORM_FROM * circle.radian)
            self.cells = math.ceil(min(circle.turn / (WIDEST_CELL * sigma), 2.0**60))
            if sigma < EXACT_CELLS_BELOW * circle.turn:
                self.cells = 2 ** math.ceil(math.log2(self.cells))
            self.width, self.turn = circle.turn / self.cells, circle.turn
        self.half_sigma = sigma / math.sqrt(2)
        margin = math.ceil(REACH * sigma / self.width)
        #: a tile's nodes, from its first cell; each once if they go round the circle
        self.window = np.arange(-margin, TILE + margin)[: int(min(self.cells, 1e6))]
        cells = self.locate(values)[0]
        self.is_usable = bool(np.abs(cells).max() < FURTHEST_CELL)
        tiles = np.unique(cells // TILE) if self.is_usable else np.zeros(1, np.int64)
        self.nodes = np.unique(self._on_turn(tiles[:, None] * TILE + self.window))

    def _on_turn(self, cells: Index) -> Index:
        return cells if self.circle is None else cells % int(self.cells)

    def locate(self, x: Array) -> tuple[Index, Array]:
        """Return the nearest nodes, and the exact offsets from them."""
        x = x if self.circle is None else self.circle.offset(x, 0.0)
        offsets = _kernels.active.offset(x, 0.0, self.width)
        in_cells = np.nan_to_num((x - offsets) / self.width)
        nearest = np.clip(in_cells, -2 * FURTHEST_CELL, 2 * FURTHEST_CELL)
        return np.rint(nearest).astype(np.int64), offsets

    def places(self, tile: int) -> Index:
        """Return where a tile's nodes are stored. The last place is for absent ones."""
        wanted = self._on_turn(tile * TILE + self.window)
        found = np.searchsorted(self.nodes, wanted)
        return np.where(self.nodes.take(found, mode="clip") == wanted, found, -1)

    def kernel(self, cells: Index, offsets: Array, name: str) -> Array:
        """Return the half kernel, or its score, from each point to its tile's nodes."""
        in_cells = (cells % TILE)[:, None] - self.window
        distances = in_cells * self.width + offsets[:, None]
        primitive = getattr(_kernels.active, name)
        return primitive(distances, 0.0, self.half_sigma, self.turn)


class Placed:
    """Points on a ruler. Those of a grid or of rounded data repeat, and share work."""

    def __init__(self, ruler: Ruler, x: Array) -> None:
        self.ruler, self.places = ruler, cache(ruler.places)
        self.cells, self.offsets = ruler.locate(x)
        self.tiles, self.table = self.cells // TILE, None
        if x.size <= MOST_SHARED:
            distinct, self.which = np.unique(x, return_inverse=True)
            if distinct.size <= min(x.size / 2, MOST_NODES / 4 / ruler.window.size):
                self.table = ruler.kernel(*ruler.locate(distinct), "pdf")

    def kernel(self, points: Index, name: str = "pdf") -> Array:
        if name == "pdf" and self.table is not None:
            return self.table.take(self.which[points], axis=0)
        return self.ruler.kernel(self.cells[points], self.offsets[points], name)


def _tiles(
    along: Placed, across: Placed
) -> Iterator[tuple[Index, tuple[Index, Index]]]:
    """Yield some points of one tile, and its patch of the grid."""
    order = np.lexsort([across.tiles, along.tiles])
    starts = np.union1d(run_starts(along.tiles[order]), run_starts(across.tiles[order]))
    for run in np.split(order, starts[1:]):
        first = run[0]
        rows = along.places(along.tiles[first])
        patch = rows[:, None], across.places(across.tiles[first])
        for part in slices(run.size, POINTS_A_PASS):
            yield run[part], patch


class Spread:
    """For two axes. A density of one has a second axis that is uniform."""

    def __init__(self, rulers: list[Ruler], atoms: Array, weights: Array) -> None:
        self.rulers = first, second = rulers
        self.grid = np.zeros((first.nodes.size + 1, second.nodes.size + 1))
        along, across = map(Placed, rulers, atoms)
        for points, patch in _tiles(along, across):
            weighted = along.kernel(points) * weights[points, None]
            self.grid[patch] += weighted.T @ across.kernel(points)
        #: the density's peak is from half of this to all of it
        self.peak = float(self.grid.max())
        self.grid *= first.width * second.width

    @classmethod
    def of(cls, x: Array, weights: Array, sigma: Array, axes: Axes) -> "Spread | None":
        """Return None if the grid would be too large."""
        if len(axes) == 1:
            x, sigma = _padded(x), np.append(sigma, np.inf)
            axes = (*axes, Circle.between(0.0, 1.0))
        rulers = [Ruler(*each) for each in zip(x, sigma, axes, strict=True)]
        fits = math.prod(ruler.nodes.size for ruler in rulers) <= MOST_NODES
        if not (fits and all(ruler.is_usable for ruler in rulers)):
            return None
        return cls(rulers, x, weights)

    def evaluate(self, x: Array, with_slopes: bool) -> Array:
        """Return a row of the density and, if asked, the rows of its gradient."""
        along, across = map(Placed, self.rulers, _padded(x))
        result = np.empty((1 + 2 * with_slopes, x.shape[1]))
        for points, patch in _tiles(along, across):
            nodes = self.grid[patch]
            left, right = along.kernel(points), across.kernel(points)
            read_along = left @ nodes
            result[0, points] = np.vecdot(read_along, right)
            if with_slopes:
                left *= along.kernel(points, "score")
                result[1, points] = np.vecdot(left @ nodes, right)
                right *= across.kernel(points, "score")
                result[2, points] = np.vecdot(read_along, right)
        return result[: 1 + len(x)]


def _padded(x: Array) -> Array:
    return x if len(x) == 2 else np.vstack([x, np.zeros_like(x)])
