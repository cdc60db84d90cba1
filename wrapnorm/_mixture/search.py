"""The mixture of highest likelihood on one axis, among those with no spurious peak.

one peak alone                       the search of `fit`
more                                 `growth`
components that nothing supports     `unsupported`
"""

import math
from collections.abc import Iterator

import numpy as np

from .._blocks import Array
from .._data.atoms import Atoms
from .._data.column import Column
from .._data.sample import Sample
from .._diagnostics.rounding import arc_width
from .._fit.centred import Centred, direction, refuse_identical
from .._fit.likelihood import log_likelihood
from .._fit.search import maximise
from .._kernels.thresholds import UNIFORM_FROM
from .density import Components
from .growth import EM_STEPS, FINISHED, Growth
from .maximisation import Limits, Target, expectation_maximisation, local_maximum
from .parameters import Component, Parameters, Scored
from .protocols import LEAST_COUNT, Maximum, Model
from .unsupported import best_supported

# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-6


class SearchOnCircle:
    """The `Search` on one periodic axis."""

    patience = math.inf
    least_count = str(LEAST_COUNT)
    doubts_shares = True

    def __init__(self, sample: Sample, model: Model) -> None:
        [self.column], self.model = sample.columns, model
        self.circle = self.column.circle

    def maxima(self) -> Iterator[tuple[int, Maximum[Components] | None]]:
        column, model = self.column, self.model
        found: dict[int, Scored | None] = {}
        if 1 in model.counts and not model.uniform:
            found[1] = one_component(column.as_arcs(arc_width(column)), model.fixed_mu)
        if wanted := set(model.counts) - found.keys():
            found |= Growth(column, model).best_of_each(wanted)
        if model.uniform or model.fixed_mu.size:
            fewest = model.counts[0]
            found[fewest] = best_supported(column, model, found.get(fewest))
        for count in model.counts:
            if best := found.get(count):
                yield count, Maximum(self._listed(best.parameters, count), best.loglik)

    def warn_of(self, chosen: Components) -> None:
        """Every maximum on one axis is within its limits, so nothing is doubtful."""

    def _listed(self, found: Parameters, count: int) -> Components:
        """Put the heaviest first, or each fixed mu in its place. A uniform is last."""
        fmu, fixed_mu = self.model.fmu or (None,) * count, self.model.fixed_mu
        is_fixed = np.array([mu is not None for mu in fmu])
        free_weights = found.weights[fixed_mu.size : count]
        order = np.arange(found.size)
        order[:count][is_fixed] = np.arange(fixed_mu.size)
        by_weight = np.argsort(-free_weights, kind="stable")
        order[:count][~is_fixed] = fixed_mu.size + by_weight
        mu, sigma, weights = found.components(order)
        mu[:count][is_fixed] = fixed_mu
        weights[count:] *= weights[count:] * self.column.size > NO_COUNT
        sigma[sigma > UNIFORM_FROM * self.circle.radian] = np.inf
        return self._density(Parameters(mu, sigma, weights))

    def _density(self, found: Parameters) -> Components:
        mu, weights = (
            self.circle.principal(found.mu),
            found.weights / found.weights.sum(),
        )
        return Components(mu, found.sigma, weights, self.circle)

    @np.errstate(all="ignore")
    def refitted(self, fit: Components, weights: Array) -> Components:
        """The components keep their places."""
        column, circle, fixed_mu = self.column, self.circle, self.model.fixed_mu
        width, whole = arc_width(column), Parameters(fit.mu, fit.sigma, fit.weights)
        if whole.size == 1:
            reweighted = column.as_arcs(width).reweighted(weights)
            return self._density(one_component(reweighted, fixed_mu).parameters)
        if (fit.sigma == np.inf).all():
            return self._density(whole)

        # The maximisation takes the fixed components first, and none of weight 0.
        is_fixed = np.isin(fit.mu, circle.principal(fixed_mu)) & (fit.sigma < np.inf)
        places = [j for j in np.argsort(~is_fixed, kind="stable") if fit.weights[j]]
        start = Parameters.batch([whole.components(places)], len(places))
        has_background = self.model.uniform and whole.background_weight > 0
        limits = Limits(is_fixed.sum(), has_background, 0, 0, None)
        atoms = Atoms.of(column.values, weights, circle.turn)
        target = Target(atoms.positions, atoms.weights, width, circle)
        # Where a component would collapse there is no maximum, and some EM must do.
        near = expectation_maximisation(target, start, limits, EM_STEPS)
        limits = limits._replace(least_sigma=fit.sigma.min() / 10)
        maxima, logliks = local_maximum(target, near, limits, FINISHED)
        best = (maxima if logliks.size else near).rows(0)
        return self._density(whole.replaced(places, best))


def one_component(column: Column, fixed_mu: Array) -> Scored:
    origin = fixed_mu.item() if fixed_mu.size else None
    sample = Centred(column, origin)
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=origin is None, fixed_sigma=None)
    found = Parameters.of(Component(direction(sample, mu), sigma, 1))
    return Scored(found, log_likelihood(sample, mu, sigma))
