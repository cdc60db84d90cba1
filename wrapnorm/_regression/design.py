"""The design matrix, and the checks that it can be fitted."""

from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index, Mask
from .._data.cells import first_of_each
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

    table: Table
    centre: Array
    ranges: Array
    #: a row of ones, and then each column less its centre, over its range
    x: Array
    #: for each covariate: whether it is a number, and where its coefficients stand in x
    is_numeric: Mask
    places: list[Index]

    @classmethod
    def of(cls, table: Table, weights: Array) -> "Design":
        _check(table)
        columns = expanded(table.covariates, table.values)
        centre, ranges = columns @ weights, np.ptp(columns, axis=1)
        x = np.ones((1 + len(columns), weights.size))
        x[1:] = (columns - centre[:, None]) / ranges[:, None]
        _check_rank((x[1:] * weights) @ x[1:].T, table.covariates)

        is_numeric = np.array(
            [covariate.levels is None for covariate in table.covariates]
        )
        places = [1 + each for each in places_of(table.covariates)]
        return cls(table, centre, ranges, x, is_numeric, places)

    @property
    def slopes(self) -> Index:
        """Where the numeric columns' coefficients stand."""
        return np.array([places[0] for places in self.places])[self.is_numeric]

    @property
    def levels(self) -> list[Index]:
        """Where those of each column of labels stand."""
        return [self.places[j] for j in np.flatnonzero(~self.is_numeric)]

    @property
    def labels(self) -> Index:
        """A row for each column of labels, of each row's level."""
        return self.table.values[~self.is_numeric].astype(np.intp)

    def varies_within(self, groups: Index) -> Mask:
        """Say for each covariate whether it differs between the rows of some group."""
        values = self.table.values
        return (values != values[:, first_of_each(groups)[groups]]).any(axis=1)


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
