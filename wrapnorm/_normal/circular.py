"""Circular summaries and gradients: closed forms over the primitives."""

from typing import Any

import numpy as np

from .. import _kernels
from .._blocks import Array
from .._circle import Circle


def trig_moment(
    n: Array, loc: Array, scale: Array, mu: Array, sigma: Array, circle: Circle
) -> Array:
    """Return the real and imaginary parts of E exp(i n theta)."""
    phase = circle.offset(n * circle.offset(mu, -loc / scale), 0.0) / circle.radian
    length = np.where(n == 0, 1, np.exp(-0.5 * np.square(n * (sigma / circle.radian))))
    return length * np.array([np.cos(phase), np.sin(phase)])


def circmean(mu: Array, sigma: Array, circle: Circle) -> Array:
    return circle.principal(mu)


def circvar(mu: Array, sigma: Array, circle: Circle, xp: Any = np) -> Array:
    return -xp.expm1(-0.5 * (sigma / circle.radian) ** 2)


def circstd(mu: Array, sigma: Array, circle: Circle) -> Array:
    return sigma


def logpdf_grad(x: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    return np.array(_kernels.active.hermite(x, mu, sigma, circle.turn)[:2]) / sigma
