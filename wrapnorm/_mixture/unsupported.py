"""Models that `fmu` or `uniform` fixes, where the data support only some components.

The others are listed as flat, with weight 0.
"""

from typing import NamedTuple

import numpy as np

from .._blocks import Array
from .._data.column import Column
from .growth import Growth
from .maximisation import log_terms, uniform_loglik
from .parameters import BACKGROUND, Component, Parameters, Scored
from .protocols import Model

# Beside other peaks, one at a fixed mu and wider than this many turns may only stand in
# for the background. It must add this log-likelihood, which chance does 1 time in 20.
RIVAL_FROM, CHANCE_GAIN = 1 / 6, 2.0
# The sigmas, in radians, and the weights at which support for a fixed mu is measured.
TRIED_SIGMAS = np.geomspace(0.02, 1, 9)
TRIED_WEIGHTS = 0.02, 0.1, 0.3, 0.7
ABSENT = Component(0, np.inf, 0)


class Part(NamedTuple):
    """A fit of some of the model's components."""

    fit: Scored
    #: where they stand among all: the fixed, the free, and then any background
    places: list[int]


def best_supported(column: Column, model: Model, whole: Scored | None) -> Scored | None:
    """Return the maximum of the whole model, or a smaller model that replaces it."""
    if whole is None:
        return _best_smaller(column, model)
    fixed_sigma = whole.parameters.sigma[: model.fixed_mu.size]
    has_rival = (fixed_sigma > RIVAL_FROM * column.circle.turn).any()
    if not (model.uniform and model.counts[0] > 1 and has_rival):
        return whole
    smaller = _best_smaller(column, model)
    if smaller and column.size * (whole.loglik - smaller.loglik) < CHANCE_GAIN:
        return smaller
    return whole


def _best_smaller(column: Column, model: Model) -> Scored | None:
    """Return the best fit with fewer fixed components, the weakest left out first."""
    count, fixed_mu = model.counts[0], model.fixed_mu
    free, growth = count - fixed_mu.size, Growth(column, model)
    ranked = np.argsort(-_support(growth), kind="stable")
    parts, background_place = [], [count] if model.uniform else []
    if model.uniform:
        flat = Scored(BACKGROUND, uniform_loglik(growth.targets[0]))
        parts.append(Part(flat, background_place))
    for fixed in range(fixed_mu.size, -1, -1):
        kept = np.sort(ranked[:fixed])
        counts = set(range(fixed, fixed + free + 1)) - {0, count}
        smaller = model._replace(fmu=tuple(fixed_mu[kept]))
        found = Growth(column, smaller).best_of_each(counts)
        for size, fit in found.items():
            free_places = range(fixed_mu.size, fixed_mu.size + size - fixed)
            parts.append(Part(fit, [*kept, *free_places, *background_place]))
        if fixed + free in found:  # leaving out more would not help
            break
    if not parts:
        return None
    best = max(parts, key=lambda part: part.fit.loglik)
    empty = Parameters.of(*[ABSENT] * (count + model.uniform))
    return Scored(empty.replaced(best.places, best.fit.parameters), best.fit.loglik)


def _support(growth: Growth) -> Array:
    """Return the most that a peak at each fixed mu adds to the uniform's likelihood."""
    target = growth.targets[0]
    sigma = np.maximum(TRIED_SIGMAS * target.circle.radian, growth.least_sigma)
    logs = log_terms(target, target.points, growth.fixed_mu[:, None], sigma)
    ratio = np.exp(logs - uniform_loglik(target))
    gains = [np.log1p(w * (ratio - 1)) @ target.weights for w in TRIED_WEIGHTS]
    return np.max(gains, axis=(0, 2))
