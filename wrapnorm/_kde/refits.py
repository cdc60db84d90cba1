"""A kernel density made again under other weights, so narrow that its bias is small."""

import numpy as np

from .._blocks import Array
from .._circle import offsets, radians
from .._data.cells import Cells
from .._data.cloud import Points
from .._data.sample import Sample
from .._diagnostics import rounding
from .._diagnostics.evidence import LEAST_BANDWIDTH_STEPS
from .._fit.replicates import Influences
from .._mixture.protocols import Density
from . import density, density_nd

UNDERSMOOTHING = 0.6
CELLS_A_SIGMA = 4
# The table of kernels has at most so many landmarks, and coordinates of cells.
MOST_LANDMARKS, MOST_COORDINATES = 100, 20_000
MOST_DOUBLINGS = 8


class KernelRefitter:
    """The `Refitter` of a kernel density. `sigma` is as in `Kernels`."""

    sheds_bias = True

    def __init__(self, sample: Sample, sigma: Array) -> None:
        self.circle = sample.space.circle
        least = np.minimum(sigma, LEAST_BANDWIDTH_STEPS * rounding.steps(sample))
        narrow = UNDERSMOOTHING * np.minimum(sigma, radians(sample.axes))
        narrow = np.maximum(narrow, least)
        rows = Points(sample.values, sample.weights, sample.axes)
        self.cells = Cells.of(rows, narrow / CELLS_A_SIGMA)
        #: for each axis, or for each cell and axis
        self.sigma = narrow if narrow.ndim == 1 else narrow[self.cells.members()]

    def influences(self) -> Influences:
        """Return each cell's kernel, at landmarks that lie about a sigma apart.

        If those are too many, wider kernels still give the smoothest directions.
        """
        (x, _, axes), sigma = self.cells.points, self.sigma
        if x.size > MOST_COORDINATES:
            return Influences.unknown(self.cells)
        for _ in range(MOST_DOUBLINGS):
            landmarks = Cells.of(self.cells.points, sigma).points.x
            if landmarks.shape[1] <= MOST_LANDMARKS:
                break
            sigma = 2 * sigma
        else:
            return Influences.unknown(self.cells)

        sigma = np.atleast_2d(sigma).T[:, None]
        z = offsets(axes, landmarks[..., None], x[:, None]) / sigma
        heights = (sigma.min(axis=2, keepdims=True) / sigma).prod(axis=0)
        kernels = heights * np.exp(-0.5 * (z * z).sum(axis=0))
        return Influences(kernels, are_complete=False)

    def refit(self, weights: Array) -> Density:
        x, _, axes = self.cells.points
        if self.circle:
            return density.KernelDensity(x[0], self.sigma[..., 0], weights, self.circle)
        return density_nd.KernelDensity(x.T, self.sigma, weights, axes)

    def profile_ends(self, confidence: float) -> list[Density]:
        return []
