"""Many starts at once for a mixture, by EM on each point's nearest image.

That likelihood is exact for narrow components, and near enough to rank the others.
Arrays have a first dimension for the starts, and a second for the components.
"""

from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array, slices
from .._circle import offsets
from .._data.cloud import Points
from .._fit.bfgs import Model
from .._normal.images import LOG_NORMAL_PEAK

MOST_ENTRIES = 2**17


class Starts(NamedTuple):
    mu: Array
    cov: Array
    weights: Array

    def rows(self, which: Any) -> "Starts":
        return Starts(*(x[which] for x in self))

    def models(self) -> list[Model]:
        return list(map(Model, *self))

    @classmethod
    def of(cls, models: list[Model]) -> "Starts":
        return cls(*map(np.array, zip(*models, strict=True)))


def log_terms(points: Points, starts: Starts) -> tuple[Array, Array]:
    """Return each weighted log density, any background's last, and the offsets."""
    count, dim = starts.mu.shape[1:]
    d = offsets(
        points.axes, points.x[:, None, None], np.moveaxis(starts.mu, 2, 0)[..., None]
    )
    d, factors = np.moveaxis(d, 0, 2), np.linalg.cholesky(starts.cov)
    z = np.linalg.inv(factors) @ d
    log_peaks = dim * LOG_NORMAL_PEAK - np.log(np.diagonal(factors, 0, 2, 3)).sum(
        axis=2
    )
    logs = np.empty((*starts.weights.shape, points.weights.size))
    logs[:, :count] = log_peaks[..., None] - 0.5 * np.einsum("skdn,skdn->skn", z, z)
    logs[:, count:] = -sum(np.log(circle.turn) for circle in points.axes if circle)
    logs += np.log(starts.weights)[..., None]
    return logs, d


def _e_step(points: Points, starts: Starts) -> tuple[Array, Array, Array]:
    """Return the log-likelihoods, the weighted responsibilities, and the offsets."""
    logs, d = log_terms(points, starts)
    top = logs.max(axis=1, keepdims=True)
    # The floor keeps the products clear of slow subnormal numbers.
    responsibilities = np.exp(np.maximum(logs - top, -60, out=logs), out=logs)
    total = responsibilities.sum(axis=1, keepdims=True)
    responsibilities *= points.weights / total
    return (top + np.log(total))[:, 0] @ points.weights, responsibilities, d


def m_step(mu: Array, responsibilities: Array, d: Array, floor: Array) -> Starts:
    """`floor` is added to each covariance, so that none becomes singular."""
    weights, count = responsibilities.sum(axis=2), mu.shape[1]
    weighted = d * (responsibilities[:, :count] / weights[:, :count, None])[:, :, None]
    shift = weighted.sum(axis=3)
    cov = weighted @ d.swapaxes(2, 3) - shift[..., None] * shift[..., None, :]
    return Starts(mu + shift, cov + floor + 1e-9 * cov * np.eye(len(floor)), weights)


def expectation_maximisation(
    points: Points, starts: Starts, floor: Array, steps: int
) -> tuple[Starts, Array]:
    """Return where the starts have come to, and their log-likelihoods a step before."""
    found, logliks = [], []
    for part in slices(
        len(starts.mu), MOST_ENTRIES // (starts.mu[0].size * points.weights.size)
    ):
        some = starts.rows(part)
        for _ in range(steps):
            loglik, responsibilities, d = _e_step(points, some)
            some = m_step(some.mu, responsibilities, d, floor)
        found += some.models()
        logliks.append(loglik)
    return Starts.of(found), np.concatenate(logliks)
