"""The standard errors of a maximum, in the steps of its `ScaledCoordinates`.

There are two estimates of a variance. The model's own trusts that all errors are alike,
and so has many degrees of freedom. The sandwich trusts only that the units are
independent. We take the model's, times the *design effect*: the sandwich's over the
model's, but never below 1 (Rao and Scott, 1981).
"""

from typing import NamedTuple, Self

import numpy as np

from .._blocks import Array, Index
from .._data.sample import Sample
from .._dependence.units import SerialDependence, dependence_of
from .._dependence.variance import Variance, of_slow_cosines
from .climb import Maximum, ScaledCoordinates, Spread
from .likelihood import Likelihood
from .sandwich import RowScores, spans_worth, units

# In standard errors: the step of a difference, and the distance that is on a bound.
DIFFERENCE, ON_A_BOUND = 1e-4, 1e-3
# A lesser curvature counts as this.
FLAT = 1e-12
# In radians. Wider offsets are as good as uniform, whatever their sigma.
AS_UNIFORM = 3.0


class DesignEffect(NamedTuple):
    """That of some coefficients together, with the F test's degrees of freedom."""

    value: float
    numerator_dof: float
    dof: float
    #: how much of their variance is that between the groups
    between_share: float


class Strata(NamedTuple):
    """The two strata of an analysis of variance: between groups, and within them."""

    #: the model's information between the groups; the rest of the identity is within
    between: Array
    #: the number of groups, and of sound observations beyond one for each
    groups: int
    rows: float

    @classmethod
    def of(cls, between: Array, sound: float) -> Self:
        """`between` is the design's part between the groups, a column for each."""
        groups = between.shape[1]
        return cls(between @ between.T, groups, max(sound - groups, 1))

    @property
    def group_dof(self) -> float:
        return max(self.groups - float(np.trace(self.between)), 1)

    @property
    def row_dof(self) -> float:
        return max(self.rows - len(self.between) + float(np.trace(self.between)), 1)

    def size(self, between_share: float) -> float:
        """Return the number of units whose spread a contrast is judged against."""
        of_groups = between_share / max(self.groups, 1)
        return 1 / (of_groups + (1 - between_share) / self.rows)

    def dof(self, between_share: Array, tested: int = 1) -> Array:
        """Return those of some contrasts. One within G groups has G - 1."""
        within = self.row_dof
        if self.groups:
            within = min(within, tested * (self.groups - 1))
        return 1 / (between_share / self.group_dof + (1 - between_share) / within)

    def bias(self, between_share: Array | float) -> Array:
        """Return the factor by which maximum likelihood understates a variance."""
        of_groups = max(self.groups / self.group_dof, 1)
        of_rows = max(self.rows / self.row_dof, 1)
        return np.asarray(between_share * of_groups + (1 - between_share) * of_rows)

    def corrected(self, cov: Array) -> Array:
        """Return a covariance less that bias, as n / (n - 1) corrects a variance."""
        count, root = len(self.between), np.eye(len(cov))
        shares, axes = np.linalg.eigh(self.between)
        root[:count, :count] = (axes * np.sqrt(self.bias(shares))) @ axes.T
        return root @ cov @ root


