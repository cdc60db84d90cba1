"""A start for data that wind round the torus, and so look uniform on every axis.

Their mixed trigonometric moments show which whole-number combinations of the angles are
narrow. Such combinations are angles too, and in a basis of them the data are one peak.
A linear axis joins in as an angle that is so scaled that its harmonics lie close.
"""

import itertools
import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from .._blocks import Array, slices
from .._circle import Circle, offsets
from .._data.cloud import Points
from . import slopes
from .uniformity import phasors

# One search tries about so many combinations, with multiples up to the second number.
MOST_COMBINATIONS, HIGHEST_MULTIPLE = 3200, 24
MOST_AT_ONCE, SWEEPS = 7, 3
# In radians: the sigma that a linear axis gets, and the widest that a start may have.
LINEAR_SIGMA, WIDEST = 0.4, 2.5
# A moment's power exceeds the noise of the largest of those tried by this much.
SIGNIFICANT = 2.0
# In nats, beyond one for each linear axis: what a slope must gain, after its penalty.
PLAINLY_WINDS = 4.0


class Straightened(NamedTuple):
    """The data as combinations of their angles, in radians."""

    points: Points
    #: the data are centre + back @ points.x, give or take whole turns
    centre: Array
    back: Array

    def restored(self, mu: Array, cov: Array) -> tuple[Array, Array]:
        return self.centre + mu @ self.back.T, self.back @ cov @ self.back.T


def straightened(
    points: Points,
    size: float,
    steps: Array,
    highest: int = HIGHEST_MULTIPLE,
    several: bool = False,
) -> Straightened:
    """Return the data in coordinates where the strongest ridges do not wind.

    `steps` are those of the rounding, whose harmonics mislead.

    With `several`, allow for parallel ridges, which show only in a multiple.
    """
    centre, is_linear = points.centre(), np.array([c is None for c in points.axes])
    d = offsets(points.axes, points.x, centre)
    spreads = np.sqrt(d**2 @ points.weights) / LINEAR_SIGMA
    both = zip(points.axes, spreads, strict=True)
    radians = np.array([circle.radian if circle else s for circle, s in both])
    angles, basis = d / radians[:, None], np.eye(len(d), dtype=int)
    finest = math.pi * radians / np.maximum(steps, 1e-9 * radians)
    everything = range(len(d))
    pairs = itertools.combinations(everything, 2)
    groups = [everything] if len(d) <= MOST_AT_ONCE else pairs
    # Where the multiples are few for want of time, a new basis reaches further.
    for group in list(map(list, groups)) * (SWEEPS if len(d) > 2 else 1):
        ranked = _strongest(basis[group] @ angles, points.weights, size, highest)
        ranked = ranked[(np.abs(ranked @ basis[group]) < finest).all(axis=1)]
        if several:
            ranked //= np.maximum(np.gcd.reduce(ranked, axis=1, keepdims=True), 1)
        basis[group] = _basis_of(ranked, is_linear[group]) @ basis[group]
    axes = tuple(None if x else Circle.between(0, math.tau) for x in is_linear)
    back = np.linalg.inv(basis).round() * radians[:, None]
    return Straightened(Points(basis @ angles, points.weights, axes), centre, back)


def ridge_start(straight: Straightened) -> tuple[Array, Array]:
    """Return mu and cov for one component."""
    x, weights, axes = straight.points
    mu, cov = straight.points.moments()
    # The nearest images understate a wide sigma, which the first moment gives.
    lengths = np.abs(np.exp(1j * x) @ weights)
    wanted = np.minimum(-2 * np.log(lengths), WIDEST**2)
    is_wide = (lengths < 0.5) & [circle is not None for circle in axes]
    widening = np.where(is_wide, np.sqrt(wanted / np.diag(cov)), 1)
    return straight.restored(mu, cov * np.outer(widening, widening))


def winding_start(points: Points, size: float) -> tuple[Array, Array] | None:
    """Return mu and cov, if an angle plainly winds along the linear axes."""
    x, weights, axes = points
    is_linear = np.array([circle is None for circle in axes])
    if not is_linear.any():
        return None
    columns, one_cell = slopes.Columns.of(x[is_linear]), np.zeros(weights.size, np.intp)
    unwrapped, winds = offsets(axes, x, centre := points.centre()), False
    for j, circle in enumerate(axes):
        if circle is None:
            continue
        directions = phasors(unwrapped[j], circle.turn)
        best, *_ = slopes.candidates(directions, weights, columns, size, one_cell)
        level = size * abs(directions @ weights) ** 2
        if best.penalised_loglik > level + PLAINLY_WINDS + len(columns.x):
            line = circle.turn * (best.turns @ columns.x)
            resultant = (directions * phasors(-line, circle.turn)) @ weights
            line += np.angle(resultant) * circle.radian
            unwrapped[j], winds = line + circle.offset(unwrapped[j], line), True
    if not winds:
        return None
    mu, cov = Points(unwrapped, weights, (None,) * len(axes)).moments()
    return centre + mu, cov


def _strongest(angles: Array, weights: Array, size: float, highest: int) -> Array:
    """Return the combinations with a significant moment, strongest first."""
    highest = min(int((MOST_COMBINATIONS ** (1 / len(angles)) - 1) / 2), highest)
    multiples, half = np.arange(-highest, highest + 1), (len(angles) + 1) // 2

    def products(tables: Array) -> Array:
        def times(left: Array, right: Array) -> Array:
            return (left[:, None] * right).reshape(-1, right.shape[-1])

        return reduce(times, tables, np.ones((1, tables.shape[-1])))

    moments = np.zeros((), complex)
    for part in slices(weights.size, 2048):
        waves = np.exp(1j * multiples[:, None] * angles[:, None, part])
        moments = (
            moments
            + (products(waves[:half]) * weights[part]) @ products(waves[half:]).T
        )
    combinations = np.array(list(itertools.product(multiples, repeat=len(angles))))
    power = np.abs(np.ravel(moments)) ** 2
    sizes = np.abs(combinations).max(axis=1)
    # The further out, the more combinations have had their chance.
    stands_out = size * power > SIGNIFICANT + len(angles) * np.log(2 * sizes + 1)
    strength = np.log(power) - 1e-3 * np.abs(combinations).sum(axis=1)
    order = np.argsort(-strength, kind="stable")
    return combinations[order[stands_out[order]]]


def _basis_of(ranked: Array, is_linear: Array) -> Array:
    """Return a unimodular matrix that holds the best combinations that one can.

    The rows of the linear axes stay as they are.
    """
    basis, is_settled = np.eye(is_linear.size, dtype=int), is_linear.astype(bool)
    inverse = basis.copy()
    for combination in ranked:
        free = np.flatnonzero(~is_settled)
        if not free.size:
            break
        coefficients = combination @ inverse
        if math.gcd(*coefficients[free]) != 1:
            continue
        # Euclid's algorithm, on the basis, until one free row alone takes part.
        while (used := free[coefficients[free] != 0]).size > 1:
            by_size = np.argsort(np.abs(coefficients[used]), kind="stable")
            small, large = used[by_size[:2]]
            multiple = coefficients[large] // coefficients[small]
            coefficients[large] -= multiple * coefficients[small]
            basis[small] += multiple * basis[large]
        basis[used[0]], is_settled[used[0]] = combination, True
        inverse = np.linalg.inv(basis).round().astype(int)
    return basis
