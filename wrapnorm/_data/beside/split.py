"""Step one: from any library's column or table to fields of NumPy's values."""

import datetime
import zoneinfo
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..containers import (
    columns,
    has_named_dimensions,
    holds_containers,
    library,
    unwrap,
)
from ..numbers import is_missing
from ..points import split as split_points
from ..times import is_time
from .field import Coordinates, Field, shape_of


class Split(NamedTuple):
    fields: list[Field]
    #: whether a table, a dict or a record named them, and not a lone column itself
    has_header: bool


def split(container: Any, row_dimension: Hashable = None) -> Split:
    """Return a field for each column of a table or a matrix, or else for one column.

    xarray's matrix is split along the dimension that is not `row_dimension`.
    """
    if (named := _named_columns(container, row_dimension)) is not None:
        fields = [opened(x, f"column {name!r}", name) for name, x in named]
        return Split(fields, has_header=True)
    if len(shape_of(container)) < 2:
        name = _name_of(container)
        title = f"column {0 if name is None else name!r}"
        return Split([opened(container, title, name)], has_header=False)
    each = _matrix_columns(container, row_dimension)
    return Split([opened(x, f"column {j}") for j, x in enumerate(each)], False)


def split_row(row: Any) -> Split:
    """Return a field for each item of a single row. pandas' has names."""
    if library(row) == "pandas" and hasattr(row, "items"):
        return split(dict(row.items()))
    return Split([opened(x, f"column {j}") for j, x in enumerate(row)], False)


def one_field(container: Any, title: str) -> Field:
    """Return one column of any shape, which may stand alone in a dict or a table."""
    is_plain = type(container) is np.ndarray and not container.dtype.names
    named = None if is_plain or isinstance(container, list) else _header(container)
    if named is not None and len(named) == 1:
        [(name, column)] = named
        return opened(column, title, name)
    if isinstance(container, Mapping):
        raise ValueError(f"{title} must be one column, not {list(container)}")
    return opened(container, title)


def opened(column: Any, title: str, name: Hashable = None) -> Field:
    """Return a column's values, with all that its container says of them."""
    if type(column) is np.ndarray or isinstance(column, list | tuple):
        return Field(title, name, column)
    values = _bare(column)
    field = Field(title, name, values, coordinates_of(column), _categories(values))

    if type(_dtype(values)).__name__ == "DictionaryType" and hasattr(values, "cast"):
        values = values.cast(values.type.value_type)
    if library(values) == "astropy" and hasattr(type(values), "sidereal_time"):
        return field._replace(values=unwrap(values.utc), is_universal=True)
    dtype = _dtype(values)
    zone = getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None)
    if zone is not None and not hasattr(values, "as_py"):
        # NumPy gets UTC from Arrow and Polars, but objects from pandas.
        in_utc = values.tz_convert(None) if hasattr(values, "tz_convert") else values
        return field._replace(values=np.asarray(in_utc), zone=as_zone(zone))
    return field._replace(values=_with_whole_numbers(values, field.categories))


def coordinates_of(container: Any) -> Coordinates | None:
    if has_named_dimensions(container):
        indexes = getattr(container, "indexes", {})
        labelled = {name: indexes[name] for name in container.dims if name in indexes}
        return Coordinates(dict(container.sizes), labelled)
    if library(container) == "pandas" and hasattr(container, "iloc"):
        return Coordinates({}, {None: container.index})
    return None


def time_index(data: Any) -> Field | None:
    """Return the index that labels the rows, if it holds dates or durations."""
    coordinates = coordinates_of(data)
    if coordinates is None or (index := coordinates.row_index) is None:
        return None
    first = next((label for label in index[:1000] if not is_missing(label)), None)
    has_times = is_time(first) and not isinstance(first, datetime.time)
    return opened(index, "times") if has_times else None


def as_zone(zone: Any) -> datetime.tzinfo:
    """Return the standard library's form of a zone, or of its name or offset."""
    name = zone if isinstance(zone, str) else getattr(zone, "zone", None)  # pytz
    if name is None:
        return zone
    if name == "UTC" or name.startswith(("+", "-")):
        offset = name.replace("UTC", "Z")
        return datetime.time.fromisoformat(f"00:00{offset}").tzinfo or datetime.UTC
    return zoneinfo.ZoneInfo(name)


