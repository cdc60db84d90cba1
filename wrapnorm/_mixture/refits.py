"""A fitted mixture on one axis, made again under other weights."""

from functools import partial

import numpy as np

from .._blocks import Array, log_sum_exp
from .._data.cells import Cells
from .._data.cloud import Points
from .._data.column import Column
from .._data.sample import Sample
from .._diagnostics.rounding import arc_width
from .._fit.likelihood import peak_scores
from .._fit.replicates import Influences
from . import boundary
from .density import Components
from .growth import EM_STEPS, FINISHED
from .maximisation import (
    Limits,
    Target,
    expectation_maximisation,
    local_maximum,
    log_terms,
)
from .parameters import Component, Parameters
from .protocols import CELLS_A_SIGMA, Maximum, Model
from .search import as_density, one_component

# The sigmas that an absent peak is tried with, in units of the heaviest one's.
TRIED_SIGMAS = 0.5, 1, 2


class RefitterOnCircle:
    """The `Refitter` of a mixture on one circle. Components keep their places."""

    sheds_bias = False

    def __init__(self, sample: Sample, model: Model, fit: Components) -> None:
        self.sample, self.model, self.circle = sample, model, fit.circle
        self.fit = Parameters(fit.mu, fit.sigma, fit.weights)
        self.width = arc_width(sample.columns[0])
        self.narrowest = min(fit.sigma.min(), self.circle.radian)
        rows = Points(sample.values, sample.weights, sample.axes)
        self.cells = Cells.of(rows, np.array([self.narrowest / CELLS_A_SIGMA]))

        self.is_fixed = np.zeros(self.fit.size, bool)
        self.is_fixed[: len(model.fmu)] = [mu is not None for mu in model.fmu]
        self.is_peak = np.arange(self.fit.size) < self.fit.size - model.uniform

    def influences(self) -> Influences:
        [x], (mu, sigma, weights) = self.cells.points.x, self.fit
        logs = self._log_terms(self._target(self.cells.points.weights), self.fit)
        responsibilities = np.exp(logs - log_sum_exp(logs))
        table = [*responsibilities]
        for j in np.flatnonzero(self.is_peak & (weights > 0)):
            scores = peak_scores(x, mu[j], sigma[j], self.circle)
            table += [*responsibilities[j] * scores]
        return Influences(np.array(table), are_complete=True)

    def refit(self, weights: Array) -> Components:
        circle, target = self.circle, self._target(weights)
        if self.fit.size == 1:
            column = Column(circle, target.points).as_arcs(self.width)
            found = one_component(column.reweighted(weights), self.model.fixed_mu)
            return as_density(found.parameters, circle)
        if (self.fit.sigma == np.inf).all():
            return as_density(self.fit, circle)
        return as_density(self._nearest_maximum(target, self.fit), circle)

    def profile_ends(self, confidence: float) -> list[Components]:
        return [
            boundary.heaviest_plausible(
                partial(self._holding, place, component),
                component.weight,
                self.sample,
                confidence,
            )
            for place, component in self._near_the_boundary()
        ]

    def _near_the_boundary(self) -> list[tuple[int, Component]]:
        """List a light background, and each absent peak in some likely shapes."""
        fit, found = self.fit, []
        in_background = fit.background_weight * self.sample.size
        if self.model.uniform and in_background < boundary.FEW:
            found.append((fit.size - 1, fit.component(-1)))
        typical = min(fit.sigma[fit.weights.argmax()], self.circle.radian)
        [centre] = self.cells.points.centre()
        for j in np.flatnonzero(self.is_peak & (fit.weights == 0)).tolist():
            mu = fit.mu[j] if self.is_fixed[j] else centre
            found += [(j, Component(mu, times * typical, 0)) for times in TRIED_SIGMAS]
        return found

    def _holding(
        self, place: int, component: Component, weight: float
    ) -> Maximum[Components]:
        """Return the maximum at which one component has this shape and weight."""
        target = self._target(self.cells.points.weights)
        start = self.fit.replaced(place, component._replace(weight=weight))
        found = self._nearest_maximum(target, start, held=place)
        total = log_sum_exp(self._log_terms(target, found)) @ target.weights
        return Maximum(
            as_density(found, self.circle), total - np.log(found.weights.sum())
        )

    def _nearest_maximum(
        self, target: Target, whole: Parameters, held: int | None = None
    ) -> Parameters:
        # The maximisation takes the fixed components first, and none of weight 0.
        places = [
            j for j in np.argsort(~self.is_fixed, kind="stable") if whole.weights[j]
        ]
        near = Parameters.batch([whole.components(places)], len(places))
        has_background = self.model.uniform and whole.background_weight > 0
        limits = Limits(self.is_fixed[places].sum(), has_background, 0, 0, None)
        if held is None:
            # Where a component would collapse there is no maximum, and some EM must do.
            near = expectation_maximisation(target, near, limits, EM_STEPS)
        else:
            limits = limits._replace(held=places.index(held))

        limits = limits._replace(least_sigma=self.narrowest / 10)
        maxima, logliks = local_maximum(target, near, limits, FINISHED)
        return whole.replaced(places, (maxima if logliks.size else near).rows(0))

    def _target(self, weights: Array) -> Target:
        return Target(self.cells.points.x[0], weights, self.width, self.circle)

    @staticmethod
    def _log_terms(target: Target, mixture: Parameters) -> Array:
        logs = log_terms(target, target.points, mixture.mu, mixture.sigma)
        return logs + np.log(mixture.weights)[:, None]
