"""The mixture of highest likelihood on several axes, among those with no spurious peak.

Seeded starts go through EM on a small copy of the data, and the leaders on a larger
one, with only the nearest images. The best is improved by moving one component at a
time. The leaders then take all the images that count, and the winner all the rows.
"""

from functools import cached_property
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import offsets, principal, radians
from .._data.cloud import Points
from .._data.numbers import warn
from .._data.sample import Sample
from .._fit import search_nd
from .._fit.ridges import HIGHEST_MULTIPLE, straightened
from .._normal.images import DEPTH
from .density_nd import Mixture
from .maximisation import HOPELESS
from .maximisation_nd import Likelihood, Models, joined
from .search import LEAST_COUNT, LEAST_PART, LEAST_SIGMA_STEPS, Model
from .starts_nd import moved, seeded

# The sizes of the two copies.
ROUGH_POINTS, CLOSER_POINTS = 1500, 10_000
LEADERS, FINALISTS = 5, 2
# The steps of EM before starts are compared: on up to four axes, and on more.
EM_STEPS = 25, 15
# Rounds of moves: at most, and in a row with no gain.
ROUNDS, PATIENCE = 10, 2
# In radians. A wider component may be part of a ridge that winds round the torus.
MAY_WIND = 1.0
# Mean log-likelihoods that differ by less belong to one maximum.
SAME_LOGLIK = 1e-4
# The depth of the images and the tolerance on the slopes: to compare, refit and finish.
CLOSE, REFITTED, FINISHED = (8.0, 1e-4), (18.0, 1e-6), (18.0, 1e-8)
# Unrounded rows may repeat too, so a sigma is at least this fraction of the data's.
FINEST = 1e-9
# Where every maximum has a light component, so many rows an axis will do; or any, if
# it is wild: so many times the range of the bulk beyond that.
LENIENT_COUNT, WILD = 2, 3
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-3


