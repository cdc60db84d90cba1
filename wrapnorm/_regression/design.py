"""The design matrix, in a form whose columns are orthonormal."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._blocks import Array, Index
from .._data.covariates import Covariate, Table

# Of a correlation matrix: a smaller eigenvalue is rounding, and the columns collinear.
COLLINEAR = 1e-13
MOST_COEFFICIENTS = 2000


def expanded(covariates: list[Covariate], values: Array) -> Array:
    """Return a row for each coefficient: a number, or whether a label is that level."""
    rows = []
    for covariate, row in zip(covariates, values, strict=True):
        if covariate.levels is None:
            rows.append(row)
        else:
            rows += [(row == j) + 0 * row for j in range(1, len(covariate.levels))]
    return np.array(rows)


def places_of(covariates: list[Covariate]) -> list[Index]:
    """Return where each covariate's coefficients stand among all."""
    counts = [len(covariate.names) for covariate in covariates]
    return np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])


class Design(NamedTuple):
    """A line is its angle at `centre`, and then its rise across each column's range."""

    centre: Array
    ranges: Array
    #: a row of ones, and then each column less its centre, over its range
    x: Array
    #: the triangle that makes those rows orthonormal, under the weights
    whitening: Array

    @classmethod
    def of(cls, table: Table, weights: Array) -> "Design":
        _check(table)
        columns = expanded(table.covariates, table.values)
        centre, ranges = columns @ weights, np.ptp(columns, axis=1)
        x = np.ones((1 + len(columns), weights.size))
        x[1:] = (columns - centre[:, None]) / ranges[:, None]

        products = (x * weights) @ x.T
        _check_rank(products[1:, 1:], table.covariates)
        root = np.linalg.cholesky(products)
        whitening = linalg.solve_triangular(root, np.eye(len(x)), lower=True)
        return cls(centre, ranges, x, whitening)


def _check(table: Table) -> None:
    for covariate, row in zip(table.covariates, table.values, strict=True):
        if row.min() == row.max():
            raise ValueError(
                f"column {covariate.key!r} is constant, so it has no effect to "
                "estimate. Leave it out; there is always an intercept"
            )
    count, rows = sum(len(x.names) for x in table.covariates), table.values.shape[1]
    if count > MOST_COEFFICIENTS:
        raise ValueError(
            f"{count} coefficients are too many. If a column names each row's animal "
            "or subject, pass it as groups="
        )
    if rows < count + 1:
        raise ValueError(f"too few rows: {rows}, for an intercept and {count} more")


def _check_rank(products: Array, covariates: list[Covariate]) -> None:
    spreads = np.sqrt(np.diag(products))
    values, axes = np.linalg.eigh(products / np.outer(spreads, spreads))
    takes_part = (np.abs(axes[:, values < COLLINEAR * len(values)]) > 1e-4).any(axis=1)
    both = zip(covariates, places_of(covariates), strict=True)
    if keys := [x.key for x, places in both if takes_part[places].any()]:
        raise ValueError(
            f"the columns {keys} are collinear: each follows from the others, so their "
            "effects cannot be told apart. Leave one out"
        )
