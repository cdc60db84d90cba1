"""A regression with the rows that it was fitted to, and all that needs them."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property, partial

import numpy as np

from .._blocks import Array
from .._circle import RADIANS
from .._data.covariates import Table
from .._data.numbers import warn
from .._data.sample import Sample
from .._dependence.units import effective_size
from .._fit.replicates import Variations
from .climb import LEAST_RATIO
from .design import Design
from .errors import Errors
from .likelihood import GroupedLikelihood
from .model import Model
from .nearby import Nearby
from .parameters import Parameters
from .rows import best_guesses
from .search import CONFIDENCE, Search, rounding_error
from .significance import Test, chances, column_test

# A fit that uniform angles would match more often than this gets a warning.
CHANCE = 0.05
# BIC clearly keeps guesses if they lower it by this: "very strong" evidence, in the
# words of Kass and Raftery (1995).
CLEAR_BIC = 10.0


class Fitted:
    """`outliers` is the share of guesses, or None to estimate it."""

    def __init__(
        self,
        sample: Sample,
        table: Table,
        max_turns: Array | None,
        outliers: float | None,
    ) -> None:
        self.sample, self.table = sample, table
        self.design = Design.of(table, sample.weights)
        if not sample.size > len(self.design.x):
            raise ValueError(
                f"too few rows: they count as {sample.size:.3g}, which the intercept "
                f"and {len(self.design.x) - 1} more coefficients would fit exactly"
            )
        self.search = Search(sample, self.design, max_turns, outliers)
        self.likelihood, self.windings = self.search.likelihood, self.search.windings()
        self.maximum = self.windings[0].maximum
        self.model = self._model(self.maximum.parameters)
        #: the sample, with each angle's residual in its place
        self.residuals = self.search.residuals(self.maximum.parameters)

    def _model(self, parameters: Parameters) -> Model:
        circle = self.sample.columns[0].circle
        if isinstance(self.likelihood, GroupedLikelihood):
            of_mean = parameters.row_sigma**2 / self.likelihood.counts.mean()
            if parameters.group_sigma**2 < 10 * LEAST_RATIO * of_mean:  # on its bound
                parameters = parameters._replace(group_sigma=0.0)
        at_centre, *rises = parameters.coefficients * circle.radian
        return Model(
            circle,
            self.table.covariates,
            self.design.centre,
            at_centre,
            coef=np.array(rises) / self.design.ranges,
            sigma=parameters.sigma * circle.radian,
            group_sigma=parameters.group_sigma * circle.radian,
            outliers=parameters.outliers,
        )

    @cached_property
    def size(self) -> float:
        """The number of independent rows that the residuals are worth."""
        return effective_size(self.residuals)

    @property
    def loglik(self) -> float:
        """The mean log-likelihood of an observation, in the turn's unit."""
        radian = self.model.circle.radian
        return self.maximum.loglik / self.likelihood.size - math.log(radian)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion.

        A series' size is that of its angles, and so the same for any model.
        """
        sample = self.sample
        size = effective_size(sample) if sample.time_series else sample.size
        has_offsets = isinstance(self.likelihood, GroupedLikelihood)
        spreads = 1 + has_offsets + (self.likelihood.outliers is None)
        return (len(self.design.x) + spreads) * math.log(size) - 2 * size * self.loglik

    @property
    def outlier_prob(self) -> Array:
        return np.ones(self.sample.count) - self.maximum.scores.sound_prob

    @cached_property
    def offsets(self) -> Array:
        """Each group's, in radians."""
        found = self.likelihood.offsets(self.maximum.parameters)
        return found if self.model.group_sigma else 0 * found

    @property
    def group_offsets(self) -> dict[Hashable, float]:
        labels = self.sample.grouping.labels if self.sample.grouping else ()
        offsets = self.offsets * self.model.circle.radian
        return dict(zip(labels, offsets.tolist(), strict=True))

    @property
    def _independent_size(self) -> float:
        """The size that the likelihood is worth. It allows for groups itself."""
        return self.size if self.sample.time_series else self.sample.size

    @cached_property
    def chances(self) -> Array:
        return chances(self.search, self.maximum, self._independent_size)

    @cached_property
    def missed_guesses(self) -> float:
        """If none was allowed, the share of guesses that BIC clearly keeps; or 0."""
        if self.likelihood.outliers != 0:
            return 0.0
        parameters, sample = self.maximum.parameters, self.sample
        errors = self.likelihood.residuals(parameters.coefficients)
        if sample.groups is not None:
            errors = RADIANS.offset(errors, self.offsets[sample.groups])
        size = self._independent_size

        def share(least_sigma: float) -> float:
            found = best_guesses(
                errors, sample.weights, parameters.row_sigma, least_sigma
            )
            return found.outliers * (2 * size * found.gain - math.log(size) > CLEAR_BIC)

        return share(parameters.least_sigma) and share(rounding_error(sample))

    def warn_if_doubtful(self) -> None:
        keys = [x.key for x in self.table.covariates]
        coefficients = self.maximum.parameters.coefficients
        if (chance := self.chances.max()) > CHANCE:
            doubted = [key for key, x in zip(keys, self.chances, strict=True) if x]
            warn(
                f"the fit is no better than chance would find in uniform angles (p = "
                f"{chance:.2g}), so the coefficients of {doubted} may mean nothing. "
                "If a slope may be steeper, raise max_turns"
            )
        elif (np.abs(coefficients) >= self.search.limits).any():
            warn("a slope has reached max_turns, and is held there; it may be steeper")
        elif len(rivals := self._rivals(CONFIDENCE)):
            warn(
                f"{1 + len(rivals)} windings fit about equally well: the data cannot "
                "say how often the angle went round between them. The shallowest is "
                "reported, and the intervals reach past each"
            )
        if self.missed_guesses:
            warn(
                f"about {100 * self.missed_guesses:g}% of the rows look like guesses "
                "or wild values, which make the estimates less sure; pass outliers=True"
            )

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> Errors:
        return Errors(self.likelihood, self.maximum, self.sample)

    @cached_property
    @np.errstate(all="ignore")
    def tests(self) -> list[Test]:
        """One for each column."""
        both = zip(self.design.places, self.chances, strict=True)
        return [column_test(self.search, self.windings, self.errors, *x) for x in both]

    @np.errstate(all="ignore")
    def variations(self) -> Variations[Model]:
        """Return the models from which any statistic gets its interval."""
        nearby = Nearby(self.errors)

        def models(steps: Array) -> Iterator[tuple[Model, float]]:
            return ((self._model(moved), step) for moved, step in nearby.moved(steps))

        return Variations(
            self.model,
            models(nearby.nudges()),
            nearby.variance,
            partial(self._profile_ends, nearby),
            rivals=self._rivals,
            secants=models(np.ones_like(nearby.spreads)),
        )

    def _rivals(self, confidence: float) -> list[Model]:
        """Return the other windings that lie inside the interval."""
        inside = (x for x in self.windings[1:] if x.pvalue >= 1 - confidence)
        return [self._model(x.maximum.parameters) for x in inside]

    @np.errstate(all="ignore")
    def _profile_ends(self, nearby: Nearby, confidence: float) -> list[Model]:
        """Return a model past no effect, for each coefficient whose test allows that
        though the curvature does not. So the interval and the p-value agree.
        """
        return [
            self._model(nearby.past_no_effect(places, test, confidence))
            for places, test in zip(self.design.places, self.tests, strict=True)
            if places.size == 1 and test.by_curvature < 1 - confidence <= test.pvalue
        ]
