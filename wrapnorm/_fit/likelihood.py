"""Weighted means over a sample: log-likelihood, its derivatives, circular moments.

Here mu is an offset from the sample's origin. Throughout the estimators, `loglik` is
the log-likelihood for each observation: its weighted mean.
"""

import math
from collections.abc import Sequence

import numpy as np

from .. import _kernels
from .._blocks import Array, Function, branch, slices
from .._circle import Circle
from .._kernels.portable.arc import is_short
from .._kernels.thresholds import FLAT_FROM
from .._normal.quadrature import SHORT_NODES, SHORT_WEIGHTS
from .centred import Centred

# Short enough for the cache, and for BLAS to leave a dot product to one thread.
CHUNK = 8192

# In radians. A wider peak is its first harmonic alone, to six digits.
NEARLY_FLAT = 3.0


def log_likelihood(sample: Centred, mu: float, sigma: float) -> float:
    """Return the weighted mean of the log density, or of the log probability."""
    turn = sample.circle.turn

    def of_points(x: Array, w: Array) -> list[float]:
        return [float(w.dot(_kernels.active.logpdf(x, mu, sigma, turn)))]

    def of_arcs(arcs: Array, w: Array) -> list[float]:
        return [float(w.dot(_kernels.active.log_arc(*arcs, mu, sigma, turn)))]

    return _mean(sample, of_points, of_arcs)[0]


def hermite_means(sample: Centred, mu: float, sigma: float) -> list[float]:
    """Return the means of h1, h2, h3, h4, h1², h1 h2 and h2².

    h_j is sigma^j (d/dmu)^j L / L, where L is a point's density or an arc's
    probability. These give the gradient and Hessian of the log-likelihood.
    """

    def sums(h: Sequence[Array] | Array, w: Array) -> list[float]:
        first, second = w * h[0], w * h[1]
        return [*map(w.dot, h), first.dot(h[0]), first.dot(h[1]), second.dot(h[1])]

    return _mean(
        sample,
        lambda x, w: sums(_kernels.active.hermite(x, mu, sigma, sample.circle.turn), w),
        lambda arcs, w: sums(arc_hermite(arcs, mu, sigma, sample.circle), w),
    )


def moment_estimate(sample: Centred, mu_is_fixed: bool) -> tuple[float, float]:
    """Return the mu and sigma that match the first circular moment.

    An arc counts as spread evenly along its length.
    """
    radian = sample.circle.radian
    sine, versine = _resultant(sample, 0.0, 1.0)
    mu = 0.0 if mu_is_fixed else math.atan2(sine, 1 - versine) * radian
    length = 1 - versine if mu_is_fixed else math.hypot(sine, 1 - versine)
    if length <= sample.rounding:
        return mu, math.inf
    if length < 0.9:
        return mu, math.sqrt(-2 * math.log(length)) * radian
    # 1 - length cancels. Measure it about mu, magnified so that it cannot underflow.
    size = max(np.abs(sample.points).max(initial=0), np.abs(sample.arcs).max(initial=0))
    unit = max(size / radian, np.finfo(float).tiny)
    _, magnified = _resultant(sample, mu, unit)
    versine = magnified * unit * unit
    curvature = -math.log1p(-versine) / versine if versine else 1.0
    return mu, math.sqrt(2 * magnified * curvature) * unit * radian


def _mean(sample: Centred, of_points: Function, of_arcs: Function) -> list[float]:
    """Return the total of the weighted sums that two functions find in each chunk."""
    x, w, arcs, arc_w = sample.points, sample.weights, sample.arcs, sample.arc_weights
    if w.size <= CHUNK and not arc_w.size:
        return [float(total) for total in of_points(x, w)]
    parts = [of_points(x[at], w[at]) for at in slices(w.size, CHUNK)]
    parts += [of_arcs(arcs[:, at], arc_w[at]) for at in slices(arc_w.size, CHUNK)]
    return [float(sum(column)) for column in zip(*parts, strict=True)]


def _resultant(sample: Centred, mu: float, unit: float) -> list[float]:
    """Return the means of sin(x - mu) and of (1 - cos(x - mu)) / unit²."""
    circle = sample.circle

    def of_points(x: Array, w: Array) -> list[float]:
        d = circle.offset(x, mu) if mu else x
        half_sin, half_cos = _kernels.active.half_angle(d, circle.turn)
        magnified = half_sin / unit if unit != 1 else half_sin
        return [2 * (w * half_sin).dot(half_cos), 2 * (w * magnified).dot(magnified)]

    def of_arcs(arcs: Array, w: Array) -> list[float]:
        start, _, width = arcs
        half = width / 2 / circle.radian
        # 1 - sin(half)/half, by its Taylor series where that would cancel
        loss = np.where(half < 1e-3, half**2 / 6, 1 - np.sin(half) / half)
        sine, versine = of_points(circle.offset(start + width / 2, 0.0), w * (1 - loss))
        return [sine, versine + w.dot(loss / unit / unit)]

    return _mean(sample, of_points, of_arcs)


def arc_hermite(
    arcs: Array, mu: Array | float, sigma: Array | float, circle: Circle
) -> Array:
    """Return h_1 to h_4 of each arc's probability, broadcasting the parameters."""
    kernel, turn = _kernels.active, circle.turn

    def at(d: Array, sigma: Array, log_factor: Array) -> tuple[Array, Array]:
        """Return the density times a factor, and h_1 to h_4."""
        weight = np.exp(kernel.logpdf(d, 0.0, sigma, turn) + log_factor)
        h = np.array(kernel.hermite(d, 0.0, sigma, turn))
        return weight, np.where(weight > 0, h, 0)

    def by_ends(u: Array, v: Array, width: Array, sigma: Array, log_p: Array) -> Array:
        # Moving mu moves the two ends, so h_j of the arc comes from h_(j-1) there.
        weight, h = at(np.array([u, v]), sigma, np.log(sigma) - log_p)
        terms = np.concatenate([weight[None], weight * h[:3]])
        return terms[:, 0] - terms[:, 1]

    def by_nodes(u: Array, v: Array, width: Array, sigma: Array, log_p: Array) -> Array:
        nodes, logs = u + width * SHORT_NODES, np.log(width * SHORT_WEIGHTS) - log_p
        weight, h = at(nodes, sigma, logs)
        return (weight * h).sum(axis=1) / weight.sum(axis=0)

    spread = np.minimum(sigma, FLAT_FROM * circle.radian)
    starts, ends = circle.offset(arcs[0], mu), circle.offset(arcs[1], mu)
    parts = np.broadcast_arrays(starts, ends, arcs[2], spread)
    u, v, width, spread = (x.ravel() for x in parts)
    spread = spread if np.ndim(sigma) else spread[:1]
    log_p = kernel.log_arc(u, v, width, 0.0, spread, turn)
    short = is_short(u, width, np.minimum(spread, circle.radian))
    h = branch(short, by_nodes, by_ends, u, v, width, spread, log_p)
    return h.reshape(4, *parts[0].shape)


def peak_scores(x: Array, mu: float, sigma: float, circle: Circle) -> Array:
    """Return the scores by mu and by sigma, each up to a factor.

    Those of a flat peak vanish, so it takes their limit: a sine and a cosine.
    """
    sigma = np.minimum(sigma, NEARLY_FLAT * circle.radian)
    return np.array(_kernels.active.hermite(x, mu, sigma, circle.turn)[:2])
