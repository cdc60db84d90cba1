"""The choice of how many components, by the Bayesian information criterion (BIC)."""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple

from scipy.stats import FitError

from .._data.column import SMALL_SAMPLE
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import ASK_FOR_COUNTS
from .._diagnostics.dependence import check_independence, effective_size
from .protocols import D, Maximum, Model, Search

MOST_COMPONENTS = 32

NewSearch = Callable[[Sample, Model], Search[D]]


class Fit(NamedTuple, Generic[D]):
    density: D
    log_likelihood: float
    bic: float


class Criterion(NamedTuple):
    """BIC, for mixtures of one model on so many axes."""

    model: Model
    dim: int
    #: the number of independent observations
    size: float
    #: whether the choice takes the small-sample correction of AICc too
    is_corrected: bool = False

    def bic(self, count: int, loglik: float) -> float:
        return self._penalty(count) - 2 * self.size * loglik

    def merit(self, count: int, loglik: float) -> float:
        """Return what the choice makes least."""
        if not self.is_corrected:
            return self.bic(count, loglik)
        spare = self.size - self._parameters(count) - 1
        penalty = self._penalty(count) * self.size / spare if spare > 0 else math.inf
        return penalty - 2 * self.size * loglik

    def _penalty(self, count: int) -> float:
        return self._parameters(count) * math.log(self.size)

    def _parameters(self, count: int) -> int:
        """Each component has a weight, a mu and a cov, and the weights sum to 1."""
        each = 1 + self.dim + self.dim * (self.dim + 1) // 2
        return count * each - 1 - self.model.fixed_mu.size + self.model.uniform


def fit_mixture(sample: Sample, model: Model, new_search: NewSearch[D]) -> Fit[D]:
    """Return the fit of lowest BIC."""
    if sample.kind == "shares":
        return _fit_shares(sample, model, new_search)
    if len(model.counts) > 1:
        check_independence(sample)
    size = effective_size(sample)
    criterion = Criterion(model, len(sample.axes), size, size < SMALL_SAMPLE)
    return _lowest_bic(new_search(sample, model), criterion, sample.size)


def _fit_shares(sample: Sample, model: Model, new_search: NewSearch[D]) -> Fit[D]:
    """Shares give no sample size, and so no BIC, unless they may be relative."""
    is_choice, dim = len(model.counts) > 1, len(sample.axes)
    refusal = ValueError(f"a choice by BIC {ASK_FOR_COUNTS}")
    search = new_search(sample, model)
    if sample.columns[0].stated_kind or not search.doubts_shares:
        if is_choice:
            raise refusal
        return _lowest_bic(search, Criterion(model, dim, math.nan), math.nan)

    relative = sample.taken_as("relative")
    size = relative.size
    if not is_choice:
        try:
            return _lowest_bic(search, Criterion(model, dim, size), size)
        except (ValueError, FitError):
            pass  # the arcs cannot tell, but exact values may
    criterion = Criterion(model, dim, effective_size(relative))
    try:
        found = _lowest_bic(new_search(relative, model), criterion, size)
    except ValueError as error:
        if is_choice:
            raise refusal from error
        raise
    if is_choice:
        warn(
            f"the weights look like shares, but were taken as {size:.3g} "
            f"observations. A choice by BIC {ASK_FOR_COUNTS}"
        )
    return found


def _lowest_bic(search: Search[D], criterion: Criterion, size: float) -> Fit[D]:
    """`size` is the number of observations that the log-likelihood sums over."""
    best: Maximum[D] | None = None
    chosen, lowest, passed_over = 0, math.inf, 0
    for count, maximum in search.maxima():
        merit = criterion.merit(count, maximum.loglik) if maximum else math.inf
        if maximum and (best is None or merit < lowest):
            best, chosen, lowest, passed_over = maximum, count, merit, 0
        else:
            passed_over += 1
        if passed_over >= search.patience:
            break
    if best is None:
        raise ValueError(
            f"these data cannot carry {criterion.model.counts[0]} components: no "
            "maximum of the likelihood has every component wider than the rounding "
            f"hides and holding {search.least_count} observations. Ask for fewer, or "
            "list several numbers and let BIC choose"
        )
    search.warn_of(best.density)
    bic = criterion.bic(chosen, best.loglik)
    criterion.model.report(chosen, f"chosen, with a BIC of {bic:.1f}")
    return Fit(best.density, size * best.loglik, bic)
