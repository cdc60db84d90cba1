"""The mixture of highest likelihood, among those with no needle or sliver.

Seeded starts go through rough EM on a small copy of the data. The best is improved by
moving one component at a time, and the leaders climb the exact likelihood.
"""

import numpy as np

from .._circle import principal
from .._data.cloud import Points
from .._data.sample import Sample
from .._fit import search_nd
from .._fit.bfgs import Maximum, Model, local_maximum
from .._fit.ridges import straightened
from .density_nd import Mixture
from .maximisation_nd import Starts, expectation_maximisation
from .search import LEAST_COUNT, LEAST_PART, LEAST_SIGMA_STEPS
from .starts_nd import moved, seeded

# The sizes of the copies for the rough search and for the first exact climb.
ROUGH_POINTS, CLOSER_POINTS = 1500, 6000
SEEDS, ROUNDS, EM_STEPS = 12, 3, 20
# In radians. A wider component may be part of a ridge that winds round the torus.
MAY_WIND = 1.0
# So many of the best starts may be tried, until so many have reached a maximum.
TRIED, FINALISTS = 8, 2
# Mean log-likelihoods that differ by less belong to one maximum.
SAME_LOGLIK = 1e-4
ROUGH, FINISHED = 1e-6, 1e-13
# A climb is given up once a width or a weight falls to this fraction of its least.
HOPELESS = 0.3
# A component is at least this fraction of the data's spread, and of its own length.
FINEST, THINNEST = 1e-9, 1e-5
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-3


class Search:
    def __init__(self, sample: Sample, uniform: bool) -> None:
        if uniform and None in sample.axes:
            raise ValueError("a uniform background needs every axis to be periodic")
        sample.check_covariance()
        self.sample, self.uniform = sample, uniform
        self.size, self.dim = sample.size, len(sample.axes)
        self.data = Points(sample.values, sample.weights, sample.axes)
        self.closer = self.data.thinned(CLOSER_POINTS)
        self.rough = self.closer.thinned(ROUGH_POINTS)
        self.spread = np.sqrt(np.diag(self.data.moments()[1]))
        self.steps = steps = np.array([column.step for column in sample.columns])
        self.least_sigma = np.maximum(LEAST_SIGMA_STEPS * steps, FINEST * self.spread)
        # It keeps the rough components from collapsing, and is too small to steer them.
        self.floor = np.diag(self.least_sigma**2 / 4)

    def best(self, count: int) -> tuple[Mixture, float] | None:
        """Return the mixture, heaviest first, and its mean log-likelihood."""
        is_one = count == 1 and not self.uniform
        if not (found := search_nd.fit(self.sample) if is_one else self._best(count)):
            return None
        (mu, cov, weights), axes = found.model, self.sample.axes
        order = np.argsort(-weights[:count], kind="stable")
        mu, cov = mu[order], cov[order]
        weights = np.append(weights[order], weights[count:])
        if self.uniform:
            mu = np.vstack([mu, np.zeros(self.dim)])
            cov = np.array([*cov, np.diag([np.inf] * self.dim)])
            weights[-1] *= weights[-1] * self.size > NO_COUNT
        mu = principal(axes, mu.T).T
        log_jacobian = self.sample.space.slopes @ self.data.x @ self.data.weights
        return Mixture(mu, cov, weights / weights.sum(), axes), found.loglik + float(
            log_jacobian
        )

    def allows(self, model: Model, leniency: float = 1) -> bool:
        """Each component needs more observations the more axes it has."""
        count = len(model.mu)
        held = min(
            LEAST_COUNT * (self.dim + 1),
            max(LEAST_PART * self.size / count, self.dim + 2),
        )
        if not (model.weights[:count] * self.size >= leniency * held).all():
            return False
        sigma = np.sqrt(np.diagonal(model.cov, 0, 1, 2))
        least = leniency * np.maximum(self.least_sigma, THINNEST * sigma)
        in_least = model.cov / least[:, None] / least[..., None]
        return bool(
            np.isfinite(in_least).all() and np.linalg.eigvalsh(in_least).min() > 1
        )

    def _best(self, count: int) -> Maximum | None:
        if count * (self.dim + 2) > min(
            self.size, self.data.weights.size * (self.dim + 2) / 2
        ):
            return None
        rng = np.random.default_rng(count)
        ranked = self._ranked(
            [
                seeded(self.rough, count, self.uniform, self.floor, rng)
                for _ in range(SEEDS)
            ],
            [],
        )
        for _ in range(ROUNDS if count > 1 and ranked else 0):
            before = ranked[0][0]
            ranked = self._ranked(list(moved(ranked[0][1], self.spread, rng)), ranked)
            if ranked[0][0] < before + 10 * SAME_LOGLIK:
                break
        maxima: list[Maximum] = []
        for _, model in ranked[:TRIED]:
            if len(maxima) < FINALISTS and (
                maximum := self._local_maximum(self.closer, model, ROUGH)
            ):
                maxima.append(maximum)
        radians = [
            np.inf if circle is None else circle.radian for circle in self.data.axes
        ]
        if (
            ranked
            and (
                np.diagonal(ranked[0][1].cov, 0, 1, 2)
                > (MAY_WIND * np.array(radians)) ** 2
            ).any()
        ):
            maxima += filter(
                None,
                [
                    self._local_maximum(
                        self.closer, self._along_ridges(count, rng), ROUGH
                    )
                ],
            )
        maxima.sort(key=lambda maximum: -maximum.loglik)
        finished = (
            self._local_maximum(self.data, maximum.model, FINISHED)
            for maximum in maxima
        )
        return next(filter(None, finished), None)

    def _along_ridges(self, count: int, rng: np.random.Generator) -> Model:
        """Search in coordinates where the strongest ridges do not wind."""
        size = min(self.size, ROUGH_POINTS)
        straight = straightened(self.rough, size, self.steps, several=True)
        forth = np.linalg.inv(straight.back)
        floor = forth @ self.floor @ forth.T
        starts = [
            seeded(straight.points, count, self.uniform, floor, rng)
            for _ in range(SEEDS)
        ]
        found, logliks = expectation_maximisation(
            straight.points, Starts.of(starts), floor, EM_STEPS
        )
        models = [
            Model(*straight.restored(mu, cov), w) for mu, cov, w in found.models()
        ]
        return max(
            zip(logliks, models, strict=True),
            key=lambda both: (self.allows(both[1]), both[0]),
        )[1]

    def _local_maximum(
        self, points: Points, start: Model, tolerance: float
    ) -> Maximum | None:
        maximum = local_maximum(
            points, start, tolerance, lambda m: not self.allows(m, HOPELESS)
        )
        return (
            maximum
            if np.isfinite(maximum.loglik) and self.allows(maximum.model)
            else None
        )

    def _ranked(
        self, starts: list[Model], known: list[tuple[float, Model]]
    ) -> list[tuple[float, Model]]:
        """Run EM, and list what is allowed and distinct, highest first."""
        found, logliks = expectation_maximisation(
            self.rough, Starts.of(starts), self.floor, EM_STEPS
        )
        allowed = [
            (h, m)
            for h, m in zip(logliks, found.models(), strict=True)
            if self.allows(m)
        ]
        ranked = sorted(known + allowed, key=lambda both: -both[0])
        drops = -np.diff([loglik for loglik, _ in ranked], prepend=np.inf)
        return [
            both for both, drop in zip(ranked, drops, strict=True) if drop > SAME_LOGLIK
        ]
