"""The choice of how many components, and the fit as users get it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import FitError

from .._blocks import Array
from .._circle import Circle
from .._data.column import SMALL_SAMPLE, Sample
from .._data.numbers import warn
from .._data.weights import ASK_FOR_COUNTS
from .._fit.centred import Centred, direction, refuse_identical
from .._fit.likelihood import log_likelihood
from .._fit.search import maximise
from .._kernels.thresholds import UNIFORM_FROM
from .search import LEAST_COUNT, Search
from .starts import Start
from .unsupported import with_unsupported

MOST_COMPONENTS = 32
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-6


class Fit(NamedTuple):
    mu: Array
    sigma: Array
    weights: Array
    log_likelihood: float
    bic: float


def fit_mixture(
    sample: Sample, counts: Sequence[int], uniform: bool, fmu: Array | None
) -> Fit:
    """Return the fit of lowest BIC. `fmu` has a nan for each free mu."""
    if sample.kind != "shares":
        return _fit(sample, counts, uniform, fmu, cautious=sample.size < SMALL_SAMPLE)
    refusal = ValueError(f"a choice by BIC {ASK_FOR_COUNTS}")
    if sample.stated_kind:
        if len(counts) > 1:
            raise refusal
        return _fit(sample, counts, uniform, fmu, scored_size=math.nan)
    # Weights that only look like shares may be relative, and so have a size.
    relative = sample.taken_as("relative")
    if len(counts) == 1:
        try:
            return _fit(sample, counts, uniform, fmu, scored_size=relative.size)
        except (ValueError, FitError):  # the arcs cannot tell, but exact values may
            return _fit(relative, counts, uniform, fmu)
    try:
        found = _fit(relative, counts, uniform, fmu)
    except ValueError as error:
        raise refusal from error
    warn(
        f"the weights look like shares, but were taken as {relative.size:.3g} "
        f"observations. A choice by BIC {ASK_FOR_COUNTS}"
    )
    return found


def penalty(parameters: int, size: float, cautious: bool) -> float:
    """Return BIC's penalty. A small sample needs more, or it gets peaks from chance."""
    plain, spare = parameters * math.log(size), size - parameters - 1
    if not cautious:
        return plain
    return plain * size / spare if spare > 0 else math.inf


def _fit(
    sample: Sample,
    counts: Sequence[int],
    uniform: bool,
    fmu: Array | None,
    cautious: bool = False,
    scored_size: float | None = None,
) -> Fit:
    fixed_mu = np.empty(0) if fmu is None else fmu[~np.isnan(fmu)]
    found = {}
    if 1 in counts and not uniform:
        found[1] = one_component(sample, fixed_mu)
    if wanted := set(counts) - found.keys():
        found |= Search(sample, uniform, fixed_mu).best_of_each(wanted)
    fewest = min(counts)
    if uniform or fixed_mu.size:
        found |= with_unsupported(sample, fewest, uniform, fixed_mu, found.get(fewest))
    if not found:
        raise ValueError(
            f"these data cannot carry {fewest} components: no maximum of the "
            "likelihood has every component wider than the rounding hides and holding "
            f"{LEAST_COUNT} observations. Ask for fewer, or list several numbers and "
            "let BIC choose"
        )

    def criterion(count: int, size: float, cautious: bool) -> float:
        parameters = 3 * count - 1 + uniform - fixed_mu.size
        return penalty(parameters, size, cautious) - 2 * size * found[count][1]

    count = min(sorted(found), key=lambda k: criterion(k, sample.size, cautious))
    (best, height), size = found[count], scored_size or sample.size
    listed = _listed(best, count, fmu, sample.size, sample.circle)
    return Fit(*listed, size * height, criterion(count, size, cautious=False))


def one_component(data: Sample, fixed_mu: Array) -> tuple[Start, float]:
    origin = fixed_mu.item() if fixed_mu.size else None
    as_arcs = Sample(data.circle, data.values, data.given, data.arc_width)
    sample = Centred(as_arcs, origin)
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=origin is None, fixed_sigma=None)
    return np.array([[direction(sample, mu)], [sigma], [1]]), log_likelihood(
        sample, mu, sigma
    )


def _listed(
    found: Start, count: int, fmu: Array | None, size: float, circle: Circle
) -> tuple[Array, Array, Array]:
    """Put the heaviest first, or each fixed mu in its place; any uniform stays last."""
    is_free = np.ones(count, bool) if fmu is None else np.isnan(fmu)
    fixed = count - np.count_nonzero(is_free)
    order = np.arange(found.shape[1])
    order[:count][~is_free] = np.arange(fixed)
    order[:count][is_free] = fixed + np.argsort(-found[2, fixed:count], kind="stable")
    mu, sigma, weights = found[:, order]
    if fmu is not None:
        mu[:count][~is_free] = fmu[~is_free]
    weights[count:] *= weights[count:] * size > NO_COUNT
    sigma[sigma > UNIFORM_FROM * circle.radian] = np.inf
    return circle.principal(mu), sigma, weights / weights.sum()
