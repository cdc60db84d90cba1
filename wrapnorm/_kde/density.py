"""A mixture with one sigma and very many components, evaluated by short cuts.

a grid of few cells resolves it   the paper's g series, whose coefficients are the
                                  sample's moments
a narrower kernel                 a Hermite series about each clump of atoms
logs and slopes in gaps           the f series, over the atoms near each point

The method depends on the density and the point alone, so values are repeatable.
"""

import math
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._blocks import Array, Index, Result, blockwise, pairs, replace_where
from .._circle import Circle
from .._data.atoms import Atoms
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components
from .._normal.elementwise import apply
from . import fourier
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
# Atoms within w sigmas may merge at a cost of (z w)² / 8 to the logarithm.
MERGE_WIDTH = 1.4e-3


class KernelSum:
    """The density of atoms under a kernel. `spectrum` holds any known moments."""

    def __init__(
        self, atoms: Atoms, sigma: float, spectrum: fourier.Spectrum | None = None
    ) -> None:
        self.atoms, self.sigma, self.spectrum = atoms, sigma, spectrum
        self.radians = min(sigma / atoms.turn * math.tau, FLAT_FROM)
        self.cells = fourier.cells_for(max(self.radians, 1e-300))
        self.log_kernel_peak = float(
            _kernels.active.logpdf(0.0, 0.0, sigma, atoms.turn)
        )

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

    def is_low(self, density: Array) -> NDArray[np.bool_]:
        """Say where the series has too few digits for a logarithm or a quotient."""
        return ~(density >= SERIES_SERVES_FROM * self.density.peak) | np.isinf(density)

    @cached_property
    def merged(self) -> Atoms:
        # The allowance 1e-6 (1 + |logpdf|) is least where the logarithm passes 0.
        width = MERGE_WIDTH / math.sqrt(1 + max(self.log_kernel_peak, 0))
        return self.atoms.merged(width * self.sigma)

    def _windows(
        self, atoms: Atoms, x: Array, margin: float, at_atoms: bool = False
    ) -> tuple[Index, Index]:
        """Return the first rank, and the number, of the atoms that count at each x.

        All the atoms beyond weigh less than exp(-margin) of one of the two beside x.
        """
        offset, turn, size = _kernels.active.offset, atoms.turn, atoms.weights.size
        x = np.nan_to_num(offset(x, 0.0, turn))
        beside = atoms.rank(x) + np.array([[-1], [at_atoms]])
        distances = offset(x, atoms.positions[beside % size], turn)
        further = self.sigma * np.sqrt(
            2 * (margin - np.log(atoms.weights[beside % size]))
        )
        reach = np.minimum(np.hypot(distances, further).min(0), turn)
        first = np.minimum(atoms.rank(x - reach), beside[0])
        end = np.maximum(atoms.rank(x + reach), beside[1] + 1)
        return first, np.minimum(end - first, size)

    def near_sum(
        self,
        x: Array,
        for_log: bool = False,
        with_score: bool = False,
        skip: Index | None = None,
    ) -> Array:
        """Return rows of the log density and, if asked, the score.

        `skip` names an atom at each x to leave out.
        """
        kernel, result = _kernels.active, np.empty((1 + with_score, x.size))
        atoms = self.merged if for_log and skip is None else self.atoms
        margin = LOG_MARGIN if for_log else DENSITY_MARGIN
        first, counts = self._windows(atoms, x, margin, at_atoms=skip is not None)
        for points, ranks, starts in pairs(first, counts):
            which, repeats = ranks % atoms.weights.size, counts[points]
            args = (
                np.repeat(x[points], repeats),
                atoms.positions[which],
                self.sigma,
                atoms.turn,
            )
            logs = kernel.logpdf(*args) + np.log(atoms.weights[which])
            if skip is not None:
                logs[which == np.repeat(skip[points], repeats)] = -np.inf
            top = np.maximum(np.maximum.reduceat(logs, starts), np.finfo(float).min)
            terms = np.exp(logs - np.repeat(top, repeats))
            total = np.add.reduceat(terms, starts)
            result[0, points] = top + np.log(total)
            if with_score:
                result[1, points] = (
                    np.add.reduceat(terms * kernel.score(*args), starts) / total
                )
        return result


class KernelDensity(Components):
    def __init__(
        self, mu: Array, weights: Array, circle: Circle, kernel_sum: KernelSum
    ) -> None:
        super().__init__(
            mu, np.broadcast_to(kernel_sum.sigma, mu.shape), weights, circle
        )
        self.sum, self.bandwidth = kernel_sum, float(kernel_sum.sigma)

    @classmethod
    def of(cls, mu: Array, sigma: float, weights: Array, circle: Circle) -> Self:
        atoms = Atoms.of(mu, weights, circle.turn)
        return cls(mu, weights, circle, KernelSum(atoms, sigma))

    def turned(self, origin: float) -> Self:
        mu = self.circle.offset(self.mu, origin)
        return self.of(mu, self.sum.sigma, self.weights, self.circle)

    def pdf(self, x: Array) -> Result:
        return blockwise(lambda x: np.maximum(self.sum.density(x), 0), x)

    def logpdf(self, x: Array) -> Result:
        def in_gap(x: Array) -> Array:
            return self.sum.near_sum(x, for_log=True)[0]

        def on_block(x: Array) -> Array:
            density = self.sum.density(x)
            return replace_where(np.log(density), self.sum.is_low(density), in_gap, x)

        return blockwise(on_block, x)

    def slope(self, x: Array) -> tuple[Array, Array]:
        series, unit = self.sum.density, min(self.sum.sigma, self.circle.radian)

        def in_gap(x: Array) -> Array:
            score = self.sum.near_sum(x, with_score=True)[1]
            return np.array([score, np.full_like(score, SERIES_ERROR / unit)])

        def on_block(x: Array) -> Array:
            density, error = series(x), SERIES_ERROR * series.peak / unit
            found = np.array([series(x, derivative=True) / density, error / density])
            return replace_where(found, self.sum.is_low(density), in_gap, x)

        return blockwise(on_block, x, outputs=2)

    def _unrounded(self, name: str, *args: Array) -> Result:
        def on_block(*ends: Array) -> Array:
            uniform = apply(name, self.circle, *ends, 0.0, np.inf)
            a, b = np.array([self.circle[:2]]).T
            start, end = {"cdf": (a, *ends), "sf": (*ends, b), "arc_prob": ends}[name]
            waves = self.sum.density.integral(end) - self.sum.density.integral(start)
            return uniform + np.where(np.isinf(start) | np.isinf(end), 0, waves)

        return blockwise(on_block, *args)
