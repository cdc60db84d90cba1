"""Where to start a mixture of one more component, and small copies of the data."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._blocks import Array, log_sum_exp
from .._data.atoms import Atoms
from .maximisation import Limits, Target, log_terms
from .parameters import Component, Parameters

MOST_SPLITS = 5
INSERTIONS = 5
ROTATIONS = 4
# The shift and the width of each half of a split, in the sigmas of the whole: side by
# side, or one within the other. A fixed mu cannot shift.
FREE_SPLITS = [(-0.7, 0.7), (0.7, 0.7)], [(0, 0.6), (0, 1.4)]
FIXED_SPLITS = [(0, 0.7), (1, 0.7)], [(0, 0.7), (-1, 0.7)], [(0, 0.6), (0, 1.4)]


def binned(atoms: Atoms, cuts: int) -> tuple[Array, Array]:
    """Return points and weights, two for each bin, that keep its first three moments.

    Bins end at `cuts` even angles and as many even parts of the weight.
    """
    positions, weights, turn = atoms
    by_angle = np.searchsorted(positions, turn * (np.arange(1, cuts) / cuts - 0.5))
    by_weight = np.searchsorted(np.cumsum(weights), np.arange(1, cuts) / cuts)
    starts = np.unique(np.concatenate([[0], by_angle, by_weight]))
    starts = starts[starts < positions.size]
    mass = np.add.reduceat(weights, starts)
    mean = np.add.reduceat(weights * positions, starts) / mass
    deviation = positions - np.repeat(mean, np.diff(starts, append=positions.size))
    deviation /= turn
    powers = weights * deviation**2
    variance = np.add.reduceat(powers, starts) / mass
    powers *= deviation
    skew = np.nan_to_num(np.add.reduceat(powers, starts) / mass / variance) / 2
    # The two-point Gauss rule of the bin.
    half = np.sqrt(variance + skew**2)
    upper = np.where(half > 0, (1 - skew / half) / 2, 0.5)
    points = mean[:, None] + turn * np.column_stack([skew - half, skew + half])
    return points.ravel(), np.column_stack([mass * (1 - upper), mass * upper]).ravel()


class Starts:
    """The points of the target must ascend. `size` is the number of observations."""

    def __init__(self, target: Target, size: float, least_sigma: float) -> None:
        self.target, self.size, self.least_sigma = target, size, least_sigma
        self.below = np.cumsum(target.weights) - target.weights / 2

    def _windows(self, members: Array) -> Parameters:
        """Return a component for each row of memberships that holds any weight."""
        points, weights, _, circle = self.target
        held = members * weights
        held = held[held.any(axis=1)]
        mass, angles = held.sum(axis=1), points / circle.radian
        mu = np.arctan2(held @ np.sin(angles), held @ np.cos(angles)) * circle.radian
        squares = (circle.offset(points, mu[:, None]) / circle.turn) ** 2
        sigma = np.sqrt((held * squares).sum(axis=1) / mass) * circle.turn
        return Parameters(mu, np.maximum(sigma, 1.5 * self.least_sigma), mass)

    @cached_property
    def _candidates(self) -> tuple[Parameters, Array]:
        """Return components on overlapping stretches of all sizes, and their terms."""
        by_angle = self.target.points / self.target.circle.turn
        most_parts = max(self.size / 4, 2)
        cuts = [(self.below, n) for n in (2, 4, 8, 16, 32, 64) if n <= most_parts]
        cuts += [(by_angle, n) for n in (4, 12, 36)]
        # Each stretch overlaps half of the next.
        stretches = [
            (along - np.arange(2 * parts)[:, None] / (2 * parts)) % 1 < 1 / parts
            for along, parts in cuts
        ]
        found = self._windows(np.concatenate(stretches))
        several = found.sigma > 2 * self.least_sigma  # a lone value would only collapse
        found = found.components(several | (found.weights * self.size > 5))
        return found, log_terms(self.target, self.target.points, found.mu, found.sigma)

    def fresh(self, count: int) -> Iterator[Parameters]:
        """Yield starts from equal parts, rotated, and from the longest gaps."""
        points, each = self.target.points, np.arange(count)[:, None]
        turns = np.arange(ROTATIONS) / ROTATIONS
        labels = [np.floor(self.below * count + turned) % count for turned in turns]
        gaps = Atoms(points, points, self.target.circle.turn).gaps()
        cuts = np.sort(np.argsort(-gaps, kind="stable")[:count])
        labels.append(np.searchsorted(cuts, np.arange(points.size)) % count)
        for label in labels[: 1 if count == 1 else None]:
            if (start := self._windows(label == each)).size == count:
                yield start

    def insertions(
        self, parent: Parameters, least_weight: float
    ) -> Iterator[Component]:
        """Yield the candidates that add the most to the parent, and differ."""
        candidates, logs = self._candidates
        points, weights, _, circle = self.target
        terms = log_terms(self.target, points, parent.mu, parent.sigma)
        before = log_sum_exp(terms + np.log(parent.weights)[:, None])
        ratio = np.exp(np.clip(logs - before, -200, 200))
        weight = candidates.weights[:, None] / 2
        for _ in range(3):  # EM for the newcomer's weight alone
            responsibility = weight * ratio / (1 - weight + weight * ratio)
            weight = (responsibility @ weights)[:, None]
            weight = np.clip(weight, least_weight, 0.9)
        gain = np.log(1 - weight + weight * ratio) @ weights
        mu, sigma, _ = candidates
        for _ in range(INSERTIONS):
            if not np.isfinite(gain).any():
                break
            best = gain.argmax()
            yield Component(mu[best], sigma[best], weight[best, 0])
            near = np.abs(circle.offset(mu, mu[best])) <= np.maximum(sigma, sigma[best])
            gain[near & (np.abs(np.log(sigma / sigma[best])) < 1)] = -np.inf

    def children(self, parent: Parameters, limits: Limits) -> Iterator[Parameters]:
        """Yield starts with one more component, by insertion or by splitting."""
        place, radian = parent.size - limits.uniform, self.target.circle.radian
        for new in self.insertions(parent, limits.least_weight):
            yield parent.making_room_for(place, new)
        bulk = parent.weights[:place] * np.minimum(parent.sigma[:place], radian)
        for j in np.argsort(-bulk, kind="stable")[:MOST_SPLITS]:
            mu, sigma, weight = parent.component(j)
            sigma = min(sigma, 2 * radian)
            for halves in FIXED_SPLITS if j < limits.fixed else FREE_SPLITS:
                old, added = (
                    Component(mu + shift * sigma, width * sigma, weight / 2)
                    for shift, width in halves
                )
                yield parent.inserted(place, added).replaced(j, old)

    def anchored(self, fixed_mu: Array) -> Iterator[Parameters]:
        """Yield starts for the components of fixed mu, from narrow to wide."""
        points, weights, _, circle = self.target
        distances = np.abs(circle.offset(points, fixed_mu[:, None]))
        order = distances.argsort(axis=1)
        within = np.cumsum(weights[order], axis=1)
        equal = np.full(fixed_mu.size, 1 / fixed_mu.size)
        for fraction in 0.05, 0.2, 0.5, 0.8:
            reached = (within < fraction / fixed_mu.size).sum(axis=1)
            each = np.arange(fixed_mu.size)
            sigma = distances[each, order[each, reached]]
            yield Parameters(fixed_mu, np.maximum(sigma, 1.5 * self.least_sigma), equal)
        yield Parameters(fixed_mu, np.full(fixed_mu.size, 2 * circle.radian), equal)
