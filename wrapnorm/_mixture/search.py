"""The mixture of highest likelihood, among those with no spurious peak.

Components are added one at a time. Each count is maximised from many starts on a binned
copy of the data. The best maxima are finished on a finer copy and then on the data.
"""

import math
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import BLOCK, Array, slices
from .._data.atoms import Atoms
from .._data.column import Column
from .maximisation import (
    MOST_STEPS,
    Arcs,
    Limits,
    Mixtures,
    Target,
    expectation_maximisation,
    local_maximum,
    uniform_loglik,
)
from .starts import BACKGROUND, Start, Starts, binned, stacked, with_background

# A component holds this many observations, or this much of an equal part if less,
LEAST_COUNT = 5
LEAST_PART = 1 / 3
# and is wider than this many steps of the rounding, unless known arcs identify it.
LEAST_SIGMA_STEPS = 0.5
# The two binned copies have up to four times so many points.
CUTS = 64, 512
EM_STEPS = 6
# So many maxima of one count give the starts of the next, and so many are finished.
PARENTS = 3
FINALISTS = 6
# A maximum lower by this log-likelihood on the finer copy cannot win on the data.
OUT_OF_REACH = 2.0
# The squared Newton decrement, about twice the gain that is left, before a last step.
ROUGH, FINISHED = 1e-10, 1e-14
# Maxima whose log-likelihoods differ by less are the same.
SAME_LOGLIK = 1e-9
# A search for more than so many components, whose BIC has not improved for so many
# counts, is fitting noise. It goes on with few steps, from starts with no parent.
MANY, STALE, HURRIED_STEPS = 16, 6, 40


class Model(NamedTuple):
    """What was asked of `fit_mixture`. `fmu` has a nan for each free mu."""

    counts: list[int]
    uniform: bool
    progress: bool = False
    fmu: Array | None = None

    @property
    def fixed_mu(self) -> Array:
        return np.empty(0) if self.fmu is None else self.fmu[~np.isnan(self.fmu)]

    def report(self, count: int, news: str) -> None:
        if self.progress:
            print(f"fit_mixture, components={count}: {news}", file=sys.stderr)


