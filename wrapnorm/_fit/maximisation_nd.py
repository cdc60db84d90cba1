"""The nearest maximum of one component's likelihood on several axes, by L-BFGS-B.

It moves in the frame where it began as standard: a shift, and a triangular factor with
a logarithmic diagonal. Those are scaled by the mean outer product of the points'
gradients, which knows how little a wide direction is determined.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from .._blocks import MOST_ENTRIES, Array, slices
from .._circle import offsets
from .._data.cloud import Points
from .._normal.normal_nd import Correlated, Factored, correlation, is_positive_definite

MOST_ROUNDS, STEPS_A_ROUND = 12, 25
# A curvature below this counts as none.
FLAT = 1e-12
# The cost of a singular covariance. The line search needs a finite one.
IMPOSSIBLE = 1e3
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
    """Return the maximum nearest to a start.

    The tolerance is on twice the mean log-likelihood that any one step may gain.
    """
    found = Maximum(mu, cov, -np.inf, False)
    for _ in range(MOST_ROUNDS):
        before = found.loglik
        found = _round(_Frame(points, found.mu, found.cov), tolerance)
        if found.converged or not np.isfinite(found.loglik) or is_singular(found.cov):
            break
        if found.loglik - before < tolerance:  # a ridge that has flattened out
            return found._replace(converged=True)
    return found


def _round(frame: _Frame, tolerance: float) -> Maximum:
    """Return where some steps of L-BFGS-B lead, from the frame's origin."""
    position = np.zeros(frame.size)
    loglik, gradient, products = frame.measure(position, with_products=True)
    if not np.isfinite(loglik):
        return Maximum(*frame.model(position), -np.inf, False)
    values, axes = np.linalg.eigh(products)
    # Few points, or a start far from them, leave the products with false flats.
    least = FLAT + min(np.abs(gradient).max(), 0.1)
    units = axes / np.sqrt(np.abs(values) + least)
    first_slopes = gradient @ units

    def cost(steps: Array) -> tuple[float, Array]:
        if not steps.any():
            return 0.0, -first_slopes
        tried, slopes, _ = frame.measure(units @ steps)
        return min(loglik - tried, IMPOSSIBLE), -slopes @ units

    def stop_if_singular(steps: Array) -> None:
        if is_singular(frame.model(units @ steps)[1]):
            raise StopIteration

    found = optimize.minimize(
        cost,
        np.zeros(frame.size),
        method="L-BFGS-B",
        jac=True,
        callback=stop_if_singular,
        options={
            "gtol": math.sqrt(tolerance),
            "ftol": 0,
            "maxiter": STEPS_A_ROUND,
            "maxcor": STEPS_A_ROUND,
        },
    )
    steps, has_converged = found.x, bool((found.jac**2).max() <= tolerance)
    # The slopes still show the way where rounding hides the gain from a line search.
    # Before the first step, though, nothing is known of the curvature.
    last = found.hess_inv @ found.jac
    if has_converged and found.nit and np.abs(last).max() < 1e-3:
        steps = steps - last
    return Maximum(*frame.model(units @ steps), loglik - found.fun, has_converged)
