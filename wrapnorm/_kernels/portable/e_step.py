"""The E-step of a mixture on several axes, over the images that count. NumPy only."""

import numpy as np

from ..._blocks import Array, Index
from ..thresholds import MOST_TERMS


def nearby_images(
    d: Array, factor: Array, turns: Array, budget: Array
) -> tuple[Index, Array]:
    """Return the whitened images of each offset, and the offset that each belongs to.

    They are Babai's, and those whose z²/2 is within its budget. A line has the turn 0.
    """
    owners, z = np.arange(d.shape[1]), np.empty((0, d.shape[1]))
    for j, turn in enumerate(turns):
        rest = d[j, owners] - factor[j, :j] @ z
        if turn:
            rest -= turn * np.rint(rest / turn)
            left = np.maximum(budget[owners] - (z * z).sum(0) / 2, 0)
            reach = factor[j, j] * np.sqrt(2 * left)
            first = np.minimum(np.ceil((-reach - rest) / turn), 0)
            counts = np.maximum(np.floor((reach - rest) / turn), 0) - first + 1
            if not counts.sum() <= min(MOST_TERMS * d.shape[1], 100 * MOST_TERMS):
                raise ValueError("this density needs too many terms; use fewer axes")
            parent = np.arange(counts.size).repeat(counts.astype(np.intp))
            k = np.arange(parent.size) + (first - np.cumsum(counts) + counts)[parent]
            owners, z, rest = owners[parent], z[:, parent], rest[parent] + k * turn
        z = np.vstack([z, rest / factor[j, j]])
    return owners, z


@np.errstate(all="ignore")
def e_step(leaves: Array, turns: Array, *models: Array) -> tuple[Array, Array]:
    *x, weights = np.hstack(list(leaves))
    results = []
    for mu, factors, log_peaks, (background, depth) in zip(*models, strict=True):
        offsets, budgets = x - mu[..., None], np.zeros((len(mu), weights.size))
        for _ in range(2 if depth else 1):  # the nearest images set the budgets
            total, images = np.full(weights.size, background), []
            components = zip(offsets, factors, budgets, log_peaks, strict=True)
            for d, factor, budget, peak in components:
                owners, z = nearby_images(d, factor, turns, budget)
                images.append((owners, z, terms := peak - (z * z).sum(0) / 2))
                np.logaddexp.at(total, owners, terms)
            budgets = log_peaks[:, None] - total + depth
        moments = []
        for owners, z, terms in images:
            z = np.vstack([np.ones_like(terms), z])
            moments.append(z * (weights[owners] * np.exp(terms - total[owners])) @ z.T)
        results.append((total @ weights, moments))
    logliks, all_moments = map(np.array, zip(*results, strict=True))
    return logliks, all_moments[..., None]
