"""The values of a Fourier series, by the grid and Taylor series of `spectrum`."""

import math
from functools import cached_property

import numpy as np
from scipy import fft

from .. import _kernels
from .._blocks import Array
from .._diagnostics.spectrum import POWERS, Spectrum, locate


class Series:
    """The function c_0 + 2 Re Σ c_k exp(i k theta), as a polynomial in each cell."""

    def __init__(self, coefficients: Spectrum, turn: float) -> None:
        self.cells, self.turn = 2 * coefficients.size, turn
        angles = np.arange(coefficients.size) * (math.tau / self.cells)
        self.taylor = np.empty((POWERS, self.cells))
        for power, row in enumerate(self.taylor, 1):
            row[:] = fft.irfft(coefficients, self.cells, norm="forward")
            coefficients = coefficients * angles * (1j / power)

    def __call__(self, x: Array, derivative: bool = False) -> Array:
        positions = _kernels.active.offset(x, 0.0, self.turn)
        nearest, offsets = locate(positions, self.cells, self.turn)
        nearest &= self.cells - 1
        total = np.zeros_like(offsets)
        for power in reversed(range(derivative, POWERS)):
            total *= offsets
            term = self.taylor[power].take(nearest)
            total += term * (power * self.cells / self.turn) if derivative else term
        return total


class Density(Series):
    """The density that has these trigonometric moments."""

    def __init__(self, moments: Spectrum, turn: float) -> None:
        super().__init__(moments / turn, turn)
        self.moments, self.peak = moments, float(self.taylor[0].max())

    @cached_property
    def integral(self) -> Series:
        """An integral of the density, less that of the uniform one."""
        harmonics = np.arange(1, self.moments.size)
        integrated = self.moments[1:] / (1j * math.tau * harmonics)
        return Series(np.append(0, integrated), self.turn)
