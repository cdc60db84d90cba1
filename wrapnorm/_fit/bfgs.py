"""BFGS to the nearest maximum of one component's likelihood on several axes.

It moves in the frame where it began as standard: a shift, and a triangular factor with
a logarithmic diagonal. BFGS starts from the mean outer product of the points'
gradients, which knows how little a wide direction is determined.
"""

from typing import NamedTuple

import numpy as np

from .._blocks import Array, slices
from .._circle import offsets
from .._data.cloud import Points
from .._normal.normal_nd import Correlated, Factored, correlation, is_positive_definite
from .newton import NOISE

MOST_ROUNDS, STEPS_A_ROUND, MOST_HALVINGS = 12, 25, 20
# A curvature below this counts as none.
FLAT = 1e-12
MOST_ENTRIES = 2**18
# Of a correlation matrix: a smaller eigenvalue is rounding, and the rows are coplanar.
SINGULAR = 1e-14


class Maximum(NamedTuple):
    mu: Array
    cov: Array
    loglik: float
    converged: bool


def is_singular(cov: Array) -> bool:
    matrix = correlation(cov)[1]
    return not (np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > SINGULAR)


class _Frame:
    """Coordinates about a start."""

    def __init__(self, points: Points, mu: Array, cov: Array) -> None:
        self.points, self.mu, self.factor = points, mu, np.linalg.cholesky(cov)
        self.dim, self.lower = mu.size, np.tril_indices(mu.size)
        self.size = self.dim + self.lower[0].size

    def _triangle(self, position: Array) -> Array:
        triangle = np.zeros_like(self.factor)
        triangle[self.lower] = position[self.dim :]
        np.fill_diagonal(triangle, np.exp(np.diag(triangle)))
        return triangle

    def model(self, position: Array) -> tuple[Array, Array]:
        factor = self.factor @ self._triangle(position)
        return self.mu + self.factor @ position[: self.dim], factor @ factor.T

    def measure(
        self, position: Array, with_products: bool = False
    ) -> tuple[float, Array, Array]:
        """Return the objective, its gradient, and if asked its mean outer product."""
        (x, weights, axes), (mu, cov) = self.points, self.model(position)
        gradient, products = np.zeros(self.size), np.zeros((self.size, self.size))
        if not is_positive_definite(correlation(cov)[1]):
            return -np.inf, gradient, products
        normal, loglik = Correlated(Factored.of(cov), axes), 0.0
        to_slopes = self._chain_rule(normal, self._triangle(position))
        for part in slices(weights.size, MOST_ENTRIES // self.size):
            logs, (first, second) = normal(offsets(axes, x[:, part], mu), 2)
            means, w = np.vstack([first, second.reshape(-1, logs.size)]), weights[part]
            loglik += float(logs @ w)
            gradient += to_slopes @ (means @ w)
            if with_products:
                slopes = to_slopes @ means
                products += (slopes * w) @ slopes.T
        return loglik, gradient, products

    def _chain_rule(self, normal: Correlated, triangle: Array) -> Array:
        """Return the matrix from the images' first and second means to the slopes."""
        left = (normal.whitening @ self.factor).T
        right = left.T @ triangle
        by_entries = np.einsum("ia,bj->ijab", left, right)
        diagonal = np.arange(self.dim)
        by_entries[diagonal, diagonal] *= np.diag(triangle)[:, None, None]
        matrix = np.zeros((self.size, self.dim + self.dim**2))
        matrix[: self.dim, : self.dim] = left
        matrix[self.dim :, self.dim :] = by_entries[self.lower].reshape(-1, self.dim**2)
        return matrix


def local_maximum(points: Points, mu: Array, cov: Array, tolerance: float) -> Maximum:
    """The tolerance is on twice the mean log-likelihood that is left to gain."""
    found = Maximum(mu, cov, -np.inf, False)
    for _ in range(MOST_ROUNDS):
        before, found = found.loglik, _round(_Frame(points, *found[:2]), tolerance)
        if found.converged or not np.isfinite(found.loglik) or is_singular(found.cov):
            break
        if found.loglik - before < tolerance:  # a ridge that has flattened out
            return found._replace(converged=True)
    return found


def _round(frame: _Frame, tolerance: float) -> Maximum:
    position = np.zeros(frame.size)
    loglik, gradient, products = frame.measure(position, with_products=True)
    if not np.isfinite(loglik):
        return Maximum(*frame.model(position), -np.inf, False)
    values, axes = np.linalg.eigh(products)
    # Few points, or a start far from them, leave the products with false flats.
    least = FLAT + min(np.abs(gradient).max(), 0.1)
    inverse = (axes / (np.abs(values) + least)) @ axes.T
    for _ in range(STEPS_A_ROUND):
        step = inverse @ gradient
        if step @ gradient < tolerance:
            last = step if np.abs(step).max() < 1e-3 else 0
            return Maximum(*frame.model(position + last), loglik, True)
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
        if is_singular(frame.model(position)[1]):
            break
        if (curvature := step @ change) > 0:
            mixing = np.eye(frame.size) - np.outer(step, change) / curvature
            inverse = mixing @ inverse @ mixing.T + np.outer(step, step) / curvature
    return Maximum(*frame.model(position), loglik, False)
