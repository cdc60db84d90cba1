"""The interval centred on mu."""

import numpy as np

from .. import _kernels
from .._blocks import Array, branch
from .._circle import Circle


def circinterval(confidence: Array, mu: Array, sigma: Array, circle: Circle) -> Array:
    """Return mu - h and mu + h, finding h from the smaller of the two probabilities."""
    ppf, turn = _kernels.active.ppf, circle.turn
    from_mode = Circle(0.0, turn, turn)
    from_opposite = Circle(-turn / 2, turn / 2, turn)
    h = branch(
        confidence <= 0.5,
        lambda c, sigma: ppf(c / 2, 0.0, sigma, *from_mode),
        lambda c, sigma: -ppf((1 - c) / 2, 0.0, sigma, *from_opposite),
        confidence,
        sigma,
    )
    return np.array([mu - h, mu + h])
