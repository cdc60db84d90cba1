"""Samples: normal draws, wrapped."""

import numpy as np

from ._arrays import Array
from ._circle import Circle
from ._thresholds import UNIFORM_FROM


def draw(
    places: Array,
    mu: Array,
    sigma: Array,
    loc: Array,
    scale: Array,
    circle: Circle,
    rng: np.random.Generator | np.random.RandomState,
) -> Array:
    """Return one sample for each of the places, on [a, b) * scale + loc."""
    # Doubles are finest near 0, so add the draws to the image of mu nearest to it.
    # A larger sigma would give the same distribution on a coarser grid.
    spread = np.minimum(sigma, UNIFORM_FROM * circle.radian)
    x = rng.standard_normal(places.size)
    x *= spread
    x += circle.offset(mu, 0.0)
    x = circle.wrap(x)
    if loc.any() or (scale != 1).any():
        x = x * scale + loc
    # A draw just below the cut may have rounded up onto b. Keep it on its own side.
    low, high = circle.a * scale + loc, circle.b * scale + loc
    return x if x.max() < high.min() else np.minimum(x, np.nextafter(high, low))
