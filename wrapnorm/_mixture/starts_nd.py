"""Where to start a mixture."""

import math
from collections.abc import Iterator

import numpy as np

from .._blocks import Array, Index
from .._circle import offsets
from .._data.cloud import Points
from .._fit.bfgs import Model
from .maximisation_nd import m_step

MOVES = 12


def seeded(
    points: Points, count: int, uniform: bool, floor: Array, rng: np.random.Generator
) -> Model:
    """Choose centres as greedy k-means++ does, and give each its nearest points."""
    x, weights, axes = points
    spread = np.sqrt(np.diag(points.moments()[1]))

    def squares_from(chosen: Index) -> Array:
        d = offsets(axes, x[:, None], x[:, chosen, None])
        return ((d / spread[:, None, None]) ** 2).sum(axis=0)

    chosen = rng.choice(weights.size, 1, p=weights)
    nearest = squares_from(chosen)[0]
    for _ in range(count - 1):
        odds = weights * (nearest + 1e-12)
        tried = rng.choice(weights.size, 3, p=odds / odds.sum())
        after = np.minimum(nearest, squares_from(tried))
        best = (after @ weights).argmin()
        chosen, nearest = np.append(chosen, tried[best]), after[best]
    squares = squares_from(chosen)
    responsibilities = np.where(squares == nearest, 1, 1e-3) * weights
    if uniform:
        responsibilities = np.vstack([responsibilities, rng.choice([0.1, 1]) * weights])
    d = offsets(axes, x[:, None], x[:, chosen, None]).swapaxes(0, 1)
    return m_step(
        x.T[None, chosen],
        responsibilities[None] / responsibilities.sum(),
        d[None],
        floor,
    ).models()[0]


def moved(model: Model, spread: Array, rng: np.random.Generator) -> Iterator[Model]:
    """Take away a component, a light one likeliest, and split another in two."""
    count = len(model.mu)
    heavy = model.weights[:count]
    for move in range(MOVES):
        gone = rng.choice(count, p=(1 / heavy) / (1 / heavy).sum())
        odds = np.where(np.arange(count) == gone, 0, np.sqrt(heavy))
        split = rng.choice(count, p=odds / odds.sum())
        mu, cov, weights = (x.copy() for x in model)
        both = [split, gone]
        if move % 3:  # side by side, along the longest direction
            values, axes = np.linalg.eigh(cov[split] / spread / spread[:, None])
            longest = spread * axes[:, -1] * math.sqrt(values[-1])
            mu[both] = mu[split] + 0.8 * longest * [[1], [-1]]
            cov[both] = cov[split] - 0.6 * np.outer(longest, longest)
        else:  # one within the other
            mu[gone], cov[both] = mu[split], cov[split] * [[[0.4]], [[2.5]]]
        weights[both] = weights[split] / 2
        yield Model(mu, cov, weights / weights.sum())