class Search:
    def __init__(self, column: Column, model: Model) -> None:
        circle, resolution = column.circle, column.arc_width
        self.size, self.distinct = column.size, column.distinct
        self.model, self.uniform = model, model.uniform
        # Starts depend on where the circle is cut, so let the data decide that.
        self.origin = _natural_origin(column.atoms)
        atoms = column.atoms.turned(self.origin)
        self.fixed_mu = circle.offset(model.fixed_mu, self.origin)
        # Unrounded values that are equal would still draw a sigma down to 0.
        spacing = math.ulp(np.abs(column.atoms.positions[[0, -1]]).max())
        finest = max(column.precision()[1], 16 * spacing)
        self.least_sigma = max(LEAST_SIGMA_STEPS * column.step, finest)
        self.arcs = None
        if resolution is not None:
            edge = atoms.positions[atoms.weights.argmax()] + resolution / 2
            self.arcs = Arcs(edge, resolution, LEAST_COUNT / self.size)
        coarse = (binned(atoms, cuts) for cuts in CUTS if atoms.weights.size > 8 * cuts)
        self.targets = [Target(*bins, resolution, circle) for bins in coarse]
        self.targets.append(Target(atoms.positions, atoms.weights, resolution, circle))

    def limits(self, count: int) -> Limits:
        least_weight = min(LEAST_COUNT / self.size, LEAST_PART / count)
        least = self.least_sigma, least_weight
        return Limits(self.fixed_mu.size, self.uniform, *least, self.arcs)

    def best_of_each(self, counts: set[int]) -> dict[int, tuple[Start, float]]:
        """Search the coarsest copy, and a finer one only if that finds nothing."""
        found: dict[int, tuple[Start, float]] = {}
        counts = {count for count in counts if count < self.distinct}
        for level, target in enumerate(self.targets[: len(CUTS)] if counts else []):
            for count, maxima in self._grow(target, counts):
                if count in counts and (best := self._finish(maxima, count, level)):
                    found[count] = best
            if found:
                break
        return {
            count: (best + np.array([[self.origin], [0], [0]]), loglik)
            for count, (best, loglik) in found.items()
            if not self._repeats_the_background(best, loglik)
        }

    def _repeats_the_background(self, best: Start, loglik: float) -> bool:
        """Say whether a component is all but uniform, or the background is as good."""
        turn = self.targets[0].circle.turn
        return self.uniform and (
            best[1, :-1].max() > turn / 2 or loglik <= uniform_loglik(self.targets[0])
        )

    def _grow(self, target: Target, counts: set[int]) -> Iterator[tuple[int, Mixtures]]:
        """Yield each count of components with its distinct maxima, highest first."""
        source = Starts(target, self.size, self.least_sigma)
        grows_from_uniform = self.uniform and not self.fixed_mu.size
        parents = [BACKGROUND] if grows_from_uniform else []
        lowest_bic, its_count = math.inf, max(self.fixed_mu.size, 1)
        for count in range(its_count, max(counts) + 1):
            limits, most_steps = self.limits(count), MOST_STEPS
            if max(counts) > MANY and count > its_count + STALE:
                parents, most_steps = [], HURRIED_STEPS
                if count not in counts:
                    continue
            self.model.report(count, "searching")
            starts = list(self._fresh_starts(source, count))
            if self.uniform:
                starts = [with_background(x, w) for x in starts for w in (0.1, 0.6)]
            for parent in parents:
                # A background that has vanished may be needed again.
                if self.uniform and parent[2, -1] < 0.01:
                    parent = with_background(parent[:, :-1], 0.05)
                starts += source.children(parent, limits)
            batch = stacked(starts, count + self.uniform)
            near = expectation_maximisation(target, batch, limits, EM_STEPS)
            maxima, logliks = local_maximum(target, near, limits, ROUGH, most_steps)
            if logliks.size:
                bic = 3 * count * math.log(self.size) - 2 * self.size * logliks[0]
                lowest_bic, its_count = min((lowest_bic, its_count), (bic, count))
            maxima = maxima.rows(np.diff(logliks, prepend=np.inf) < -SAME_LOGLIK)
            yield count, maxima
            # With no maximum, a start still serves as a parent.
            parents = [*np.stack(maxima, axis=1)[:PARENTS]] or starts[:1]

    def _fresh_starts(self, source: Starts, count: int) -> Iterator[Start]:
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
        self, maxima: Mixtures, count: int, level: int
    ) -> tuple[Start, float] | None:
        limits, (*copies, data) = self.limits(count), self.targets[level:]
        batches = [maxima.rows(slice(FINALISTS))]
        for copy in copies[1:]:
            maxima, logliks = local_maximum(copy, batches[0], limits, FINISHED)
            distinct = np.diff(logliks, prepend=np.inf) < -SAME_LOGLIK
            maxima = maxima.rows(distinct)
            close = logliks[distinct] >= logliks[:1] - OUT_OF_REACH / self.size
            batches = [maxima.rows(close), maxima.rows(~close)]
        for batch in batches:
            maxima, logliks = local_maximum(data, batch, limits, FINISHED)
            if logliks.size:
                return np.stack(maxima, axis=1)[0], float(logliks[0])
        return None


def _natural_origin(atoms: Atoms) -> float:
    """Return the mean direction, or failing that a direction of the first symmetry."""
    (positions, weights, turn), kernel = atoms, _kernels.active
    for harmonic in range(1, 13):
        period, sine, cosine = turn / harmonic, 0.0, 1.0
        for at in slices(positions.size, BLOCK):
            reduced = kernel.offset(positions[at], 0.0, period)
            half_sin, half_cos = kernel.half_angle(reduced, period)
            weighted = 2 * weights[at] * half_sin
            sine, cosine = sine + weighted @ half_cos, cosine - weighted @ half_sin
        if math.hypot(sine, cosine) > 1e-6:
            return math.atan2(sine, cosine) / math.tau * period
    return 0.0
