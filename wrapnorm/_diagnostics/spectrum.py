"""The Fourier coefficients of a sample: its trigonometric moments.

An angle is split into a point of a grid and a small offset. A Taylor series in the
offset then takes one FFT for each power. The result is exact to rounding once a kernel
of sigma >= RESOLVED / cells radians has damped it.
"""

import math

import numpy as np
from scipy import fft

from .. import _kernels
from .._blocks import BLOCK, Array, Index, run_starts, slices
from .._data.atoms import Atoms

Spectrum = np.typing.NDArray[np.complex128]

# From harmonic LAST_HARMONIC / sigma on, the kernel's damping is below 2e-16.
LAST_HARMONIC = 8.5
RESOLVED = 2 * LAST_HARMONIC
# The next term is below 2e-14 of the kernel's peak.
POWERS = 12
# A grid that resolves the kernels of most samples.
FIRST_CELLS = 2**12
# Enough for a sigma of 1e-6 turns.
MOST_CELLS = 2**22


def cells_for(radians: float) -> int:
    """Return a grid for this sigma. A power of 2 makes a cell's width exact."""
    return 2 ** math.ceil(math.log2(min(max(RESOLVED / radians, 16), 2.0**62)))


def locate(positions: Array, cells: int, turn: float) -> tuple[Index, Array]:
    """Return the nearest grid points, and the offsets from them in cells."""
    width = turn / cells
    offsets = _kernels.active.offset(positions, 0.0, width)
    nearest = positions - offsets
    nearest /= width
    offsets /= width
    return np.rint(nearest, out=nearest).astype(np.intp), offsets


def moments(atoms: Atoms, cells: int) -> Spectrum:
    """Return the weighted means of exp(-i k theta), for k from 0 to below cells / 2."""
    blocks = slices(atoms.weights.size, BLOCK)
    parts = [_power_sums(atoms, block, cells) for block in blocks]
    occupied = np.concatenate([where for where, _ in parts]) % cells
    angles = np.arange(cells // 2) * (math.tau / cells)
    factor, total = np.ones(cells // 2, complex), np.zeros(cells // 2, complex)
    for power in range(POWERS):
        sums = np.concatenate([table[power] for _, table in parts])
        total += factor * fft.rfft(np.bincount(occupied, sums, cells))[:-1]
        factor *= angles * (-1j / (power + 1))
    return total


def _power_sums(atoms: Atoms, part: slice, cells: int) -> tuple[Index, Array]:
    """Return the occupied cells, and their weighted sums of the offsets' powers."""
    nearest, offsets = locate(atoms.positions[part], cells, atoms.turn)
    starts, terms = run_starts(nearest), atoms.weights[part].copy()
    sums = np.empty((POWERS, starts.size))
    for power, row in enumerate(sums):
        if power:
            terms *= offsets
        np.add.reduceat(terms, starts, out=row)  # pairwise, so long runs keep digits
    return nearest[starts], sums
