"""Gaussian hypotheses about an angle and its rate: the algebra of `recursion`.

Angles are in radians. A rate is in units of its stationary sigma, so its prior is a
standard normal. A hypothesis holds the rate's distribution, and the angle's given the
rate. In that form every variance is a sum of positive terms, and nothing cancels.
"""

import math
from typing import NamedTuple

from ..thresholds import (
    ALIKE,
    FLAT_VARIANCE,
    LEAST_RATE_VARIANCE,
    LOG_LEAST_WEIGHT,
    LOST_VARIANCE,
    WIDE_ALIKE,
    WIDE_VARIANCE,
)


class Hypothesis(NamedTuple):
    weight: float
    angle: float
    rate: float
    rate_variance: float
    #: how the angle's mean changes with the rate
    slope: float
    #: the angle's variance, given the rate
    variance: float

    @property
    def angle_variance(self) -> float:
        return self.variance + self.slope**2 * self.rate_variance

    def angle_at(self, rate: float) -> float:
        return self.angle + self.slope * (rate - self.rate)


#: What is known at the start, and after a jump.
UNIFORM = Hypothesis(1, 0, 0, 1, 0, math.inf)


class Term(NamedTuple):
    """A hypothesis whose weight is yet to be multiplied by exp(exponent)."""

    hypothesis: Hypothesis
    exponent: float


class Motion(NamedTuple):
    """What one step of time does."""

    #: the fraction of the rate that is left, and the variance that it gains
    decay: float
    renewal: float
    #: how far the angle goes for each unit of the old rate, and of the rate's
    #: innovation
    reach: float
    innovation_gain: float
    #: the variance that the angle gains, given both rates
    diffusion: float
    jump_probability: float


def reduced(angle: float) -> float:
    return math.remainder(angle, math.tau)


def moved(h: Hypothesis, motion: Motion, known_turn: float) -> Hypothesis:
    """Kalman's prediction."""
    decay, renewal, reach, innovation_gain, diffusion, jump_probability = motion
    lever = h.slope + reach
    rate_variance = decay**2 * h.rate_variance + renewal
    slope = (
        lever * decay * h.rate_variance + innovation_gain * renewal
    ) / rate_variance
    forgotten = h.rate_variance * renewal / rate_variance
    variance = (
        h.variance + diffusion + forgotten * (lever - decay * innovation_gain) ** 2
    )
    new = Hypothesis(
        weight=h.weight * (1 - jump_probability),
        angle=reduced(h.angle + known_turn + reach * h.rate),
        rate=decay * h.rate,
        rate_variance=rate_variance,
        slope=slope,
        variance=variance,
    )
    if new.angle_variance > LOST_VARIANCE:
        return new._replace(angle=0, slope=0, variance=math.inf)
    return new


def with_rate_of(h: Hypothesis, other: Hypothesis) -> Term:
    """Multiply by the other's density of the rate, and divide by the prior's."""
    own, others = min(h.rate_variance, 1), min(other.rate_variance, 1)
    spread = own + others - own * others
    rate = (h.rate * others + other.rate * own) / spread
    misfit = (h.rate - other.rate) ** 2 - h.rate**2 * others - other.rate**2 * own
    product = h._replace(
        weight=h.weight * other.weight / math.sqrt(spread),
        angle=h.angle_at(rate),
        rate=rate,
        rate_variance=own / spread * others,
    )
    return Term(product, -0.5 * misfit / spread)


def with_angle_of(term: Term, other: Hypothesis) -> list[Term]:
    """Multiply by the other's wrapped density of the angle, given the rate.

    That is Kalman's update, once for each winding that matters. Densities are relative
    to the uniform one.
    """
    h, exponent = term
    others_angle, tilt = other.angle_at(h.rate), other.slope - h.slope
    both = h.variance + other.variance
    spread = both + tilt**2 * h.rate_variance
    if spread > FLAT_VARIANCE:  # one of the two says nothing of the angle
        others = h._replace(
            angle=others_angle, slope=other.slope, variance=other.variance
        )
        return [Term(min(h, others, key=lambda x: x.angle_variance), exponent)]

    gain = h.variance / both
    rate_gain = -tilt * h.rate_variance / spread
    angle_gain = h.variance / spread + h.slope * rate_gain
    updated = h._replace(
        weight=h.weight * math.sqrt(math.tau / spread),
        rate_variance=max(h.rate_variance * (both / spread), LEAST_RATE_VARIANCE),
        slope=h.slope * (other.variance / both) + other.slope * gain,
        variance=gain * other.variance,
    )
    return [
        Term(
            updated._replace(
                angle=h.angle + angle_gain * d, rate=h.rate + rate_gain * d
            ),
            exponent - 0.5 * d * d / spread,
        )
        for d in _windings(reduced(others_angle - h.angle), spread)
    ]


def _windings(nearest: float, variance: float) -> list[float]:
    """List the offset, and those whole turns from it that are not far less likely."""
    farthest = nearest**2 - 2 * LOG_LEAST_WEIGHT * variance
    found = [nearest]
    for side in -math.tau, math.tau:
        offset = nearest + side
        while offset**2 <= farthest:
            found.append(offset)
            offset += side
    return found


def are_alike(one: Hypothesis, other: Hypothesis) -> bool:
    """Say whether they have like variances, and lie within a standard deviation."""
    fraction = WIDE_ALIKE if one.angle_variance > WIDE_VARIANCE else ALIKE

    def agree(difference: float, first: float, second: float) -> bool:
        low, high = min(first, second), max(first, second)
        return high <= (1 + fraction) * low and difference**2 <= fraction * low

    apart = reduced(other.angle - one.angle)
    return agree(apart, one.angle_variance, other.angle_variance) and agree(
        other.rate - one.rate, one.rate_variance, other.rate_variance
    )


def loss(one: Hypothesis, other: Hypothesis) -> float:
    """Return about how much a merger would change the belief.

    That is the lighter weight, times their distance in angle, rate and variance.
    """
    first, second = one.angle_variance, other.angle_variance
    if max(first, second) == math.inf:
        return math.inf
    apart, faster = reduced(other.angle - one.angle), other.rate - one.rate
    distance = apart**2 / (first + second)
    distance += faster**2 / (one.rate_variance + other.rate_variance)
    distance += (first - second) ** 2 / (4 * first * second)
    return one.weight * other.weight / (one.weight + other.weight) * distance


def merged(one: Hypothesis, other: Hypothesis) -> Hypothesis:
    """Return the hypothesis with the mean and covariance of the two together."""
    weight = one.weight + other.weight
    p, q = one.weight / weight, other.weight / weight
    apart, faster = reduced(other.angle - one.angle), other.rate - one.rate
    first, second = p * one.rate_variance, q * other.rate_variance

    rate_variance = first + second + p * q * faster**2
    covariance = first * one.slope + second * other.slope + p * q * faster * apart
    slope = covariance / rate_variance
    within = p * one.variance + q * other.variance
    of_slopes = first * (one.slope - slope) ** 2 + second * (other.slope - slope) ** 2
    between = p * q * (apart - slope * faster) ** 2
    return Hypothesis(
        weight=weight,
        angle=one.angle + q * apart,
        rate=one.rate + q * faster,
        rate_variance=rate_variance,
        slope=slope,
        variance=within + of_slopes + between,
    )
