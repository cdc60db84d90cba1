"""A mixture of very many components with one diagonal covariance.

one or two axes, and many atoms   a grid, in spreading.py
otherwise, and for logs in gaps   a sum over each point's nearest atoms
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .. import _kernels
from .._blocks import Array, log_sum_exp, slices
from .._circle import Axes, Circle, offsets
from .._kernels.thresholds import UNIFORM_FROM
from .._mixture.density import Components
from .._mixture.density_nd import Mixture, Unknown
from .._normal.images import LOG_NORMAL_PEAK
from .._normal.normal_nd import Normal
from . import density
from .density import DENSITY_MARGIN, LOG_MARGIN, SERIES_SERVES_FROM
from .spreading import Spread

# So few atoms are quickest to sum directly.
FEW_ATOMS = 100
# Each round takes this many times the neighbours, until that is a good part of all.
FIRST_NEIGHBOURS, GROWTH, SEARCH_COST = 16, 4, 8
MOST_PAIRS = 2**16
# In sigmas. The tree's squares must not overflow.
FURTHEST = 1e150


class KernelDensity(Mixture):
    def __init__(self, mu: Array, sigma: Array, weights: Array, axes: Axes) -> None:
        super().__init__(mu, np.broadcast_to(sigma**2, mu.shape), weights, axes)
        self.bandwidth = self.sigma = sigma
        # Any wider kernel is as flat.
        widest = [math.inf if c is None else UNIFORM_FROM * c.radian for c in axes]
        self._unit = np.minimum(sigma, widest)

    @cached_property
    def _grid(self) -> Spread | None:
        if len(self.axes) > 2 or len(self.mu) <= FEW_ATOMS:
            return None
        return Spread.of(self.mu.T, self.weights, self.sigma, self.axes)

    def _tree(self, x: Array) -> KDTree:
        return KDTree(self._in_sigmas(x), boxsize=self._box, balanced_tree=False)

    @cached_property
    def _atom_tree(self) -> KDTree:
        return self._tree(self.mu.T)

    @cached_property
    def _box(self) -> Array:
        return np.array([0 if c is None else c.turn for c in self.axes]) / self._unit

    def _in_sigmas(self, x: Array) -> Array:
        z = offsets(self.axes, x, self.mu[0]).T / self._unit
        z = np.where(z < 0, z + self._box, z)
        return np.clip(
            np.nan_to_num(np.where(z == self._box, 0, z)), -FURTHEST, FURTHEST
        )

    def _pairs(
        self, x: Array, which: Any, with_score: bool
    ) -> tuple[Array, list[Array]]:
        """Return the weighted log kernels, and their scores, with a row for each x."""
        kernel, logs, scores = _kernels.active, np.log(self.weights[which]), []
        for j, (circle, sigma) in enumerate(zip(self.axes, self._unit, strict=True)):
            atoms, at = self.mu[which, j], x[j, :, None]
            if circle is None:
                z = (at - atoms) / sigma
                logs = logs + (LOG_NORMAL_PEAK - math.log(sigma) - 0.5 * z * z)
                scores += [-z / sigma] if with_score else []
            else:
                logs = logs + kernel.logpdf(at, atoms, sigma, circle.turn)
                scores += (
                    [kernel.score(at, atoms, sigma, circle.turn)] if with_score else []
                )
        return logs, scores

    def _sum(self, x: Array, which: Any, with_score: bool) -> Array:
        logs, scores = self._pairs(x, which, with_score)
        total = log_sum_exp(logs, axis=1)
        responsibilities = np.exp(logs - total[:, None]) if scores else logs
        return np.array(
            [total, *(np.vecdot(responsibilities, score) for score in scores)]
        )

    def _near_sum(self, x: Array, margin: float, with_score: bool) -> Array:
        """Take neighbours until the other atoms weigh below exp(-margin) of them."""
        result = np.empty((1 + with_score * len(x), x.shape[1]))
        going, count = np.arange(x.shape[1]), FIRST_NEIGHBOURS
        # A wrapped kernel is at most twice its peak times its nearest image's bell.
        log_peak = self._pairs(self.mu[:1].T, [0], False)[0].item() - np.log(
            self.weights[0]
        )
        while going.size and count * SEARCH_COST < len(self.mu):
            unsure = []
            for part in slices(going.size, MOST_PAIRS // count):
                at = x[:, going[part]]
                distances, which = self._atom_tree.query(self._in_sigmas(at), count)
                found = result[:, going[part]] = self._sum(at, which, with_score)
                bound = log_peak + 2 * len(x) - 0.5 * distances[:, -1] ** 2
                unsure.append(bound > found[0] - margin)
            going, count = going[np.concatenate(unsure)], GROWTH * count
        for part in slices(going.size, MOST_PAIRS // len(self.mu)):
            result[:, going[part]] = self._sum(
                x[:, going[part]], slice(None), with_score
            )
        return result

    def pdf(self, x: Array) -> Array:
        if self._grid is None:
            return np.exp(self._near_sum(x, DENSITY_MARGIN, False)[0])
        return self._grid.evaluate(x, False)[0]

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        margin = DENSITY_MARGIN if with_score else LOG_MARGIN
        if self._grid is None:
            return self._near_sum(x, margin, with_score)
        result = self._grid.evaluate(x, with_score)
        is_low = result[0] < SERIES_SERVES_FROM * self._grid.peak
        result[1:] /= result[0]
        result[0] = np.log(result[0])
        if is_low.any():
            result[:, is_low] = self._near_sum(x[:, is_low], margin, with_score)
        return result

    def log_terms(self, x: Array) -> Array:
        return self._pairs(x, slice(None), False)[0].T

    def draw(self, count: int, rng: Any) -> Array:
        centres = self.mu[self._chooser(count, rng)].T
        z = rng.standard_normal((count, len(self.axes))).T
        return Normal(self.mu[0], self.spread[0], self.axes).from_normals(z, centres)

    def marginal(self, index: list[int]) -> "KernelDensity":
        axes = tuple(self.axes[j] for j in index)
        return KernelDensity(self.mu[:, index], self.sigma[index], self.weights, axes)

    def on_circle(self, circle: Circle) -> density.KernelDensity:
        mu, sigma = self.mu[:, 0], self.sigma.item()
        return density.KernelDensity.of(mu, sigma, self.weights, circle)

    def mode_starts(self) -> tuple[Array, Array]:
        """Take an atom from each small cell, unless one beside it is higher."""
        cells = np.floor(2 * self._in_sigmas(self.mu.T))
        x = self.mu[np.unique(cells, axis=0, return_index=True)[1]].T
        densities, tree = np.append(self.pdf(x), 0), self._tree(x)
        beside = tree.query(tree.data, 1 + 2 * len(x), distance_upper_bound=1)[1]
        x = x[:, densities[:-1] >= densities[beside].max(axis=1)]
        return x, np.broadcast_to(self.cov[0], (x.shape[1], *self.cov.shape[1:]))


def on_axes(one: Components) -> Mixture:
    """Return a one-axis density as the several-axis classes hold it."""
    mu, axes = one.mu[:, None], (one.circle,)
    if np.isnan(one.weights[0]):
        return Unknown(len(mu), axes)
    if one.bandwidth is None:
        return Mixture(mu, one.sigma[:, None, None] ** 2, one.weights, axes)
    counts = one.weights > 0
    return KernelDensity(mu[counts], one.sigma[:1].copy(), one.weights[counts], axes)
