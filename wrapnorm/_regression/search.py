"""The best line among all windings, and whether chance would have found one as good."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._blocks import Array, Index
from .._data.covariates import Table
from .._data.sample import Sample
from .._diagnostics.dependence import effective_size
from .._fit import slopes
from .._fit.uniformity import rayleigh_log_p, summed_by
from .design import Design, places_of
from .likelihood import Likelihood, Line

# In turns: how far the estimate may pass a default bound, which only the scan heeds.
BEYOND_DEFAULT = 0.5
# A start is not climbed if it has under this fraction of the best merit, and lies so
# many nats below it.
HOPELESS_FRACTION, HOPELESS_NATS = 0.3, 30.0
# Combinations of labels get their own intercepts in the scan, if they hold so many
# rows.
ROWS_A_CELL = 3
SWEEPS = 3


class Rival(NamedTuple):
    line: Line
    #: how far its penalised log-likelihood lies below the best
    drop: float


class Found(NamedTuple):
    likelihood: Likelihood
    line: Line
    #: the sample, with each angle's residual in its place
    residuals: Sample
    #: the number of independent rows that those are worth
    size: float
    #: every maximum that was reached, the best too
    rivals: list[Rival]
    #: how often uniform angles would give as good a fit
    chance: float


class Search:
    """`max_turns` has a bound for each numeric column, or is None."""

    def __init__(self, sample: Sample, table: Table, max_turns: Array | None) -> None:
        self.sample, self.design = sample, Design.of(table, sample.weights)
        is_numeric = np.array([x.levels is None for x in table.covariates])
        places = [1 + x for x in places_of(table.covariates)]
        #: where the slopes stand in a line, and then each column of labels
        self.numeric = [places[j].item() for j in np.flatnonzero(is_numeric)]
        self.labelled = [places[j] for j in np.flatnonzero(~is_numeric)]
        self.labels = table.values[~is_numeric].astype(np.intp)

        bounds = max_turns
        if max_turns is None and len(places) > 1:
            bounds = np.full(len(self.numeric), slopes.FEW_TURNS)
        self.columns = slopes.Columns.of(table.values[is_numeric], bounds)
        #: in radians, how far each coefficient may change and give the same line
        self.periods = np.full(len(self.design.x), math.tau)
        self.periods[self.numeric] *= self.columns.periods

        limits = np.full(len(self.design.x), np.inf)
        reach = self.columns.bounds + (BEYOND_DEFAULT if max_turns is None else 0)
        has_aliases = self.columns.bounds >= self.columns.periods / 2
        limits[self.numeric] = np.where(has_aliases, np.inf, math.tau * reach)
        [column] = sample.columns
        angles = column.circle.offset(column.values, 0.0) / column.circle.radian
        self.phasors = np.exp(1j * angles)
        self.likelihood = Likelihood(angles, sample.weights, self.design, limits)

    def best(self) -> Found:
        starts = map(self._start, self._slopes())
        lines = [self._reduced(self.likelihood.maximum(*start)) for start in starts]
        likeliest = max(lines, key=lambda line: line.loglik)
        residuals = self._residuals(likeliest)
        size = effective_size(residuals)

        merits = np.array([size * x.loglik - self._penalty(x) for x in lines])
        line = lines[merits.argmax()]
        rivals = [Rival(*x) for x in zip(lines, merits.max() - merits, strict=True)]
        if line is not likeliest:
            residuals = self._residuals(line)
            size = effective_size(residuals)
        chance = self._chance(line, size)
        return Found(self.likelihood, line, residuals, size, rivals, chance)

    def _slopes(self) -> list[Array]:
        """List the turns of the numeric columns to start from."""
        level = np.zeros(len(self.numeric))
        if not self.numeric:
            return [level]
        cells = _combinations(self.labels)
        if (cells.max() + 1) * ROWS_A_CELL > cells.size:
            cells = _combinations(self.labels[:1])
        weights, size = self.sample.weights, self.sample.size
        found = slopes.candidates(self.phasors, weights, self.columns, size, cells)

        top = found[0].merit
        least = min(HOPELESS_FRACTION * top, top - HOPELESS_NATS)
        hopeful = [turns for turns, merit in found if merit > least]
        return (
            hopeful if least > 0 or not all(map(np.any, hopeful)) else [*hopeful, level]
        )

    def _start(self, turns: Array) -> tuple[Array, float]:
        """Complete these slopes with the labels' offsets, an intercept and a sigma."""
        coefficients = np.zeros(len(self.design.x))
        coefficients[self.numeric] = math.tau * turns
        pulls = self.sample.weights * np.exp(
            1j * self.likelihood.residuals(coefficients)
        )
        offsets = _offsets(pulls, self.labels)
        for places, angles in zip(self.labelled, offsets, strict=True):
            coefficients[places] = angles[1:] - angles[0]

        resultant = self._resultant(coefficients)
        coefficients[0] = np.angle(resultant)
        length = np.clip(abs(resultant), 0.01, 1 - 1e-12)
        return coefficients, math.sqrt(-2 * math.log(length))

    def _resultant(self, coefficients: Array) -> complex:
        residuals = self.likelihood.residuals(coefficients)
        weights = self.sample.weights
        return complex(np.cos(residuals) @ weights, np.sin(residuals) @ weights)

    def _reduced(self, line: Line) -> Line:
        """Return the same line at the data, with the shallowest coefficients."""
        aliases = np.rint(line.coefficients / self.periods)
        changes = np.where(aliases, aliases * self.periods, 0)
        changes[0] = -changes[1:] @ self.design.x[1:].min(axis=1)
        return line._replace(coefficients=line.coefficients - changes)

    def _penalty(self, line: Line) -> float:
        return float(slopes.penalty(line.coefficients[self.numeric] / math.tau).sum())

    def _residuals(self, line: Line) -> Sample:
        [column] = self.sample.columns
        values = self.likelihood.residuals(line.coefficients) * column.circle.radian
        column = replace(column.taken_as(column.kind), values=values)
        return replace(self.sample, columns=(column,))

    def _chance(self, line: Line, size: float) -> float:
        """Multiply Rayleigh's p-value by the number of looks that the search had.

        Rice's formula gives it, from how fast the resultant changes with each slope.
        """
        length = abs(self._resultant(line.coefficients))
        surprise = max(-rayleigh_log_p(length, size) - self._penalty(line), 0)
        spreads = np.sqrt(self.design.x[1:] ** 2 @ self.sample.weights)
        spans = np.ones(len(self.design.x))  # in turns, each discounted by its penalty
        spans[self.numeric] = 2 * self.columns.bounds / (1 + self.columns.bounds)
        log_looks = np.log1p(spreads * spans[1:] * math.sqrt(4 * math.pi * surprise))
        return math.exp(min(log_looks.sum() - surprise, 0))


