"""One wrapped normal on several axes."""

from functools import cached_property
from typing import Any, NamedTuple, Self, cast

import numpy as np
from scipy.sparse.csgraph import connected_components

from .. import _kernels
from .._blocks import EPS, Array, Index
from .._circle import Axes, Circle, offsets, turns
from .._kernels.thresholds import FEW_AXES, UNIFORM_FROM
from . import images, lattice, sampling
from .images import LOG_NORMAL_PEAK, ImageSum, Sums, one_axis, with_normal_rows


def correlation(cov: Array) -> tuple[Array, Array]:
    """Return the sigmas, and the correlation matrix."""
    sigma = np.sqrt(np.diag(cov))
    matrix = cov / sigma / sigma[:, None]
    np.fill_diagonal(matrix, 1)
    return sigma, matrix


def cholesky(matrices: Array) -> Array:
    return cast(Array, np.linalg.cholesky(matrices))  # NumPy types it as any float


def is_positive_definite(matrix: Array) -> bool:
    """Say whether a correlation matrix is so by more than its rounding."""
    rounding = 2 * len(matrix) * EPS
    return bool(np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > rounding)


@np.errstate(all="ignore")
def check_covariance(cov: Array, axes: Axes, asymmetry: float) -> None:
    """A periodic axis that is independent of the rest may have infinite variance.

    `cov` is a matrix or a diagonal.
    """
    variances = cov if cov.ndim == 1 else np.diag(cov)
    is_tied = np.array([circle is None for circle in axes])
    if cov.ndim == 2 and not np.isfinite(cov).all():
        is_tied |= np.count_nonzero(cov, axis=0) + np.count_nonzero(cov, axis=1) > 2
    if np.isnan(cov).any() or not np.isfinite(cov[is_tied]).all():
        raise ValueError(
            "cov must be finite, but for the variance of a periodic axis that is "
            "independent of the others"
        )
    matrix = correlation(cov)[1] if cov.ndim == 2 else np.eye(1)
    if (np.abs(matrix - matrix.T) > asymmetry).any():
        raise ValueError(
            "cov must be symmetric and positive definite, but is not symmetric"
        )
    if not ((variances > 0).all() and is_positive_definite(matrix)):
        raise ValueError("cov must be positive definite, but is singular or indefinite")


class Factored(NamedTuple):
    """A covariance as its sigmas, and the Cholesky factor of its correlation matrix."""

    sigma: Array
    correlation: Array
    factor: Array

    @classmethod
    def of(cls, cov: Array) -> Self:
        sigma, matrix = correlation(cov)
        return cls(sigma, matrix, cholesky(matrix))

    def take(self, index: Index) -> Self:
        """Return that of some axes. All of them in order need no new factor."""
        if np.array_equal(index, np.arange(self.sigma.size)):
            return self
        matrix = self.correlation[np.ix_(index, index)]
        return type(self)(self.sigma[index], matrix, cholesky(matrix))

    def whitening(self) -> Array:
        """Return the lower triangle that takes offsets to a standard normal."""
        return np.tril(np.linalg.inv(self.factor)) / self.sigma


class Correlated:
    """Axes that do not factorise. `whitening` takes offsets to the t of `images`."""

    def __init__(self, cov: Factored, axes: Axes) -> None:
        lengths = [circle.turn for circle in axes if circle is not None]
        self.periodic = len(lengths)
        # With the linear axes first, an image moves only the periodic coordinates.
        order = np.argsort([circle is not None for circle in axes], kind="stable")
        cov = cov.take(order)
        whitening = cov.whitening()
        self.log_scale = -np.log(np.diag(cov.factor)).sum() - np.log(cov.sigma).sum()
        linear = len(axes) - self.periodic
        if lengths:
            basis = whitening[linear:, linear:] * lengths
            rotation, triangle = lattice.reduced(basis)
            whitening = np.vstack([rotation.T @ whitening[linear:], whitening[:linear]])
            self.images = ImageSum(triangle)
        self.whitening = whitening[:, np.argsort(order)]

    def __call__(self, d: Array, order: int) -> Sums:
        t = self.whitening @ d
        on_lattice, on_line = t[: self.periodic], t[self.periodic :]
        if not self.periodic:
            empty = [np.empty((0,) * (i + 1) + t.shape[1:]) for i in range(order)]
            sums = Sums(np.zeros(t.shape[1]), empty)
        elif np.isfinite(on_lattice).all():
            sums = self.images(on_lattice, order)
        else:  # nan, or so far along a line that only the line counts
            sums = self.images(np.where(np.isfinite(on_lattice), on_lattice, 0), order)
            sums.log[np.isnan(d).any(axis=0)] = np.nan
        log, means = with_normal_rows(sums, on_line) if len(on_line) else sums
        return Sums(log + self.log_scale, means)


