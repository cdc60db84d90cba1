"""The choice of how many components, by the Bayesian information criterion (BIC)."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from scipy.stats import FitError

from .._blocks import Array
from .._data.column import SMALL_SAMPLE
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import ASK_FOR_COUNTS
from . import models, search_nd
from .search import LEAST_COUNT

MOST_COMPONENTS = 32
# On several axes, a list of counts is given up after so many that BIC passes over.
PATIENCE = 4


class Fit(NamedTuple):
    #: `Components` on one circle, and otherwise a `Mixture`
    density: Any
    log_likelihood: float
    bic: float


def fit_mixture(
    sample: Sample, counts: Sequence[int], uniform: bool, fmu: Array | None
) -> Fit:
    """Return the fit of lowest BIC. `fmu` has a nan for each free mu."""
    model = counts, uniform, fmu
    if sample.kind != "shares":
        return _lowest_bic(sample, *model, is_small=sample.size < SMALL_SAMPLE)
    refusal = ValueError(f"a choice by BIC {ASK_FOR_COUNTS}")
    if sample.columns[0].stated_kind or not sample.is_one_circle:
        if len(counts) > 1:
            raise refusal
        return _lowest_bic(sample, *model, scored_size=math.nan)
    # Weights that only look like shares may be relative, and so have a size.
    relative = sample.taken_as("relative")
    if len(counts) == 1:
        try:
            return _lowest_bic(sample, *model, scored_size=relative.size)
        except (ValueError, FitError):  # the arcs cannot tell, but exact values may
            return _lowest_bic(relative, *model)
    try:
        found = _lowest_bic(relative, *model)
    except ValueError as error:
        raise refusal from error
    warn(
        f"the weights look like shares, but were taken as {relative.size:.3g} "
        f"observations. A choice by BIC {ASK_FOR_COUNTS}"
    )
    return found


def _lowest_bic(
    sample: Sample,
    counts: Sequence[int],
    uniform: bool,
    fmu: Array | None,
    is_small: bool = False,
    scored_size: float | None = None,
) -> Fit:
    dim = len(sample.axes)
    fixed = 0 if fmu is None else sum(map(math.isfinite, fmu))
    found: dict[int, tuple[Any, float]] = {}

    def bic(count: int, size: float = sample.size, is_small: bool = is_small) -> float:
        parameters = count * (dim + 1) * (dim + 2) // 2 - 1 + uniform - fixed
        return _penalty(parameters, size, is_small) - 2 * size * found[count][1]

    if sample.is_one_circle:
        found = models.best_of_each(sample.columns[0], counts, uniform, fmu)
    else:
        search, passed_over = search_nd.Search(sample, uniform), 0
        for count in counts:
            if best := search.best(count):
                found[count] = best
            passed_over = (
                0 if best and min(found, key=bic) == count else passed_over + 1
            )
            if passed_over >= PATIENCE:
                break
    if not found:
        enough = LEAST_COUNT if sample.is_one_circle else "enough"
        raise ValueError(
            f"these data cannot carry {counts[0]} components: no maximum of the "
            "likelihood has every component wider than the rounding hides and holding "
            f"{enough} observations. Ask for fewer, or list several numbers and let "
            "BIC choose"
        )
    count = min(sorted(found), key=bic)
    (density, mean_loglik), size = found[count], scored_size or sample.size
    return Fit(density, size * mean_loglik, bic(count, size, is_small=False))


def _penalty(parameters: int, size: float, is_small: bool) -> float:
    """Return BIC's penalty. A small sample gets the correction of AICc too."""
    plain, spare = parameters * math.log(size), size - parameters - 1
    if not is_small:
        return plain
    return plain * size / spare if spare > 0 else math.inf
