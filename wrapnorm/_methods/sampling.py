"""Samples: normal draws, wrapped."""

import numpy as np

from .. import _kernels
from .._blocks import Array
from .._circle import Circle
from .._kernels.thresholds import UNIFORM_FROM


@np.errstate(all="ignore")
def draw(
    shape: tuple[int, ...],
    mu: Array,
    sigma: Array,
    circle: Circle,
    rng: np.random.Generator | np.random.RandomState,
    loc: Array | float = 0.0,
    scale: Array | float = 1.0,
) -> Array:
    """Return samples on [a, b) * scale + loc. The parameters broadcast to `shape`."""
    # A larger sigma would give the same distribution on a coarser grid.
    spread = np.minimum(sigma, UNIFORM_FROM * circle.radian)
    mode, z = circle.offset(mu, circle.anchor), rng.standard_normal(shape)
    x = _kernels.active.wrap_draws(z, mode, spread, circle.anchor, *circle)
    if np.any(loc) or np.any(scale != 1):
        x = x * scale + loc
    # A draw just below the cut may have rounded up onto b. Keep it on its own side.
    low, high = circle.a * scale + loc, circle.b * scale + loc
    if x.size and not x.max() < np.min(high):
        x = np.minimum(x, np.nextafter(high, low))
    return x
