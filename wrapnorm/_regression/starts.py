"""Where to climb from: a scan of the slopes, and the other parameters' moments."""

import math

import numpy as np
from scipy import sparse

from .._blocks import Array, Index, Mask
from .._circle import RADIANS
from .._data.cells import numbered
from .._fit import slopes
from .._fit.uniformity import Phasors, phasors, summed_by
from .design import Design
from .likelihood import GroupedLikelihood, Likelihood
from .parameters import Parameters
from .rows import best_guesses

# Combinations of labels get their own intercepts in the scan, if they hold so many
# rows.
ROWS_A_CELL = 3
SWEEPS = 3
# The scan within groups gives so many changes of labels their own intercepts.
MOST_KINDS = 8
# A start is not climbed if it has under this fraction of the best one's gain over
# uniform angles, and lies so many nats below it.
HOPELESS_FRACTION, HOPELESS_NATS = 0.3, 30.0


def are_hopeful(gains: Array) -> Mask:
    top = gains.max()
    return gains >= min(HOPELESS_FRACTION * top, top - HOPELESS_NATS)


def starts(
    likelihood: Likelihood, design: Design, columns: slopes.Columns, size: float
) -> list[Parameters]:
    """Return a start for each winding that may be the best, and for a level line."""
    weights, labels = likelihood.masses / likelihood.size, design.labels
    directions = np.exp(1j * likelihood.angles)
    found = [
        _completed(likelihood, design, turns)
        for turns in _scanned(directions, weights, columns, labels, size)
    ]
    if isinstance(likelihood, GroupedLikelihood):
        groups, is_within = likelihood.groups, design.varies_within(likelihood.groups)
        if is_within.any():
            scanned = _scanned_within(
                directions, weights, columns, labels, groups, size
            )
            found += [_completed(likelihood, design, x, is_within) for x in scanned]
    return [with_spreads(likelihood, coefficients) for coefficients in found]


def _scanned(
    directions: Phasors,
    weights: Array,
    columns: slopes.Columns,
    labels: Index,
    size: float,
) -> list[Array]:
    """Return the turns of the numeric columns at the highest peaks of the scan."""
    level = np.zeros(len(columns.x))
    if not level.size:
        return [level]
    cells = _combinations(labels)
    if (cells.max() + 1) * ROWS_A_CELL > cells.size:
        cells = _combinations(labels[:1])
    found = slopes.candidates(directions, weights, columns, size, cells)

    if all(x.turns.any() for x in found):
        powers = np.abs(summed_by(cells, weights * directions)) ** 2
        found.append(
            slopes.Candidate(level, size * powers @ (1 / np.bincount(cells, weights)))
        )
    is_hopeful = are_hopeful(np.array([x.penalised_loglik for x in found]))
    return [x.turns for x, is_kept in zip(found, is_hopeful, strict=True) if is_kept]


def _scanned_within(
    directions: Phasors,
    weights: Array,
    columns: slopes.Columns,
    labels: Index,
    groups: Index,
    size: float,
) -> list[Array]:
    """Return the turns of the numeric columns that a scan within groups finds.

    It scans the differences between rows of one group, in which its offset cancels.
    With each of those slopes held, it then scans the columns that are constant in each
    group.
    """
    cells = _combinations(labels)
    first, second = _pairs(groups, cells)
    changes = columns.x[:, second] - columns.x[:, first]
    varies = changes.any(axis=1)
    # The changes run from -1 to 1, and so a turn across their range is half a turn.
    bounds, periods = 2 * columns.bounds[varies], 2 * columns.periods[varies]
    pair_weights = weights[first] + weights[second]
    scanned = _scanned(
        directions[second] * directions[first].conj(),
        pair_weights / pair_weights.sum(),
        slopes.Columns((changes[varies] + 1) / 2, bounds, periods),
        _kinds_of_change(cells[first], cells[second])[None],
        size * first.size / (2 * groups.size - 2),
    )

    found: list[Array] = []
    between = slopes.Columns(*(x[~varies] for x in columns))
    for doubled in scanned:
        turns = np.zeros(varies.size)
        turns[varies] = doubled / 2
        rest = directions * phasors(-turns @ columns.x, 1)
        of_others = _scanned(rest, weights, between, labels, size)
        # Only the best slopes within the groups are tried with every other.
        for others in of_others[:1] if found else of_others:
            turns[~varies] = others
            found.append(turns.copy())
    return found


def _pairs(groups: Index, cells: Index) -> tuple[Index, Index]:
    """Return pairs of a group's rows, in both orders, and of one cell if possible."""
    shuffle = np.random.default_rng(0).permutation(groups.size)
    order = np.lexsort((shuffle, cells, groups))
    is_pair = np.diff(groups[order]) == 0
    first, second = order[:-1][is_pair], order[1:][is_pair]
    return np.append(first, second), np.append(second, first)


