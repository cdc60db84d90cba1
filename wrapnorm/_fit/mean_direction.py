"""The method of moments for many slices at once."""

from typing import NamedTuple, Self

import numpy as np

from .. import _kernels
from .._blocks import BLOCK, Array, Mask, slices
from .._circle import Circle
from .._data.column import MOST_ROUNDING
from .._data.slices import Slices


class Estimates(NamedTuple):
    """One of each for each slice."""

    mu: Array
    sigma: Array
    #: false for a slice that still needs the careful way
    is_found: Mask

    @classmethod
    def none(cls, count: int) -> Self:
        return cls(
            np.full(count, np.nan), np.full(count, np.nan), np.zeros(count, bool)
        )


def mean_directions(sample: Slices, fixed_mu: float | None) -> Estimates:
    """Return the moment estimates of all slices at once, where that is accurate."""
    count, length = sample.values.shape
    found = Estimates.none(count)
    for rows in slices(count, BLOCK // length) if length else ():
        given = None if sample.given is None else sample.given[rows]
        some = _of_rows(sample.values[rows], given, fixed_mu, sample.circle)
        found.mu[rows], found.sigma[rows], found.is_found[rows] = some
    return found


def _of_rows(
    values: Array, weights: Array | None, fixed_mu: float | None, circle: Circle
) -> Estimates:
    if weights is None:
        origin = values[:, 0]
        weights = np.broadcast_to(1 / values.shape[1], values.shape)
    else:
        origin = values[np.arange(len(values)), weights.argmax(axis=1)]
        weights = weights / weights.max(axis=1, keepdims=True)
        weights /= weights.sum(axis=1, keepdims=True)
    if fixed_mu is not None:
        origin = np.full(len(values), fixed_mu)
    # About an origin among the data, tight data keep their digits.
    offsets = np.where(weights == 0, 0, circle.offset(values, origin[:, None]))
    half_sin, half_cos = _kernels.active.half_angle(offsets, circle.turn)
    weighted = 2 * weights * half_sin
    versine = np.vecdot(weighted, half_sin)
    if fixed_mu is None:
        sine = np.vecdot(weighted, half_cos)
        length, turned = np.hypot(sine, 1 - versine), np.arctan2(sine, 1 - versine)
    else:
        length, sine = 1 - versine, np.zeros_like(versine)
        turned = sine
    one_less_square = versine * (2 - versine) - sine**2
    log_square = np.where(length < 0.9, 2 * np.log(length), np.log1p(-one_less_square))
    sigma = np.sqrt(0 - log_square) * circle.radian
    reduced = circle.offset(origin, circle.anchor) + circle.anchor
    mu = circle.principal(reduced + turned * circle.radian)
    is_constant = ~offsets.any(axis=1)
    mu = np.where(is_constant, circle.principal(origin), mu)
    # Rounding decides the rest: whether they are uniform, or one direction.
    has_sure_spread = (versine > MOST_ROUNDING**2) | is_constant
    is_sure = (length > 2 * MOST_ROUNDING) & has_sure_spread
    return Estimates(mu, sigma, is_sure)
