"""The choice of how many components, by the Bayesian information criterion (BIC)."""

import math
from typing import Any, NamedTuple

from scipy.stats import FitError

from .._data.column import SMALL_SAMPLE
from .._data.dependence import check_independence, effective_size
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import ASK_FOR_COUNTS
from . import models, search_nd
from .search import LEAST_COUNT, Model

MOST_COMPONENTS = 32
# On several axes, a list of counts is given up after so many that BIC passes over.
PATIENCE = 4


class Fit(NamedTuple):
    #: `Components` on one circle, and otherwise a `Mixture`
    density: Any
    log_likelihood: float
    bic: float


def fit_mixture(sample: Sample, model: Model) -> Fit:
    """Return the fit of lowest BIC."""
    is_choice = len(model.counts) > 1
    if sample.kind != "shares":
        if is_choice:
            check_independence(sample)
        return _lowest_bic(sample, model, corrects_small=True)
    refusal = ValueError(f"a choice by BIC {ASK_FOR_COUNTS}")
    if sample.columns[0].stated_kind or not sample.is_one_circle:
        if is_choice:
            raise refusal
        return _lowest_bic(sample, model, scored_size=math.nan)
    # Weights that only look like shares may be relative, and so have a size.
    relative = sample.taken_as("relative")
    if not is_choice:
        try:
            return _lowest_bic(sample, model, scored_size=relative.size)
        except (ValueError, FitError):  # the arcs cannot tell, but exact values may
            return _lowest_bic(relative, model)
    try:
        found = _lowest_bic(relative, model)
    except ValueError as error:
        raise refusal from error
    warn(
        f"the weights look like shares, but were taken as {relative.size:.3g} "
        f"observations. A choice by BIC {ASK_FOR_COUNTS}"
    )
    return found


def _lowest_bic(
    sample: Sample, model: Model, corrects_small: bool = False, scored_size: float = 0
) -> Fit:
    dim, size = len(sample.axes), scored_size or effective_size(sample)
    found: dict[int, tuple[Any, float]] = {}

    def bic(count: int, is_small: bool = corrects_small and size < SMALL_SAMPLE) -> Any:
        free = count * (dim + 1) * (dim + 2) // 2 - 1 - model.fixed_mu.size
        penalty = _penalty(free + model.uniform, size, is_small)
        return penalty - 2 * size * found[count][1]

    if sample.is_one_circle:
        found = models.best_of_each(sample.columns[0], model)
    else:
        search, passed_over = search_nd.Search(sample, model), 0
        for count in model.counts:
            if best := search.best(count):
                found[count] = best
            is_chosen = best and min(found, key=bic) == count
            passed_over = 0 if is_chosen else passed_over + 1
            if passed_over >= PATIENCE:
                break
    if not found:
        enough = LEAST_COUNT if sample.is_one_circle else "enough"
        raise ValueError(
            f"these data cannot carry {model.counts[0]} components: no maximum of the "
            "likelihood has every component wider than the rounding hides and holding "
            f"{enough} observations. Ask for fewer, or list several numbers and let "
            "BIC choose"
        )
    count = min(sorted(found), key=bic)
    density, mean_loglik = found[count]
    if not sample.is_one_circle:
        search.warn_of_floors(density.cov[:count])
    model.report(count, f"chosen, with a BIC of {bic(count, False):.1f}")
    return Fit(density, (scored_size or sample.size) * mean_loglik, bic(count, False))


def _penalty(parameters: int, size: float, is_small: bool) -> float:
    """Return BIC's penalty. A small sample gets the correction of AICc too."""
    plain, spare = parameters * math.log(size), size - parameters - 1
    if not is_small:
        return plain
    return plain * size / spare if spare > 0 else math.inf
