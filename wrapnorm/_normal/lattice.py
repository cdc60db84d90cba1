"""The lattice of a normal's images, in coordinates where the normal is standard."""

import math

import numpy as np
from scipy import special

from .._blocks import Array

# Lovász's constant. Near 1 it leaves the shortest basis.
LOVASZ = 0.99
MOST_SWAPS = 10**5
# Past this spacing a plane's table would underflow; past this size the g series wins.
LONGEST_SPACING, LARGEST_TABLE = 20.0, 80


def reduced(basis: Array) -> tuple[Array, Array]:
    """Return Q and R of an LLL-reduced basis of the same lattice, the columns.

    R has a positive diagonal, which roughly ascends: the widest direction is first.
    """
    basis = basis[:, np.argsort(np.abs(basis).max(axis=0), kind="stable")]
    triangle, k = np.linalg.qr(basis).R, 1
    for _ in range(MOST_SWAPS):
        if k >= len(basis):
            break
        for j in reversed(range(k)):
            if multiple := np.rint(triangle[j, k] / triangle[j, j]):
                basis[:, k] -= multiple * basis[:, j]
                triangle[:, k] -= multiple * triangle[:, j]
        length_if_swapped = math.hypot(*triangle[k - 1 : k + 1, k])
        if length_if_swapped < LOVASZ * abs(triangle[k - 1, k - 1]):
            basis[:, [k - 1, k]] = basis[:, [k, k - 1]]
            triangle, k = np.linalg.qr(basis).R, max(k - 1, 1)
        else:
            k += 1
    rotation, triangle = np.linalg.qr(basis)
    signs = np.sign(np.diag(triangle))
    return rotation * signs, triangle * signs[:, None]


def points_within(spacings: Array, radius: float) -> float:
    """Estimate how many points a ball holds, given the spacing of each layer."""
    dimensions = np.arange(1, spacings.size + 1)
    log_balls = dimensions / 2 * math.log(math.pi) - special.gammaln(dimensions / 2 + 1)
    logs = log_balls + np.cumsum(np.log(radius) - np.log(np.sort(spacings)))
    return math.exp(min(logs.max(initial=0), 700))


def plane_table(triangle: Array, depth: float) -> Array | None:
    """Return exp(-length² / 2) of the points of half a plane lattice, a row a layer.

    The kernel `plane_sum` takes the points t, the triangle and this. It adds the mirror
    image, so the first row is halved. None means that it does not suit this lattice.
    """
    (a, b), (_, c) = triangle
    if max(a, c) > LONGEST_SPACING:
        return None
    radius = math.sqrt(2 * depth + (a * a + c * c) / 4)
    layers = int(radius / c + 0.5)
    reach = int((radius + layers * abs(b)) / a + 0.5)
    if (layers + 1) * (2 * reach + 1) > LARGEST_TABLE:
        return None
    k, j = np.ogrid[: layers + 1, -reach : reach + 1]
    exponent = ((j * a + k * b) ** 2 + (k * c) ** 2) / 2
    return np.exp(-exponent) * (exponent < 600) * np.where(k, 1, 0.5)


def harmonics(triangle: Array, radius: float, most: int) -> Array | None:
    """Return the dual lattice's points within a radius, one of each pair ±, as columns.

    These are the frequencies w for which triangle.T @ w is 2π times whole numbers.
    None means that there are too many.
    """
    found = np.empty((0, 1))
    for j, spacing in enumerate(np.diag(triangle)):
        shift = triangle[:j, j] @ found / math.tau
        room = np.sqrt(np.maximum(radius**2 - (found**2).sum(axis=0), 0))
        reach = room * spacing / math.tau
        first, last = np.ceil(shift - reach), np.floor(shift + reach)
        first[~found.any(axis=0)] = 0  # the first coordinate that is not 0 is positive
        counts = np.maximum(last - first + 1, 0).astype(np.intp)
        if counts.sum() > most:
            return None
        run_offsets = first - np.cumsum(counts) + counts
        whole = np.arange(counts.sum()) + run_offsets.repeat(counts)
        new = (whole - shift.repeat(counts)) * math.tau / spacing
        found = np.vstack([found.repeat(counts, axis=1), new])
    return found[:, found.any(axis=0)]
