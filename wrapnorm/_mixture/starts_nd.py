"""Where to start a mixture on several axes. `spread` is the data's sigma on each."""

import numpy as np
from numpy.random import Generator

from .._blocks import Array
from .._circle import offsets
from .._data.cloud import Points
from .maximisation_nd import Models

SEEDS, MOVES = 32, 24


def seeded(points: Points, count: int, uniform: bool, rng: Generator) -> Models:
    """Return starts whose centres are chosen by k-means++, or as the data fall."""
    x, weights, axes = points
    spread = np.sqrt(np.diag(points.moments()[1]))
    #: for each start, every row's squared distance from the nearest centre so far
    nearest = np.ones((SEEDS, weights.size))
    centres = []
    for _ in range(count):
        odds = np.cumsum(weights * (nearest + 1e-12), axis=1)
        chosen = (odds < rng.random((SEEDS, 1)) * odds[:, -1:]).sum(axis=1)
        centres.append(x.T[chosen])
        z = offsets(axes, x[:, None], x[:, chosen[::2], None]) / spread[:, None, None]
        nearest[::2] = np.minimum(nearest[::2], (z**2).mean(axis=0))
    cov = np.tile(np.diag(spread**2 / count), (SEEDS, count, 1, 1))
    parts = np.ones((SEEDS, count + uniform))
    parts[:, count:] = rng.choice([0.1, 1], (SEEDS, 1)) * count
    return Models(np.stack(centres, 1), cov, parts / parts.sum(axis=1, keepdims=True))


def moved(best: Models, points: Points, spread: Array, rng: Generator) -> Models:
    """Return starts with a light component taken away, and a new one elsewhere."""
    mu, cov, weights = models = best.take([0] * MOVES)
    heavy = weights[0, : mu.shape[1]].copy()
    lightness = heavy**-0.5 / (heavy**-0.5).sum()
    for move, gone in enumerate(rng.choice(heavy.size, MOVES, p=lightness)):
        odds = np.sqrt(heavy) * (np.arange(heavy.size) != gone)
        split = rng.choice(heavy.size, p=odds / odds.sum())
        both = move, [split, gone]
        whole = cov[move, split].copy()
        weights[both] = heavy[split] / 2
        if move % 4 == 0:  # one within the other
            mu[both], cov[both] = mu[move, split], whole * [[[0.4]], [[2.5]]]
        elif move % 4 == 1:  # a narrow one at any row
            mu[move, gone], cov[move, gone] = rng.choice(points.x.T), whole / 4
        else:  # side by side, along the longest direction or the next
            values, axes = np.linalg.eigh(whole / spread / spread[:, None])
            which = -min(1 + (move % 8 == 2), len(values))
            apart = spread * axes[:, which] * np.sqrt(values[which])
            mu[both] = mu[move, split] + 0.8 * apart * [[1], [-1]]
            cov[both] = whole - 0.6 * np.outer(apart, apart)
    return models._replace(weights=weights / weights.sum(axis=1, keepdims=True))
