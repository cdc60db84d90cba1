"""A regression's covariates: each column's name and kind, and its values as numbers."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array, Mask
from .beside.align import all_aligned
from .beside.field import Field
from .beside.kinds import Kind, typed
from .beside.labels import Labels
from .beside.split import Split, coordinates_of, split, split_row
from .numbers import warn


class Covariate(NamedTuple):
    #: its name, or else its number
    key: Hashable
    kind: Kind

    @property
    def levels(self) -> tuple[Hashable, ...] | None:
        """Those of labels, of which the first is the reference."""
        return self.kind.levels if isinstance(self.kind, Labels) else None

    @property
    def names(self) -> list[Hashable]:
        """Those of its coefficients."""
        if self.levels is None:
            return [self.key]
        return [f"{self.key}[{level}]" for level in self.levels[1:]]


class Table(NamedTuple):
    covariates: list[Covariate]
    #: a row for each covariate: numbers, or each level's number; nan if missing
    values: Array
    #: the rows that have a masked value
    is_masked: Mask

    def of_rows(self, kept: Mask | slice) -> "Table":
        """Keep some rows, and only the levels that they have."""
        covariates, values = [], self.values[:, kept].copy()
        for covariate, row in zip(self.covariates, values, strict=True):
            if covariate.levels is not None:
                is_known = ~np.isnan(row)
                used, row[is_known] = np.unique(row[is_known], return_inverse=True)
                levels = tuple(covariate.levels[int(j)] for j in used)
                covariate = covariate._replace(kind=Labels(levels))
            covariates.append(covariate)
        return Table(covariates, values, self.is_masked[kept])


def read_table(table: Any, angles: Any) -> Table:
    coordinates = coordinates_of(angles)
    row_dimension = next(iter(coordinates.sizes), None) if coordinates else None
    fields = all_aligned(split(table, row_dimension).fields, coordinates)
    keys = [j if x.name is None else x.name for j, x in enumerate(fields)]
    if not fields or len(set(keys)) < len(keys):
        raise ValueError(
            f"covariates must have columns with distinct names, not {keys}"
        )
    shapes = {field.shape for field in fields}
    if len(shapes) > 1 or len(min(shapes)) != 1:
        raise ValueError(
            "covariates must be one column, or a table with a row for each angle, but "
            f"its columns have the shapes {sorted(shapes)}"
        )

    kinds, values = zip(*map(typed, fields), strict=True)
    is_masked = np.any([field.is_masked for field in fields], axis=0)
    return Table(list(map(Covariate, keys, kinds)), np.array(values), is_masked)


def read_like(table: Any, covariates: list[Covariate]) -> Array:
    """Return the values of new rows, as those of the fit were read."""
    keys = [covariate.key for covariate in covariates]
    given = split(table)
    if _is_one_row(table, given, keys):
        given = split_row(table)
    fields = all_aligned(_matched(given, keys))
    found = [x.kind.read(field) for x, field in zip(covariates, fields, strict=True)]
    return np.array(np.broadcast_arrays(*found))


def _is_one_row(table: Any, given: Split, keys: list[Hashable]) -> bool:
    if given.has_header or len(given.fields) != 1 or len(given.fields[0].shape) != 1:
        return False
    coordinates = given.fields[0].coordinates
    labels = coordinates.indexes.get(None, ()) if coordinates else ()
    return len(keys) > 1 or (isinstance(keys[0], str) and keys[0] in labels)


def _matched(given: Split, keys: list[Hashable]) -> list[Field]:
    """Return a field for each key: by name if both have names, or else by position."""
    fields, names = given.fields, [field.name for field in given.fields]
    if set(keys) <= set(names):
        return [fields[names.index(key)] for key in keys]
    has_own_names = keys != list(range(len(keys)))
    if len(fields) != len(keys) or (given.has_header and has_own_names):
        shown = names if given.has_header else len(fields)
        raise ValueError(
            f"the regression has the columns {keys}, but was given {shown}"
        )
    if has_own_names and names[0] is not None:
        warn(f"the column {names[0]!r} was taken for the regression's {keys[0]!r}")
    both = zip(keys, fields, strict=True)
    return [field._replace(title=f"column {key!r}") for key, field in both]
