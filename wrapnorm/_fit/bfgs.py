"""BFGS to the nearest maximum of a mixture's likelihood, one component included.

A component moves in the frame where it began as standard: a shift, a triangular factor
with a logarithmic diagonal, and a log weight. BFGS starts from the mean outer product
of the points' gradients, which knows how little a wide direction is determined.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._blocks import Array, log_sum_exp, slices
from .._circle import offsets
from .._data.cloud import Points
from .._normal.normal_nd import Correlated, correlation, is_positive_definite
from .newton import NOISE

MOST_ROUNDS, STEPS_A_ROUND, MOST_HALVINGS = 12, 25, 20
# A curvature below this counts as none.
FLAT = 1e-12
MOST_ENTRIES = 2**18


class Model(NamedTuple):
    mu: Array
    cov: Array
    #: one for each component, and then one for any uniform background
    weights: Array


class Maximum(NamedTuple):
    model: Model
    loglik: float
    converged: bool


class _Frame:
    """Coordinates about a model. In units of `scale`, all components are as stiff."""

    def __init__(self, points: Points, start: Model) -> None:
        self.points, self.start = points, start
        self.count, self.dim = start.mu.shape
        self.factors = np.linalg.cholesky(start.cov)
        self.lower = np.tril_indices(self.dim)
        self.each = self.dim + self.lower[0].size
        self.size = self.count * self.each + start.weights.size
        self.scale = (
            np.append(start.weights[: self.count].repeat(self.each), start.weights)
            ** -0.5
        )

    def _unpack(self, position: Array) -> tuple[Array, Array, Array]:
        own = position[: self.count * self.each].reshape(self.count, self.each)
        triangles, diagonal = np.zeros_like(self.factors), np.arange(self.dim)
        triangles[:, *self.lower] = own[:, self.dim :]
        triangles[:, diagonal, diagonal] = np.exp(triangles[:, diagonal, diagonal])
        return own[:, : self.dim], triangles, position[self.count * self.each :]

    def model(self, position: Array) -> Model:
        shifts, triangles, log_weights = self._unpack(position)
        factors = self.factors @ triangles
        mu = self.start.mu + np.vecdot(self.factors, shifts[:, None])
        return Model(
            mu,
            factors @ factors.swapaxes(1, 2),
            self.start.weights * np.exp(log_weights),
        )

    def measure(
        self, position: Array, with_products: bool = False
    ) -> tuple[float, Array, Array]:
        """Return the objective, its gradient, and if asked its mean outer product."""
        (x, weights, axes), model = self.points, self.model(position)
        gradient, products = np.zeros(self.size), np.zeros((self.size, self.size))
        if not all(is_positive_definite(correlation(cov)[1]) for cov in model.cov):
            return -np.inf, gradient, products
        normals = [Correlated(cov, axes) for cov in model.cov]
        to_slopes = list(
            map(self._chain_rule, normals, self._unpack(position)[1], self.factors)
        )
        log_background = -sum(np.log(circle.turn) for circle in axes if circle)
        loglik = 1 - model.weights.sum()
        for part in slices(weights.size, MOST_ENTRIES // (self.count * self.each)):
            w = weights[part]
            sums = [
                normal(offsets(axes, x[:, part], mu), 2)
                for normal, mu in zip(normals, model.mu, strict=True)
            ]
            logs = np.full((model.weights.size, w.size), log_background, float)
            logs[: self.count] = [each.log for each in sums]
            logs += np.log(model.weights)[:, None]
            total = log_sum_exp(logs)
            # The floor keeps the products below clear of slow subnormal numbers.
            responsibilities = np.exp(np.maximum(logs - total, -200))
            loglik += total @ w
            means = [
                np.vstack([s.means[0], s.means[1].reshape(-1, w.size)]) for s in sums
            ]
            each = list(zip(to_slopes, means, responsibilities, strict=False))
            gradient += np.concatenate(
                [*(m @ (h @ (r * w)) for m, h, r in each), responsibilities @ w]
            )
            if with_products:
                slopes = np.vstack(
                    [*(m @ (h * r) for m, h, r in each), responsibilities]
                )
                products += (slopes * w) @ slopes.T
        gradient[self.count * self.each :] -= model.weights
        return float(loglik), gradient, products

    def _chain_rule(self, normal: Correlated, triangle: Array, factor: Array) -> Array:
        """Return the matrix from the images' first and second means to the slopes."""
        left = (normal.whitening @ factor).T
        right = left.T @ triangle
        by_entries = np.einsum("ia,bj->ijab", left, right)
        diagonal = np.arange(self.dim)
        by_entries[diagonal, diagonal] *= np.diag(triangle)[:, None, None]
        matrix = np.zeros((self.each, self.dim + self.dim**2))
        matrix[: self.dim, : self.dim] = left
        matrix[self.dim :, self.dim :] = by_entries[self.lower].reshape(-1, self.dim**2)
        return matrix


def local_maximum(
    points: Points,
    start: Model,
    tolerance: float,
    is_hopeless: Callable[[Model], bool] = lambda _: False,
) -> Maximum:
    """The tolerance is on twice the mean log-likelihood left to gain."""
    maximum = Maximum(start, -np.inf, False)
    for _ in range(MOST_ROUNDS):
        before, maximum = (
            maximum.loglik,
            _round(_Frame(points, maximum.model), tolerance, is_hopeless),
        )
        if (
            maximum.converged
            or not np.isfinite(maximum.loglik)
            or is_hopeless(maximum.model)
        ):
            break
        if maximum.loglik - before < tolerance:  # a ridge that has flattened out
            return maximum._replace(converged=True)
    return maximum


def _round(
    frame: _Frame, tolerance: float, is_hopeless: Callable[[Model], bool]
) -> Maximum:
    position = np.zeros(frame.size)
    loglik, gradient, products = frame.measure(position, with_products=True)
    if not np.isfinite(loglik):
        return Maximum(frame.start, -np.inf, False)
    scales = np.outer(frame.scale, frame.scale)
    values, axes = np.linalg.eigh(products * scales)
    # Few points, or a start far from them, leave the products with false flats.
    least = FLAT + min(np.abs(gradient * frame.scale).max(), 0.1)
    inverse = (axes / (np.abs(values) + least)) @ axes.T * scales
    for _ in range(STEPS_A_ROUND):
        step = inverse @ gradient
        if step @ gradient < tolerance:
            last = step if np.abs(step).max() < 1e-3 else 0
            return Maximum(frame.model(position + last), loglik, True)
        step /= max(np.abs(step).max(), 1)
        for _ in range(MOST_HALVINGS):
            tried, slope, _ = frame.measure(position + step)
            if tried >= loglik + 0.01 * step @ gradient - NOISE * (1 + abs(loglik)):
                break
            step /= 3
        else:
            break
        change = gradient - slope
        position, loglik, gradient = position + step, tried, slope
        if is_hopeless(frame.model(position)):
            break
        if (curvature := step @ change) > 0:
            mixing = np.eye(frame.size) - np.outer(step, change) / curvature
            inverse = mixing @ inverse @ mixing.T + np.outer(step, step) / curvature
    return Maximum(frame.model(position), loglik, False)
