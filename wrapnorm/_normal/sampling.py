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
    z = rng.standard_normal(size)
    return _convert(partial(to_angles, circle=circle), z, mu, sigma)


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

    return _convert(to_moved, rng.standard_normal(size), *parameters)


def _convert(function: Callable[..., Result], z: Any, *parameters: Any) -> Result:
    """Make normal draws into angles; many of them in place, to bound the memory."""
    if isinstance(z, float) or z.size <= BLOCK:
        return function(z, *parameters)
    return blockwise(function, z, *parameters, out=z)


def _wrapped(z: Any, mu: Any, sigma: Any, circle: Circle) -> Result:
    # A larger sigma would give the same distribution on a coarser grid.
    widest, anchor = UNIFORM_FROM * circle.radian, circle.anchor
    least = np.minimum if isinstance(sigma, np.ndarray) else min
    mode, spread = circle.offset(mu, anchor), least(sigma, widest)
    return _kernels.call("wrap_draws", z, mode, spread, anchor, *circle)
