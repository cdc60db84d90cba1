"""A normal density summed over a plane lattice, as in c/plane.h. NumPy only."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..._blocks import Array


def plane_sum(t: Array, triangle: Array, table: Array) -> Array:
    (a, b), (_, c) = triangle
    u, v = t - triangle[:, 1:] * np.rint(t[1] / c)
    u, v = np.clip(u - a * np.rint(u / a), -a / 2, a / 2), np.clip(v, -c / 2, c / 2)
    reach, total = table.shape[1] // 2, np.zeros_like(u)
    for sign in -1, 1:
        along, across = np.exp(sign * u * a), np.exp(sign * (u * b + v * c))
        layers = polyval(along, table.T[reach:])
        layers += polyval(1 / along, table.T[reach - 1 :: -1]) / along
        total += polyval(across, layers, tensor=False)
    return np.log(total / math.tau) - (u * u + v * v) / 2
