"""The mixture of highest likelihood, among those with no needle or sliver.

Seeded starts go through rough EM on a small copy of the data. The best is improved by
moving one component at a time, and the leaders climb the exact likelihood.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..._blocks import Array
from ..._circle import offsets, principal
from ..._estimate.mixture.choice import NO_COUNT, Fit, penalty
from ..._estimate.mixture.search import LEAST_COUNT, LEAST_SHARE, LEAST_STEPS
from ..._methods.mixtures.atoms import Index
from ..._sample.rows import Rows
from ..._sample.sample import SMALL_SAMPLE
from ..._sample.weights import ASK_FOR_COUNTS
from . import fit
from .climbing import Model, Summit, climb
from .points import Points
from .rough import Starts, expectation_maximisation, m_step

# The sizes of the copies for the rough search and for the first exact climb.
ROUGH_POINTS, CLOSER_POINTS = 1500, 6000
SEEDS, MOVES, ROUNDS, EM_STEPS = 12, 12, 3, 20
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
        summit = fit.fit(rows) if count == 1 and not uniform else search.best(count)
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
        steps = np.array([column.step for column in rows.columns])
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
        ranked = self._ranked([self._seeded(count, rng) for _ in range(SEEDS)], [])
        for _ in range(ROUNDS if count > 1 and ranked else 0):
            before = ranked[0][0]
            ranked = self._ranked(list(self._moved(ranked[0][1], rng)), ranked)
            if ranked[0][0] < before + 10 * SAME_HEIGHT:
                break
        summits: list[Summit] = []
        for _, model in ranked[:TRIED]:
            if len(summits) < FINALISTS and (
                summit := self._climb(self.closer, model, ROUGH)
            ):
                summits.append(summit)
        summits.sort(key=lambda summit: -summit.height)
        finished = (
            self._climb(self.data, summit.model, FINISHED) for summit in summits
        )
        return next(filter(None, finished), None)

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

    def _seeded(self, count: int, rng: np.random.Generator) -> Model:
        """Choose centres as greedy k-means++ does, and give each its nearest points."""
        x, weights, axes = self.rough

        def squares_from(chosen: Index) -> Array:
            d = offsets(axes, x[:, None], x[:, chosen, None])
            return ((d / self.spread[:, None, None]) ** 2).sum(axis=0)

        chosen = rng.choice(weights.size, 1, p=weights)
        nearest = squares_from(chosen)[0]
        for _ in range(count - 1):
            odds = weights * (nearest + 1e-12)
            tried = rng.choice(weights.size, 3, p=odds / odds.sum())
            after = np.minimum(nearest, squares_from(tried))
            best = (after @ weights).argmin()
            chosen, nearest = np.append(chosen, tried[best]), after[best]
        squares = squares_from(chosen)
        shares = np.where(squares == nearest, 1, 1e-3) * weights
        if self.uniform:
            shares = np.vstack([shares, rng.choice([0.1, 1]) * weights])
        d = offsets(axes, x[:, None], x[:, chosen, None]).swapaxes(0, 1)
        return m_step(
            x.T[None, chosen], shares[None] / shares.sum(), d[None], self.floor
        ).models()[0]

    def _moved(self, model: Model, rng: np.random.Generator) -> Iterator[Model]:
        """Take away a component, a light one likeliest, and split another in two."""
        count = len(model.mu)
        heavy = model.weights[:count]
        for move in range(MOVES):
            gone = rng.choice(count, p=(1 / heavy) / (1 / heavy).sum())
            odds = np.where(np.arange(count) == gone, 0, np.sqrt(heavy))
            split = rng.choice(count, p=odds / odds.sum())
            mu, cov, weights = (x.copy() for x in model)
            both = [split, gone]
            if move % 3:  # side by side, along the longest direction
                values, axes = np.linalg.eigh(
                    cov[split] / self.spread / self.spread[:, None]
                )
                longest = self.spread * axes[:, -1] * math.sqrt(values[-1])
                mu[both] = mu[split] + 0.8 * longest * [[1], [-1]]
                cov[both] = cov[split] - 0.6 * np.outer(longest, longest)
            else:  # one within the other
                mu[gone], cov[both] = mu[split], cov[split] * [[[0.4]], [[2.5]]]
            weights[both] = weights[split] / 2
            yield Model(mu, cov, weights / weights.sum())
