"""The scale of calm and wild spells, which multiplies the noise and the drift.

It follows the score of Student's t (Creal, Koopman and Lucas, 2013), and so looks only
back. `c/scale.h` is the same.
"""

import math
from typing import NamedTuple

from ..thresholds import LARGEST_LOG_SCALE, MEAN_SCORE, PERSISTENCE, SAME_READING
from .hypotheses import Hypothesis, reduced


class Scale(NamedTuple):
    log: float = 0.0
    #: The least change between two readings so far stands for their rounding.
    last_reading: float = math.nan
    least_change: float = math.inf


def scaled_noise(scale: Scale, noise: float) -> float:
    """Return a reading's noise, which no calm takes below the error of its rounding."""
    return max(
        noise * math.exp(scale.log), min(noise, scale.least_change / math.sqrt(12))
    )


def rescaled(
    scale: Scale,
    prior: list[Hypothesis],
    reading: float,
    variance: float,
    volatility: float,
) -> Scale:
    """Return the scale after a reading, given the belief before it."""
    score = 0.0
    for h in prior:
        if h.variance < math.inf:
            # The standardised innovation z, and the score 5 z² / (4 + z²).
            square = reduced(reading - h.angle) ** 2
            spread = h.angle_variance + variance
            score += h.weight * (5 * square / (4 * spread + square) - MEAN_SCORE)
    log = PERSISTENCE * scale.log + volatility * score

    change = abs(reduced(reading - scale.last_reading))
    least = scale.least_change
    if change > SAME_READING:
        least = min(least, change)
    return Scale(min(max(log, -LARGEST_LOG_SCALE), LARGEST_LOG_SCALE), reading, least)
