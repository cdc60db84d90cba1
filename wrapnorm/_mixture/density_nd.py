"""A weighted sum of wrapped normals on several axes."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np

from .._blocks import Array, Index, log_sum_exp
from .._circle import Axes, Circle, offsets, radians
from .._normal.normal_nd import Normal
from .._normal.sampling import Generator
from . import density
from .density import Chooser, Components

# Modes are also sought between each pair of at most so many components.
MOST_PAIRED = 40


class Mixture:
    """`mu` has the shape (k, d), and the weights sum to 1.

    `spread` holds the covariances: matrices (k, d, d), or only their diagonals (k, d).
    """

    #: the sigma on each axis, if this is a kernel density
    bandwidth: Array | None = None
    is_unknown = False

    def __init__(self, mu: Array, spread: Array, weights: Array, axes: Axes) -> None:
        self.mu, self.spread, self.weights, self.axes = mu, spread, weights, axes
        self.variances = spread if spread.ndim == 2 else np.diagonal(spread, 0, 1, 2)

    @cached_property
    def cov(self) -> Array:
        if self.spread.ndim == 3:
            return self.spread
        # A kernel density's rows may share one matrix.
        distinct = self.spread[:1] if self.spread.strides[0] == 0 else self.spread
        matrices = np.where(np.eye(len(self.axes), dtype=bool), distinct[:, None], 0)
        return np.broadcast_to(matrices, (*self.mu.shape, len(self.axes)))

    @cached_property
    def _normals(self) -> list[Normal]:
        return [Normal(*x, self.axes) for x in zip(self.mu, self.spread, strict=True)]

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self.weights)

    def _terms(self, x: Array, with_score: bool) -> Iterator[Array]:
        for normal, weight in zip(self._normals, self.weights, strict=True):
            term = normal.evaluate(x, with_score)
            term[0] += np.log(weight)
            yield term

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        """Return a row of the log density and, if asked, the rows of the score."""
        terms = self._terms(x, with_score)
        total = next(terms)
        for term in terms:
            log = np.logaddexp(total[0], term[0])
            total[1:] = sum(
                np.where(part[0] > -np.inf, np.exp(part[0] - log) * part[1:], 0)
                for part in (total, term)
            )
            total[0] = log
        return total

    def pdf(self, x: Array) -> Array:
        return np.exp(self.evaluate(x)[0])

    def log_terms(self, x: Array) -> Array:
        """Return each component's weighted log density, a row each."""
        return np.concatenate(list(self._terms(x, False)))

    def responsibilities(self, x: Array) -> Array:
        logs = self.log_terms(x)
        return np.exp(logs - log_sum_exp(logs))

    def draw(self, count: int, rng: Generator) -> Array:
        which = self._chooser(count, rng)
        return self.from_normals(rng.standard_normal((count, len(self.axes))).T, which)

    def from_normals(self, z: Array, which: Index) -> Array:
        """Make standard normal draws into points of these components, in place."""
        for k in np.unique(which):
            drawn = which == k
            z[:, drawn] = self._normals[k].from_normals(z[:, drawn], self.mu[k])
        return z

    def like(self, mu: Array, weights: Array) -> "Mixture":
        """Return the same covariances with other modes and weights."""
        return Mixture(mu, self.spread, weights, self.axes)

    def tilted(self, slopes: Array) -> "Mixture":
        """Return the density times exp(slopes · x), normalised. It is a mixture too."""
        if not slopes.any():
            return self
        on = np.flatnonzero(slopes)  # other axes may have an infinite variance
        shifts = self.cov[:, :, on] @ slopes[on]
        logs = np.log(self.weights) + (self.mu + shifts / 2)[:, on] @ slopes[on]
        return self.like(self.mu + shifts, np.exp(logs - log_sum_exp(logs)))

    def marginal(self, index: list[int]) -> "Mixture":
        axes = tuple(self.axes[j] for j in index)
        spread = self.spread[:, index]
        spread = spread if spread.ndim == 2 else spread[:, :, index]
        return Mixture(self.mu[:, index], spread, self.weights, axes)

    def typical_sigma(self) -> Array:
        """Return the components' geometric mean on each axis, each at most a radian."""
        sigma = np.minimum(np.sqrt(self.variances), radians(self.axes))
        return np.exp(self.weights @ np.log(sigma))

    def on_circle(self, circle: Circle) -> Components:
        """Return a mixture on one axis as a one-axis mixture."""
        sigma = np.sqrt(self.variances[:, 0])
        return Components(self.mu[:, 0], sigma, self.weights, circle)

    def mode_starts(self) -> tuple[Array, Index]:
        """Return points to ascend from, and the components that set their steps."""
        by_weight = np.argsort(-self.weights, kind="stable")
        heavy = by_weight[: np.count_nonzero(self.weights)]
        points, owners = [self.mu[heavy]], [heavy]
        fractions = np.array([[0.25], [0.5], [0.75]])
        for i, j in combinations(heavy[:MOST_PAIRED], 2):
            apart = offsets(self.axes, self.mu[j], self.mu[i])
            points.append(self.mu[i] + fractions * apart)
            # Two long components may peak where they cross.
            if np.isfinite(both := self.cov[i] + self.cov[j]).all():
                shift = np.linalg.solve(both, apart)
                points[-1][1] = self.mu[i] + self.cov[i] @ shift
            owners.append(np.array([i, i, j]))
        return np.concatenate(points).T, np.concatenate(owners)


class Unknown(Mixture):
    """What nan_policy="propagate" makes of data with a nan."""

    is_unknown = True

    def __init__(self, count: int, axes: Axes) -> None:
        cov = np.full((count, len(axes), len(axes)), np.nan)
        mu, weights = cov[:, 0].copy(), cov[:, 0, 0].copy()
        super().__init__(mu, cov, weights, axes)

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        return np.full((1 + with_score * len(x), x.shape[1]), np.nan)

    def log_terms(self, x: Array) -> Array:
        return np.full((self.weights.size, x.shape[1]), np.nan)

    def draw(self, count: int, rng: Generator) -> Array:
        raise ValueError("Domain error in arguments: the parameters are nan.")

    def marginal(self, index: list[int]) -> Mixture:
        return Unknown(self.weights.size, tuple(self.axes[j] for j in index))

    def on_circle(self, circle: Circle) -> Components:
        return density.Unknown(self.weights.size, circle)
