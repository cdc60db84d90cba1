"""EM and L-BFGS for a mixture on several axes. No covariance falls below a floor."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from .. import _kernels
from .._blocks import Array, Which, slices
from .._circle import turns
from .._data.cloud import Points
from .._normal.images import LOG_NORMAL_PEAK
from .._normal.normal_nd import cholesky

LEAF, LEAVES_A_CALL = 64, 256
# A component's sigma is at least this fraction of its sigma on each axis alone.
THINNEST = 1e-5


class Models(NamedTuple):
    """Mixtures, along a first dimension. Any uniform background has the last weight."""

    mu: Array
    cov: Array
    weights: Array

    def take(self, which: Which) -> "Models":
        return Models(*(x[which] for x in self))


class Moments(NamedTuple):
    """What the E-step finds, for each model and then for each of its components.

    r is an image's responsibility, and z its offset in the units of `factors`.
    """

    #: the mean log-likelihood of each model; nan if it needs too many images
    logliks: Array
    #: the Cholesky factors of the covariances
    factors: Array
    #: the means of r, of r z as a column, and of r z z'
    held: Array
    first: Array
    second: Array


class Effort(NamedTuple):
    """How closely a maximum is sought."""

    #: images count down to this far below the largest, in the exponent
    depth: float
    #: on the slopes of the mean log-likelihood
    tolerance: float


def joined(*parts: Models) -> Models:
    return Models(*map(np.concatenate, zip(*parts, strict=True)))


class MixtureLikelihood:
    """That of some points. `floor` is the least covariance."""

    def __init__(self, points: Points, floor: Array) -> None:
        x, weights, axes = self.points = points
        self.floor, self.is_lower = floor, np.tri(len(axes) + 1, dtype=bool)
        self.turns = turns(axes, on_line=0)
        # The kernel takes whole leaves, so fill the last with rows that weigh nothing.
        padding = (0, 0), (0, -weights.size % LEAF)
        rows = np.pad(np.vstack([x, weights]), padding, "edge")
        rows[-1, weights.size :] = 0
        self.leaves = rows.reshape(len(rows), -1, LEAF).swapaxes(0, 1).copy()

    def floors(self, cov: Array) -> Array:
        return self.floor + THINNEST**2 * cov * np.eye(len(self.floor))

    def e_step(self, models: Models, depth: float) -> Moments:
        """Return the log-likelihoods, and the moments under the responsibilities.

        Images count to `depth` below the largest; at 0, only the nearest does.
        """
        count, dim = models.mu.shape[1:]
        factors = cholesky(models.cov)
        log_peaks = dim * LOG_NORMAL_PEAK - np.log(np.diagonal(factors, 0, 2, 3)).sum(2)
        log_peaks += np.log(models.weights[:, :count])
        log_background = np.full(len(factors), -1e300)
        if models.weights.shape[1] > count:
            log_volume = np.log(self.turns).sum()
            log_background = np.log(models.weights[:, -1] + 1e-300) - log_volume
        options = np.column_stack([log_background, np.full(len(factors), depth)])
        operands = [models.mu, factors, log_peaks, options]
        operands = [np.ascontiguousarray(x) for x in operands]

        logliks = lower = np.zeros(())
        for part in slices(len(self.leaves), LEAVES_A_CALL):
            found = _kernels.active.e_step(self.leaves[part], self.turns, *operands)
            logliks, lower = logliks + found[0], lower + found[1].sum(axis=-1)
        # The kernel gives the lower triangle of the means of r (1, z)(1, z)'.
        table = np.where(self.is_lower, lower, lower.mT)
        held, first, second = table[..., 0, 0], table[..., 1:, :1], table[..., 1:, 1:]
        return Moments(logliks, factors, held, first, second)

    def m_step(self, models: Models, moments: Moments) -> Models:
        """Return the mixtures that have those moments."""
        factors, weights = moments.factors, np.maximum(moments.held, 1e-100)
        held = weights[..., None, None]
        mean = moments.first / held
        cov = factors @ (moments.second / held - mean @ mean.mT) @ factors.mT
        if models.weights.shape != weights.shape:  # the rest is the background's
            weights = np.column_stack([weights, np.abs(1 - weights.sum(axis=1))])
        # The old covariance bounds the rounding error of the new one.
        floors = self.floors(cov + THINNEST * models.cov)
        return Models(models.mu + (factors @ mean)[..., 0], cov + floors, weights)

    def em(self, models: Models, steps: int, depth: float) -> tuple[Models, Array]:
        """Return where the models come to, and their likelihoods a step before."""
        for _ in range(steps):
            moments = self.e_step(models, depth)
            models = self.m_step(models, moments)
        return models, np.nan_to_num(moments.logliks, nan=-np.inf)

    def maximum(
        self,
        start: Models,
        effort: Effort,
        is_hopeless: Callable[[Models], bool] | None = None,
        holds_background: bool = False,
    ) -> Models:
        """Return the maximum nearest to one model, by L-BFGS."""
        chart = Chart(start, self.floors(start.cov))

        def cost(position: Array) -> tuple[float, Array]:
            point = chart.point(position)
            moments = self.e_step(point.model, effort.depth)
            # Taking off the sum of the weights makes them add up to 1 at a maximum.
            value = point.model.weights.sum() - moments.logliks[0]
            return np.nan_to_num(value, nan=1e300), -chart.gradient(point, moments)

        def give_up_if_hopeless(position: Array) -> None:
            if is_hopeless and is_hopeless(chart.point(position).model):
                raise StopIteration

        bounds = None
        if holds_background:
            bounds = [(-np.inf, np.inf)] * chart.size
            bounds[chart.count] = (0, 0)
        found = optimize.minimize(
            cost,
            np.zeros(chart.size),
            method="L-BFGS-B",
            jac=True,
            bounds=bounds,
            callback=give_up_if_hopeless,
            options={"gtol": effort.tolerance, "ftol": 0, "maxcor": 20, "maxfun": 1000},
        )
        return chart.point(found.x).model


class Point(NamedTuple):
    model: Models
    #: each covariance is its floor plus root @ root.T
    cov_roots: Array
    weight_roots: Array


class Chart:
    """Coordinates about one model, in which nothing needs a constraint.

    A position lists the change in the root of each weight. Then for each component it
    has a d × (1 + d) matrix, whose first column moves mu, and whose others move the
    root of the covariance. The units make a first step along the gradient nearly EM's.
    """

    def __init__(self, start: Models, floors: Array) -> None:
        self.start, self.floors = start, floors
        self.count, self.dim = start.mu.shape[1:]
        self.size = start.weights.size + start.mu.size * (self.dim + 1)
        factors = cholesky(start.cov)
        half_whitened = np.linalg.solve(factors, start.cov - floors)
        values, axes = np.linalg.eigh(np.linalg.solve(factors, half_whitened.mT))
        lengths = np.sqrt(np.maximum(values, 1e-6))
        self.cov_roots = factors @ (axes * lengths[..., None, :])
        # A light component is less well determined, and so takes longer steps.
        self.frames = factors / np.sqrt(start.weights[:, : self.count, None, None])
        self.column_units = np.append(1, np.full(self.dim, 0.5**0.5))

    def point(self, position: Array) -> Point:
        of_weights, of_components = np.split(position, [self.start.weights.size])
        matrices = of_components.reshape(self.count, self.dim, -1)
        moves = self.frames @ matrices * self.column_units
        mu = self.start.mu + moves[..., 0]
        cov_roots = self.cov_roots + moves[..., 1:]
        weight_roots = self.start.weights**0.5 + of_weights / 2
        cov = self.floors + cov_roots @ cov_roots.mT
        return Point(Models(mu, cov, weight_roots**2), cov_roots, weight_roots)

    def gradient(self, point: Point, moments: Moments) -> Array:
        """Return that of the mean log-likelihood less the sum of the weights."""
        whitening = np.linalg.inv(moments.factors)
        misfit = moments.second - moments.held[..., None, None] * np.eye(self.dim)
        gradients = [moments.first, misfit @ whitening @ point.cov_roots]
        by_components = (whitening @ self.frames).mT @ np.concatenate(gradients, -1)
        with_background = np.append(moments.held, 1 - moments.held.sum())
        held = with_background[: self.start.weights.size]
        by_weights = held / point.weight_roots - point.weight_roots
        return np.append(by_weights, by_components * self.column_units)
