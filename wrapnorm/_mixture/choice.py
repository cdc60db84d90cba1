"""The choice of how many components, by the Bayesian information criterion (BIC)."""

import contextlib
import math
from collections.abc import Callable
from typing import Generic, NamedTuple

from scipy.stats import FitError

from .._data.column import SMALL_SAMPLE
from .._data.sample import Sample
from .._data.shares import as_other_kind, no_size, with_size
from .._dependence.units import check_independence, effective_size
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

    def corrected_bic(self, count: int, loglik: float) -> float:
        """Return the BIC that the choice goes by, with any correction."""
        if not self.is_corrected:
            return self.bic(count, loglik)
        spare = self.size - self._parameters(count) - 1
        penalty = self._penalty(count) * self.size / spare if spare > 0 else math.inf
        return penalty - 2 * self.size * loglik

    def _penalty(self, count: int) -> float:
        return self._parameters(count) * math.log(self.size)

    def _parameters(self, count: int) -> int:
        """Return their number: a weight, a mu and a cov each, less one for the sum."""
        each = 1 + self.dim + self.dim * (self.dim + 1) // 2
        return count * each - 1 - self.model.fixed_mu.size + self.model.uniform


def fit_mixture(sample: Sample, model: Model, new_search: NewSearch[D]) -> Fit[D]:
    """Return the fit of lowest BIC."""
    if not sample.has_size:
        return _fit_shares(sample, model, new_search)
    if len(model.counts) > 1:
        check_independence(sample)
    size = effective_size(sample)
    criterion = Criterion(model, len(sample.axes), size, size < SMALL_SAMPLE)
    return _lowest_bic(new_search(sample, model), criterion, sample.size)


def _fit_shares(sample: Sample, model: Model, new_search: NewSearch[D]) -> Fit[D]:
    """Return the fit to a table.

    BIC takes what only looks like one as relative weights, since as counts, per cents
    would buy peaks that the table may not show.
    """
    purpose, dim = "a choice by BIC", len(sample.axes)
    search, relative = new_search(sample, model), as_other_kind(sample, "relative")
    if relative is None or not search.doubts_shares:
        if len(model.counts) > 1:
            raise no_size(purpose)
        return _lowest_bic(search, Criterion(model, dim, math.nan), math.nan)

    size = relative.size
    if len(model.counts) == 1:
        # If the arcs cannot be fitted, the exact values below still may.
        with contextlib.suppress(ValueError, FitError):
            return _lowest_bic(search, Criterion(model, dim, size), size)
    criterion = Criterion(model, dim, effective_size(relative))
    try:
        found = _lowest_bic(new_search(relative, model), criterion, size)
    except ValueError as error:
        raise no_size(purpose) if len(model.counts) > 1 else error from None
    if len(model.counts) > 1:
        with_size(sample, purpose, "relative")  # for its warning
    return found


def _lowest_bic(search: Search[D], criterion: Criterion, size: float) -> Fit[D]:
    """Return the best fit among the counts.

    `size` is the number of observations that the log-likelihood sums over.
    """
    best: Maximum[D] | None = None
    chosen, lowest, passed_over = 0, math.inf, 0
    for count, maximum in search.maxima():
        bic = criterion.corrected_bic(count, maximum.loglik) if maximum else math.inf
        if maximum and (best is None or bic < lowest):
            best, chosen, lowest, passed_over = maximum, count, bic, 0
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
