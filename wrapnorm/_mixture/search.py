"""The mixture of highest likelihood on one axis, among those with no spurious peak.

one peak alone                       the search of `fit`
more                                 `growth`
components that nothing supports     `unsupported`
"""

import math
from collections.abc import Iterator

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.column import Column
from .._data.sample import Sample
from .._diagnostics.rounding import arc_width
from .._fit.centred import Centred, direction, refuse_identical
from .._fit.likelihood import log_likelihood
from .._fit.search import maximise
from .._kernels.thresholds import UNIFORM_FROM
from .density import Components
from .growth import Growth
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
        """Return the components in their public order.

        Put the heaviest first, or each fixed mu in its place. A uniform is last.
        """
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
        return as_density(Parameters(mu, sigma, weights), self.circle)


def as_density(found: Parameters, circle: Circle) -> Components:
    weights = found.weights / found.weights.sum()
    return Components(circle.principal(found.mu), found.sigma, weights, circle)


def one_component(column: Column, fixed_mu: Array) -> Scored:
    origin = fixed_mu.item() if fixed_mu.size else None
    sample = Centred(column, origin)
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=origin is None, fixed_sigma=None)
    found = Parameters.of(Component(direction(sample, mu), sigma, 1))
    return Scored(found, log_likelihood(sample, mu, sigma))
