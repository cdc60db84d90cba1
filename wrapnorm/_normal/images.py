"""The sum of a standard normal density over a reduced lattice.

It is the paper's choice of series, direction by direction:

the widest direction        the one-axis kernel
or a block of wide ones     the g series, where that has fewer terms
or the widest two           the plane kernel, if no derivative is wanted
each narrower direction     the images that are near enough to count

The derivatives are means over the images: `first` of t, and `second` of t t' - I.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import MOST_ENTRIES, Array, pairs, pooled, slices
from .._kernels.thresholds import MOST_TERMS
from . import lattice

LOG_NORMAL_PEAK = -0.5 * math.log(math.tau)
# Terms this far down in the exponent are dropped. Each direction adds 1, for its shell.
DEPTH = 33.0
# In radians. From here the g series cannot cancel much.
WIDE_FROM = 2.3
# An image costs as much as so many harmonics.
HARMONICS_AN_IMAGE = 3


class Sums(NamedTuple):
    log: Array
    #: as many of (first, second) as the order asks for
    means: list[Array]


def too_many_terms() -> ValueError:
    return ValueError(
        f"this density needs too many terms: over {MOST_TERMS:,} for a point. Too many "
        "axes are correlated at a sigma near 1 to 3 radians. Set weak correlations to "
        "0, so that groups of axes factorise"
    )


def lone_radius(spacings: Array, first: int = 0) -> float:
    """Within this of the mode, no image counts in the directions from the first on."""
    gap = spacings[first:].min(initial=1e150)
    return max(gap / 2 - (DEPTH + spacings.size) / gap, 0)


class ImageSum:
    """The columns of the upper triangle are the lattice's basis."""

    def __init__(self, triangle: Array) -> None:
        self.triangle, self.spacings = triangle, np.diag(triangle)
        size = len(triangle)
        self.depth = DEPTH + size
        radius = math.sqrt(2 * self.depth)
        wide = int(np.cumprod(math.tau / self.spacings >= WIDE_FROM).sum())

        def terms(block: int) -> tuple[float, float]:
            images = lattice.points_within(self.spacings[block:], radius)
            dual = math.tau / self.spacings[:block]
            return images, lattice.points_within(dual, radius) / 2 if block > 1 else 0

        sizes = [terms(block) for block in range(1, max(wide, 1) + 1)]
        costs = [images * (HARMONICS_AN_IMAGE + waves) for images, waves in sizes]
        #: so many directions are summed in closed form
        self.block = 1 + costs.index(min(costs))
        images, waves = sizes[self.block - 1]
        if images * max(waves, 1) > MOST_TERMS:
            raise too_many_terms()
        self.lone_radius = lone_radius(self.spacings, self.block)
        self.plane: tuple[Array, ...] = ()
        if size > 1 and self.block <= 2:
            table = lattice.plane_table(corner := triangle[:2, :2].copy(), self.depth)
            self.plane = () if table is None else (corner, table)
        self.harmonics = np.empty((self.block, 0))
        if self.block > 1:
            widest = triangle[: self.block, : self.block]
            found = lattice.harmonics(widest, radius, MOST_TERMS)
            if found is None:
                raise too_many_terms()
            self.harmonics = found
        self.amplitudes = 2 * np.exp(-0.5 * (self.harmonics**2).sum(axis=0))

    def __call__(self, t: Array, order: int) -> Sums:
        if self._is_closed(len(t), order):
            return self._closed(t, order)
        if not self.lone_radius:
            return self._general(t, order)
        is_far = np.einsum("ij,ij->j", t, t) >= self.lone_radius**2
        if 2 * np.count_nonzero(is_far) > is_far.size:
            return self._general(t, order)
        log, means = self._closed(t[: self.block], order)
        sums = with_normal_rows(Sums(log, means), t[self.block :])
        if (far := np.flatnonzero(is_far)).size:
            log, means = self._general(t[:, far], order)
            for whole, part in zip([sums.log, *sums.means], [log, *means], strict=True):
                whole[..., far] = part
        return sums

    def _general(self, t: Array, order: int) -> Sums:
        budget = self.depth + self._nearest_plane_exponent(t)
        return self._over_images(t, budget, order, max(self.amplitudes.size, 1))

    def _nearest_plane_exponent(self, t: Array) -> Array:
        """Return that of Babai's image. The whole sum is at least its term."""
        total: Any = 0
        for level in reversed(range(0 if self.block == 1 else self.block, len(t))):
            in_layers = t[level] / self.spacings[level]
            nearest = np.rint(in_layers)
            total = total + ((in_layers - nearest) * self.spacings[level]) ** 2
            t = t[:level] - self.triangle[:level, level, None] * nearest
        return total / 2

    def _over_images(self, t: Array, budget: Array, order: int, terms: float) -> Sums:
        """Sum along the last row of t, over images whose exponent is within budget."""
        level = len(t) - 1
        is_last = self._is_closed(level, order)
        spacing, column = self.spacings[level], self.triangle[:level, level, None]
        in_layers = t[level] / spacing
        nearest = np.rint(in_layers)
        fraction, rest = in_layers - nearest, t[:level] - column * nearest
        reach = np.sqrt(2 * np.maximum(budget, 0)) / spacing
        first = np.minimum(np.ceil(-reach - fraction), 0)
        counts = (np.maximum(np.floor(reach - fraction), 0) - first + 1).astype(np.intp)
        most, mean = int(counts.max()), float(counts.mean())
        if (terms := terms * mean) > MOST_TERMS:
            raise too_many_terms()

        def inner(own: Array, rest: Array, budget: Array | None) -> Sums:
            if budget is None or is_last:
                sums = self._closed(rest, order)
            else:
                sums = self._over_images(rest, budget - 0.5 * own * own, order, terms)
            return with_normal_rows(sums, own[None])

        if most == 1:
            return inner(fraction * spacing, rest, budget)
        parts = []
        if is_last and most < 2.5 * mean:  # a full table is quicker
            for points in slices(first.size, MOST_ENTRIES // most):
                k = first[points] + np.arange(most)[:, None]
                moved = rest[:, None, points] + column[..., None] * k
                own = (fraction[points] + k) * spacing
                sums_of = inner(own.ravel(), moved.reshape(level, -1), None)
                parts.append(_pooled_table(sums_of, most))
        else:
            for points, k, starts in pairs(first.astype(np.intp), counts):
                n = counts[points]
                moved = rest[:, points].repeat(n, axis=1) + column * k
                own = (fraction[points].repeat(n) + k) * spacing
                terms_of = inner(own, moved, budget[points].repeat(n))
                parts.append(Sums(*pooled(*terms_of, starts, n)))
        return _joined(parts)

    def _is_closed(self, rows: int, order: int) -> bool:
        return rows == self.block or (rows == 2 and not order and bool(self.plane))

    def _closed(self, t: Array, order: int) -> Sums:
        if len(t) == 2 and not order and self.plane:
            contiguous = np.ascontiguousarray(t)
            return Sums(_kernels.active.plane_sum(contiguous, *self.plane), [])
        if self.block > 1:
            step = MOST_ENTRIES // max(self.amplitudes.size, 1)
            parts = slices(t.shape[1], step)
            return _joined([self._g_series(t[:, at], order) for at in parts])
        return one_axis(t[0], 1.0, float(self.spacings[0]), order)

    def _g_series(self, t: Array, order: int) -> Sums:
        kernel, waves = _kernels.active, self.harmonics
        phases = kernel.offset(waves.T @ t, 0.0, math.tau)
        half_sin, half_cos = kernel.half_angle(phases, math.tau)
        cosines = 1 - 2 * half_sin * half_sin
        total, means = 1 + self.amplitudes @ cosines, []
        if order >= 1:
            means.append((2 * self.amplitudes * waves) @ (half_sin * half_cos) / total)
        if order >= 2:
            means.append(-(self.amplitudes * waves * waves[:, None]) @ cosines / total)
        return Sums(np.log(total) - np.log(self.spacings[: self.block]).sum(), means)


def one_axis(d: Array, sigma: float, turn: float, order: int) -> Sums:
    log = _kernels.active.logpdf(d, 0.0, sigma, turn)
    if not order:
        return Sums(log, [])
    first, second, _, _ = _kernels.active.hermite(d, 0.0, sigma, turn)
    return Sums(log, [first[None], second[None, None]][:order])


def with_normal_rows(sums: Sums, rows: Array) -> Sums:
    """Add standard normal coordinates that are the same for all the images."""
    squares = np.einsum("ij,ij->j", rows, rows)
    log = sums.log + (len(rows) * LOG_NORMAL_PEAK - 0.5 * squares)
    if not sums.means:
        return Sums(log, [])
    first = np.concatenate([sums.means[0], rows])
    if len(sums.means) == 1:
        return Sums(log, [first])
    second, known = first * first[:, None], len(sums.means[0])
    second[:known, :known] = sums.means[1]
    for j in range(known, len(first)):
        second[j, j] -= 1
    return Sums(log, [first, second])


def _pooled_table(sums: Sums, images: int) -> Sums:
    """Add up each point's terms, which lie in a table with a row for each image."""
    logs = sums.log.reshape(images, -1)
    top = np.maximum(logs.max(axis=0), np.finfo(float).min)
    weights = np.exp(logs - top)
    total = weights.sum(axis=0)
    tables = (x.reshape(*x.shape[:-1], images, -1) for x in sums.means)
    means = [(x * weights).sum(axis=-2) / total for x in tables]
    return Sums(top + np.log(total), means)


def _joined(parts: list[Sums]) -> Sums:
    if len(parts) == 1:
        return parts[0]
    means = zip(*(part.means for part in parts), strict=True)
    logs = np.concatenate([part.log for part in parts])
    return Sums(logs, [np.concatenate(x, axis=-1) for x in means])