def _header(table: Any) -> list[tuple[Hashable, Any]] | None:
    """Return the names and columns of a table or a dict, or None for anything else."""
    if isinstance(table, Mapping):  # xarray's Dataset is one
        return list(table.items())
    if isinstance(table, np.ndarray | np.void) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if found := columns(table):
        return list(zip(*found, strict=True))
    return None


def _named_columns(
    table: Any, row_dimension: Hashable
) -> list[tuple[Hashable, Any]] | None:
    """Return the same for records and for matrices whose columns have names too."""
    if (named := _header(table)) is not None:
        return named
    if _is_named_tuple(table):
        return list(table._asdict().items())
    if isinstance(table, list | tuple) and table and _is_named_tuple(table[0]):
        return [(x, [getattr(row, x) for row in table]) for x in table[0]._fields]

    names: Any = None
    if library(table) in ("patsy", "formulaic"):
        described = getattr(table, "design_info", None) or table.model_spec
        names, table = described.column_names, getattr(table, "__wrapped__", table)
    elif has_named_dimensions(table) and table.ndim == 2:
        table = _rows_first(table, row_dimension)
        labels = getattr(table, "indexes", {}).get(table.dims[1], ())
        names = labels if any(isinstance(x, str) for x in labels) else None
    if names is None:
        return None
    return _header(table) or list(zip(names, _matrix_columns(table), strict=True))


def _matrix_columns(matrix: Any, row_dimension: Hashable = None) -> list[Any]:
    if has_named_dimensions(matrix):
        matrix = _rows_first(matrix, row_dimension)
        return [matrix[..., j] for j in range(matrix.shape[-1])]
    if isinstance(matrix, list | tuple) and not holds_containers(matrix):
        matrix = np.array(matrix, object)  # rows may mix numbers and text
    return split_points(matrix).columns


def _rows_first(matrix: Any, row_dimension: Hashable) -> Any:
    has_it = row_dimension in matrix.dims
    return matrix.transpose(row_dimension, ...) if has_it else matrix


def _is_named_tuple(item: Any) -> bool:
    return isinstance(item, tuple) and hasattr(item, "_asdict")


def _name_of(column: Any) -> Hashable:
    name = getattr(column, "name", None) if np.iterable(column) else None
    return None if name == "" else name


def _dtype(values: Any) -> Any:
    return getattr(values, "type" if library(values) == "pyarrow" else "dtype", None)


def _bare(column: Any) -> Any:
    """Return the array inside xarray's or pandas' column, which may be Arrow's."""
    if has_named_dimensions(column):
        column = column.data
    if library(column) in ("pandas", "xarray"):
        is_extension = not isinstance(_dtype(column), np.dtype)
        column = getattr(column, "array", column) if is_extension else column
    is_arrow = hasattr(_dtype(column), "pyarrow_dtype")
    return column.__arrow_array__() if is_arrow else column


def _categories(values: Any) -> list[Any] | None:
    dtype = _dtype(values)
    kind = type(dtype).__name__
    if kind in ("CategoricalDtype", "Enum"):  # pandas; Polars
        return list(dtype.categories)
    if kind == "DictionaryType" and dtype.ordered:  # Arrow
        whole = values.combine_chunks() if hasattr(values, "chunks") else values
        return whole.dictionary.to_pylist()
    # These list their categories as they were met, which is no order.
    return [] if kind in ("DictionaryType", "Categorical") else None


def _with_whole_numbers(values: Any, categories: list[Any] | None) -> Any:
    """Unwrap the values. A null would make floats of integers, and merge large ones."""
    unwrapped = unwrap(values)
    may_be_whole = categories is not None or "int" in f"{_dtype(values)}".lower()
    if may_be_whole and library(values) in ("pandas", "polars", "pyarrow"):
        array = np.asarray(unwrapped)
        if array.ndim == 1 and array.dtype.kind == "f":
            items = values.to_pylist() if hasattr(values, "to_pylist") else values
            return np.fromiter(items, object)
    return unwrapped