def _kinds_of_change(before: Index, after: Index) -> Index:
    """Return a number for each change of labels, which adds a constant; 0 for none.

    If the kinds are too many to scan apart, all changes are one kind.
    """
    kinds = _combinations(np.where(before == after, 0, [before + 1, after]))
    are_few = kinds.max() < MOST_KINDS
    return kinds if are_few else np.minimum(kinds, 1)


def _completed(
    likelihood: Likelihood, design: Design, turns: Array, is_within: Mask | None = None
) -> Array:
    """Return the coefficients for these slopes, with the labels' and an intercept.

    Any labels that vary within the groups, as `is_within` says, are compared there.
    """
    coefficients = np.zeros(len(design.x))
    coefficients[design.slopes] = math.tau * turns

    def residual_phasors() -> Phasors:
        return likelihood.masses * np.exp(1j * likelihood.residuals(coefficients))

    def fit_levels(chosen: Mask, nuisance: list[Index]) -> None:
        labels = np.array([*nuisance, *design.labels[chosen]])
        offsets = _level_offsets(residual_phasors(), labels)[len(nuisance) :]
        for j, angles in zip(np.flatnonzero(chosen), offsets, strict=True):
            coefficients[design.levels[j]] = angles[1:] - angles[0]

    inside = np.zeros(len(design.labels), bool)
    if is_within is not None and (inside := is_within[~design.is_numeric]).any():
        fit_levels(inside, [np.asarray(likelihood.weights.groups)])
    if not inside.all():
        fit_levels(~inside, [])
    coefficients[0] = np.angle(residual_phasors().sum())
    return coefficients


def with_spreads(likelihood: Likelihood, coefficients: Array) -> Parameters:
    """Return a line with the sigmas and the guesses that its residuals show."""
    residuals = likelihood.residuals(coefficients)
    weights, group_sigma = likelihood.masses / likelihood.size, 0.0
    if isinstance(likelihood, GroupedLikelihood):
        groups, counts = likelihood.groups, likelihood.counts
        offsets = np.angle(summed_by(groups, weights * np.exp(1j * residuals)))
        group_sigma = _sigma_about_0(offsets, np.full(counts.size, 1 / counts.size))
        # A group's own mean takes up part of each error, and all of a lone row's.
        left = np.maximum(1 - likelihood.shares, 0)
        errors = RADIANS.offset(residuals, offsets[groups])
        residuals = np.clip(errors / np.sqrt(np.maximum(left, 0.5)), -math.pi, math.pi)
        weights = weights * left / (weights @ left)

    sigma = _sigma_about_0(residuals, weights)
    if likelihood.outliers == 0:
        return Parameters(coefficients, sigma, group_sigma)
    guesses = best_guesses(residuals, weights, sigma, likelihood.least_sigma)
    share = likelihood.outliers or max(guesses.outliers, 0.03)
    return Parameters(coefficients, guesses.sigma, group_sigma, share)


def _sigma_about_0(angles: Array, weights: Array) -> float:
    length = np.clip(np.cos(angles) @ weights, 0.01, 1 - 1e-12)
    return math.sqrt(-2 * math.log(length))


def _combinations(labels: Index) -> Index:
    """Return a number for each distinct combination of some columns of labels."""
    if not len(labels):
        return np.zeros(labels.shape[1], np.intp)
    return numbered(labels.astype(float))


def _level_offsets(weighted: Phasors, labels: Index) -> list[Array]:
    """Return an angle for each level of each column, by backfitting from two starts."""
    zeros = [np.zeros(codes.max() + 1) for codes in labels]
    tries = [zeros]
    if len(labels) > 1:  # the first sweep begins by finding the first column's
        others = (_within_cells(weighted, labels, j) for j in range(1, len(labels)))
        tries.append([zeros[0].copy(), *others])

    def rest(offsets: list[Array]) -> Phasors:
        both = zip(offsets, labels, strict=True)
        return weighted * np.exp(-1j * sum(angles[codes] for angles, codes in both))

    for offsets in tries:
        for _ in range(SWEEPS if len(labels) > 1 else 1):
            for angles, codes in zip(offsets, labels, strict=True):
                angles += np.angle(summed_by(codes, rest(offsets)))
    return max(tries, key=lambda offsets: abs(rest(offsets).sum()))


def _within_cells(weighted: Phasors, labels: Index, j: int) -> Array:
    """Return an angle for each level of one column.

    Compare one column's levels where the other columns agree.

    That works where another column's large effects cancel in each level's mean.
    """
    cells = _combinations(np.delete(labels, j, axis=0))
    table = sparse.csr_array((weighted, (labels[j], cells)))
    _, axes = np.linalg.eigh((table @ table.conj().T).toarray())
    return np.angle(axes[:, -1])
