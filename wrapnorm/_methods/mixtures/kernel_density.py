"""A mixture with one sigma and very many components, evaluated by short cuts.

a kernel of sigma >= 1e-6 turns   the paper's g series, whose coefficients are the
                                  sample's moments, unless few atoms lie near the points
otherwise, and for logs in gaps   the f series, over the atoms near each point
"""

import math
from functools import cached_property

import numpy as np

from ... import _kernels
from ..._blocks import Array, Result, blockwise, replace_where
from ..._circle import Circle
from ..._kernels.thresholds import FLAT_FROM
from ..elementwise import apply
from . import fourier
from .atoms import Atoms, Index, pairs
from .components import Components

# So small a grid is always worth making. A cell of a larger one costs as much as so
# many pairs of a point and an atom, and a point's search for its atoms a few more.
CHEAP_CELLS = 2**14
PAIRS_A_CELL = 20
PAIRS_A_SEARCH = 8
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
    def coefficients(self) -> fourier.Spectrum:
        harmonics = np.arange(self.cells // 2)
        if self.spectrum is None or self.spectrum.size < harmonics.size:
            self.spectrum = fourier.spectrum(self.atoms, self.cells)
        return self.spectrum[: harmonics.size] * np.exp(
            -0.5 * (harmonics * self.radians) ** 2
        )

    @cached_property
    def density(self) -> fourier.Series:
        return fourier.Series(self.coefficients / self.atoms.turn, self.atoms.turn)

    @cached_property
    def integral(self) -> fourier.Series:
        """The integral of the density, less that of the uniform one."""
        harmonics = np.arange(1, self.coefficients.size)
        integrated = self.coefficients[1:] / (1j * math.tau * harmonics)
        return fourier.Series(np.append(0, integrated), self.atoms.turn)

    @cached_property
    def peak(self) -> float:
        return float(self.density.taylor[0].max())

    @cached_property
    def merged(self) -> Atoms:
        # The allowance 1e-6 (1 + |logpdf|) is least where the logarithm passes 0.
        width = MERGE_WIDTH / math.sqrt(1 + max(self.log_kernel_peak, 0))
        return self.atoms.merged(width * self.sigma)

    def series_pays(self, direct_cost: float) -> bool:
        if self.cells <= CHEAP_CELLS or "coefficients" in vars(self):
            return True
        return (
            self.cells <= fourier.MOST_CELLS and direct_cost > PAIRS_A_CELL * self.cells
        )

    @np.errstate(all="ignore")
    def series_pays_at(self, x: Array) -> bool:
        if self.series_pays(0) or not x.size:
            return self.series_pays(0)
        some = x.flat[:: 1 + x.size // 1000]
        counts = self._windows(self.atoms, some, DENSITY_MARGIN)[1]
        return self.series_pays(x.size * (counts.mean() + PAIRS_A_SEARCH))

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
        self.sum = kernel_sum

    def pdf(self, x: Array) -> Result:
        if self.sum.series_pays_at(x):
            return blockwise(lambda x: np.maximum(self.sum.density(x), 0), x)
        return blockwise(lambda x: np.exp(self.sum.near_sum(x)[0]), x)

    def logpdf(self, x: Array) -> Result:
        def in_gap(x: Array) -> Array:
            return self.sum.near_sum(x, for_log=True)[0]

        def by_series(x: Array) -> Array:
            density = self.sum.density(x)
            is_low = density < SERIES_SERVES_FROM * self.sum.peak
            return replace_where(np.log(density), is_low, in_gap, x)

        return blockwise(by_series if self.sum.series_pays_at(x) else in_gap, x)

    def slope(self, x: Array) -> tuple[Array, Array]:
        unit = min(self.sum.sigma, self.circle.radian)

        def by_neighbours(x: Array) -> Array:
            score = self.sum.near_sum(x, with_score=True)[1]
            return np.array([score, np.full_like(score, SERIES_ERROR / unit)])

        def by_series(x: Array) -> Array:
            density, peak = self.sum.density(x), self.sum.peak
            slope, error = (
                self.sum.density(x, derivative=True),
                SERIES_ERROR * peak / unit,
            )
            found = np.array([slope / density, error / density])
            return replace_where(
                found, density < SERIES_SERVES_FROM * peak, by_neighbours, x
            )

        return blockwise(
            by_series if self.sum.series_pays_at(x) else by_neighbours, x, outputs=2
        )

    def _unrounded(self, name: str, *args: Array) -> Result:
        if not self.sum.series_pays(np.broadcast(*args).size * self.mu.size):
            return super()._unrounded(name, *args)

        def by_series(*ends: Array) -> Array:
            uniform = apply(name, self.circle, *ends, 0.0, np.inf)
            start, end = (
                ends if name == "arc_prob" else (np.array([self.circle.a]), *ends)
            )
            waves = self.sum.integral(end) - self.sum.integral(start)
            return uniform + np.where(np.isinf(end), 0, waves)

        return blockwise(by_series, *args)
