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
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._blocks import Array, Result, blockwise, replace_where
from .._circle import Circle
from .._data.atoms import Atoms
from .._data.cloud import Points
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components
from .._normal.elementwise import apply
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


def is_low(density: Array, peak: float) -> NDArray[np.bool_]:
    """Say where a series has too few digits for a logarithm or a quotient."""
    return ~(density >= SERIES_SERVES_FROM * peak) | np.isinf(density)


class KernelSum:
    """The density of atoms under a kernel. `spectrum` holds any known moments."""

    def __init__(
        self, atoms: Atoms, sigma: float, spectrum: fourier.Spectrum | None = None
    ) -> None:
        self.atoms, self.sigma, self.spectrum = atoms, sigma, spectrum
        self.radians = min(sigma / atoms.turn * math.tau, FLAT_FROM)
        self.cells = fourier.cells_for(max(self.radians, 1e-300))
        self.log_kernel_peak = _kernels.active.logpdf(0.0, 0.0, sigma, atoms.turn)

    @cached_property
    def density(self) -> fourier.Density | LocalSeries:
        worth = max(CHEAP_CELLS, CELLS_AN_ATOM * self.atoms.weights.size)
        if self.cells > min(worth, fourier.MOST_CELLS):
            return LocalSeries(self.atoms, self.sigma)
        harmonics, spectrum = np.arange(self.cells // 2), self.spectrum
        if spectrum is None or spectrum.size < harmonics.size:
            spectrum = self.spectrum = fourier.spectrum(self.atoms, self.cells)
        damping = np.exp(-0.5 * (harmonics * self.radians) ** 2)
        return fourier.Density(spectrum[: harmonics.size] * damping, self.atoms.turn)


class KernelDensity(Components):
    """`sigma` is one for all, whose `KernelSum` may be `known`, or one for each."""

    def __init__(
        self, mu: Array, sigma: Any, weights: Array, circle: Circle, known: Any = None
    ) -> None:
        super().__init__(mu, np.broadcast_to(sigma, mu.shape), weights, circle)
        self.given_sigma = np.asarray(sigma, float)
        typical = np.exp(weights @ np.log(sigma)) if np.ndim(sigma) else sigma
        self.bandwidth = float(typical)
        #: the weight of the values with each sigma, and their density
        self.sums = [(1.0, known)] if known else []
        for width in () if known else np.unique(sigma):
            has_it = (self.sigma == width) & (weights > 0)
            if total := weights[has_it].sum():
                atoms = Atoms.of(mu[has_it], weights[has_it] / total, circle.turn)
                self.sums.append((total, KernelSum(atoms, width)))

    def turned(self, origin: float) -> "KernelDensity":
        mu = self.circle.offset(self.mu, origin)
        return KernelDensity(mu, self.given_sigma, self.weights, self.circle)

    def _added(self, function: Callable[[Any], Any]) -> Any:
        return reduce(np.add, (w * function(part.density) for w, part in self.sums))

    @cached_property
    def _leaves(self) -> tuple[Leaves, Array]:
        atoms = [(weight, part.atoms) for weight, part in self.sums]
        x = np.concatenate([each.positions for _, each in atoms])
        weights = np.concatenate([weight * each.weights for weight, each in atoms])
        levels = np.arange(len(atoms)).repeat([each.weights.size for _, each in atoms])
        leaves = Leaves(Points(x[None], weights, (self.circle,)), np.ones(1), levels)
        return leaves, np.array([[part.sigma] for _, part in self.sums])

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
        error = SERIES_ERROR / min(self.sums[0][1].sigma, self.circle.radian)

        def in_gap(x: Array) -> Array:
            return np.array([self._in_gap(x, with_score=True), np.full_like(x, error)])

        def on_block(x: Array) -> Array:
            density, peak = self._added(lambda f: f(x)), self._added(lambda f: f.peak)
            slope = self._added(lambda f: f(x, derivative=True))
            found = np.array([slope / density, error * peak / density])
            return replace_where(found, is_low(density, peak), in_gap, x)

        return blockwise(on_block, x, outputs=2)

    def _unrounded(self, name: str, *args: Array) -> Result:
        def on_block(*ends: Array) -> Array:
            uniform = apply(name, self.circle, *ends, 0.0, np.inf)
            a, b = np.array([self.circle[:2]]).T
            start, end = {"cdf": (a, *ends), "sf": (*ends, b), "arc_prob": ends}[name]
            waves = self._added(lambda f: f.integral(end) - f.integral(start))
            return uniform + np.where(np.isinf(start) | np.isinf(end), 0, waves)

        return blockwise(on_block, *args)