class Search:
    def __init__(self, sample: Sample, model: Model) -> None:
        if model.uniform and None in sample.axes:
            raise ValueError("a uniform background needs every axis to be periodic")
        sample.check_covariance()
        self.sample, self.model, axes = sample, model, sample.axes
        self.uniform, self.em_steps = model.uniform, EM_STEPS[len(axes) > 4]
        points = Points(sample.values, sample.weights, axes)
        self.centre, cov = points.moments()
        search_nd.check_rank(cov)
        points = points._replace(x=offsets(axes, points.x, self.centre))
        self.spread = np.sqrt(np.diag(cov))
        self.steps = np.array([column.step for column in sample.columns])
        least_sigma = np.maximum(LEAST_SIGMA_STEPS * self.steps, FINEST * self.spread)
        self.data = Likelihood(points, floor := np.diag(least_sigma**2))
        self.closer = Likelihood(points.thinned(CLOSER_POINTS), floor)
        self.rough = Likelihood(self.closer.points.thinned(ROUGH_POINTS), floor)
        self.bulk = np.quantile(self.rough.points.x, [0.05, 0.95], axis=1)

    @cached_property
    def repeats(self) -> float:
        counts = np.bincount(self.sample.distinct[1], self.sample.weights)
        return max(self.sample.size * float(np.median(counts)), 1)

    def best(self, count: int) -> tuple[Mixture, float] | None:
        """Return the mixture, heaviest first, and its mean log-likelihood."""
        sample = self.sample
        log_jacobian = float(sample.space.slopes @ sample.values @ sample.weights)
        self.model.report(count, "searching")
        if count == 1 and not self.uniform:
            mu, cov, loglik, _ = search_nd.fit(sample)
            one = principal(sample.axes, mu)[None], cov[None], np.ones(1)
            return Mixture(*one, sample.axes), loglik + log_jacobian
        found = self._search(count, is_lenient=False)
        if not found and count == self.model.counts[0]:
            found = self._search(count, is_lenient=True)
        if not found:
            return None
        [loglik] = self.data.e_step(found, DEPTH)[0] - np.log(found.weights.sum())
        order = np.argsort(-found.weights[0, :count], kind="stable")
        weights = np.append(found.weights[0, order], found.weights[0, count:])
        listed = Models(found.mu[:, order], found.cov[:, order], weights[None])
        return self._mixture(listed), loglik + log_jacobian

    def _mixture(self, found: Models) -> Mixture:
        ([mu], [cov], [weights]), axes = found, self.sample.axes
        mu, cov = mu + self.centre, (cov + cov.mT) / 2
        if self.uniform:
            flat = np.diag([np.inf] * len(axes))
            mu, cov = np.vstack([mu, 0 * mu[0]]), np.array([*cov, flat])
            weights[-1] *= weights[-1] * self.sample.size > NO_COUNT
        return Mixture(principal(axes, mu.T).T, cov, weights / weights.sum(), axes)

    def refitted(self, fit: Mixture, weights: Array) -> Mixture:
        peaks = slice(-1 if self.uniform else None)
        mu = offsets(fit.axes, fit.mu[peaks].T, self.centre).T
        start = Models(mu[None], fit.cov[None, peaks], np.maximum([fit.weights], 1e-9))
        data = Likelihood(self.data.points._replace(weights=weights), self.data.floor)
        return self._mixture(data.maximum(start, *REFITTED))

    def warn_of_floors(self, cov: Array) -> None:
        if floored := np.flatnonzero(self._is_floored(cov)).tolist():
            warn(
                f"components {floored} sit on repeated rows, such as calms, or on rows "
                "with no spread. Their covariance is held at the rounding"
            )

    def _is_floored(self, cov: Array, times: float = 1.01) -> Any:
        """Say of each covariance whether it is within so many times its floor."""
        least = np.sqrt(np.diagonal(self.data.floors(cov), 0, -2, -1))
        in_floors = cov / least[..., None] / least[..., None, :]
        return np.linalg.eigvalsh(in_floors)[..., 0] < times

    def _is_wild(self, points: Array) -> Any:
        low, high = self.bulk
        return (np.maximum(low - points, points - high) > WILD * (high - low)).any(-1)

    def _allows(self, models: Models, times: float = 1.01, leniency: float = 1) -> Any:
        """A component needs more rows on more axes, and more again on its floor."""
        (count, dim), size = models.mu.shape[1:], self.sample.size
        is_floored = self._is_floored(models.cov, times)
        repeats = np.where(is_floored, self.repeats, 1) if is_floored.any() else 1
        most = max(LEAST_PART * size / count, dim + 2)
        per_axis = LENIENT_COUNT if self.is_lenient else LEAST_COUNT
        needed = leniency * np.minimum(per_axis * (dim + 1) * repeats, most)
        is_heavy = models.weights[:, :count] * size >= needed
        return (is_heavy | (self.is_lenient and self._is_wild(models.mu))).all(axis=1)

    def _is_hopeless(self, model: Models) -> bool:
        return not self._allows(model, leniency=HOPELESS)

    def _search(self, count: int, is_lenient: bool) -> Models | None:
        self.is_lenient = is_lenient
        rng, dim = np.random.default_rng(count), len(self.spread)
        if count * (dim + 2) > self.sample.size or 2 * count > self.sample.count:
            return None
        starts = seeded(self.rough.points, count, self.uniform, rng)
        (leaders, best), failures = self._leaders(starts), 0
        for _ in range(ROUNDS if count > 1 else 0):
            parent = leaders.take([min(failures, len(leaders.mu) - 1)])
            starts, before = moved(parent, self.rough.points, self.spread, rng), best
            leaders, best = self._leaders(starts, leaders.take(slice(2)))
            self.model.report(count, f"about {best:.4f} nats a row")
            failures = failures + 1 if best < before + 10 * SAME_LOGLIK else 0
            if failures == PATIENCE:
                break
        widest = MAY_WIND * radians(self.sample.axes)
        if (np.diagonal(leaders.cov[0], 0, 1, 2) > widest**2).any():
            leaders = joined(leaders, self._along_ridges(count, rng))
        leaders, _ = self._ranked(*self.closer.em(leaders, 3, CLOSE[0]))
        if (found := self._finished(leaders)) or is_lenient:
            return found
        self.is_lenient = True
        return self._finished(leaders)

    def _finished(self, leaders: Models) -> Models | None:
        finalists = []
        for i in range(len(leaders.mu)):
            found = self.closer.maximum(leaders.take([i]), *CLOSE, self._is_hopeless)
            finalists += [found] if self._allows(found) else []
            if len(finalists) == FINALISTS:
                break
        finalists.sort(key=lambda found: -self.closer.e_step(found, CLOSE[0])[0][0])
        depth, tolerance = FINISHED  # a long sum's rounding hides the smallest slopes
        tolerance *= max(self.sample.count / CLOSER_POINTS, 1)
        finished = (self.data.maximum(found, depth, tolerance) for found in finalists)
        return next(filter(self._allows, finished), None)

    def _leaders(self, starts: Models, *known: Models) -> tuple[Models, float]:
        """Give every start some steps, and the best of them more, on more rows."""
        leaders, _ = self._ranked(*self.rough.em(starts, self.em_steps, 0))
        return self._ranked(*self.closer.em(joined(leaders, *known), self.em_steps, 0))

    def _ranked(self, models: Models, logliks: Array) -> tuple[Models, float]:
        """Return the best distinct models, allowed ones first, and the top score."""
        # EM adds the floor to each covariance.
        scores = logliks - 1e3 * ~self._allows(models, times=2)
        order = np.argsort(-scores, kind="stable")
        is_distinct = np.append(True, np.diff(scores[order]) < -SAME_LOGLIK)
        return models.take(order[is_distinct][:LEADERS]), scores.max()

    def _along_ridges(self, count: int, rng: np.random.Generator) -> Models:
        """Search in coordinates where the strongest ridges do not wind."""
        size = min(self.sample.size, ROUGH_POINTS)
        straight = straightened(
            self.rough.points, size, self.steps, HIGHEST_MULTIPLE, True
        )
        forth = np.linalg.inv(straight.back)
        rough = Likelihood(straight.points, forth @ self.rough.floor @ forth.T)
        starts = seeded(straight.points, count, self.uniform, rng)
        (mu, cov, weights), logliks = rough.em(starts, 2 * self.em_steps, 0)
        restored = Models(*straight.restored(mu, cov), weights)
        return self._ranked(restored, logliks)[0].take([0])
