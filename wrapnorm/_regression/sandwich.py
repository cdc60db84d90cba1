"""The independent units of a sample, each with its score: rows, groups or cosines.

A fit takes up part of each unit's error, by its leverage. Every score here is scaled to
make up for that, as Bell and McCaffrey (2002) do for least squares: for rows it is HC2.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._blocks import Array, Index
from .._dependence.units import Dependence, GroupDependence, SerialDependence

# A unit that keeps less of its error is fitted exactly, and so shows none of it.
NOTHING_LEFT = 1e-6


class RowScores(NamedTuple):
    """Each has a column for each row of the data."""

    #: a row for each coefficient's step; and for each spread's
    of_line: Array
    of_spreads: Array
    #: an orthonormal design, whose squares are the leverages
    design: Array


class Units(NamedTuple):
    #: a row for each parameter, and a column for each unit
    scores: Array
    #: for each coefficient, how many degrees of freedom those squares are worth
    dof: Array


def units(
    rows: RowScores, dependence: Dependence, repeats: Array, basis: Array
) -> Units:
    """Return the units of this kind of dependence.

    `basis` has a row for each step, of its change in the coefficients.
    """
    # Each row's effect on each coefficient, for an error of one sigma.
    influences = basis.T @ rows.design
    if isinstance(dependence, SerialDependence):
        return _of_cosines(rows, dependence, influences**2)
    if isinstance(dependence, GroupDependence):
        return _of_groups(rows, dependence.groups, influences)
    return _of_rows(rows, repeats, influences**2, basis)


def _inverse_root(left: Array) -> Array:
    return np.where(left > NOTHING_LEFT, np.maximum(left, NOTHING_LEFT) ** -0.5, 0)


def _satterthwaite(variances: Array, kept: Array, counts: Array | float = 1.0) -> Array:
    """Return the degrees of freedom of sums of squares, a row each.

    Each term has its expected value in `variances`, and that less leverage in `kept`.
    """
    squares = (variances**2 / counts).sum(axis=1)
    return np.maximum(variances.sum(axis=1) * kept.sum(axis=1) / squares, 1)


def _of_rows(rows: RowScores, repeats: Array, variances: Array, basis: Array) -> Units:
    """Return the rows as units.

    The degrees of freedom are the design's, or if fewer those that the squares' own
    scatter shows (Lipsitz, Ibrahim and Parzen, 1999).
    """
    left = 1 - np.einsum("ij,ij->j", rows.design, rows.design) / repeats
    of_line = rows.of_line * (_inverse_root(left) / np.sqrt(repeats))
    squares = (basis.T @ of_line) ** 2
    # A normal's fourth moment is three times its squared variance.
    seen = 3 * _satterthwaite(squares, squares, repeats) - 2
    dof = np.fmin(_satterthwaite(variances, variances * left, repeats), seen)
    return Units(np.vstack([of_line, rows.of_spreads / np.sqrt(repeats)]), dof)


def _of_groups(rows: RowScores, groups: Index, influences: Array) -> Units:
    """Return the groups as units.

    Groups of one size are decomposed together, so memory goes as rows × columns.
    """
    summing = sparse.csr_array((np.ones(groups.size), (np.arange(groups.size), groups)))
    of_line, variances = rows.of_line @ summing, influences**2 @ summing
    kept = variances.copy()

    order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
    for size in np.unique(sizes):
        chosen = np.flatnonzero(sizes == size)
        members = order[sizes[groups[order]] == size].reshape(-1, size)
        in_rows, roots, axes = np.linalg.svd(
            rows.design.T[members], full_matrices=False
        )
        along = np.einsum("gkp,pg->gk", axes, of_line[:, chosen])
        growth = _inverse_root(1 - roots**2) - 1
        of_line[:, chosen] += np.einsum("gkp,gk->pg", axes, growth * along)
        taken = (in_rows * roots[:, None]).mT @ influences.T[members]
        kept[:, chosen] -= np.einsum("gkp,gkp->pg", taken, taken)

    of_spreads = rows.of_spreads @ summing * np.sqrt(sizes.size / (sizes.size - 1))
    return Units(np.vstack([of_line, of_spreads]), _satterthwaite(variances, kept))


def _of_cosines(rows: RowScores, series: SerialDependence, variances: Array) -> Units:
    """Return the scores' sums along each slow cosine of time as units.

    They resolve as many spans of time as there are cosines. A coefficient that rests on
    only some of those, as a trend does on the ends, has fewer degrees of freedom.
    """
    stretches, cosines = series.slow_cosines
    found = []
    for cosine in (x[stretches] for x in cosines):
        waves = rows.design * cosine
        taken = waves @ rows.design.T
        left, axes = np.linalg.eigh(waves @ waves.T - taken @ taken)
        along = axes.T @ (rows.of_line @ cosine)
        of_line = axes @ (along * _inverse_root(np.minimum(left, 1)))
        found.append(np.append(of_line, rows.of_spreads @ cosine))
    return Units(np.transpose(found), spans_worth(variances, series))


def spans_worth(variances: Array, series: SerialDependence) -> Array:
    """Return on how many spans of time each of some variances rests, a row each."""
    stretches, cosines = series.slow_cosines
    spans = stretches * len(cosines) // (stretches[-1] + 1)
    by_span = np.array([np.bincount(spans, row) for row in variances], float)
    return _satterthwaite(by_span, by_span)
