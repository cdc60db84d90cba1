"""The maxima of all windings that may be the best, and which of them to report."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from .._blocks import Array
from .._data.sample import Sample
from .._dependence.units import effective_size
from .._diagnostics import rounding
from .._fit import slopes
from .climb import Maximum, climb, climb_holding, least_squares
from .design import Design
from .likelihood import Likelihood, likelihood_of
from .parameters import Parameters
from .starts import are_hopeful, starts, with_spreads

# In turns. Lines that part by less across the data are one winding.
SAME_WINDING = 0.25
# The interval in which the shallowest winding is reported.
CONFIDENCE = 0.95
# Beside guesses, a line through a few rows is ever likelier as its sigma shrinks. So a
# maximum counts only if so many more rows are sound than there are coefficients.
FEWEST_SPARE = 5
# In nats. Guesses that add less are none.
NO_GAIN = 1e-3


class Winding(NamedTuple):
    maximum: Maximum
    #: in nats, for its steepness
    penalty: float
    #: the p-value of it against the best
    pvalue: float


class Search:
    """`max_turns` has a bound for each numeric column, or is None.

    `outliers` is the share of guesses, or None to estimate it.
    """

    def __init__(
        self,
        sample: Sample,
        design: Design,
        max_turns: Array | None,
        outliers: float | None,
    ) -> None:
        self.sample, self.design = sample, design
        self.likelihood = likelihood_of(sample, design.x, outliers)
        if outliers != 0:
            self.likelihood.least_sigma = rounding_error(sample)

        bounds = max_turns
        if max_turns is None and design.is_numeric.size > 1:
            bounds = np.full(design.slopes.size, slopes.FEW_TURNS)
        self.columns = slopes.Columns.of(design.x[design.slopes], bounds)
        #: of each coefficient's size. A default bound limits only the scan.
        self.limits = np.full(len(design.x), np.inf)
        if max_turns is not None:
            has_aliases = max_turns >= self.columns.periods / 2
            limits = np.where(has_aliases, np.inf, math.tau * max_turns)
            self.limits[design.slopes] = limits

    def windings(self) -> list[Winding]:
        """Return the maximum of each winding.

        The one to report comes first: the shallowest of those that the data cannot tell
        from the best.
        """
        maxima = self._maxima()
        penalties = np.array([self.penalty(x.parameters) for x in maxima])
        pvalues = np.ones(1)
        if len(maxima) > 1:
            pvalues = self._against_the_best(maxima, penalties)
        found = list(map(Winding, maxima, penalties, pvalues))
        return sorted(found, key=lambda x: (x.pvalue < 1 - CONFIDENCE, x.penalty))

    def _maxima(self) -> list[Maximum]:
        """Return that of each winding whose rough fit is hopeful, highest first."""
        likelihood, size = self.likelihood, self.sample.size
        begun = starts(likelihood, self.design, self.columns, size)
        rough = self._distinct([least_squares(likelihood, start) for start in begun])
        gains = size * np.array([self.gain_over_uniform(x) for x in rough])
        hopeful = [rough[j] for j in np.flatnonzero(are_hopeful(gains))]
        return self._distinct([self._maximum(start) for start in hopeful])

    def _against_the_best(self, maxima: list[Maximum], penalties: Array) -> Array:
        """Return the p-value of each, by an F test of its penalised log-likelihood."""
        sample, size = self.sample, self.sample.size
        if sample.time_series:
            size = effective_size(self.residuals(maxima[0].parameters))
        logliks = np.array([x.loglik / self.likelihood.size for x in maxima])
        best = (size * logliks - penalties).argmax()

        spare = max(size - len(self.design.x), 1)
        ratios = likelihood_ratio(logliks[best] - logliks, spare)
        statistics = np.maximum(ratios - 2 * (penalties[best] - penalties), 0)
        dof = spare if sample.groups is None else min(spare, sample.groups.max())
        return special.fdtrc(1, dof, statistics)

    def gain_over_uniform(self, maximum: Maximum) -> float:
        """Return that in the mean log-likelihood."""
        return maximum.loglik / self.likelihood.size + math.log(math.tau)

    def penalty(self, parameters: Parameters) -> float:
        """Return that of the slopes, none of which counts for more than the whole line.

        So columns such as a year and its square do not pay for cancelling.
        """
        turns = np.abs(parameters.coefficients[self.design.slopes]) / math.tau
        whole = self._turns_across(parameters.coefficients)
        return float(slopes.penalty(np.minimum(turns, whole)).sum())

    def residuals(self, parameters: Parameters) -> Sample:
        """Return the sample, with each angle's residual in its place."""
        [column] = self.sample.columns
        values = self.likelihood.residuals(parameters.coefficients)
        values *= column.circle.radian
        column = replace(column.taken_as(column.kind), values=values)
        return replace(self.sample, columns=(column,))

    def is_supported(self, maximum: Maximum) -> bool:
        """Say whether enough rows are sound for a maximum to be no accident."""
        repeats = self.likelihood.weights.repeats
        needed = min(len(self.design.x) + FEWEST_SPARE, 0.99 * repeats.sum())
        return bool((repeats * maximum.scores.sound_prob).sum() >= needed)

    def _maximum(self, start: Maximum) -> Maximum:
        """Return the maximum of one winding, with no guesses if they add nothing."""
        likelihood = self.likelihood
        found = self._within_limits(likelihood, climb(likelihood, start))
        is_supported = self.is_supported(found)
        few_guesses = found.parameters.outliers * likelihood.size < 1
        if likelihood.outliers != 0 and (few_guesses or not is_supported):
            plain = self._with_no_guesses(start.parameters.coefficients)
            if likelihood.outliers is None:
                if not is_supported or plain.loglik > found.loglik - NO_GAIN:
                    found = plain
            elif not is_supported:
                parameters = plain.parameters._replace(outliers=likelihood.outliers)
                found = Maximum(parameters, likelihood.scores(parameters))
        return self._shallowest_alias(found)

    def _with_no_guesses(self, coefficients: Array) -> Maximum:
        plain = likelihood_of(self.sample, self.design.x, 0)
        start = least_squares(plain, with_spreads(plain, coefficients))
        return self._within_limits(plain, climb(plain, start))

    def _within_limits(self, likelihood: Likelihood, found: Maximum) -> Maximum:
        """Return the maximum with each slope that passes its limit held there."""
        coefficients = found.parameters.coefficients
        if (np.abs(coefficients) <= self.limits).all():
            return found
        held = np.flatnonzero(np.abs(coefficients) >= self.limits)
        clipped = np.clip(coefficients, -self.limits, self.limits)
        start = with_spreads(likelihood, clipped)
        # Holding these may take another past its limit.
        found = climb_holding(likelihood, start, held, clipped[held])
        return self._within_limits(likelihood, found)

    def _shallowest_alias(self, maximum: Maximum) -> Maximum:
        """Return the same line at the data, with the least turning between them."""
        coefficients, x = maximum.parameters.coefficients, self.design.x
        periods = np.full(len(x), math.tau)
        periods[self.design.slopes] *= self.columns.periods
        aliases = np.rint(coefficients / periods)
        changes = np.where(aliases, aliases * periods, 0)
        before, after = map(self._turns_across, (coefficients, coefficients - changes))
        if after > before:  # steep columns that cancel, as a year and its square do
            changes[self.design.slopes] = 0
        changes[0] = -changes[1:] @ x[1:].min(axis=1)
        parameters = maximum.parameters._replace(coefficients=coefficients - changes)
        return maximum._replace(parameters=parameters)

    def _turns_across(self, coefficients: Array) -> float:
        """Return how far the slopes together turn the line, across the data."""
        line = coefficients[self.design.slopes] @ self.columns.x
        return float(np.ptp(line)) / math.tau

    def _distinct(self, maxima: list[Maximum]) -> list[Maximum]:
        """Return the highest of each winding, highest first."""
        kept: list[Maximum] = []
        for new in sorted(maxima, key=lambda x: -x.loglik):
            own = new.parameters.coefficients
            apart = (self._turns_across(own - x.parameters.coefficients) for x in kept)
            if all(turns > SAME_WINDING for turns in apart):
                kept.append(new)
        return kept


def rounding_error(sample: Sample) -> float:
    """Return, in radians, the sigma of the error that the angles' rounding makes."""
    [column] = sample.columns
    step = rounding.lattice_step(column) if column.distinct > 1 else 0.0
    return step / column.circle.radian / math.sqrt(12)


def likelihood_ratio(mean_gain: Array, size: float) -> Array:
    """Return the F statistic, times its degrees of freedom, for a gain in mean loglik.

    For normal errors that is exact, if `size` is the residuals' degrees of freedom.
    """
    return size * np.sign(mean_gain) * np.expm1(2 * np.abs(mean_gain))