def _combinations(labels: Index) -> Index:
    """Number the distinct combinations of some columns of labels."""
    cells = np.zeros(labels.shape[1], np.intp)
    for codes in labels:
        _, cells = np.unique(cells * (codes.max() + 1) + codes, return_inverse=True)
    return cells


def _offsets(pulls: Any, labels: Index) -> list[Array]:
    """Return an angle for each level of each column, by backfitting from two starts."""
    starts = [[np.zeros(codes.max() + 1) for codes in labels]]
    if len(labels) > 1:
        starts.append([_within_cells(pulls, labels, j) for j in range(len(labels))])

    def rest(offsets: list[Array]) -> Any:
        both = zip(offsets, labels, strict=True)
        return pulls * np.exp(-1j * sum(angles[codes] for angles, codes in both))

    for offsets in starts:
        for _ in range(SWEEPS):
            for angles, codes in zip(offsets, labels, strict=True):
                angles += np.angle(summed_by(codes, rest(offsets)))
    return max(starts, key=lambda offsets: abs(rest(offsets).sum()))


def _within_cells(pulls: Any, labels: Index, j: int) -> Array:
    """Compare one column's levels where the other columns agree.

    That works where another column's large effects cancel in each level's mean.
    """
    cells = _combinations(np.delete(labels, j, axis=0))
    table = sparse.csr_array((pulls, (labels[j], cells)))
    _, axes = np.linalg.eigh((table @ table.conj().T).toarray())
    return np.angle(axes[:, -1])
