"""EM and Newton's method for a mixture on one axis, from many starts at once.

A component has three coordinates: mu in units of its sigma, log sigma and log weight.
The objective is the mean log-likelihood plus 1 less the sum of the weights. That makes
the weights sum to 1 at a maximum, with no constraint.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _kernels
from .._blocks import MOST_ENTRIES, Array, Mask, slices
from .._circle import Circle
from .._fit.centred import arcs_around
from .._fit.likelihood import arc_hermite
from .._fit.newton import NOISE
from .._kernels.thresholds import FLAT_FROM
from .parameters import Parameters

MOST_STEPS = 300
# Curvatures are near 1 where the data determine a coordinate. These count as none.
FLAT = 1e-13
NOT_A_SADDLE = -1e-7
FIRST_DAMPING = 1e-4
# A start is given up once a sigma or a weight falls to this fraction of its least.
HOPELESS = 0.3


class Target(NamedTuple):
    """Points with weights that sum to 1. With a width, each stands for an arc."""

    points: Array
    weights: Array
    width: float | None
    circle: Circle


class Arcs(NamedTuple):
    """The even arcs that rounded values stand for."""

    edge: float
    width: float
    least_outside: float

    def identify(self, mixtures: Parameters, leniency: float) -> Mask:
        """Say whether enough of each component lies outside its two nearest arcs.

        Two arcs alone are fitted as well by a peak of any smaller sigma.
        """
        mu, sigma, weights = mixtures
        from_edge = _kernels.active.offset(mu, self.edge, self.width)
        edges = (side * from_edge - self.width for side in (-1, 1))
        below, above = (special.ndtr(edge / sigma * leniency) for edge in edges)
        return weights * (below + above) >= leniency * self.least_outside


class Limits(NamedTuple):
    """The first `fixed` components keep their mu. A uniform one is last."""

    fixed: int
    uniform: bool
    least_sigma: float
    least_weight: float
    arcs: Arcs | None
    #: a component that keeps its sigma and its weight
    held: int | None = None

    def allow(self, mixtures: Parameters, leniency: float = 1) -> Mask:
        wide = mixtures.sigma > leniency * self.least_sigma
        if self.arcs is not None:
            wide |= self.arcs.identify(mixtures, leniency)
        heavy = mixtures.weights >= leniency * self.least_weight
        heavy[:, -1] |= self.uniform
        return np.asarray((wide & heavy).all(axis=1))

    def free(self, components: int) -> Mask:
        """Say which coordinates may move: rows for mu, sigma and the weight."""
        free = np.ones((3, components), bool)
        free[0, : self.fixed] = False
        free[:2, -1] &= not self.uniform
        if self.held is not None:
            free[1:, self.held] = False
        return free


class Derivatives(NamedTuple):
    """What the E-step finds, with a row for each mixture.

    r is a component's responsibility, and h_j is as in `likelihood.hermite_means`.
    """

    loglik: Array
    #: the means of r, r h1, ..., r h4, for each component
    means: Array
    #: the means of the outer product of (r h1, r h2, r) with itself
    products: Array

    def rows(self, which: Mask) -> "Derivatives":
        return Derivatives(self.loglik[which], self.means[which], self.products[which])


def log_terms(target: Target, x: Array, mu: Array, sigma: Array) -> Array:
    """Return each component's log-likelihood of each point, along a new last axis."""
    parameters = mu[..., None], sigma[..., None], target.circle.turn
    if target.width is None:
        return _kernels.active.logpdf(x, *parameters)
    return _kernels.active.log_arc(*arcs_around(x, target.width), *parameters)


def uniform_loglik(target: Target) -> float:
    """Return the mean log-likelihood of the uniform distribution."""
    return float(np.log((target.width or 1) / target.circle.turn))


