"""The method of moments for many slices at once."""

import numpy as np

from .. import _kernels
from .._blocks import BLOCK, Array, slices
from .._circle import Circle
from .._data.column import MOST_ROUNDING, Column


def mean_directions(sample: Column, fixed_mu: float | None) -> Array:
    """Return rows of mu and sigma, with nan for a slice that needs the careful way."""
    length = sample.values.shape[-1]
    found = np.full((2, int(np.prod(sample.values.shape[:-1]))), np.nan)
    if not sample.values.size:
        return found
    values = sample.values.reshape(-1, length)
    weights = None if sample.given is None else sample.given.reshape(-1, length)
    for rows in slices(len(values), BLOCK // length):
        given = None if weights is None else weights[rows]
        found[:, rows] = _of_rows(values[rows], given, fixed_mu, sample.circle)
    return found


def _of_rows(
    values: Array, weights: Array | None, fixed_mu: float | None, circle: Circle
) -> tuple[Array, Array]:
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
    return np.where(is_sure, mu, np.nan), np.where(is_sure, sigma, np.nan)
