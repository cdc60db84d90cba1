"""Calm and wild spells: each row's scale, given the readings on both sides of it."""

import math

import numpy as np

from .._blocks import Array
from .._kernels.portable.recursion import Parameters
from .._kernels.thresholds import PERSISTENCE
from . import passes, sensor
from .series import Series


def with_known_scales(
    series: Series, model: Parameters, forward: Array
) -> tuple[Series, Array]:
    """Return the series with its scales filled in, which then needs no volatility.

    Return too the scale that holds after each row, were its track to end there.
    `forward` has the filter's log scale after each row.
    """
    turned = series.backwards()
    backward = passes.run(turned.rows(), model).log_scales[::-1]
    weights, backward_weights = _weights(series), _weights(turned)[::-1]

    def earlier(values: Array) -> Array:
        return np.where(series.is_first, 0, np.roll(values, 1))

    def combined(logs: Array, weights: Array) -> Array:
        total = logs * weights + backward * backward_weights
        return np.exp(total / np.maximum(weights + backward_weights, 1e-300))

    noises = model.noise * series.noise_factors
    least = np.minimum(noises, sensor.rounding(series) / math.sqrt(12))
    noises = np.maximum(noises * combined(forward, weights), least)
    of_steps = combined(earlier(forward), earlier(weights))
    known = series._replace(noise_factors=noises / model.noise, scales=of_steps)
    return known, np.exp(forward)


def _weights(series: Series) -> Array:
    """Return the weight that the filter's log scale has gained by each row."""
    seen = series.sums_so_far(np.isfinite(series.readings).astype(float))
    return 1 - PERSISTENCE**seen