def _e_step(
    target: Target, mixtures: Parameters, for_newton: bool = True
) -> Derivatives:
    """Return the log-likelihoods, and the responsibilities' weighted derivatives."""
    mu, sigma, weights = mixtures
    starts, components = mu.shape
    loglik, means = 1 - weights.sum(axis=1), np.zeros((5, starts, components))
    products = np.zeros((starts, 3 * components, 3 * components))
    chunk = max(256, MOST_ENTRIES // mu.size)
    for part in slices(target.points.size, chunk):
        x, w = target.points[part], target.weights[part]
        logs = log_terms(target, x, mu, sigma)
        logs += np.log(weights)[..., None]
        top = logs.max(axis=1, keepdims=True)
        # The floor keeps exp, and the products below, clear of slow subnormal numbers.
        r = np.exp(np.maximum(logs - top, -200, out=logs), out=logs)
        total = r.sum(axis=1, keepdims=True)
        loglik += (top + np.log(total))[:, 0] @ w
        root = np.sqrt(w)
        r *= root / total  # the responsibilities, with half of each point's weight
        args = mu[..., None], sigma[..., None]
        if target.width is None:
            h = _kernels.active.hermite(x, *args, target.circle.turn)
        else:
            h = arc_hermite(arcs_around(x, target.width), *args, target.circle)
        rows = np.concatenate([r * h[0], r * h[1], r], axis=1)
        means[[1, 2, 0]] += (rows @ root).reshape(starts, 3, components).swapaxes(0, 1)
        if for_newton:
            means[3:] += [(r * h[j]) @ root for j in (2, 3)]
            products += rows @ rows.swapaxes(1, 2)
    return Derivatives(loglik, means.swapaxes(0, 1), products)


def _m_step(known: Derivatives, mixtures: Parameters, limits: Limits) -> Parameters:
    """Return the mixtures with the mean and variance of the unwrapped offsets."""
    weights, h1, h2, _, _ = known.means.swapaxes(0, 1)
    is_mu_free, _, _ = limits.free(mixtures.size)
    shift = np.where(is_mu_free, h1 / weights, 0)
    variance = np.maximum(1 + h2 / weights - shift**2, 0.01)
    mu = mixtures.mu + np.where(shift != 0, shift * mixtures.sigma, 0)
    return Parameters(mu, mixtures.sigma * np.sqrt(variance), weights)


def expectation_maximisation(
    target: Target, mixtures: Parameters, limits: Limits, steps: int
) -> Parameters:
    """Return rough starts brought near a maximum, without the hopeless ones."""
    for _ in range(steps):
        if mixtures.mu.size:
            expected = _e_step(target, mixtures, for_newton=False)
            mixtures = _m_step(expected, mixtures, limits)
            mixtures = mixtures.rows(limits.allow(mixtures, HOPELESS))
    return mixtures


def _newton_step(
    known: Derivatives, weights: Array, free: Mask, damping: Array
) -> tuple[Array, Array]:
    """Return the step, and the squared Newton decrement: inf unless near a maximum."""
    r, h1, h2, h3, h4 = known.means.swapaxes(0, 1)
    starts, components = weights.shape
    # The heat equation turns derivatives by sigma into higher ones by mu.
    own = np.array([[h2, h3, h1], [h3, 2 * h2 + h4, h2], [h1, h2, r - weights]])
    curvature = known.products.reshape(starts, 3, components, 3, components).copy()
    each = np.arange(components)
    curvature[:, :, each, :, each] -= own.transpose(3, 2, 0, 1)
    # In these units a light component is as well determined as a heavy one.
    is_free = free.ravel()
    units = np.tile(weights**-0.5, 3)[:, is_free]
    gradient = np.concatenate([h1, h2, r - weights], axis=1)[:, is_free] * units
    curvature = curvature.reshape(known.products.shape)[:, is_free][:, :, is_free]
    values, axes = np.linalg.eigh(curvature * units[:, None] * units[:, :, None])
    along = (gradient[:, None] @ axes)[:, 0]
    is_saddle = values < NOT_A_SADDLE
    gain = np.where(is_saddle, np.inf, along**2 / (np.abs(values) + FLAT)).sum(axis=1)
    # Leave a saddle even where it has no slope.
    off_the_saddle = np.copysign(np.abs(along) - 0.02 * values, along)
    along = np.where(is_saddle, off_the_saddle, along)
    along /= np.abs(values) + FLAT + damping[:, None]
    step = np.zeros((starts, *free.shape))
    step[:, free] = (axes @ along[..., None])[..., 0] * units
    return step / np.maximum(np.abs(step).max(axis=(1, 2), keepdims=True), 1), gain


def _moved(mixtures: Parameters, step: Array, radian: float) -> Parameters:
    mu, sigma, weights = mixtures
    widened = np.minimum(sigma * np.exp(step[:, 1]), FLAT_FROM * radian)
    mu = mu + step[:, 0] * np.minimum(sigma, FLAT_FROM * radian)
    sigma = np.where(np.isinf(sigma), sigma, widened)
    return Parameters(mu, sigma, weights * np.exp(step[:, 2]))


def local_maximum(
    target: Target,
    starts: Parameters,
    limits: Limits,
    tolerance: float,
    most_steps: int = MOST_STEPS,
) -> tuple[Parameters, Array]:
    """Return the allowed maxima that damped Newton steps reach, highest first."""
    maxima = Parameters._make(x.copy() for x in starts)
    logliks = np.full(len(starts.mu), -np.inf)
    if not logliks.size:
        return maxima, logliks
    free = limits.free(starts.size)
    #: the starts that are still climbing, where they are, and how warily they step
    active, here, damping = np.arange(logliks.size), starts, np.zeros(logliks.size)
    known = _e_step(target, starts)
    for _ in range(most_steps):
        step, gain = _newton_step(known, here.weights, free, damping)
        trial, done = _moved(here, step, target.circle.radian), gain < tolerance
        logliks[active[done]] = known.loglik[done] + gain[done] / 2
        for stored, reached in zip(maxima, trial, strict=True):
            stored[active[done]] = reached[done]
        go_on = ~done & limits.allow(here, HOPELESS) & (damping < 1 / FLAT)
        if not go_on.any():
            break
        active, damping = active[go_on], damping[go_on]
        here, trial = here.rows(go_on), trial.rows(go_on)
        known = known.rows(go_on)
        tried = _e_step(target, trial)
        better = tried.loglik >= known.loglik - NOISE * (1 + np.abs(known.loglik))
        for kept, new in zip((*here, *known), (*trial, *tried), strict=True):
            kept[better] = new[better]
        damping = np.where(better, damping / 5, 10 * damping + FIRST_DAMPING)
    found = np.flatnonzero(np.isfinite(logliks) & limits.allow(maxima))
    order = found[np.argsort(-logliks[found], kind="stable")]
    return maxima.rows(order), logliks[order]