class Errors:
    def __init__(
        self, likelihood: Likelihood, maximum: Maximum, sample: Sample
    ) -> None:
        parameters, scores = maximum
        self.coordinates = coordinates = ScaledCoordinates(likelihood, parameters)
        self.count, scaling = len(coordinates.basis), coordinates.scaling
        repeats, dependence = likelihood.weights.repeats, dependence_of(sample)
        self.series = dependence if isinstance(dependence, SerialDependence) else None

        values, axes = np.linalg.eigh(_information(coordinates, maximum))
        bread = (axes / np.maximum(np.abs(values), FLAT)) @ axes.T
        design, between = likelihood.normal_design(parameters)
        sound = float((repeats * scores.sound_prob).sum())
        self.strata = Strata.of(scaling @ between, sound)
        #: the model's covariance
        self.cov = self.strata.corrected(bread)

        rows = RowScores(
            of_line=(scaling @ likelihood.z) * scores.by_mu,
            of_spreads=coordinates.spread_scores(parameters, scores),
            design=scaling @ design,
        )
        rows.of_spreads[list(map(_is_on_a_bound, coordinates.spreads))] = 0
        found = units(rows, dependence, repeats, coordinates.basis)
        #: a row for each cosine of a series, or else any square root of the sandwich
        self.influences = (bread @ found.scores).T
        if not self.series:
            values, axes = np.linalg.eigh(self.influences.T @ self.influences)
            self.influences = (axes * np.sqrt(np.maximum(values, 0))).T
        #: the sandwich's degrees of freedom for each coefficient
        self.sandwich_dof = found.dof
        #: Only a series needs its orthonormal design again.
        self.design = rows.design if self.series else np.empty((self.count, 0))

    def between_share(self, gradients: Array) -> Array:
        """Return how much of each statistic's variance is that between the groups.

        For the spreads that is all of it, since a group's rows need not be alike.
        """
        of_line, of_spreads = np.split(gradients, [self.count])
        between = ((self.strata.between @ of_line) * of_line).sum(axis=0)
        between += bool(self.strata.groups) * (of_spreads**2).sum(axis=0)
        return np.nan_to_num(between / (gradients**2).sum(axis=0)).clip(0, 1)

    def _sandwich(self, gradients: Array) -> Variance:
        """Return the sandwich variance of some statistics, a column each."""
        changes = self.influences @ gradients
        # A statistic's degrees of freedom lie between those of its coefficients.
        basis = self.coordinates.basis
        by_coefficients = np.linalg.solve(basis, gradients[: self.count])
        parts = (basis**2).sum(axis=0)[:, None] * by_coefficients**2
        total = parts.sum(axis=0) + (gradients[self.count :] ** 2).sum(axis=0)
        dof = total / (1 / self.sandwich_dof @ parts)
        if not self.series:
            return Variance((changes**2).sum(axis=0), dof)
        slow, worth = of_slow_cosines(changes), np.fmin(dof / len(changes), 1)
        return Variance(slow.value, np.maximum(worth * slow.dof, 1))

    def variance(self, gradient: Array) -> Variance:
        """Return a statistic's, given its derivative by each step in the first axis."""
        flat, shape = gradient.reshape(len(gradient), -1), gradient.shape[1:]
        value = np.maximum(((self.cov @ flat) * flat).sum(axis=0), 0)
        model = Variance(value, self.strata.dof(self.between_share(flat)))
        found = _with_design_effect(model, self._sandwich(flat))
        return Variance(np.reshape(found.value, shape), np.reshape(found.dof, shape))

    def gradients(self, places: Index) -> Array:
        """Return those of some coefficients, a column each."""
        of_spreads = np.zeros((len(self.coordinates.spreads), places.size))
        return np.vstack([self.coordinates.basis[:, places], of_spreads])

    def contrasts(self, places: Index) -> Array:
        """Return combinations of some coefficients, a column each, that the model makes
        independent with a variance of 1.
        """
        gradients = self.gradients(places)
        spreads = np.sqrt(((self.cov @ gradients) * gradients).sum(axis=0))
        scaled = gradients / spreads
        values, axes = np.linalg.eigh(scaled.T @ self.cov @ scaled)
        return (axes / np.sqrt(np.maximum(values, FLAT))) @ axes.T / spreads[:, None]

    def design_effect(self, places: Index, contrasts: Array) -> DesignEffect:
        """Return its mean over some coefficients, given their `contrasts`.

        If it differs between their contrasts, they count as fewer, by Satterthwaite's
        rule: Rao and Scott's second-order correction.
        """
        gradients = self.gradients(places) @ contrasts
        sandwich, changes = self._sandwich(gradients), self.influences @ gradients
        cov, dof = changes.T @ changes, 1 / np.mean(1 / sandwich.dof)
        if self.series and places.size > 1:  # together they rest on more of the series
            variances = np.square(gradients[: self.count].T @ self.design).sum(axis=0)
            worth = spans_worth(variances[None], self.series) / len(changes)
            cov = np.diag(sandwich.value)
            dof = np.mean(worth * of_slow_cosines(changes).dof)
        mean, dof = float(np.mean(sandwich.value)), max(dof, 1)
        contrasts_worth = np.trace(cov) ** 2 / np.square(cov).sum()

        share = self.between_share(gradients).mean()
        model_dof = self.strata.dof(share, places.size)
        effect = _with_design_effect(Variance(1, model_dof), Variance(mean, dof))
        tested = Variance(1, places.size)
        numerator = _with_design_effect(tested, Variance(mean, contrasts_worth))
        # That discounts only an excess, but contrasts may differ with none on average.
        sphericity = _sphericity(contrasts_worth, places.size, dof)
        return DesignEffect(
            value=float(effect.value),
            numerator_dof=float(min(numerator.dof, sphericity * places.size)),
            dof=float(min(effect.dof, sphericity * model_dof)),
            between_share=float(share),
        )


def _sphericity(worth: float, count: int, dof: float) -> float:
    """Return Huynh and Feldt's (1976) epsilon: 1 if some contrasts vary alike.

    `worth` is how many of the `count` their sample covariance makes them worth, which
    chance alone lowers.
    """
    if dof <= worth:
        return 1.0
    return min(((dof + 1) * worth - 2) / (dof - worth) / count, 1.0)


def _with_design_effect(model: Variance, sandwich: Variance) -> Variance:
    """Return the larger. Its excess over the model's is as unsure as the sandwich."""
    value = np.maximum(model.value, sandwich.value)
    excess = 1 - model.value / value
    dof = 1 / ((1 - excess) / model.dof + excess / sandwich.dof)
    return Variance(value, np.fmin(dof, model.dof))


def _is_on_a_bound(spread: Spread) -> bool:
    if spread.name == "group_sigma" and spread.to_parameter(spread.value) > AS_UNIFORM:
        return True
    distance = min(spread.value - spread.low, spread.high - spread.value)
    return distance < ON_A_BOUND * spread.error


def _information(coordinates: ScaledCoordinates, maximum: Maximum) -> Array:
    """Return minus the Hessian. The spreads' columns are differences of the gradient.

    A spread on its bound has no curvature to go by, and keeps its nominal error.
    """
    likelihood, scaling = coordinates.likelihood, coordinates.scaling
    count, found = len(scaling), np.eye(coordinates.size)
    of_line = likelihood.information(maximum.parameters)
    found[:count, :count] = scaling @ of_line @ scaling.T
    is_free = np.ones(coordinates.size, bool)
    is_free[count:] = [not _is_on_a_bound(spread) for spread in coordinates.spreads]
    gradient = coordinates.gradient(*maximum)
    for j in count + np.flatnonzero(is_free[count:]):
        moved = coordinates.parameters(DIFFERENCE * np.eye(coordinates.size)[j])
        change = gradient - coordinates.gradient(moved, likelihood.scores(moved))
        found[j] = found[:, j] = is_free * change / DIFFERENCE
    return found
