"""The mixture of highest likelihood, among those with no needle or sliver.

Seeded starts go through rough EM on a small copy of the data. The best is improved by
moving one component at a time, and the leaders climb the exact likelihood.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._circle import principal
from .._data.cloud import Points
from .._data.column import SMALL_SAMPLE
from .._data.sample import Rows
from .._data.weights import ASK_FOR_COUNTS
from .._fit import search_nd
from .._fit.bfgs import Model, Summit, climb
from .._fit.ridges import straightened
from .choice import NO_COUNT, Fit, penalty
from .maximisation_nd import Starts, expectation_maximisation
from .search import LEAST_COUNT, LEAST_SHARE, LEAST_STEPS
from .starts_nd import moved, seeded

# The sizes of the copies for the rough search and for the first exact climb.
ROUGH_POINTS, CLOSER_POINTS = 1500, 6000
SEEDS, ROUNDS, EM_STEPS = 12, 3, 20
# In radians. A wider component may be part of a ridge that winds round the torus.
MAY_WIND = 1.0
# So many of the best starts may be tried, until so many have reached a summit.
TRIED, FINALISTS = 8, 2
# Mean log-likelihoods that differ by less belong to one summit.
SAME_HEIGHT = 1e-4
ROUGH, FINISHED = 1e-6, 1e-13
# A climb is given up once a width or a weight falls to this fraction of its least.
HOPELESS = 0.3
# A component is at least this fraction of the data's spread, and of its own length.
FINEST, THINNEST = 1e-9, 1e-5
# A list of counts is given up after so many that BIC has passed over.
STALE = 4


def fit_mixture(rows: Rows, counts: Sequence[int], uniform: bool) -> Fit:
    """Return the fit of lowest BIC. The field `sigma` holds the covariances."""
    dim = len(rows.axes)
    if uniform and None in rows.axes:
        raise ValueError("a uniform background needs every axis to be periodic")
    if rows.kind == "shares" and len(counts) > 1:
        raise ValueError(f"a choice by BIC {ASK_FOR_COUNTS}")
    rows.check_variety(dim + 1)
    search = _Search(rows, uniform)
    found: dict[int, Summit] = {}

    def criterion(count: int, cautious: bool = rows.size < SMALL_SAMPLE) -> float:
        parameters = count * (dim + 1) * (dim + 2) // 2 - 1 + uniform
        return (
            penalty(parameters, rows.size, cautious)
            - 2 * rows.size * found[count].height
        )

    since_best = 0
    for count in counts:
        summit = (
            search_nd.fit(rows) if count == 1 and not uniform else search.best(count)
        )
        if summit is not None:
            found[count] = summit
        since_best = (
            0 if found and min(found, key=criterion) == count else since_best + 1
        )
        if since_best >= STALE:
            break
    if not found:
        raise ValueError(
            f"these data cannot carry {counts[0]} components: no maximum of the "
            "likelihood has every component wider than the rounding hides and holding "
            "enough observations. Ask for fewer, or list several numbers and let BIC "
            "choose"
        )
    count = min(found, key=criterion)
    (mu, cov, weights), height, _ = found[count]
    order = np.argsort(-weights[:count], kind="stable")
    mu, cov, weights = mu[order], cov[order], np.append(weights[order], weights[count:])
    if uniform:
        mu, cov = (
            np.vstack([mu, np.zeros(dim)]),
            np.array([*cov, np.diag([np.inf] * dim)]),
        )
        weights[-1] *= weights[-1] * rows.size > math.sqrt(NO_COUNT)
    scores = rows.size * height, criterion(count, cautious=False)
    known = (math.nan, math.nan) if rows.kind == "shares" else scores
    return Fit(principal(rows.axes, mu.T).T, cov, weights / weights.sum(), *known)


class _Search:
    def __init__(self, rows: Rows, uniform: bool) -> None:
        self.uniform, self.size, self.dim = uniform, rows.size, len(rows.axes)
        self.data = Points(rows.values, rows.weights, rows.axes)
        self.closer = self.data.thinned(CLOSER_POINTS)
        self.rough = self.closer.thinned(ROUGH_POINTS)
        self.spread = np.sqrt(np.diag(self.data.moments()[1]))
        self.steps = steps = np.array([column.step for column in rows.columns])
        self.least_sigma = np.maximum(LEAST_STEPS * steps, FINEST * self.spread)
        # It keeps the rough components from collapsing, and is too small to steer them.
        self.floor = np.diag(self.least_sigma**2 / 4)

    def allows(self, model: Model, leniency: float = 1) -> bool:
        """Each component needs more observations the more axes it has."""
        count = len(model.mu)
        held = min(
            LEAST_COUNT * (self.dim + 1),
            max(LEAST_SHARE * self.size / count, self.dim + 2),
        )
        if not (model.weights[:count] * self.size >= leniency * held).all():
            return False
        sigma = np.sqrt(np.diagonal(model.cov, 0, 1, 2))
        least = leniency * np.maximum(self.least_sigma, THINNEST * sigma)
        in_least = model.cov / least[:, None] / least[..., None]
        return bool(
            np.isfinite(in_least).all() and np.linalg.eigvalsh(in_least).min() > 1
        )

    def best(self, count: int) -> Summit | None:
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
            if ranked[0][0] < before + 10 * SAME_HEIGHT:
                break
        summits: list[Summit] = []
        for _, model in ranked[:TRIED]:
            if len(summits) < FINALISTS and (
                summit := self._climb(self.closer, model, ROUGH)
            ):
                summits.append(summit)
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
            summits += filter(
                None, [self._climb(self.closer, self._along_ridges(count, rng), ROUGH)]
            )
        summits.sort(key=lambda summit: -summit.height)
        finished = (
            self._climb(self.data, summit.model, FINISHED) for summit in summits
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
        found, heights = expectation_maximisation(
            straight.points, Starts.of(starts), floor, EM_STEPS
        )
        models = [
            Model(*straight.restored(mu, cov), w) for mu, cov, w in found.models()
        ]
        return max(
            zip(heights, models, strict=True),
            key=lambda both: (self.allows(both[1]), both[0]),
        )[1]

    def _climb(self, points: Points, start: Model, tolerance: float) -> Summit | None:
        summit = climb(points, start, tolerance, lambda m: not self.allows(m, HOPELESS))
        return (
            summit if np.isfinite(summit.height) and self.allows(summit.model) else None
        )

    def _ranked(
        self, starts: list[Model], known: list[tuple[float, Model]]
    ) -> list[tuple[float, Model]]:
        """Run EM, and list what is allowed and distinct, highest first."""
        found, heights = expectation_maximisation(
            self.rough, Starts.of(starts), self.floor, EM_STEPS
        )
        allowed = [
            (h, m)
            for h, m in zip(heights, found.models(), strict=True)
            if self.allows(m)
        ]
        ranked = sorted(known + allowed, key=lambda both: -both[0])
        drops = -np.diff([height for height, _ in ranked], prepend=np.inf)
        return [
            both for both, drop in zip(ranked, drops, strict=True) if drop > SAME_HEIGHT
        ]
