"""Covariates as users pass them: columns of numbers, of times, or of labels."""

import enum
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array, Mask
from .clock import Clock, times_or_gaps
from .containers import columns, holds_containers, strip_mask, unwrap
from .labels import read_labels
from .points import split
from .units import OwnUnit, stated_unit
from .values import read

CATEGORICAL = "CategoricalDtype", "Categorical", "Enum", "DictionaryType"


class Covariate(NamedTuple):
    """How one column is read. The first level of labels is the reference."""

    #: its name, or else its number
    key: Any
    levels: tuple[Any, ...] | None = None
    unit: str | None = None
    clock: Clock = Clock()

    @property
    def names(self) -> list[Any]:
        """Those of its coefficients."""
        if self.levels is None:
            return [self.key]
        return [f"{self.key}[{level}]" for level in self.levels[1:]]

    def read(self, column: Any) -> Array:
        """Return numbers, or the number of each level; nan for what is missing."""
        if self.levels is not None:
            return self._codes(column)
        if stated_unit(column) is not None:
            column = read(column, OwnUnit(self.unit)).values
        return np.asarray(self.clock.seconds(times_or_gaps(column)))

    def _codes(self, column: Any) -> Array:
        codes, labels = read_labels(column, _shape(column), "covariates")
        known = {level: float(j) for j, level in enumerate(self.levels or ())}
        seen = (labels[code] for code in np.unique(codes[codes >= 0]))
        if unseen := [label for label in seen if label not in known]:
            raise ValueError(
                f"column {self.key!r} has the level {unseen[0]!r}, which the "
                f"regression has not seen; it knows {list(known)}"
            )
        return np.array([*(known.get(label, np.nan) for label in labels), np.nan])[
            codes
        ]


class Table(NamedTuple):
    covariates: list[Covariate]
    #: a row for each covariate, as `Covariate.read` gives it
    values: Array
    #: the rows that have a masked value
    is_masked: Mask

    def of_rows(self, kept: Any) -> "Table":
        """Keep some rows, and only the levels that they have."""
        covariates, values = [], self.values[:, kept].copy()
        for covariate, row in zip(self.covariates, values, strict=True):
            if covariate.levels is not None:
                is_known = ~np.isnan(row)
                used, row[is_known] = np.unique(row[is_known], return_inverse=True)
                levels = tuple(covariate.levels[int(j)] for j in used)
                covariate = covariate._replace(levels=levels)
            covariates.append(covariate)
        return Table(covariates, values, self.is_masked[kept])


def read_table(table: Any) -> Table:
    names, each = _columns(table)
    keys = list(range(len(each))) if names is None else names
    if not each or len(set(keys)) < len(keys):
        raise ValueError(
            f"covariates must have columns with distinct names, not {keys}"
        )
    shapes = {_shape(column) for column in each}
    if len(shapes) > 1 or len(min(shapes)) != 1:
        raise ValueError(
            "covariates must be one column, or a table with a row for each angle, but "
            f"its columns have the shapes {sorted(shapes)}"
        )

    covariates = [_describe(*both) for both in zip(keys, each, strict=True)]
    values = np.array(
        [x.read(column) for x, column in zip(covariates, each, strict=True)]
    )
    masks = [mask for _, mask in map(strip_mask, each) if mask is not None]
    is_masked = np.any([np.zeros(values.shape[1], bool), *masks], axis=0)
    return Table(covariates, values, is_masked)


def read_like(table: Any, covariates: list[Covariate]) -> Array:
    """Read new rows: by name if both have names, and else by position."""
    keys = [covariate.key for covariate in covariates]
    names, each = _columns(table)
    if len(each) == 1 < len(keys) and len(_shape(table)) == 1:  # it is a single row
        index = getattr(table, "index", None)  # one from pandas has names
        names, each = list(index) if np.iterable(index) else None, list(table)

    has_own_names = len(keys) > 1 and keys != list(range(len(keys)))
    if names is not None and set(keys) <= set(names):
        each = [each[names.index(key)] for key in keys]
    elif len(each) != len(keys) or (names and has_own_names):
        raise ValueError(
            f"the regression has the columns {keys}, but was given {names or len(each)}"
        )
    found = [x.read(column) for x, column in zip(covariates, each, strict=True)]
    return np.array(np.broadcast_arrays(*found))


def _columns(table: Any) -> tuple[list[Any] | None, list[Any]]:
    """Return any names, and each column in its own container."""
    if isinstance(table, Mapping):
        return list(table), list(table.values())
    if fields := _fields(table):
        return list(fields), [table[name] for name in fields]
    if found := columns(table):
        return found.names, list(found.columns)
    if len(_shape(table)) < 2:
        name = getattr(table, "name", None)
        return None if name in (None, "") else [name], [table]
    if isinstance(table, list | tuple) and not holds_containers(table):
        table = np.array(table, object)  # rows may mix numbers and text
    return None, split(table).columns


def _fields(table: Any) -> tuple[str, ...]:
    return (table.dtype.names or ()) if isinstance(table, np.ndarray) else ()


def _shape(value: Any) -> tuple[int, ...]:
    if isinstance(value, list | tuple):
        return (len(value), *(_shape(value[0]) if value else ()))
    return np.shape(value)


def _describe(key: Any, column: Any) -> Covariate:
    dtype = getattr(column, "dtype", getattr(column, "type", None))
    is_categorical = type(dtype).__name__ in CATEGORICAL
    if is_categorical or _is_text(column):
        codes, labels = read_labels(column, _shape(column), "covariates")
        seen = [labels[code] for code in np.unique(codes[codes >= 0])]
        order = _categories(column, dtype) if is_categorical else []
        places = {level: place for place, level in enumerate(order)}
        if all(level in places for level in seen):
            return Covariate(key, tuple(sorted(seen, key=places.__getitem__)))
        return Covariate(key, tuple(sorted(seen, key=str)))

    if (unit := stated_unit(column)) is not None:
        return Covariate(key, unit=f"{unit}")
    values = times_or_gaps(column)
    if values.dtype.kind == "M":
        return Covariate(key, clock=Clock.of(values[~np.isnat(values)]))
    return Covariate(key)


def _is_text(column: Any) -> bool:
    if stated_unit(column) is not None or (
        isinstance(column, list | tuple) and holds_containers(column)
    ):
        return False
    array = np.asarray(unwrap(column))
    if array.dtype.kind == "O":
        return any(isinstance(item, str | bytes | enum.Enum) for item in array.flat)
    return array.dtype.kind in "UST"


def _categories(column: Any, dtype: Any) -> list[Any]:
    """Return the order that the container states, if any."""
    if type(dtype).__name__ == "DictionaryType":  # Arrow
        whole = column.combine_chunks() if hasattr(column, "chunks") else column
        return whole.dictionary.to_pylist() if dtype.ordered else []
    # Polars orders an Enum, but lists a Categorical as it was met.
    return [] if type(dtype).__name__ == "Categorical" else list(dtype.categories)
