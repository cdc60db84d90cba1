"""Exact sums and products of mixtures on one turn."""

import math

import numpy as np

from .._blocks import Array, Index
from .._kernels.thresholds import UNIFORM_FROM
from .density import Components, Unknown

MOST_COMPONENTS = 10**6
# A product leaves out what is this much lighter than its heaviest component, in nats.
DEPTH = 50.0
# A product of more components is gathered onto a grid, if that makes it so much
# smaller.
MANY, SMALLER = 2**13, 4


def added(one: Components, other: Components) -> Components:
    """Return the distribution of the sum of independent angles."""
    circle = one.circle
    _check_count(one.mu.size * other.mu.size)
    if one.is_unknown or other.is_unknown:
        return Unknown(1, circle)
    mu = circle.principal(circle.offset(one.mu[:, None], -other.mu))
    sigma = np.hypot.outer(one.sigma, other.sigma)
    weights = np.outer(one.weights, other.weights)
    return Components(mu.ravel(), sigma.ravel(), weights.ravel(), circle)


def turned(mixture: Components, angle: float, sign: int = 1) -> Components:
    """Return the distribution of angle + sign * x."""
    circle = mixture.circle
    if mixture.is_unknown:
        return Unknown(mixture.mu.size, circle)
    mu = circle.principal(circle.offset(sign * mixture.mu, -angle))
    return Components(mu, mixture.sigma, mixture.weights, circle)


@np.errstate(all="ignore")
def fused(one: Components, other: Components) -> Components:
    """Return the normalised product of the densities, heaviest component first.

    Two normals multiply to a normal. So two wrapped ones give a component for each
    winding of one about the other, weighted by the normal density of its offset.
    """
    circle = one.circle
    _check_count(one.mu.size * other.mu.size)
    if one.is_unknown or other.is_unknown:
        return Unknown(1, circle)
    i, j = np.nonzero(np.outer(one.weights > 0, other.weights > 0))
    # Measure from the narrower of each pair, so that its mu keeps its digits.
    is_first = one.sigma[i] <= other.sigma[j]
    mu, far_mu = np.where(is_first, [one.mu[i], other.mu[j]], [other.mu[j], one.mu[i]])
    sigma, far_sigma = np.sort([one.sigma[i], other.sigma[j]], axis=0)
    spread = np.hypot(sigma, far_sigma)
    is_flat = far_sigma >= UNIFORM_FROM * circle.radian

    nearest = np.where(is_flat, 0, circle.offset(far_mu, mu))
    reach = np.where(is_flat, 0, np.hypot(nearest, math.sqrt(2 * DEPTH) * spread))
    pair, offsets = _windings(nearest, reach, circle.turn)
    is_flat, spread = is_flat[pair], spread[pair]

    z = np.minimum(np.abs(offsets) / spread, 1e300)
    logs = -0.5 * (z - z.min()) * (z + z.min())
    logs -= np.where(is_flat, math.log(circle.turn), np.log(spread * math.tau**0.5))
    logs += (np.log(one.weights[i]) + np.log(other.weights[j]))[pair]

    gain = np.where(is_flat, 0, (sigma[pair] / spread) ** 2)
    mu = circle.principal(circle.offset(mu[pair], -gain * offsets))
    sigma = sigma[pair] * np.where(is_flat, 1, far_sigma[pair] / spread)
    kept = np.argsort(-logs, kind="stable")[
        : np.count_nonzero(logs >= logs.max() - DEPTH)
    ]
    _check_count(kept.size)
    weights = np.exp(logs[kept] - logs.max())
    product = Components(mu[kept], sigma[kept], weights / weights.sum(), circle)
    return _gathered(product) if kept.size > MANY else product


def _gathered(mixture: Components) -> Components:
    """Return the same density with its wide components merged onto an even grid.

    A normal of sigma at least s is a normal of s / √2, smoothed by what is left. On a
    grid of s / √8 the trapezoid rule gives that smoothing to 2 exp(-4π²), or 1.4e-17,
    in the tails too. Any narrower components stay, and s makes the fewest in all.
    """
    mu, sigma, weights, circle = (
        mixture.mu,
        mixture.sigma,
        mixture.weights,
        mixture.circle,
    )
    order = sigma.argsort(kind="stable")
    widths = np.minimum(sigma[order], circle.turn) / math.sqrt(2)
    counts = np.ceil(2 * circle.turn / widths)
    first = int((np.arange(order.size) + counts).argmin())
    if (first + counts[first]) * SMALLER > order.size:
        return mixture

    narrow, wide, width = order[:first], order[first:], widths[first]
    left = sigma[wide] * np.sqrt(1 - (width / sigma[wide]) ** 2)
    grid = circle.a + circle.turn * np.arange(counts[first]) / counts[first]
    masses = Components(mu[wide], left, weights[wide], circle).pdf(grid)
    masses *= weights[wide].sum() / masses.sum()

    mu, weights = np.append(mu[narrow], grid), np.append(weights[narrow], masses)
    sigma = np.append(sigma[narrow], np.full(grid.size, width))
    kept = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
    return Components(mu[kept], sigma[kept], weights[kept], circle)


def _windings(nearest: Array, reach: Array, turn: float) -> tuple[Index, Array]:
    """List the offsets within reach that are whole turns from the nearest, by pair."""
    below = np.floor((reach + nearest) / turn).astype(np.intp)
    above = np.floor((reach - nearest) / turn).astype(np.intp)
    counts = below + 1 + above
    _check_count(counts.sum() // 4)  # far more than any that are too light
    pair = np.repeat(np.arange(counts.size), counts)
    turns = np.arange(pair.size) - (np.cumsum(counts) - 1 - above)[pair]
    return pair, nearest[pair] + turns * turn


def _check_count(count: int) -> None:
    if count > MOST_COMPONENTS:
        raise ValueError(
            f"the result would have over {MOST_COMPONENTS:,} components. Put a few "
            "peaks from fit_mixture in place of a large kernel density"
        )
