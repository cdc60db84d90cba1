"""The maxima of each count on one axis, found by adding a component at a time.

Each count is maximised from many starts on a binned copy of the data. The best maxima
are finished on a finer copy, and then on the data.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._blocks import Array, Mask
from .._data.column import Column
from .._diagnostics import rounding
from .maximisation import (
    MOST_STEPS,
    Arcs,
    Limits,
    Target,
    expectation_maximisation,
    local_maximum,
    uniform_loglik,
)
from .parameters import BACKGROUND, Component, Parameters, Scored
from .protocols import LEAST_COUNT, LEAST_PART, LEAST_SIGMA_STEPS, Model
from .starts import Starts, binned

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
# The weights that a background starts with. One that has vanished may be needed again.
BACKGROUND_WEIGHTS = 0.1, 0.6
VANISHED_WEIGHT, REVIVED_WEIGHT = 0.01, 0.05


class Growth:
    """Its targets and its fixed mu are offsets from `origin`."""

    def __init__(self, column: Column, model: Model) -> None:
        circle, width = column.circle, rounding.arc_width(column)
        self.size, self.distinct = column.size, column.distinct
        self.model, self.uniform = model, model.uniform
        # Starts depend on where the circle is cut, so let the data decide that.
        self.origin = column.atoms.natural_origin()
        atoms = column.atoms.turned(self.origin)
        self.fixed_mu = circle.offset(model.fixed_mu, self.origin)

        # Unrounded values that are equal would still draw a sigma down to 0.
        spacing = math.ulp(np.abs(column.atoms.positions[[0, -1]]).max())
        finest = max(column.precision().slack, 16 * spacing)
        self.least_sigma = max(LEAST_SIGMA_STEPS * rounding.step(column), finest)
        self.arcs = None
        if width is not None:
            edge = atoms.positions[atoms.weights.argmax()] + width / 2
            self.arcs = Arcs(edge, width, LEAST_COUNT / self.size)

        #: the binned copies that save time, coarsest first, and then the data
        self.targets = [
            Target(*binned(atoms, cuts), width, circle)
            for cuts in CUTS
            if atoms.weights.size > 8 * cuts
        ]
        self.targets.append(Target(atoms.positions, atoms.weights, width, circle))

    def best_of_each(self, counts: set[int]) -> dict[int, Scored]:
        """Return the best mixture of each count.

        It searches the coarsest copy, and a finer one only if that finds nothing.
        """
        found: dict[int, Scored] = {}
        counts = {count for count in counts if count < self.distinct}
        for level, target in enumerate(self.targets[: len(CUTS)] if counts else []):
            for count, maxima in self._grow(target, counts):
                if count in counts and (best := self._finish(maxima, count, level)):
                    found[count] = best
            if found:
                break
        return {
            count: Scored(best._replace(mu=best.mu + self.origin), loglik)
            for count, (best, loglik) in found.items()
            if not self._repeats_the_background(best, loglik)
        }

    def _limits(self, count: int) -> Limits:
        least_weight = min(LEAST_COUNT / self.size, LEAST_PART / count)
        fixed = self.fixed_mu.size
        return Limits(fixed, self.uniform, self.least_sigma, least_weight, self.arcs)

    def _repeats_the_background(self, best: Parameters, loglik: float) -> bool:
        """Say whether a component is all but uniform, or the background is as good."""
        if not self.uniform:
            return False
        target = self.targets[0]
        is_flat = best.sigma[:-1].max() > target.circle.turn / 2
        return is_flat or loglik <= uniform_loglik(target)

    def _grow(
        self, target: Target, counts: set[int]
    ) -> Iterator[tuple[int, Parameters]]:
        """Yield each count of components with its distinct maxima, highest first."""
        source = Starts(target, self.size, self.least_sigma)
        grows_from_uniform = self.uniform and not self.fixed_mu.size
        parents = [BACKGROUND] if grows_from_uniform else []
        first = max(self.fixed_mu.size, 1)
        lowest_bic, best_count = math.inf, first
        for count in range(first, max(counts) + 1):
            is_stale = max(counts) > MANY and count > best_count + STALE
            if is_stale and count not in counts:
                continue
            self.model.report(count, "searching")
            starts = self._starts(source, count, [] if is_stale else parents)
            steps = HURRIED_STEPS if is_stale else MOST_STEPS
            maxima, logliks = self._climb(target, starts, count, steps)
            if logliks.size:
                bic = 3 * count * math.log(self.size) - 2 * self.size * logliks[0]
                if bic < lowest_bic:
                    lowest_bic, best_count = bic, count
            maxima = maxima.rows(_is_distinct(logliks))
            yield count, maxima
            # With no maximum, a start still serves as a parent.
            leaders = range(min(PARENTS, len(maxima.mu)))
            parents = [maxima.rows(i) for i in leaders] or starts[:1]

    def _starts(
        self, source: Starts, count: int, parents: list[Parameters]
    ) -> list[Parameters]:
        """Return fresh starts, and the children of the smaller fits."""
        starts: list[Parameters] = []
        if count == self.fixed_mu.size:
            starts += source.anchored(self.fixed_mu)
        starts += map(self._moved_to_fixed_mu, source.fresh(count))
        if self.uniform:
            starts = [x.with_background(w) for x in starts for w in BACKGROUND_WEIGHTS]
        for parent in parents:
            if self.uniform and parent.background_weight < VANISHED_WEIGHT:
                peaks = parent.components(slice(-1))
                parent = peaks.with_background(REVIVED_WEIGHT)
            starts += source.children(parent, self._limits(count))
        return starts

    def _moved_to_fixed_mu(self, start: Parameters) -> Parameters:
        """Return the mixture with the nearest component on each fixed mu, first."""
        circle = self.targets[0].circle
        for j, mu in enumerate(self.fixed_mu):
            distances = np.abs(circle.offset(start.mu[j:], mu))
            nearest = j + int(distances.argmin())
            _, sigma, weight = start.component(nearest)
            moved = Component(mu, math.hypot(sigma, distances.min()), weight)
            start = start.replaced(nearest, start.component(j)).replaced(j, moved)
        return start

    def _climb(
        self, target: Target, starts: list[Parameters], count: int, steps: int
    ) -> tuple[Parameters, Array]:
        limits = self._limits(count)
        batch = Parameters.batch(starts, count + self.uniform)
        near = expectation_maximisation(target, batch, limits, EM_STEPS)
        return local_maximum(target, near, limits, ROUGH, steps)

    def _finish(self, maxima: Parameters, count: int, level: int) -> Scored | None:
        """Return the best maximum, after taking the leaders through each finer copy."""
        limits = self._limits(count)
        batches = [maxima.rows(slice(FINALISTS))]
        for finer in self.targets[level + 1 : -1]:
            maxima, logliks = local_maximum(finer, batches[0], limits, FINISHED)
            is_distinct = _is_distinct(logliks)
            maxima, logliks = maxima.rows(is_distinct), logliks[is_distinct]
            may_win = logliks >= logliks[:1] - OUT_OF_REACH / self.size
            batches = [maxima.rows(may_win), maxima.rows(~may_win)]
        for batch in batches:
            maxima, logliks = local_maximum(self.targets[-1], batch, limits, FINISHED)
            if logliks.size:
                return Scored(maxima.rows(0), float(logliks[0]))
        return None


def _is_distinct(descending: Array) -> Mask:
    """Say which log-likelihoods are the first of their maximum."""
    return np.diff(descending, prepend=np.inf) < -SAME_LOGLIK
