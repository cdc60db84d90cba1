"""The mixture of highest likelihood, among those with no spurious peak.

Components are added one at a time. Each count climbs from many starts on a binned copy
of the data, and the best summits are finished on a finer copy and then on the data.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._blocks import Array
from ..._circle import Circle
from ..._kernels.thresholds import UNIFORM_FROM
from ..._sample.sample import Sample
from ..fit.centred import Centred, direction, refuse_identical
from ..fit.likelihood import log_likelihood
from ..fit.search import maximise
from .climbing import Limits, Mixtures, Target, climb, expectation_maximisation
from .starts import Start, Starts, binned, stacked, with_background

MOST_COMPONENTS = 32
# A component holds this many observations, or this much of an equal share if less,
LEAST_COUNT = 5
LEAST_SHARE = 1 / 3
# and is wider than this many steps of the rounding.
LEAST_STEPS = 0.5
# The two binned copies have up to four times so many points.
CUTS = 64, 512
EM_STEPS = 6
# So many summits of one count breed the starts of the next, and so many are finished.
PARENTS = 3
FINALISTS = 6
# A summit lower by this log-likelihood on the finer copy will not overtake on the data.
OUT_OF_REACH = 2.0
# Twice the height left to gain, before a last Newton step.
ROUGH, FINISHED = 1e-10, 1e-14
# Summits whose heights differ by less are the same.
SAME_HEIGHT = 1e-9
# A background with fewer observations has reached the boundary at 0.
NO_COUNT = 1e-6


class Fit(NamedTuple):
    mu: Array
    sigma: Array
    weights: Array
    log_likelihood: float
    bic: float


def fit_mixture(
    sample: Sample, counts: Sequence[int], uniform: bool, fmu: Array | None
) -> Fit:
    """Return the fit of lowest BIC. `fmu` has a nan for each free mu."""
    circle = sample.circle
    fixed_mu = np.empty(0) if fmu is None else fmu[~np.isnan(fmu)]
    found = {}
    if 1 in counts and not uniform:
        found[1] = _one_component(sample, fixed_mu)
    if wanted := {count for count in counts if count < sample.distinct} - found.keys():
        found |= _Search(sample, uniform, fixed_mu).best_of_each(wanted)
    if not found:
        raise ValueError(
            f"these data cannot carry {min(counts)} components: no maximum of the "
            "likelihood has every component wider than half a step of the rounding "
            f"and holding {LEAST_COUNT} observations. Ask for fewer, or list several "
            "numbers and let BIC choose"
        )

    def bic(count: int) -> float:
        parameters = 3 * count - 1 + uniform - fixed_mu.size
        return parameters * math.log(sample.size) - 2 * sample.size * found[count][1]

    count = min(sorted(found), key=bic)
    best, height = found[count]
    return Fit(
        *_listed(best, count, fmu, sample.size, circle),
        sample.size * height,
        bic(count),
    )


def _one_component(data: Sample, fixed_mu: Array) -> tuple[Start, float]:
    origin = fixed_mu.item() if fixed_mu.size else None
    sample = Centred(data, origin)
    refuse_identical(sample)
    mu, sigma = maximise(sample, free_mu=origin is None, fixed_sigma=None)
    return np.array([[direction(sample, mu)], [sigma], [1]]), log_likelihood(
        sample, mu, sigma
    )


def _listed(
    found: Start, count: int, fmu: Array | None, size: float, circle: Circle
) -> tuple[Array, Array, Array]:
    """Put the heaviest first, or each fixed mu in its place; any uniform stays last."""
    is_free = np.ones(count, bool) if fmu is None else np.isnan(fmu)
    fixed = count - np.count_nonzero(is_free)
    order = np.arange(found.shape[1])
    order[:count][~is_free] = np.arange(fixed)
    order[:count][is_free] = fixed + np.argsort(-found[2, fixed:count], kind="stable")
    mu, sigma, weights = found[:, order]
    if fmu is not None:
        mu[:count][~is_free] = fmu[~is_free]
    weights[count:] *= weights[count:] * size > NO_COUNT
    sigma[sigma > UNIFORM_FROM * circle.radian] = np.inf
    return circle.principal(mu), sigma, weights / weights.sum()


class _Search:
    def __init__(self, sample: Sample, uniform: bool, fixed_mu: Array) -> None:
        circle, atoms, resolution = sample.circle, sample.atoms, sample.resolution
        self.size, self.uniform = sample.size, uniform
        self.fixed_mu = circle.offset(fixed_mu, 0.0)
        # Unrounded values that are equal would still draw a sigma down to 0.
        spacing = math.ulp(np.abs(atoms.positions[[0, -1]]).max())
        finest = max(sample.precision()[1], 16 * spacing)
        self.least_sigma = max(LEAST_STEPS * sample.step, finest)
        self.targets = [
            Target(*binned(atoms, cuts), resolution, circle)
            for cuts in CUTS
            if atoms.weights.size > 8 * cuts
        ]
        self.targets.append(Target(atoms.positions, atoms.weights, resolution, circle))

    def limits(self, count: int) -> Limits:
        least_weight = min(LEAST_COUNT / self.size, LEAST_SHARE / count)
        return Limits(self.fixed_mu.size, self.uniform, self.least_sigma, least_weight)

    def best_of_each(self, counts: set[int]) -> dict[int, tuple[Start, float]]:
        """Search the coarsest copy, and a finer one only if that finds nothing."""
        found = {}
        for level, target in enumerate(self.targets[: len(CUTS)]):
            for count, summits in self._grow(target, max(counts)):
                if count in counts and (best := self._finish(summits, count, level)):
                    found[count] = best
            if found:
                break
        return found

    def _grow(self, target: Target, most: int) -> Iterator[tuple[int, Mixtures]]:
        """Yield each count of components with its distinct summits, highest first."""
        source = Starts(target, self.size, self.least_sigma)
        parents = [np.array([[0], [np.inf], [1]])] * (
            self.uniform and not self.fixed_mu.size
        )
        for count in range(max(self.fixed_mu.size, 1), most + 1):
            limits = self.limits(count)
            starts = list(self._unbred_starts(source, count))
            if self.uniform:
                starts = [
                    with_background(start, share)
                    for start in starts
                    for share in (0.1, 0.6)
                ]
            for parent in parents:
                if self.uniform:  # a background that has vanished may be needed again
                    parent = (
                        with_background(parent[:, :-1], 0.05)
                        if parent[2, -1] < 0.01
                        else parent
                    )
                starts += source.children(parent, limits)
            near = expectation_maximisation(
                target, stacked(starts, count + self.uniform), limits, EM_STEPS
            )
            summits, heights = climb(target, near, limits, ROUGH)
            summits = summits.rows(np.diff(heights, prepend=np.inf) < -SAME_HEIGHT)
            yield count, summits
            # With no summit, a start still serves as a parent.
            parents = [*np.stack(summits, axis=1)[:PARENTS]] or starts[:1]

    def _unbred_starts(self, source: Starts, count: int) -> Iterator[Start]:
        """Yield starts that owe nothing to a smaller fit."""
        fixed, circle = self.fixed_mu.size, source.target.circle
        if count == fixed:
            yield from source.anchored(self.fixed_mu)
        for start in source.fresh(count):
            for j, mu in enumerate(self.fixed_mu):  # the nearest component moves there
                distances = np.abs(circle.offset(start[0, j:], mu))
                nearest = j + int(distances.argmin())
                start[:, [j, nearest]] = start[:, [nearest, j]]
                start[:2, j] = mu, math.hypot(start[1, j], distances.min())
            yield start

    def _finish(
        self, summits: Mixtures, count: int, level: int
    ) -> tuple[Start, float] | None:
        limits, (*copies, data) = self.limits(count), self.targets[level:]
        batches = [summits.rows(slice(FINALISTS))]
        for copy in copies[1:]:
            summits, heights = climb(copy, batches[0], limits, FINISHED)
            summits = summits.rows(
                distinct := np.diff(heights, prepend=np.inf) < -SAME_HEIGHT
            )
            close = heights[distinct] >= heights[:1] - OUT_OF_REACH / self.size
            batches = [summits.rows(close), summits.rows(~close)]
        for batch in batches:
            summits, heights = climb(data, batch, limits, FINISHED)
            if heights.size:
                return np.stack(summits, axis=1)[0], float(heights[0])
        return None
