"""The three kinds of independent unit.

To first order, an estimate is a weighted sum of its rows' influences. So its variance
is the sum of its squared changes as the weights move by one standard error along each
unit. For a series the units are slow cosines along time, which keep its
autocorrelation.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .._blocks import Array, Index
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import kish_size, normalised
from .features import are_alike, features
from .variance import Variance, of_independent, of_slow_cosines

FEWEST_INDEPENDENT = 5
# A series has at most so many cosines. Each is constant on each of so many stretches.
COSINES, STRETCHES = 30, 4096
# A series is held out in so many blocks.
BLOCKS = 5
# Fewer heavy groups count as so many, since the jackknife overstates their variance.
FEWEST_HEAVY = 3
# A group with all the weight leaves this much to the others.
TRACE = 1e-9


class Dependence:
    """That of independent rows: none. Its subclasses are the other two kinds."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample

    @property
    def description(self) -> str:
        return "taken as independent"

    @property
    def dof(self) -> float:
        """The degrees of freedom of a variance."""
        return self.sample.size - 1

    def errors(self, cells: Index) -> sparse.csr_array:
        """Return a row for each unit: the change in the cells' weights that is one
        standard error. `cells` has the number of each row's.
        """
        size, variances = self.sample.size, np.bincount(cells, self.sample.variances)
        return sparse.diags_array(np.sqrt(variances * size / (size - 1)))

    def variance(self, changes: Array) -> Variance:
        """Return a statistic's, given a row of its changes for each unit."""
        return of_independent(changes, self.dof)

    def design_effect(self) -> float:
        """Return the factor that dependence puts on a mean's variance (Kish, 1965)."""
        return 1.0

    def effective_size(self) -> float:
        """Return the number of independent rows that the sample is worth."""
        return self.sample.size / self.design_effect()

    def folds(self, weights: Array) -> Index | None:
        """Return the part that each row is held out with, or None for by itself."""
        return None

    def warn_if_doubtful(self) -> None:
        """Warn if neighbours are alike and nothing was said, or if units are few."""
        if self.sample.time_series is None and are_alike(self.sample):
            warn(
                "neighbouring rows are alike, but were taken as independent, so the "
                "result is too sure. Pass time_series=True if they are in order of "
                "time, or groups= with a label for each, or else time_series=False"
            )

    def _measured_design_effect(self) -> float:
        """Return the largest among the means that estimates rest on."""
        sample = self.sample
        changes = self.errors(np.arange(sample.count)) @ features(sample).T
        effects = self.variance(changes).value if changes.size else 1
        return float(np.clip(np.max(effects), 1, max(sample.size / 2, 1)))


class GroupDependence(Dependence):
    """The groups are independent, and the rows within one need not be."""

    def __init__(self, sample: Sample, groups: Index) -> None:
        self.sample, self.groups = sample, groups
        self.masses = np.bincount(groups, sample.weights).astype(float)

    @property
    def description(self) -> str:
        return f"in {self.masses.size:,} independent groups"

    @property
    def dof(self) -> float:
        """Satterthwaite's: light groups add to the size, but hardly to the variance."""
        heavy = max(kish_size(normalised(self.masses**2)), FEWEST_HEAVY)
        return max(min(kish_size(self.masses) - 1, heavy), 1)

    def errors(self, cells: Index) -> sparse.csr_array:
        """Return the jackknife's, which make up for a heavy group's leverage."""
        rest = np.maximum(1 - self.masses, TRACE)
        scales = math.sqrt(1 - 1 / self.masses.size) / rest
        changes = self.sample.weights * scales[self.groups]
        return sparse.csr_array((changes, (self.groups, cells)))

    def design_effect(self) -> float:
        return self._measured_design_effect()

    def folds(self, weights: Array) -> Index:
        return self.groups

    def warn_if_doubtful(self) -> None:
        _warn_if_few(self.masses.size, "groups")


class SerialDependence(Dependence):
    """The rows are in order of time, and neighbours may be alike (Müller, 2007)."""

    @property
    def description(self) -> str:
        return "taken as a time series"

    @cached_property
    def slow_cosines(self) -> tuple[Index, Array]:
        """Each row's stretch of time, and a row for each cosine of its values there.

        Time runs with the squared weights, so that it gathers variance at one rate.
        """
        sample, spans = self.sample, self.sample.variances
        times = (np.cumsum(spans) - spans / 2) / spans.sum()
        stretches = np.minimum(times * STRETCHES, STRETCHES - 1).astype(np.intp)
        is_new = np.diff(stretches, prepend=-1) > 0
        middles = (stretches[is_new] + 0.5) / STRETCHES

        count = int(np.clip(min(sample.size, sample.count) - 1, 1, COSINES))
        phases = np.pi * np.outer(np.arange(1, count + 1), middles)
        return np.cumsum(is_new) - 1, math.sqrt(2) * np.cos(phases)

    def errors(self, cells: Index) -> LinearOperator:
        """Return them as a product, which is far smaller than its result."""
        stretches, cosines = self.slow_cosines
        weights = sparse.csr_array((self.sample.weights, (stretches, cells)))
        return aslinearoperator(cosines) @ aslinearoperator(weights)

    def variance(self, changes: Array) -> Variance:
        return of_slow_cosines(changes)

    def design_effect(self) -> float:
        return self._measured_design_effect()

    def folds(self, weights: Array) -> Index:
        times = np.cumsum(weights) - weights / 2
        return (BLOCKS * times).astype(np.intp)

    def warn_if_doubtful(self) -> None:
        # A stretch takes two autocorrelation times.
        _warn_if_few(self.effective_size() / 2, "stretches of the series")


def dependence_of(sample: Sample) -> Dependence:
    if sample.groups is not None:
        return GroupDependence(sample, sample.groups)
    return SerialDependence(sample) if sample.time_series else Dependence(sample)


def effective_size(sample: Sample) -> float:
    return dependence_of(sample).effective_size()


def check_independence(sample: Sample) -> None:
    dependence_of(sample).warn_if_doubtful()


def _warn_if_few(count: float, parts: str) -> None:
    if count < FEWEST_INDEPENDENT:
        warn(f"the result is unsure: it rests on under 5 independent {parts}")
