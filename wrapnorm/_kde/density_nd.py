"""A mixture of very many components with diagonal covariances of a few sizes.

one or two axes, and many rows    a grid for each size, in spreading.py
otherwise, and for logs in gaps   a sum over the rows near each point, in leaves.py
"""

import math
from functools import cached_property, reduce
from types import EllipsisType

import numpy as np
from scipy.stats import norm

from .. import _kernels
from .._blocks import Array, Index, Mask
from .._circle import Axes, Circle, neighbour_tree, radians
from .._data.cells import first_of_each, numbered
from .._data.cloud import Points
from .._kernels.thresholds import UNIFORM_FROM
from .._mixture.density import Components
from .._mixture.density_nd import Mixture, Unknown
from .._normal import formulas
from .._normal.normal_nd import Normal
from . import density
from .density import DENSITY_MARGIN, LOG_MARGIN, SERIES_SERVES_FROM
from .leaves import Leaves
from .spreading import Spread

# So few rows of each size are quickest to sum directly: compiled, and in NumPy.
FEW_ROWS, FEW_ROWS_IN_NUMPY = 2000, 100


def at_most_flat(sigma: Array, axes: Axes) -> Array:
    """Cut each sigma to where any wider kernel is as flat."""
    return np.minimum(sigma, UNIFORM_FROM * radians(axes))


class KernelDensity(Mixture):
    """`sigma` has one for each axis; or, for an adaptive density, for each row too."""

    def __init__(self, mu: Array, sigma: Array, weights: Array, axes: Axes) -> None:
        super().__init__(mu, np.broadcast_to(sigma**2, mu.shape), weights, axes)
        self.bandwidth = self.sigma = sigma
        #: the distinct sigmas, and which of them each row has
        self._sigmas = np.atleast_2d(at_most_flat(sigma, axes))
        self._levels = np.zeros(len(mu), np.intp)
        if sigma.ndim == 2:
            self.bandwidth = np.exp(weights @ np.log(sigma))
            volumes = np.log(self._sigmas).sum(axis=1)
            _, first, self._levels = np.unique(
                volumes, return_index=True, return_inverse=True
            )
            self._sigmas = self._sigmas[first]

    def like(
        self,
        mu: Array,
        weights: Array,
        index: Index | Mask | list[int] | EllipsisType = ...,
    ) -> "KernelDensity":
        """Return the same kernels, on some of the axes, with other rows and weights."""
        kept, columns = weights > 0, np.arange(len(self.axes))[index]
        axes = tuple(self.axes[j] for j in columns)
        sigma = (self.sigma if self.sigma.ndim == 1 else self.sigma[kept])[..., columns]
        return KernelDensity(mu[kept], sigma, weights[kept], axes)

    @cached_property
    def _grids(self) -> list[Spread]:
        """A grid for each size of kernel; or none, if direct sums must serve."""
        few = FEW_ROWS_IN_NUMPY if _kernels.active.name == "numpy" else FEW_ROWS
        if len(self.axes) > 2 or len(self.mu) <= few * len(self._sigmas):
            return []
        grids = []
        for level, sigma in enumerate(self._sigmas):
            rows = self._levels == level
            grid = Spread.of(self.mu[rows].T, self.weights[rows], sigma, self.axes)
            if grid is None:
                return []
            grids.append(grid)
        return grids

    @cached_property
    def _leaves(self) -> Leaves:
        points = Points(self.mu.T, self.weights, self.axes)
        return Leaves(points, self._sigmas[0], self._levels)

    def _on_grids(self, x: Array, with_slopes: bool) -> Array:
        return reduce(np.add, (grid.evaluate(x, with_slopes) for grid in self._grids))

    def pdf(self, x: Array) -> Array:
        if self._grids:
            return self._on_grids(x, False)[0]
        return np.exp(self._leaves.sums(x, self._sigmas, DENSITY_MARGIN)[0])

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        margin = DENSITY_MARGIN if with_score else LOG_MARGIN
        if not self._grids:
            return self._leaves.sums(x, self._sigmas, margin, with_score)
        result = self._on_grids(x, with_score)
        is_low = result[0] < SERIES_SERVES_FROM * max(grid.peak for grid in self._grids)
        result[1:] /= result[0]
        result[0] = np.log(result[0])
        if is_low.any():
            low = x[:, is_low]
            result[:, is_low] = self._leaves.sums(low, self._sigmas, margin, with_score)
        return result

    def log_terms(self, x: Array) -> Array:
        logs, sigma = np.log(self.weights)[:, None], self._sigmas[self._levels]
        for j, circle in enumerate(self.axes):
            args = x[j], self.mu[:, j, None], sigma[:, j, None]
            term = formulas.LOGPDF(circle, *args) if circle else norm.logpdf(*args)
            logs = logs + term
        return logs

    def from_normals(self, z: Array, which: Index) -> Array:
        for level, sigma in enumerate(self._sigmas):
            drawn = self._levels[which] == level
            normal = Normal(self.mu[0], sigma**2, self.axes)
            z[:, drawn] = normal.from_normals(z[:, drawn], self.mu[which[drawn]].T)
        return z

    def marginal(self, index: list[int]) -> "KernelDensity":
        return self.like(self.mu[:, index], self.weights, index)

    def on_circle(self, circle: Circle) -> density.KernelDensity:
        sigma = self.sigma[..., 0]
        return density.KernelDensity(self.mu[:, 0], sigma, self.weights, circle)

    def mode_starts(self) -> tuple[Array, Index]:
        """Take a row from each small cell, unless one close beside it is higher."""
        unit, sigma = self._sigmas[0], self._sigmas[self._levels]
        cells = np.vstack([np.floor(2 * self.mu / sigma).T, self._levels])
        rows = first_of_each(numbered(cells[::-1]))
        x, dim = self.mu[rows].T, len(self.axes)
        logs, tree = self.evaluate(x)[0], neighbour_tree(self.axes, x, unit)
        nearest = range(1, min(1 + 2 * dim, rows.size) + 1)
        distances, beside = tree.query(tree.data, nearest)
        reach = math.sqrt(dim / 2) * (sigma[rows] / unit).min(axis=1)
        is_close = distances <= reach[:, None]
        is_start = logs >= np.where(is_close, logs[beside], -np.inf).max(axis=1)
        return x[:, is_start], rows[is_start]


def on_axes(one: Components) -> Mixture:
    """Return a one-axis density as the several-axis classes hold it."""
    mu, axes = one.mu[:, None], (one.circle,)
    if one.is_unknown:
        return Unknown(len(mu), axes)
    if not isinstance(one, density.KernelDensity):
        return Mixture(mu, one.sigma[:, None, None] ** 2, one.weights, axes)
    whole = KernelDensity(mu, one.given_sigma[..., None], one.weights, axes)
    return whole.like(mu, one.weights)
