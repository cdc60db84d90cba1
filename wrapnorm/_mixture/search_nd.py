"""The mixture of highest likelihood on several axes, among those with no spurious peak.

Seeded starts go through EM on a small copy of the data, and the leaders on a larger
one, with only the nearest images. The best is improved by moving one component at a
time. The leaders then take all the images that count, and the winner all the rows.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._blocks import Array, Mask
from .._circle import offsets, principal, radians
from .._data.cloud import Points
from .._data.numbers import warn
from .._data.sample import Sample
from .._diagnostics import rounding
from .._diagnostics.variety import Bulk, check_covariance
from .._fit import search_nd
from .._fit.ridges import straightened
from .._normal.images import DEPTH
from .density_nd import Mixture
from .maximisation import HOPELESS
from .maximisation_nd import Effort, MixtureLikelihood, Models, joined
from .protocols import LEAST_COUNT, LEAST_PART, LEAST_SIGMA_STEPS, Maximum, Model
from .starts_nd import moved, seeded

# The sizes of the two copies.
ROUGH_POINTS, CLOSER_POINTS = 1500, 10_000
LEADERS, FINALISTS = 5, 2
# The steps of EM before starts are compared: on up to four axes, and on more.
EM_STEPS, EM_STEPS_ON_MANY_AXES = 25, 15
# Rounds of moves: at most, and in a row with no gain.
ROUNDS, PATIENCE = 10, 2
# In radians. A wider component may be part of a ridge that winds round the torus.
MAY_WIND = 1.0
# Mean log-likelihoods that differ by less belong to one maximum.
SAME_LOGLIK = 1e-4
TO_COMPARE = Effort(depth=8.0, tolerance=1e-4)
TO_FINISH = Effort(depth=18.0, tolerance=1e-8)
# Unrounded rows may repeat too, so a sigma is at least this fraction of the data's.
FINEST = 1e-9
# Where every maximum has a light component, so many rows an axis will do; or any, if
# it lies wildly far from the rows that are left without these tails.
LENIENT_COUNT, TAILS = 2, 0.05
# In floors. A covariance within the first is held by its floor; but EM adds one.
ON_FLOOR, ON_FLOOR_AFTER_EM = 1.01, 2
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-3
# A column with no more distinct values may hold labels.
MOST_LEVELS = 5


class SearchOnAxes:
    """The `Search` on several axes, or on one line. Its models are about `centre`."""

    patience: float = 4
    least_count = "enough"
    doubts_shares = False

    def __init__(self, sample: Sample, model: Model) -> None:
        axes = sample.axes
        if model.uniform and None in axes:
            raise ValueError("a uniform background needs every axis to be periodic")
        check_covariance(sample)
        self.sample, self.model, self.uniform = sample, model, model.uniform
        self.em_steps = EM_STEPS if len(axes) <= 4 else EM_STEPS_ON_MANY_AXES
        points = Points(sample.values, sample.weights, axes)
        self.centre, cov = points.moments()
        search_nd.check_rank(cov)
        points = points._replace(x=offsets(axes, points.x, self.centre))
        self.spread, self.steps = np.sqrt(np.diag(cov)), rounding.steps(sample)
        floor = least_covariance(self.steps, self.spread)
        self.data = MixtureLikelihood(points, floor)
        self.closer = MixtureLikelihood(points.thinned(CLOSER_POINTS), floor)
        self.rough = MixtureLikelihood(self.closer.points.thinned(ROUGH_POINTS), floor)
        self.bulk = Bulk.of(self.rough.points.x, TAILS)

    def maxima(self) -> Iterator[tuple[int, Maximum[Mixture] | None]]:
        sample = self.sample
        log_jacobian = float(sample.space.slopes @ sample.values @ sample.weights)
        for count in self.model.counts:
            self.model.report(count, "searching")
            if best := self._best(count):
                best = Maximum(best.density, best.loglik + log_jacobian)
            yield count, best

    def warn_of(self, chosen: Mixture) -> None:
        cov = chosen.cov[: chosen.weights.size - self.uniform]
        floored = np.flatnonzero(self._is_floored(cov, ON_FLOOR)).tolist()
        if not floored:
            return
        cause = "repeated rows, such as calms, or on rows with no spread"
        for j, column in enumerate(self.sample.columns):
            if column.distinct <= MOST_LEVELS:
                cause = (
                    f"single values of column {j}, which has only {column.distinct}. "
                    "If those are labels, fit each group apart"
                )
        warn(
            f"components {floored} sit on {cause}. Their covariance is held at the "
            "rounding"
        )

    def _best(self, count: int) -> Maximum[Mixture] | None:
        """Return the best mixture of this count, with the heaviest component first."""
        axes = self.sample.axes
        if count == 1 and not self.uniform:
            mu, cov, loglik, _ = search_nd.fit(self.sample)
            one = Mixture(principal(axes, mu)[None], cov[None], np.ones(1), axes)
            return Maximum(one, loglik)
        found = self._search(count, LEAST_COUNT)
        if not found and count == self.model.counts[0]:
            found = self._search(count, LENIENT_COUNT)
        if not found:
            return None
        [loglik] = self.data.e_step(found, DEPTH).logliks - np.log(found.weights.sum())
        order = np.argsort(-found.weights[0, :count], kind="stable")
        weights = np.append(found.weights[0, order], found.weights[0, count:])
        listed = Models(found.mu[:, order], found.cov[:, order], weights[None])
        return Maximum(self._density(listed), loglik)

    def _density(self, found: Models) -> Mixture:
        return as_density(found._replace(mu=found.mu + self.centre), self.sample)

    def _search(self, count: int, per_axis: int) -> Models | None:
        """Return the best maximum that is allowed, if there is one.

        `per_axis` is the number of rows that a component needs, as in `_allows`.
        """
        rng, dim = np.random.default_rng(count), len(self.spread)
        if count * (dim + 2) > self.sample.size or 2 * count > self.sample.count:
            return None
        starts = seeded(self.rough.points, count, self.uniform, rng)
        leaders, best = self._leaders(starts, per_axis)

        failures = 0
        for _ in range(ROUNDS if count > 1 else 0):
            parent = leaders.take([min(failures, len(leaders.mu) - 1)])
            starts, before = moved(parent, self.rough.points, self.spread, rng), best
            leaders, best = self._leaders(starts, per_axis, leaders.take(slice(2)))
            self.model.report(count, f"about {best:.4f} nats a row")
            failures = failures + 1 if best < before + 10 * SAME_LOGLIK else 0
            if failures == PATIENCE:
                break

        widest = MAY_WIND * radians(self.sample.axes)
        if (np.diagonal(leaders.cov[0], 0, 1, 2) > widest**2).any():
            leaders = joined(leaders, self._along_ridges(count, per_axis, rng))
        leaders, logliks = self.closer.em(leaders, 3, TO_COMPARE.depth)
        leaders, _ = self._ranked(leaders, logliks, per_axis)
        found = self._finished(leaders, per_axis)
        if not found and per_axis != LENIENT_COUNT:
            return self._finished(leaders, LENIENT_COUNT)
        return found

    def _leaders(
        self, starts: Models, per_axis: int, *known: Models
    ) -> tuple[Models, float]:
        """Return the best starts, after some EM steps for all and more for a few."""
        models, logliks = self.rough.em(starts, self.em_steps, depth=0)
        leaders, _ = self._ranked(models, logliks, per_axis)
        models, logliks = self.closer.em(
            joined(leaders, *known), self.em_steps, depth=0
        )
        return self._ranked(models, logliks, per_axis)

    def _ranked(
        self, models: Models, logliks: Array, per_axis: int
    ) -> tuple[Models, float]:
        """Return the best distinct models, allowed ones first, and the top score."""
        scores = logliks - 1e3 * ~self._allows(models, per_axis, ON_FLOOR_AFTER_EM)
        order = np.argsort(-scores, kind="stable")
        is_distinct = np.append(True, np.diff(scores[order]) < -SAME_LOGLIK)
        return models.take(order[is_distinct][:LEADERS]), scores.max()

    def _along_ridges(
        self, count: int, per_axis: int, rng: np.random.Generator
    ) -> Models:
        """Return maxima from coordinates where the strongest ridges do not wind."""
        size = min(self.sample.size, ROUGH_POINTS)
        straight = straightened(self.rough.points, size, self.steps, several=True)
        forth = np.linalg.inv(straight.back)
        rough = MixtureLikelihood(straight.points, forth @ self.rough.floor @ forth.T)
        starts = seeded(straight.points, count, self.uniform, rng)
        models, logliks = rough.em(starts, 2 * self.em_steps, depth=0)
        restored = Models(*straight.restored(models.mu, models.cov), models.weights)
        leaders, _ = self._ranked(restored, logliks, per_axis)
        return leaders.take([0])

    def _finished(self, leaders: Models, per_axis: int) -> Models | None:
        """Return the best leader, maximised on the closer copy and then on all rows."""

        def is_hopeless(model: Models) -> bool:
            return not self._allows(model, per_axis, leniency=HOPELESS)

        def loglik(model: Models) -> float:
            return self.closer.e_step(model, TO_COMPARE.depth).logliks[0]

        finalists = []
        for i in range(len(leaders.mu)):
            found = self.closer.maximum(leaders.take([i]), TO_COMPARE, is_hopeless)
            if self._allows(found, per_axis):
                finalists.append(found)
            if len(finalists) == FINALISTS:
                break
        # A long sum's rounding hides the smallest slopes.
        tolerance = TO_FINISH.tolerance * max(self.sample.count / CLOSER_POINTS, 1)
        for finalist in sorted(finalists, key=loglik, reverse=True):
            found = self.data.maximum(finalist, TO_FINISH._replace(tolerance=tolerance))
            if self._allows(found, per_axis):
                return found
        return None

    def _allows(
        self,
        models: Models,
        per_axis: int,
        on_floor: float = ON_FLOOR,
        leniency: float = 1,
    ) -> Mask:
        """Say whether each component of each model holds enough rows.

        It needs `per_axis` for each axis and one more. On its floor it sits on repeated
        rows, and needs as many distinct ones.
        """
        (count, dim), size = models.mu.shape[1:], self.sample.size
        is_floored = self._is_floored(models.cov, on_floor)
        repeats = np.where(is_floored, self._repeats, 1) if is_floored.any() else 1
        most = max(LEAST_PART * size / count, dim + 2)
        needed = leniency * np.minimum(per_axis * (dim + 1) * repeats, most)
        is_allowed = models.weights[:, :count] * size >= needed
        if per_axis == LENIENT_COUNT:
            is_allowed |= self.bulk.is_wild(models.mu)
        return np.asarray(is_allowed.all(axis=1))

    def _is_floored(self, cov: Array, times: float) -> Mask:
        """Say of each covariance whether it is within so many times its floor."""
        least = np.sqrt(np.diagonal(self.data.floors(cov), 0, -2, -1))
        in_floors = cov / least[..., None] / least[..., None, :]
        return np.linalg.eigvalsh(in_floors)[..., 0] < times

    @cached_property
    def _repeats(self) -> float:
        """How often the typical distinct row was seen."""
        counts = np.bincount(self.sample.distinct.which, self.sample.weights)
        return max(self.sample.size * float(np.median(counts)), 1)


def least_covariance(steps: Array, spread: Array) -> Array:
    """Return the floor, given each axis's rounding and standard deviation."""
    return np.diag(np.maximum(LEAST_SIGMA_STEPS * steps, FINEST * spread) ** 2)


def as_density(found: Models, sample: Sample) -> Mixture:
    """Return the first of some models, with any background as a flat component."""
    mu, cov, weights = found.take(0)
    cov, axes = (cov + cov.mT) / 2, sample.axes
    if weights.size > len(mu):
        flat = np.diag([np.inf] * len(axes))
        mu, cov = np.vstack([mu, 0 * mu[0]]), np.array([*cov, flat])
        weights[-1] *= weights[-1] * sample.size > NO_COUNT
    return Mixture(principal(axes, mu.T).T, cov, weights / weights.sum(), axes)