class Alone:
    """An axis that is independent of the others."""

    def __init__(self, variance: float, circle: Circle | None) -> None:
        self.sigma, self.circle = float(np.sqrt(variance)), circle
        self.whitening = np.array([[1 / self.sigma]])

    def __call__(self, d: Array, order: int) -> Sums:
        if self.circle:
            return one_axis(d[0], self.sigma, self.circle.turn, order)
        t = self.whitening * d
        return Sums(LOG_NORMAL_PEAK - 0.5 * t[0] ** 2 - np.log(self.sigma), [t][:order])


class Unwrapped(NamedTuple):
    """The plain normal density, which is the whole of ours near the mode."""

    turns: Array
    whitening: Array
    log_peak: float
    #: in sigmas; within this, no other image counts
    radius: float


class Normal:
    """`cov` is a valid matrix or diagonal. Lattices are reduced once, on first use."""

    def __init__(self, mu: Array, cov: Array, axes: Axes) -> None:
        self.mu, self.cov, self.axes = mu, cov, axes

    @cached_property
    @np.errstate(all="ignore")
    def _factored(self) -> Factored:
        return Factored.of(np.diag(self.cov) if self.cov.ndim == 1 else self.cov)

    @cached_property
    def _groups(self) -> list[tuple[Any, Correlated | Alone]]:
        if self.cov.ndim == 1:
            return [([j], x) for j, x in enumerate(map(Alone, self.cov, self.axes))]
        is_tied = self.cov != 0
        labels = np.zeros(len(is_tied), int)
        if not is_tied.all():
            labels = connected_components(is_tied, directed=False)[1]
        groups: list[tuple[Any, Correlated | Alone]] = []
        for label in range(labels.max() + 1):
            index = np.flatnonzero(labels == label)
            axes = tuple(self.axes[j] for j in index)
            rows = index if labels.any() else slice(None)
            if len(axes) == 1:
                groups.append((rows, Alone(self.cov[index, index].item(), axes[0])))
            else:
                groups.append((rows, Correlated(self._factored.take(index), axes)))
        return groups

    @cached_property
    @np.errstate(all="ignore")
    def _unwrapped(self) -> Unwrapped:
        lengths, whitening = turns(self.axes), self._factored.whitening()
        log_peak = (LOG_NORMAL_PEAK + np.log(whitening.diagonal())).sum()
        # No image is nearer than a turn, in the sigmas of that axis.
        radius = images.lone_radius(lengths / self._factored.sigma)
        return Unwrapped(lengths, whitening, log_peak, radius)

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        """Return a row of the log density and, if asked, the rows of the score."""
        if not with_score and 1 < len(x) <= FEW_AXES and self._unwrapped.radius:
            plain = self._unwrapped
            operands = x, self.mu, plain.turns, plain.whitening
            contiguous = map(np.ascontiguousarray, operands)
            exponent = _kernels.active.normal_exponent(*contiguous)
            if exponent.min(initial=0) > -0.5 * plain.radius**2:
                return (exponent + plain.log_peak)[None]
        d = offsets(self.axes, x, self.mu)
        result = np.zeros((1 + with_score * len(x), x.shape[1]))
        for rows, group in self._groups:
            log, means = group(d[rows], int(with_score))
            result[0] += log
            if with_score:
                result[1:][rows] = -group.whitening.T @ means[0]
        return result

    def from_normals(self, z: Array, mu: Array) -> Array:
        """Make standard normal draws into points about mu, which may vary."""
        if self.cov.ndim == 1:
            sigma, is_tied, z = np.sqrt(self.cov), np.zeros(len(z), bool), z.copy()
        else:
            sigma, matrix, factor = self._factored
            is_tied = np.count_nonzero(matrix, axis=1) > 1
            z = factor @ z
        for j, circle in enumerate(self.axes):
            if circle is None:
                z[j] = mu[j] + sigma[j] * z[j]
            elif is_tied[j] and sigma[j] > UNIFORM_FROM * circle.radian:
                # It is uniform alone, but not given the others, so sigma cannot be cut.
                radians = circle.offset(sigma[j] * z[j], 0.0) / circle.radian
                z[j] = sampling.to_angles(radians, mu[j], circle.radian, circle)
            else:
                z[j] = sampling.to_angles(z[j], mu[j], sigma[j], circle)
        return z
