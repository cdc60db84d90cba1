"""The maximum nearest to a fit, under other weights. Components keep their places."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._data.atoms import Atoms
from .._data.column import Column
from .._data.sample import Sample
from . import maximisation, search_nd
from .density import Components
from .maximisation import Limits, Mixtures, Target
from .models import one_component
from .search import EM_STEPS, FINISHED, Model


@np.errstate(all="ignore")
def refitted(sample: Sample, model: Model, fit: Any, weights: Array) -> Any:
    if sample.is_one_circle:
        return _on_circle(sample.columns[0], model, fit, weights)
    return search_nd.Search(sample, model).refitted(fit, weights)


def _on_circle(column: Column, model: Model, fit: Components, weights: Array) -> Any:
    found, circle = np.array([fit.mu, fit.sigma, fit.weights]), column.circle
    has_background = model.uniform and fit.weights[-1] > 0
    is_fixed = np.isin(fit.mu, circle.principal(model.fixed_mu)) & (fit.sigma < np.inf)
    places = [j for j in np.argsort(~is_fixed, kind="stable") if fit.weights[j]]
    if fit.mu.size == 1:
        found = one_component(column.reweighted(weights), model.fixed_mu)[0]
    elif not (fit.sigma == np.inf).all():
        atoms = Atoms.of(column.values, weights, circle.turn)
        target = Target(atoms.positions, atoms.weights, column.arc_width, circle)
        limits = Limits(is_fixed.sum(), has_background, 0, 0, None)
        start = Mixtures(*found[:, None, places])
        # Where a component would collapse there is no maximum, and some EM must do.
        near = maximisation.expectation_maximisation(target, start, limits, EM_STEPS)
        limits = limits._replace(least_sigma=fit.sigma.min() / 10)
        best, logliks = maximisation.local_maximum(target, near, limits, FINISHED)
        found[:, places] = np.array(best if logliks.size else near)[:, 0]
    mu, sigma, parts = found
    return Components(circle.principal(mu), sigma, parts / parts.sum(), circle)
