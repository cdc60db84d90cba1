"""Parameters near the estimate, from which any statistic gets its interval."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from .._blocks import EPS, Array, Index
from .._dependence.variance import Variance
from .errors import Errors
from .parameters import Parameters
from .significance import Test

# In standard errors. A statistic's derivatives are differences over this,
NUDGE = 2.0**-12
# or over this fraction of the line, if that is more.
LEAST_NUDGE = 1e-11


class Nearby:
    """Steps along the principal axes of the errors, in units of those errors."""

    def __init__(self, errors: Errors) -> None:
        self.errors, self.estimate = errors, errors.coordinates.origin
        variances, self.axes = np.linalg.eigh(errors.cov)
        self.spreads = np.sqrt(np.maximum(variances, EPS * variances.max()))

    def nudges(self) -> Array:
        """Return a tiny step for each axis. On a flat one it must be tinier still."""
        size, line = self.errors.coordinates.likelihood.size, self.estimate.coefficients
        least_error = self.estimate.row_sigma / math.sqrt(size)
        least = LEAST_NUDGE * (1 + np.abs(line).sum()) / least_error
        return np.maximum(NUDGE / np.maximum(self.spreads, 1), least)

    def moved(self, steps: Array) -> Iterator[tuple[Parameters, float]]:
        """Yield the parameters after each axis's step, and after its opposite."""
        for direction, step in zip((self.axes * self.spreads).T, steps, strict=True):
            for side in step, -step:
                yield self.errors.coordinates.parameters(side * direction), side

    @np.errstate(all="ignore")
    def variance(self, slopes: Array) -> Variance:
        """Return a statistic's, given its slope towards each of `moved`."""
        central = (slopes[::2] + slopes[1::2]) / 2
        return self.errors.variance(np.tensordot(self.axes / self.spreads, central, 1))

    def past_no_effect(self, place: Index, test: Test, confidence: float) -> Parameters:
        """Return them with one coefficient past 0, and at most as far again.

        It is just past, if its p-value is just too large for a finding.
        """
        needed = special.stdtrit(test.dof, (1 - confidence) / 2)
        found = special.stdtrit(test.dof, test.pvalue / 2)
        beyond = needed / min(found, needed / 2)
        change = self.errors.coordinates.to_no_effect(self.estimate.coefficients, place)
        coefficients = self.estimate.coefficients + beyond * change
        return self.estimate._replace(coefficients=coefficients)
