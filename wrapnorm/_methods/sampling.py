"""Samples: normal draws, wrapped."""

import math
from typing import Any

import numpy as np

from .. import _kernels
from .._blocks import Array, Result
from .._circle import Circle
from .._kernels.thresholds import UNIFORM_FROM

Generator = np.random.Generator | np.random.RandomState


def draw(size: Any, mu: Any, sigma: Any, circle: Circle, rng: Generator) -> Result:
    """Return samples on [a, b). The parameters broadcast to the size."""
    x, top = _wrapped(size, mu, sigma, circle, rng), math.nextafter(circle.b, circle.a)
    # A draw just below the cut may have rounded up onto b. Keep it on its own side.
    return np.minimum(x, top, out=x) if x.ndim else min(x, np.float64(top))


@np.errstate(all="ignore")
def draw_moved(
    size: Any,
    mu: Array,
    sigma: Array,
    loc: Array,
    scale: Array,
    circle: Circle,
    rng: Generator,
) -> Result:
    """Return samples on [a, b) * scale + loc."""
    low, high = circle.a * scale + loc, circle.b * scale + loc
    x = _wrapped(size, mu, sigma, circle, rng) * scale + loc
    return np.minimum(x, np.nextafter(high, low))


def _wrapped(size: Any, mu: Any, sigma: Any, circle: Circle, rng: Generator) -> Result:
    # A larger sigma would give the same distribution on a coarser grid.
    widest, anchor = UNIFORM_FROM * circle.radian, circle.anchor
    spread = (
        np.minimum(sigma, widest)
        if isinstance(sigma, np.ndarray)
        else min(sigma, widest)
    )
    mode, z = circle.offset(mu, anchor), rng.standard_normal(size)
    return _kernels.call("wrap_draws", z, mode, spread, anchor, *circle)
