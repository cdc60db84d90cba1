"""Newton's method for the nearest maximum of the likelihood.

The steps are straight lines in the plane of the first circular moment,
rho exp(i mu). There the likelihood stays smooth and nearly quadratic as the data
become uniform, while in (mu, sigma) it flattens out. A step has two parts: across,
in units of sigma, and outward, in units of sigma², both relative to rho.
"""

import math
from functools import partial
from typing import NamedTuple

from .._blocks import EPS
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, Pair
from .likelihood import hermite_means, log_likelihood

MOST_STEPS = 200
# The error after a step this short is about its square.
LAST_STEP = 1e-7
# A step this short, with steps shrinking, needs no check against the likelihood.
SAFE_STEP = 0.02
# The relative rounding error of a mean over the sample.
NOISE = 16 * EPS


class Maximum(NamedTuple):
    mu: float
    sigma: float
    converged: bool


def local_maximum(
    sample: Centred, mu: float, sigma: float, free_mu: bool, free_sigma: bool
) -> Maximum:
    """Return the maximum nearest to a start, halving any step that loses."""
    radian = sample.circle.radian
    previous, loglik = math.inf, None
    for _ in range(MOST_STEPS):
        across, outward = _step(sample, mu, sigma, free_mu, free_sigma)
        size = math.hypot(across, outward)
        if not math.isfinite(size):
            break
        move = partial(_moved, mu, sigma, radian, free_mu, free_sigma)
        new = move(across, outward)
        if size < LAST_STEP:
            return Maximum(*(new or (mu, sigma)), converged=True)
        if new and size < min(SAFE_STEP, previous / 2):
            loglik = None
        else:  # halve the step until the likelihood does not fall
            if loglik is None:
                loglik = log_likelihood(sample, mu, sigma)
            floor = loglik - NOISE * (1 + abs(loglik))
            fraction = min(1, 1 / size)
            while True:
                new = move(fraction * across, fraction * outward)
                if new and (loglik := log_likelihood(sample, *new)) >= floor:
                    break
                fraction /= 2
                if fraction * size < EPS:
                    return Maximum(mu, sigma, converged=False)
        (mu, sigma), previous = new, size
        if free_sigma and sigma > UNIFORM_FROM * radian:
            return Maximum(mu, math.inf, converged=True)
    return Maximum(mu, sigma, converged=False)


def _moved(
    mu: float,
    sigma: float,
    radian: float,
    free_mu: bool,
    free_sigma: bool,
    across: float,
    outward: float,
) -> Pair | None:
    """Return mu and sigma after a step, or None if it leaves the unit disc."""
    if not free_sigma:
        return mu + across * min(sigma, radian), sigma
    s = sigma / radian
    growth = 2 * outward + (s * outward) ** 2 + across**2  # of rho², over s²
    radial, change = 1 + s * s * outward, s * s * growth
    if change <= -1 or (radial <= 0 and not free_mu):
        return None
    shrink = 1 - growth * (math.log1p(change) / change if change else 1)
    if not shrink > 0:
        return None
    return mu + math.atan2(s * across, radial) * radian, sigma * math.sqrt(shrink)


def _step(
    sample: Centred, mu: float, sigma: float, free_mu: bool, free_sigma: bool
) -> tuple[float, float]:
    """Return Newton's step, as its parts across and outward."""
    h1, h2, h3, h4, h11, h12, h22 = hermite_means(sample, mu, sigma)
    noise, s = NOISE * math.sqrt(h11 + h22), sigma / sample.circle.radian
    if not free_sigma:
        noise = NOISE * math.sqrt(h11 + min(h22, 1))  # h2 may dwarf h1 here
        return _along(h1, h11 - h2, noise) * max(s, 1), 0.0
    # Minus the Hessian. The heat equation makes d/d(log rho) equal to -(d/dmu)².
    aa, ao, oo = h11, h3 - h12 + s * s * h1, h22 - h4 - s * s * h2
    if not free_mu:
        return 0.0, _along(-h2, oo, noise)
    angle = math.atan2(2 * ao, aa - oo) / 2  # of the Hessian's axes
    cos, sin = math.cos(angle), math.sin(angle)
    mixed = 2 * cos * sin * ao
    first = _along(cos * h1 - sin * h2, cos * cos * aa + mixed + sin * sin * oo, noise)
    curvature = sin * sin * aa - mixed + cos * cos * oo
    second = _along(-sin * h1 - cos * h2, curvature, noise)
    return cos * first - sin * second, sin * first + cos * second


def _along(slope: float, curvature: float, noise: float) -> float:
    """Return the step in one direction; `curvature` is positive near a maximum."""
    if abs(slope) <= noise and curvature >= -noise / LAST_STEP:
        return 0.0
    if abs(slope) >= curvature:  # a valley, a saddle or a long way: go a full unit
        return math.copysign(1, slope)
    return slope / curvature
