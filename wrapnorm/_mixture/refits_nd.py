"""A fitted mixture on several axes, made again under other weights."""

from collections.abc import Iterator

import numpy as np

from .._blocks import Array, log_sum_exp
from .._circle import offsets
from .._data.cells import Cells
from .._data.cloud import Points
from .._data.sample import Sample
from .._diagnostics import rounding
from .._fit.replicates import MOST_REPLICATES, Influences
from .._normal.normal_nd import cholesky
from . import boundary
from .density_nd import Mixture
from .maximisation_nd import Effort, MixtureLikelihood, Models
from .protocols import CELLS_A_SIGMA, Maximum, Model
from .search_nd import as_density, least_covariance

DEPTH = 18.0
# A refit is found to this fraction of a standard error.
ACCURACY = 1e-4
# Scores are differences over this fraction of a sigma.
NUDGE = 1e-5
# With more parameters, the few leading directions would say little.
MOST_PARAMETERS = 2 * MOST_REPLICATES


class RefitterOnAxes:
    """The `Refitter` of a mixture on any other axes. Its models are about `centre`."""

    sheds_bias = False

    def __init__(self, sample: Sample, model: Model, fit: Mixture) -> None:
        self.sample, self.fit, self.uniform = sample, fit, model.uniform
        self.effort = Effort(DEPTH, max(ACCURACY / np.sqrt(sample.size), 1e-7))
        peaks = slice(-1 if model.uniform else None)
        self.factors = cholesky(fit.cov[peaks])
        # Along each axis, with the others held.
        narrowest = 1 / np.linalg.norm(np.linalg.inv(self.factors), axis=1).max(axis=0)
        rows = Points(sample.values, sample.weights, sample.axes)
        self.cells = Cells.of(rows, narrowest / CELLS_A_SIGMA)

        self.centre, cov = self.cells.points.moments()
        self.floor = least_covariance(rounding.steps(sample), np.sqrt(np.diag(cov)))
        self.x = offsets(fit.axes, self.cells.points.x, self.centre)
        mu = offsets(fit.axes, fit.mu[peaks].T, self.centre).T
        weights = np.maximum(fit.weights, 1e-9)
        self.start = Models(mu[None], fit.cov[None, peaks], weights[None])

    def influences(self) -> Influences:
        count, dim = self.start.mu.shape[1:]
        if count * (dim + 1) * (dim + 2) / 2 > MOST_PARAMETERS:
            return Influences.unknown(self.cells)
        x = self.cells.points.x
        logs = self.fit.log_terms(x)
        responsibilities = np.exp(logs - log_sum_exp(logs))
        table = [responsibilities]
        for nudged in self._nudged_peaks():
            scores = nudged.log_terms(x) - logs[:count]
            table.append(np.nan_to_num(responsibilities[:count] * scores))
        return Influences(np.concatenate(table), are_complete=True)

    def _nudged_peaks(self) -> Iterator[Mixture]:
        """Yield mixtures with each parameter moved in turn, in all peaks at once."""
        count, dim = self.start.mu.shape[1:]
        fit, columns = self.fit, np.moveaxis(self.factors, 2, 0)
        mu, cov, weights = fit.mu[:count], fit.cov[:count], fit.weights[:count]
        for j in range(dim):
            yield Mixture(mu + NUDGE * columns[j], cov, weights, fit.axes)
            for other in columns[: j + 1]:
                outer = columns[j][:, :, None] * other[:, None]
                yield Mixture(mu, cov + NUDGE * (outer + outer.mT), weights, fit.axes)

    def refit(self, weights: Array) -> Mixture:
        return self._density(self._likelihood(weights).maximum(self.start, self.effort))

    def profile_ends(self, confidence: float) -> list[Mixture]:
        fitted = self.fit.weights[-1]
        if not (self.uniform and fitted * self.sample.size < boundary.FEW):
            return []
        likelihood = self._likelihood(self.cells.points.weights)

        def holding(weight: float) -> Maximum[Mixture]:
            weights = np.append(self.start.weights[0, :-1], weight)
            start = self.start._replace(weights=weights[None])
            found = likelihood.maximum(start, self.effort, holds_background=True)
            [total] = likelihood.e_step(found, DEPTH).logliks
            loglik = total - np.log(found.weights.sum())
            return Maximum(self._density(found), loglik)

        return [boundary.heaviest_plausible(holding, fitted, self.sample, confidence)]

    def _likelihood(self, weights: Array) -> MixtureLikelihood:
        return MixtureLikelihood(Points(self.x, weights, self.fit.axes), self.floor)

    def _density(self, found: Models) -> Mixture:
        return as_density(found._replace(mu=found.mu + self.centre), self.sample)
