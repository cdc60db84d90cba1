"""The intervals and p-values of a regression's summary."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._blocks import Array
from .._dependence.units import dependence_of
from .._summaries.uncertainty import Source, unchecked_interval
from .fitted import Fitted
from .model import Model


class Report(NamedTuple):
    """What needs the sample, and so is stored with a pickle."""

    #: the 95% intervals of the intercept, each coefficient, and sigma
    low: list[float]
    high: list[float]
    #: one for each covariate
    pvalues: list[float]
    #: what was taken as independent, in words
    dependence: str
    #: the range of each covariate; 0.5 stored none
    spans: list[float] | None = None


def line_interval(
    fitted: Fitted, statistic: Callable[[Model], Array], confidence: float
) -> Array:
    """Return the two ends of the interval for a statistic of the model."""
    source = Source(fitted.residuals, fitted.variations, lambda model: model)
    return np.array(unchecked_interval(statistic, [fitted.model], [source], confidence))


@np.errstate(all="ignore")
def report(fitted: Fitted) -> Report:
    own = fitted.model

    def all_of_them(model: Model) -> Array:
        moved = model.at_centre - own.at_centre - own.centre @ (model.coef - own.coef)
        return np.array([own.intercept + moved, *model.coef, math.log(model.sigma)])

    ends, estimates = line_interval(fitted, all_of_them, 0.95), all_of_them(own)
    # No interval of an angle need reach more than half a turn.
    are_angles = [x.levels is not None for x in own.covariates for _ in x.names]
    reach = np.where([True, *are_angles, False], own.circle.turn / 2, np.inf)
    ends = np.clip(ends, estimates - reach, estimates + reach)
    ends[:, -1] = np.exp(ends[:, -1])

    dependence = dependence_of(fitted.sample).description
    low, high = ends.tolist()
    pvalues = [test.pvalue for test in fitted.tests]
    return Report(
        low, high, pvalues, dependence, np.ptp(fitted.table.values, axis=1).tolist()
    )
