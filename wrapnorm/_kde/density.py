"""A mixture with very many components of few sigmas, evaluated by short cuts.

a grid of few cells resolves it   the paper's g series, whose coefficients are the
                                  sample's moments
a narrower kernel                 a Hermite series about each clump of atoms
logs and slopes in gaps           a sum over the values near each point, in leaves.py

The method depends on the density and the point alone, so values are repeatable.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._blocks import Array, Result, blockwise, replace_where
from .._circle import Circle
from .._data.atoms import Atoms
from .._data.cloud import Points
from .._diagnostics import spectrum
from .._diagnostics.spectrum import Spectrum
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components, Tail
from .._normal import formulas
from . import fourier
from .leaves import Leaves
from .local_series import LocalSeries

# A grid is worth making if it is this small, or has at most so many cells for an atom.
CHEAP_CELLS = 2**14
CELLS_AN_ATOM = 4
# The series has too few digits for a logarithm below this fraction of its peak,
SERIES_SERVES_FROM = 1e-7
# and its error is below this fraction.
SERIES_ERROR = 1e-13
# Atoms that are left out weigh below exp(-these), for the density and its logarithm.
DENSITY_MARGIN = 33.0
LOG_MARGIN = 17.0


def is_low(density: Array, peak: Array | float) -> NDArray[np.bool_]:
    """Say where a series has too few digits for a logarithm or a quotient."""
    return ~(density >= SERIES_SERVES_FROM * peak) | np.isinf(density)


class KernelSum:
    """The density of atoms under a kernel. Some of their moments may be `known`."""

    def __init__(
        self, atoms: Atoms, sigma: float, known: Spectrum | None = None
    ) -> None:
        self.atoms, self.sigma, self.known = atoms, sigma, known
        self.radians = min(sigma / atoms.turn * math.tau, FLAT_FROM)
        self.cells = spectrum.cells_for(max(self.radians, 1e-300))
        self.log_kernel_peak = _kernels.active.logpdf(0.0, 0.0, sigma, atoms.turn)
        worth = max(CHEAP_CELLS, CELLS_AN_ATOM * atoms.weights.size)
        self.has_grid = self.cells <= min(worth, spectrum.MOST_CELLS)

    @cached_property
    def moments(self) -> Spectrum | None:
        """The known ones, or more if the grid needs more."""
        has_enough = self.known is not None and self.known.size >= self.cells // 2
        if has_enough or not self.has_grid:
            return self.known
        return spectrum.moments(self.atoms, self.cells)

    @cached_property
    def density(self) -> fourier.Density | LocalSeries:
        if not self.has_grid or self.moments is None:
            return LocalSeries(self.atoms, self.sigma)
        harmonics = np.arange(self.cells // 2)
        damping = np.exp(-0.5 * (harmonics * self.radians) ** 2)
        return fourier.Density(
            self.moments[: harmonics.size] * damping, self.atoms.turn
        )


class Level(NamedTuple):
    """The values that share one sigma."""

    weight: float
    kernels: KernelSum


class KernelDensity(Components):
    """`sigma` is one for all, whose `KernelSum` may be `known`, or one for each."""

    def __init__(
        self,
        mu: Array,
        sigma: Array | float,
        weights: Array,
        circle: Circle,
        known: KernelSum | None = None,
    ) -> None:
        super().__init__(mu, np.broadcast_to(sigma, mu.shape), weights, circle)
        self.given_sigma = np.asarray(sigma, float)
        typical = np.exp(weights @ np.log(sigma)) if np.ndim(sigma) else sigma
        self.bandwidth = float(typical)
        self.levels = [Level(1.0, known)] if known else self._levels()

    def _levels(self) -> list[Level]:
        levels = []
        for sigma in np.unique(self.given_sigma):
            rows = (self.sigma == sigma) & (self.weights > 0)
            if total := self.weights[rows].sum():
                weights = self.weights[rows] / total
                atoms = Atoms.of(self.mu[rows], weights, self.circle.turn)
                levels.append(Level(total, KernelSum(atoms, sigma)))
        return levels

    def turned(self, origin: float) -> "KernelDensity":
        mu = self.circle.offset(self.mu, origin)
        return KernelDensity(mu, self.given_sigma, self.weights, self.circle)

    def _added(
        self, function: Callable[[fourier.Density | LocalSeries], Array | float]
    ) -> Array:
        """Return the weighted sum of a function of each level's density."""
        terms = (weight * function(kernels.density) for weight, kernels in self.levels)
        return np.asarray(reduce(np.add, terms))

    @cached_property
    def _leaves(self) -> tuple[Leaves, Array]:
        """Return the atoms of all levels in one tree, and the sigma of each level."""
        x, weights, numbers = [], [], []
        for number, (weight, kernels) in enumerate(self.levels):
            x.append(kernels.atoms.positions)
            weights.append(weight * kernels.atoms.weights)
            numbers.append(np.full(kernels.atoms.weights.size, number))
        points = Points(np.concatenate(x)[None], np.concatenate(weights), self.axes)
        sigmas = np.array([[level.kernels.sigma] for level in self.levels])
        return Leaves(points, np.ones(1), np.concatenate(numbers)), sigmas

    def _in_gap(self, x: Array, with_score: bool = False) -> Array:
        """Return the log density or the score, from the values near each x."""
        (leaves, sigmas), is_angle = self._leaves, np.isfinite(x)
        margin = DENSITY_MARGIN if with_score else LOG_MARGIN
        found = leaves.sums(np.where(is_angle, x, 0)[None], sigmas, margin, with_score)
        return np.where(is_angle, found[-1], np.nan)

    def pdf(self, x: Array) -> Result:
        return blockwise(lambda x: np.maximum(self._added(lambda f: f(x)), 0), x)

    def logpdf(self, x: Array) -> Result:
        def on_block(x: Array) -> Array:
            density, peak = self._added(lambda f: f(x)), self._added(lambda f: f.peak)
            in_gap = is_low(density, peak)
            return replace_where(np.log(density), in_gap, self._in_gap, x)

        return blockwise(on_block, x)

    def slope(self, x: Array) -> tuple[Array, Array]:
        error = SERIES_ERROR / min(self.levels[0].kernels.sigma, self.circle.radian)

        def in_gap(x: Array) -> Array:
            return np.array([self._in_gap(x, with_score=True), np.full_like(x, error)])

        def on_block(x: Array) -> Array:
            density, peak = self._added(lambda f: f(x)), self._added(lambda f: f.peak)
            slope = self._added(lambda f: f(x, derivative=True))
            found = np.array([slope / density, error * peak / density])
            return replace_where(found, is_low(density, peak), in_gap, x)

        return blockwise(on_block, x, outputs=2)

    def _ripple(self, start: Array, end: Array) -> Array:
        """Return the integral from start to end, less that of the uniform density."""
        ripple = self._added(lambda f: f.integral(end) - f.integral(start))
        return np.where(np.isinf(start) | np.isinf(end), 0, ripple)

    def _unrounded_tail(self, tail: Tail, x: Array) -> Result:
        near = np.array(tail.ends(self.circle)[:1])

        def on_block(x: Array) -> Array:
            ripple = self._ripple(near, x) if tail.is_lower else self._ripple(x, near)
            return tail.probability(self.circle, x, 0.0, np.inf) + ripple

        return blockwise(on_block, x)

    def _unrounded_arc(self, start: Array, end: Array) -> Result:
        def on_block(start: Array, end: Array) -> Array:
            uniform = formulas.ARC_PROB(self.circle, start, end, 0.0, np.inf)
            return uniform + self._ripple(start, end)

        return blockwise(on_block, start, end)
