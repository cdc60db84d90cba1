"""A weighted sample as sorted distinct directions, and sums over those near a point."""

import math
from typing import NamedTuple, Self

import numpy as np

from .. import _kernels
from .._blocks import BLOCK, Array, Index, run_starts, slices


class Atoms(NamedTuple):
    #: ascending offsets from 0, which unlike angles in [a, b) need no rounding
    positions: Array
    #: above 0, with a sum of 1
    weights: Array
    turn: float

    @classmethod
    def of(cls, values: Array, weights: Array | None, turn: float) -> Self:
        """Sort and merge values. Any weights must sum to 1."""
        positions = _kernels.active.offset(values, 0.0, turn)
        if weights is None:
            positions.sort()
            weights = np.broadcast_to(1 / values.size, values.shape)
        else:
            order = positions.argsort()
            order = order[weights[order] > 0]
            positions, weights = positions[order], weights[order]
        if (positions[1:] == positions[:-1]).any():
            starts = run_starts(positions)
            positions, weights = positions[starts], np.add.reduceat(weights, starts)
        return cls(positions, weights, turn)

    def take(self, index: Index) -> Self:
        return type(self)(self.positions[index], self.weights[index], self.turn)

    def turned(self, origin: float) -> Self:
        """Return the atoms as offsets from another origin."""
        offsets = _kernels.active.offset(self.positions, origin, self.turn)
        first = int(np.diff(offsets, prepend=offsets[-1]).argmin())
        # Equal weights take no memory until they are rolled.
        is_broadcast = self.weights.strides == (0,)
        weights = self.weights if is_broadcast else np.roll(self.weights, -first)
        return type(self)(np.roll(offsets, -first), weights, self.turn)

    def natural_origin(self) -> float:
        """Return the mean direction, or failing that one of the first symmetry.

        It turns with the atoms, so what is measured from it is free of the cut.
        """
        kernel = _kernels.active
        for harmonic in range(1, 13):
            period, sine, cosine = self.turn / harmonic, 0.0, 1.0
            for part in slices(self.positions.size, BLOCK):
                reduced = kernel.offset(self.positions[part], 0.0, period)
                half_sin, half_cos = kernel.half_angle(reduced, period)
                weighted = 2 * self.weights[part] * half_sin
                sine += weighted @ half_cos
                cosine -= weighted @ half_sin
            if math.hypot(sine, cosine) > 1e-6:
                return math.atan2(sine, cosine) / math.tau * period
        return 0.0

    def gaps(self) -> Array:
        """Return the distance from each atom to the next, round the circle."""
        positions, gaps = self.positions, np.empty(self.positions.size)
        np.subtract(positions[1:], positions[:-1], out=gaps[:-1])
        gaps[-1] = positions[0] - positions[-1] + self.turn
        return gaps

    def gap_range(self) -> tuple[float, float]:
        """Return the shortest and longest of the gaps, found a block at a time."""
        positions = self.positions
        shortest = longest = positions[0] - positions[-1] + self.turn
        for part in slices(positions.size - 1, BLOCK):
            gaps = positions[1:][part] - positions[:-1][part]
            shortest, longest = min(shortest, gaps.min()), max(longest, gaps.max())
        return float(shortest), float(longest)

    def rank(self, x: Array) -> Index:
        """Count the atoms below x, going on round the circle in both directions."""
        turns = np.rint(x / self.turn)
        within = np.searchsorted(self.positions, x - turns * self.turn)
        return turns.astype(np.intp) * self.positions.size + within
