"""The best mixture of each count on one axis, with any fixed mu or background.

Where `fmu` or `uniform` fixes the model, an unsupported component gets weight 0.
"""

from functools import partial

import numpy as np

from .._blocks import Array
from .._data.column import Column
from .._fit.centred import Centred, direction, refuse_identical
from .._fit.likelihood import log_likelihood
from .._fit.search import maximise
from .._kernels.thresholds import UNIFORM_FROM
from .density import Components
from .maximisation import log_terms, uniform_loglik
from .search import Model, Search
from .starts import BACKGROUND, Start

Scored = tuple[Start, float]

# Beside other peaks, one at a fixed mu and wider than this many turns may only stand in
# for the background. It must add this log-likelihood, which chance does 1 time in 20.
RIVAL_FROM, CHANCE_GAIN = 1 / 6, 2.0
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-6
# In radians: the widths at which support for a fixed mu is measured.
TRIED_SIGMAS = np.geomspace(0.02, 1, 9)


def best_of_each(column: Column, model: Model) -> dict[int, tuple[Components, float]]:
    """Return the mixture and its mean log-likelihood, for each count that has one."""
    found = {}
    if 1 in model.counts and not model.uniform:
        found[1] = one_component(column, model.fixed_mu)
    if wanted := set(model.counts) - found.keys():
        found |= Search(column, model).best_of_each(wanted)
    if model.uniform or model.fixed_mu.size:
        found |= _with_unsupported(column, model, found.get(model.counts[0]))
    listed = partial(_listed, fmu=model.fmu, column=column)
    return {k: (listed(best, k), loglik) for k, (best, loglik) in found.items()}


def one_component(data: Column, fixed_mu: Array) -> Scored:
    origin = fixed_mu.item() if fixed_mu.size else None
    as_arcs = Column(data.circle, data.values, data.given, data.arc_width)
    sample = Centred(as_arcs, origin)
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=origin is None, fixed_sigma=None)
    found = np.array([[direction(sample, mu)], [sigma], [1]])
    return found, log_likelihood(sample, mu, sigma)


def _listed(found: Start, count: int, fmu: Array | None, column: Column) -> Components:
    """Put the heaviest first, or each fixed mu in its place; any uniform stays last."""
    is_free = np.ones(count, bool) if fmu is None else np.isnan(fmu)
    fixed = count - np.count_nonzero(is_free)
    order, circle = np.arange(found.shape[1]), column.circle
    order[:count][~is_free] = np.arange(fixed)
    order[:count][is_free] = fixed + np.argsort(-found[2, fixed:count], kind="stable")
    mu, sigma, weights = found[:, order]
    if fmu is not None:
        mu[:count][~is_free] = fmu[~is_free]
    weights[count:] *= weights[count:] * column.size > NO_COUNT
    sigma[sigma > UNIFORM_FROM * circle.radian] = np.inf
    return Components(circle.principal(mu), sigma, weights / weights.sum(), circle)


def _with_unsupported(
    column: Column, model: Model, whole: Scored | None
) -> dict[int, Scored]:
    """Return a smaller model, if it should replace the maximum of the whole one."""
    if whole is None:
        return _smaller(column, model)
    (best, loglik), count = whole, model.counts[0]
    is_rival = best[1, : model.fixed_mu.size] > RIVAL_FROM * column.circle.turn
    if not (model.uniform and count > 1 and is_rival.any()):
        return {}
    smaller = _smaller(column, model)
    return smaller if column.size * (loglik - smaller[count][1]) < CHANCE_GAIN else {}


def _smaller(column: Column, model: Model) -> dict[int, Scored]:
    """Fit the best smaller model, and list its missing components as flat and empty."""
    count, uniform, fixed_mu = model.counts[0], model.uniform, model.fixed_mu
    free, search = count - fixed_mu.size, Search(column, model)
    ranked = np.argsort(-_support(search), kind="stable")
    # Each has its log-likelihood, its components, and their places among all of them.
    smaller, background_place = [], [count] if uniform else []
    if uniform:
        smaller.append((uniform_loglik(search.targets[0]), BACKGROUND, [count]))
    for fixed in range(fixed_mu.size, -1, -1):
        kept = np.sort(ranked[:fixed])
        counts = set(range(fixed, fixed + free + 1)) - {0, count}
        found = Search(column, model._replace(fmu=fixed_mu[kept])).best_of_each(counts)
        for size, (best, loglik) in found.items():
            free_places = range(fixed_mu.size, fixed_mu.size + size - fixed)
            smaller.append((loglik, best, [*kept, *free_places, *background_place]))
        if fixed + free in found:  # leaving out more would not help
            break
    if not smaller:
        return {}
    loglik, best, places = max(smaller, key=lambda model: model[0])
    whole = np.tile([[0], [np.inf], [0]], count + uniform)
    whole[:, places] = best
    return {count: (whole, loglik)}


def _support(search: Search) -> Array:
    """Return the most that a peak at each fixed mu adds to the uniform's likelihood."""
    target = search.targets[0]
    sigma = np.maximum(TRIED_SIGMAS * target.circle.radian, search.least_sigma)
    logs = log_terms(target, target.points, search.fixed_mu[:, None], sigma)
    ratio = np.exp(logs - uniform_loglik(target))
    tried = 0.02, 0.1, 0.3, 0.7
    gains = [np.log1p(weight * (ratio - 1)) @ target.weights for weight in tried]
    return np.max(gains, axis=(0, 2))
