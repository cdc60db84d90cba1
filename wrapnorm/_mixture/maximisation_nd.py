"""EM and L-BFGS for a mixture on several axes. No covariance falls below a floor."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from .. import _kernels
from .._blocks import Array, slices
from .._data.cloud import Points
from .._normal.images import LOG_NORMAL_PEAK

LEAF, LEAVES_A_CALL = 64, 256
# A component's sigma is at least this fraction of its sigma on each axis alone.
THINNEST = 1e-5


class Models(NamedTuple):
    """Mixtures, along a first dimension. Any uniform background has the last weight."""

    mu: Array
    cov: Array
    weights: Array

    def take(self, which: Any) -> "Models":
        return Models(*(x[which] for x in self))


def joined(*parts: Models) -> Models:
    return Models(*map(np.concatenate, zip(*parts, strict=True)))


class Likelihood:
    """That of some points. `floor` is the least covariance."""

    def __init__(self, points: Points, floor: Array) -> None:
        x, weights, axes = self.points = points
        self.floor = floor
        self.turns = np.array([circle.turn if circle else 0.0 for circle in axes])
        # The kernel takes whole leaves, so fill the last with rows that weigh nothing.
        padding = (0, 0), (0, -weights.size % LEAF)
        rows = np.pad(np.vstack([x, weights]), padding, "edge")
        rows[-1, weights.size :] = 0
        self.leaves = rows.reshape(len(rows), -1, LEAF).swapaxes(0, 1).copy()

    def floors(self, cov: Array) -> Array:
        return self.floor + THINNEST**2 * cov * np.eye(len(self.floor))

    def e_step(self, models: Models, depth: float) -> tuple[Array, Any, Array]:
        """Return the mean log-likelihoods, the Cholesky factors, and the moments.

        The moments are a component's means of r (1, z)(1, z)', where r is an image's
        responsibility and z its whitened offset. Images count to `depth` below the
        largest; at 0, only the nearest does. Too many give a likelihood of nan.
        """
        (mu, cov, weights), (count, dim) = models, models.mu.shape[1:]
        factors = np.linalg.cholesky(cov)
        log_peaks = dim * LOG_NORMAL_PEAK - np.log(np.diagonal(factors, 0, 2, 3)).sum(2)
        log_peaks += np.log(weights[:, :count])
        options = np.full((len(mu), 2), [-1e300, depth])
        if weights.shape[1] > count:
            options[:, 0] = np.log(weights[:, -1] + 1e-300) - np.log(self.turns).sum()
        args = self.turns, *map(np.ascontiguousarray, (mu, factors, log_peaks, options))
        parts = slices(len(self.leaves), LEAVES_A_CALL)
        sums = [_kernels.active.e_step(self.leaves[part], *args) for part in parts]
        logliks = np.sum([each[0] for each in sums], axis=0)
        lower = np.sum([each[1].sum(axis=-1) for each in sums], axis=0)
        return logliks, factors, np.where(np.tri(dim + 1, dtype=bool), lower, lower.mT)

    def em(self, models: Models, steps: int, depth: float) -> tuple[Models, Array]:
        """Return where the models come to, and their likelihoods a step before."""
        for _ in range(steps):
            logliks, factors, moments = self.e_step(models, depth)
            held = np.maximum(moments[..., :1, :1], 1e-100)
            mean = moments[..., 1:, :1] / held
            cov = factors @ (moments[..., 1:, 1:] / held - mean @ mean.mT) @ factors.mT
            weights = held[..., 0, 0]
            if models.weights.shape != weights.shape:
                weights = np.column_stack([weights, np.abs(1 - weights.sum(axis=1))])
            # The old covariance bounds the rounding error of the new one.
            floors = self.floors(cov + THINNEST * models.cov)
            models = Models(models.mu + (factors @ mean)[..., 0], cov + floors, weights)
        return models, np.nan_to_num(logliks, nan=-np.inf)

    def maximum(
        self, start: Models, depth: float, tolerance: float, is_hopeless: Any = None
    ) -> Models:
        """Return the maximum nearest to one model, until its slopes are in tolerance.

        A covariance is its floor plus the square of a matrix, and a weight is a square,
        so neither needs a constraint. In these units the first step is nearly EM's.
        """
        (mu, cov, weights), (count, dim) = start, start.mu.shape[1:]
        floors, frames = self.floors(cov), np.linalg.cholesky(cov)
        excess = np.linalg.solve(frames, np.linalg.solve(frames, cov - floors).mT)
        values, axes = np.linalg.eigh(excess)
        roots = frames @ (axes * np.sqrt(np.maximum(values, 1e-6))[..., None, :])
        frames = frames / np.sqrt(weights[:, :count, None, None])
        halves = np.append(1, np.full(dim, 0.5**0.5))

        def unpacked(position: Array) -> tuple[Models, Array, Array]:
            moves = frames @ position[weights.size :].reshape(count, dim, -1) * halves
            root = roots + moves[..., 1:]
            size = weights**0.5 + position[: weights.size] / 2
            model = Models(mu + moves[..., 0], floors + root @ root.mT, size**2)
            return model, root, size

        def cost(position: Array) -> tuple[float, Array]:
            model, root, size = unpacked(position)
            [loglik], factors, moments = self.e_step(model, depth)
            held, whitening = moments[..., 0, 0], np.linalg.inv(factors)
            misfit = moments[..., 1:, 1:] - held[..., None, None] * np.eye(dim)
            pulls = [moments[..., 1:, :1], misfit @ whitening @ root]
            slopes = (whitening @ frames).mT @ np.concatenate(pulls, -1)
            held = np.append(held, 1 - held.sum())[: weights.size]
            gradient = np.append(held / size - size, slopes * halves)
            # Taking off the sum of the weights makes them add up to 1 at a maximum.
            return np.nan_to_num(model.weights.sum() - loglik, nan=1e300), -gradient

        def check(position: Array) -> None:
            if is_hopeless and is_hopeless(unpacked(position)[0]):
                raise StopIteration

        options = {"gtol": tolerance, "ftol": 0, "maxcor": 20, "maxfun": 1000}
        origin = np.zeros(weights.size + mu.size * (dim + 1))
        search = partial(optimize.minimize, method="L-BFGS-B", options=options)
        found = search(cost, origin, jac=True, callback=check)
        return unpacked(found.x)[0]
