"""Samples: normal draws, wrapped."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import _kernels
from .._blocks import BLOCK, Array, Result, blockwise
from .._circle import Circle
from .._kernels.thresholds import UNIFORM_FROM

Generator = np.random.Generator | np.random.RandomState


def draw(size: Any, mu: Any, sigma: Any, circle: Circle, rng: Generator) -> Result:
    """Return samples on [a, b). The parameters broadcast to the size."""
    return _converted(partial(to_angles, circle=circle), size, rng, mu, sigma)


def to_angles(z: Any, mu: Any, sigma: Any, circle: Circle) -> Result:
    """Make standard normal draws into angles on [a, b)."""
    x, top = _wrapped(z, mu, sigma, circle), math.nextafter(circle.b, circle.a)
    # A draw just below the cut may have rounded up onto b. Keep it on its own side.
    return np.minimum(x, top, out=x) if x.ndim else min(x, np.float64(top))


@np.errstate(all="ignore")
def draw_moved(
    size: Any, parameters: list[Array], circle: Circle, rng: Generator
) -> Result:
    """Return samples on [a, b) * scale + loc, given mu, sigma, loc and scale."""

    def to_moved(z: Any, mu: Array, sigma: Array, loc: Array, scale: Array) -> Array:
        low, high = circle.a * scale + loc, circle.b * scale + loc
        x = _wrapped(z, mu, sigma, circle) * scale + loc
        return np.minimum(x, np.nextafter(high, low))

    return _converted(to_moved, size, rng, *parameters)


def _converted(
    function: Callable[..., Result], size: Any, rng: Generator, *parameters: Any
) -> Result:
    """Return a function of normal draws, drawn in blocks that fit the cache."""
    if size is None or (size if type(size) is int else np.prod(size)) <= BLOCK:
        return function(rng.standard_normal(size), *parameters)

    def on_block(unfilled: Array, *parameters: Array) -> Array:
        return function(rng.standard_normal(unfilled.size), *parameters)

    out = np.empty(size)
    return blockwise(on_block, out, *parameters, out=out)


def _wrapped(z: Any, mu: Any, sigma: Any, circle: Circle) -> Result:
    # A larger sigma would give the same distribution on a coarser grid.
    widest, anchor = UNIFORM_FROM * circle.radian, circle.anchor
    least = np.minimum if isinstance(sigma, np.ndarray) else min
    mode, spread = circle.offset(mu, anchor), least(sigma, widest)
    return _kernels.call("wrap_draws", z, mode, spread, anchor, *circle)
