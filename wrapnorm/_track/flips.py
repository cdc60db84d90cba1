"""Readings that are half a turn off, as when a detector takes the tail for the head.

The doubled angles show the axis, whatever is flipped. A hidden Markov chain then says,
for each reading, which end of the axis is the head and whether the reading is flipped.
"""

import math

import numpy as np
from scipy import special

from .. import _kernels
from .._blocks import Array, Mask
from .._circle import RADIANS
from .._data.numbers import warn
from .._kernels.portable.recursion import Parameters
from .estimate import STEADY, estimate
from .series import Series
from .smoother import Smoothed, Smoother, smooth
from .starts import ANGULAR, Values

# The chances that a run of flips begins and ends at a reading: EM starts from these,
# and counts them as seen once. A run ends at least so many times as readily.
FIRST_RATES, MINORITY = np.array([0.02, 0.2]), 1.5
EM_STEPS, EM_TOLERANCE = 20, 0.02
# The least chance that the head changes ends between two readings, and of any reading.
LEAST_SWITCH, LEAST_DENSITY = 1e-9, 1e-12
# In turns: a change is wide from the first, and about half a turn from the second.
WIDE, ABOUT_HALF = 0.22, 7 / 16
# Flips are suspected if this share of the wide changes are such, and chance would
# seldom make so many.
MOST_OF_THEM, SELDOM = 0.6, 1e-4


def estimate_with_flips(series: Series, given: Values) -> tuple[Parameters, Array]:
    """Return the parameters of the corrected readings, and each one's flip probability.

    Those are found again with the parameters, so that passing them gives the same.
    """
    flip_prob = _flip_probabilities(series, given)
    model = estimate(_corrected(series, flip_prob), given)
    if model._asdict() != STEADY | given:
        flip_prob = _flip_probabilities(series, model._asdict())
    return model, flip_prob


def _flip_probabilities(series: Series, given: Values) -> Array:
    """Return that of each row, or 0 in a gap. Parameters not `given` are estimated."""
    is_read, found = ~np.isnan(series.readings), np.zeros(series.times.size)
    doubled = series._replace(
        readings=RADIANS.offset(2 * series.readings, 0.0),
        known_rates=2 * series.known_rates,
    )
    given = {name: 2 * x if name in ANGULAR else x for name, x in given.items()}
    model = estimate(doubled, given)
    if is_read.any():
        axis, smoother = smooth(doubled, model)
        switches = _switch_probabilities(series, axis, smoother)
        sides = _side_likelihoods(series, axis, model)[is_read]
        found[is_read] = _flipped(sides, switches, series.take(is_read).is_first)
    return found


def _corrected(series: Series, flip_prob: Array) -> Series:
    flips = np.where(flip_prob > 0.5, math.pi, 0)
    return series._replace(readings=RADIANS.offset(series.readings, flips))


def _side_likelihoods(series: Series, axis: Smoothed, model: Parameters) -> Array:
    """Return each reading's density if it points to either end of the axis."""
    ends = axis.unwrapped[:, None] / 2 + [0, math.pi]
    sigma = np.hypot(axis.noise, axis.sigma)[:, None] / 2
    if_sound = _kernels.active.pdf(series.readings[:, None], ends, sigma, math.tau)
    densities = (1 - model.outliers) * if_sound + model.outliers / math.tau
    return densities + LEAST_DENSITY


def _switch_probabilities(series: Series, axis: Smoothed, smoother: Smoother) -> Array:
    """Return the chance that the axis has swapped ends since each reading before.

    It may have jumped, or slipped by a winding where it was unsure.
    """
    is_read = ~np.isnan(series.readings)
    read = series.take(is_read)
    middle = smoother.at(read.tracks, read.times - read.steps / 2).sigma ** 2
    ends = axis.sigma[is_read] ** 2 + np.roll(axis.sigma[is_read], 1) ** 2
    # Halfway, a Brownian bridge has a quarter of the variance of the whole step.
    variance = 4 * np.maximum(middle - ends / 2, 0) + ends
    lost = np.fmin(2 * np.exp(-2 * math.pi**2 / variance), 1)
    jumped = np.minimum(np.diff(np.cumsum(axis.jump_prob)[is_read], prepend=0), 1)
    return np.maximum((1 - (1 - lost) * (1 - jumped)) / 2, LEAST_SWITCH)


def _flipped(sides: Array, switches: Array, is_first: Mask) -> Array:
    """Return each reading's probability of being flipped, by Baum and Welch's EM.

    A state is 2 × (the end that is the head) + (whether the reading is flipped).
    """
    emissions = sides[:, [0, 1, 1, 0]]
    switches = switches[:, None, None]
    of_head = np.where(np.eye(2, dtype=bool), 1 - switches, switches)
    rates = FIRST_RATES
    for _ in range(EM_STEPS):
        begin, end = rates
        of_flip = np.array([[1 - begin, begin], [end, 1 - end]])
        transitions = np.einsum("nij,kl->nikjl", of_head, of_flip).reshape(-1, 4, 4)
        transitions[is_first] = np.tile([end, begin], 2) / (2 * (begin + end))
        pairs = _pair_posteriors(transitions * emissions[:, None])
        pairs = pairs.reshape(-1, 2, 2, 2, 2)

        counts = pairs[~is_first].sum(axis=(0, 1, 3))
        changed = np.array([counts[0, 1], counts[1, 0]])
        before, rates = rates, (changed + 1) / (counts.sum(axis=1) + 1 / FIRST_RATES)
        rates[0] = min(rates[0], rates[1] / MINORITY)
        if np.abs(np.log(rates / before)).max() < EM_TOLERANCE:
            break
    return pairs[..., 1].sum(axis=(1, 2, 3))


def _pair_posteriors(factors: Array) -> Array:
    """Return the probability of each pair of a state and the one before it.

    `factors` has, for each row, the transition's probability times the reading's.
    """
    even = np.ones((1, factors.shape[1]))
    forward = np.vstack([even, _running_products(factors).sum(axis=1)[:-1]])
    backward = _running_products(factors[::-1].mT).sum(axis=1)[::-1][1:]
    pairs = forward[:, :, None] * factors * np.vstack([backward, even])[:, None]
    return pairs / pairs.sum(axis=(1, 2), keepdims=True)


def _running_products(matrices: Array) -> Array:
    """Return the product of the matrices up to each, scaled to a sum of 1.

    Multiplying neighbours in pairs halves the problem, and so needs no loop over rows.
    """
    found = matrices / matrices.sum(axis=(1, 2), keepdims=True)
    if len(found) > 1:
        found[1::2] = _running_products(found[:-1:2] @ found[1::2])
        found[2::2] = found[1:-1:2] @ found[2::2]
    return found / found.sum(axis=(1, 2), keepdims=True)


def warn_of_flips(series: Series, smoothed: Smoothed) -> None:
    """Warn if changes of half a turn are far commoner than other wide ones."""
    turned = np.cumsum(series.steps * smoothed.rate)
    rest = series._replace(readings=series.readings - turned).without_gaps()
    sizes = np.abs(rest.changes()) / math.tau
    wide, halves = (np.count_nonzero(sizes > x) for x in (WIDE, ABOUT_HALF))
    by_chance = (0.5 - ABOUT_HALF) / (0.5 - WIDE)
    are_most = halves > MOST_OF_THEM * wide
    if are_most and special.bdtrc(halves - 1, wide, by_chance) < SELDOM:
        warn(
            f"the readings change by about half a turn {halves} times, far more often "
            "than chance. If the sensor confuses head and tail, pass flips=True; if "
            "the angle really reverses, this warning can be ignored"
        )
