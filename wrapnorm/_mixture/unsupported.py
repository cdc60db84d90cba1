"""A model that `fmu` or `uniform` fixes, some of whose components get weight 0."""

import numpy as np

from .._blocks import Array
from .._data.column import Sample
from .maximisation import background_height, log_terms
from .search import Search
from .starts import Start

Scored = tuple[Start, float]

# Beside other peaks, one at a fixed mu and wider than this many turns may only stand in
# for the background. It must add this log-likelihood, which chance does 1 time in 20.
RIVAL_FROM, CHANCE_GAIN = 1 / 6, 2.0
# In radians: the widths at which support for a fixed mu is measured.
TRIED_SIGMAS = np.geomspace(0.02, 1, 9)


def with_unsupported(
    sample: Sample, count: int, uniform: bool, fixed_mu: Array, whole: Scored | None
) -> dict[int, Scored]:
    """Return a smaller model, if it should replace the summit of the whole one."""
    if whole is None:
        return _smaller(sample, count, uniform, fixed_mu)
    best, height = whole
    is_rival = best[1, : fixed_mu.size] > RIVAL_FROM * sample.circle.turn
    if not (uniform and count > 1 and is_rival.any()):
        return {}
    smaller = _smaller(sample, count, uniform, fixed_mu)
    return smaller if sample.size * (height - smaller[count][1]) < CHANCE_GAIN else {}


def _smaller(
    sample: Sample, count: int, uniform: bool, fixed_mu: Array
) -> dict[int, Scored]:
    """Fit the best smaller model, and list its missing components as flat and empty."""
    free, search = count - fixed_mu.size, Search(sample, uniform, fixed_mu)
    ranked = np.argsort(-_support(search), kind="stable")
    # Each has its height, its components, and their places among all of them.
    smaller = []
    if uniform:
        flat = np.array([[0], [np.inf], [1]])
        smaller.append((background_height(search.targets[0]), flat, [count]))
    for fixed in range(fixed_mu.size, -1, -1):
        kept = np.sort(ranked[:fixed])
        counts = set(range(fixed, fixed + free + 1)) - {0, count}
        found = Search(sample, uniform, fixed_mu[kept]).best_of_each(counts)
        for size, (best, height) in found.items():
            free_places = range(fixed_mu.size, fixed_mu.size + size - fixed)
            smaller.append((height, best, [*kept, *free_places, *[count] * uniform]))
        if fixed + free in found:  # leaving out more would not help
            break
    if not smaller:
        return {}
    height, best, places = max(smaller, key=lambda model: model[0])
    whole = np.tile([[0], [np.inf], [0]], count + uniform)
    whole[:, places] = best
    return {count: (whole, height)}


def _support(search: Search) -> Array:
    """Return the most that a peak at each fixed mu adds to the uniform's likelihood."""
    target = search.targets[0]
    sigma = np.maximum(TRIED_SIGMAS * target.circle.radian, search.least_sigma)
    logs = log_terms(target, target.points, search.fixed_mu[:, None], sigma)
    ratio = np.exp(logs - background_height(target))
    gains = [
        np.log1p(share * (ratio - 1)) @ target.weights
        for share in (0.02, 0.1, 0.3, 0.7)
    ]
    return np.max(gains, axis=(0, 2))
