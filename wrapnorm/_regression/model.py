"""A fitted line in the user's units, with its intervals and tests."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from .._blocks import Array
from .._circle import Circle
from .._data.covariates import Covariate, Table
from .._data.numbers import warn
from .._data.sample import Sample
from .._fit.replicates import Variations
from .design import expanded, places_of
from .errors import Errors
from .likelihood import Line
from .search import Search

# In standard errors. A statistic's derivatives are differences over this.
NUDGE = 2.0**-12
# A fit that uniform angles would match more often than this gets a warning.
CHANCE = 0.05


class Model(NamedTuple):
    """A line is held by its angle at the data's centre, where that has its digits."""

    circle: Circle
    covariates: list[Covariate]
    centre: Array
    at_centre: float
    coef: Array
    sigma: float

    @property
    def intercept(self) -> float:
        return float(self.circle.principal(self.at_centre - self.centre @ self.coef))

    def mu(self, values: Array) -> Array:
        """Take a row for each covariate, of any shape. Whole turns are left in."""
        columns = np.moveaxis(expanded(self.covariates, values), 0, -1)
        return self.at_centre + (columns - self.centre) @ self.coef


class Fitted:
    """A model, with the rows that it was fitted to."""

    def __init__(self, sample: Sample, table: Table, max_turns: Array | None) -> None:
        self.sample, self.table = sample, table
        self.found = found = Search(sample, table, max_turns).best()
        self.model = self._model(found.line)
        self.loglik = found.line.loglik - math.log(self.model.circle.radian)

    def _model(self, line: Line) -> Model:
        circle, design = self.sample.columns[0].circle, self.found.likelihood.design
        at_centre, *rises = line.coefficients * circle.radian
        coef, sigma = np.array(rises) / design.ranges, line.sigma * circle.radian
        return Model(
            circle, self.table.covariates, design.centre, at_centre, coef, sigma
        )

    def warn_if_doubtful(self) -> None:
        found = self.found
        if found.chance > CHANCE:
            warn(
                "the fit is no better than chance would find in uniform angles "
                f"(p = {found.chance:.2g}), so its coefficients may mean nothing. If a "
                "slope may be steeper, raise max_turns"
            )
        elif (np.abs(found.line.coefficients) >= found.likelihood.limits).any():
            warn("a slope has reached max_turns, and is held there; it may be steeper")

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> Errors:
        return Errors(self.found)

    def variations(self) -> Variations:
        """Nudge each parameter in turn. A rival winding is a far end."""
        line, errors = self.found.line, self.errors
        sizes = np.abs(np.append(line.coefficients, 1))
        nudges = np.maximum(NUDGE * np.sqrt(np.diag(errors.cov)), 1e-11 * (1 + sizes))

        def nudged(change: Array) -> Model:
            sigma = line.sigma * math.exp(change[-1])
            return self._model(Line(line.coefficients + change[:-1], sigma))

        def far_ends(confidence: float) -> list[Model]:
            most = special.chdtri(1, 1 - confidence) / 2
            return [self._model(x.line) for x in self.found.rivals if x.drop < most]

        each = zip(map(nudged, np.diag(nudges)), nudges, strict=True)
        return Variations(self.model, each, errors.variance, far_ends)

    def pvalues(self) -> list[float]:
        """No column's is below that of the whole fit against uniform angles."""
        coefficients = self.found.line.coefficients
        each = (1 + places for places in places_of(self.table.covariates))
        wald = (self.errors.pvalue(places, coefficients[places]) for places in each)
        return [max(pvalue, self.found.chance) for pvalue in wald]
