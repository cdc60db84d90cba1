"""Samples: normal draws, wrapped."""

import numpy as np

from ._arrays import Array
from ._circle import Circle
from ._thresholds import UNIFORM_FROM


def from_normal(
    z: Array, mu: Array, sigma: Array, loc: Array, scale: Array, circle: Circle
) -> Array:
    """Turn standard normal draws into samples on [a, b) * scale + loc."""
    # Doubles are finest near 0, so add the draws to the image of mu nearest to it.
    # A larger sigma would give the same distribution on a coarser grid.
    spread = np.minimum(sigma, UNIFORM_FROM * circle.radian)
    x = circle.wrap(circle.offset(mu, 0.0) + spread * z)
    if loc.any() or (scale != 1).any():
        x = x * scale + loc
    # A draw just below the cut may have rounded up onto b. Keep it on its own side.
    low, high = circle.a * scale + loc, circle.b * scale + loc
    return np.minimum(x, np.nextafter(high, low))
