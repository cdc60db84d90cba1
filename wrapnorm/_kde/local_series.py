"""A narrow kernel's density, by a Hermite series about each clump of atoms.

This is the fast Gauss transform (Greengard and Strain, 1991). Unlike a Fourier series,
it spends nothing on the gaps, and a point costs the same however many atoms are near.
"""

import math
from functools import partial

import numpy as np
from scipy import special

from .. import _kernels
from .._blocks import Array, Function, Index, pairs, run_starts
from .._data.atoms import Atoms

# A clump is at most a sigma wide. The next term is then below 3e-14 of its own peak.
TERMS = 18
# In sigmas from a clump's centre. Further off, it adds below 3e-18 of its own peak.
REACH = 9.5
ROOT_TAU = math.sqrt(math.tau)


class LocalSeries:
    """For a sigma far below the turn, so that only one image of an atom counts."""

    def __init__(self, atoms: Atoms, sigma: float) -> None:
        positions, weights, turn = atoms
        is_far = np.diff(positions, prepend=-np.inf) > sigma  # the quotient may round
        cells = np.floor(positions / sigma)
        starts = np.union1d(run_starts(cells), np.flatnonzero(is_far))
        members = np.diff(starts, append=positions.size)
        first, last = positions[starts], positions[starts + members - 1]
        centres = first + (last - first) / 2
        offsets, terms = (positions - centres.repeat(members)) / sigma, weights.copy()
        #: the weighted sums of offset^j / j!
        self.moments = np.empty((TERMS if offsets.any() else 1, starts.size))
        for j, row in enumerate(self.moments, 1):
            np.add.reduceat(terms, starts, out=row)
            terms *= offsets / j
        self.clumps, self.sigma = Atoms(centres, self.moments[0], turn), sigma
        # Extended precision, where there is any, keeps the sum of millions exact.
        below = np.cumsum(self.moments[0], dtype=np.longdouble).astype(float)
        self.weight_below = np.append(0, below)
        #: at most the density's peak, and within a small factor of it
        self.peak = float(self.moments[0].max() / 3 / sigma)

    def _sum(self, x: Array, term: Function) -> tuple[Array, Index]:
        """Add up a function of z over the clumps in reach; give the first's rank."""
        clumps, offset = self.clumps, _kernels.active.offset
        x = offset(x, 0.0, clumps.turn)
        at, reach = np.nan_to_num(x), REACH * self.sigma + math.ulp(clumps.turn)
        first = clumps.rank(at - reach)
        counts = np.maximum(clumps.rank(at + reach) - first, 1)
        total = np.empty(x.size)
        for points, ranks, starts in pairs(first, counts):
            laps, which = np.divmod(ranks, clumps.weights.size)
            here, centres = x[points].repeat(counts[points]), clumps.positions[which]
            # Where none is in reach, the next one stands in, and may be a turn ahead.
            is_ahead = centres + laps * clumps.turn - here > clumps.turn / 4
            z = offset(here, centres, clumps.turn) / self.sigma
            z[is_ahead] = -np.inf
            total[points] = np.add.reduceat(term(np.clip(z, -40, 40), which), starts)
        return total, first

    def _hermite_sum(self, z: Array, which: Index, shift: int) -> Array:
        """Return the normal density times the sum of moment_j He_(j + shift)(z)."""
        total, before, hermite = np.zeros_like(z), np.zeros_like(z), np.ones_like(z)
        for order in range(len(self.moments) + shift):
            if order >= shift:
                total += self.moments[order - shift].take(which) * hermite
            before, hermite = hermite, z * hermite - order * before
        return total * np.exp(-0.5 * z * z) / ROOT_TAU

    def __call__(self, x: Array, derivative: bool = False) -> Array:
        total, _ = self._sum(x, partial(self._hermite_sum, shift=derivative))
        return -total / self.sigma / self.sigma if derivative else total / self.sigma

    def integral(self, x: Array) -> Array:
        """Return an integral of the density, less that of the uniform one."""

        def below(z: Array, which: Index) -> Array:
            plain = self.moments[0, which] * special.ndtr(z)
            return plain - self._hermite_sum(z, which, -1)

        near, first = self._sum(x, below)
        laps, which = np.divmod(first, self.clumps.weights.size)
        uniform = _kernels.active.offset(x, 0.0, self.clumps.turn) / self.clumps.turn
        return laps + self.weight_below[which] + near - uniform
