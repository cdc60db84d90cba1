"""Other libraries' containers and masks, known by their attributes and not imported."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

# How Arrow and Polars print a type that has a time zone.
ZONE = re.compile(r"tz=|time_zone='")


def keep_masks(function: Callable[..., Any], *args: Any) -> Any:
    """Call an elementwise function on the numbers, and mask where any input is."""
    masks = [np.ma.getmask(x) for x in args if isinstance(x, np.ma.MaskedArray)]
    if not masks:
        return function(*args)

    def masked(y: Any) -> Any:
        union = np.zeros(np.shape(y), bool)
        for mask in masks:
            union |= mask
        return np.ma.MaskedArray(y, union)[()]

    result = function(*map(np.asarray, args))
    return tuple(map(masked, result)) if isinstance(result, tuple) else masked(result)


def library(thing: object) -> str:
    return type(thing).__module__.partition(".")[0]


def holds_containers(items: Any) -> bool:
    """Say whether nested lists hold anything whose unit or mask NumPy would drop."""
    kinds = set(map(type, items))
    if kinds and kinds <= {list, tuple}:
        return holds_containers(list(itertools.chain.from_iterable(items)))
    foreign = (x for x in kinds if x is not np.ndarray and hasattr(x, "__array__"))
    return any(not issubclass(kind, np.generic) for kind in foreign)


def unwrap(value: Any) -> Any:
    """Open containers whose conversion by NumPy would lose a mask, a unit or a zone."""
    if has_named_dimensions(value):
        value = value.data
    if library(value).startswith("dask"):
        value = value.compute()
    if library(value) == "astropy" and hasattr(value, "jd1"):  # Time, TimeDelta
        is_instant = hasattr(type(value), "sidereal_time")
        return _calendar_time(value) if is_instant else value.to("h")
    if library(value) == "astropy" and hasattr(type(value), "table"):  # a row
        columns = value.table.columns.values()
        return [_with_unit(x, c) for x, c in zip(value, columns, strict=True)]
    dtype = getattr(value, "dtype", None)
    if hasattr(dtype, "pyarrow_dtype"):  # pandas, backed by Arrow
        return unwrap(getattr(value, "array", value).__arrow_array__())
    if library(dtype) == "pint_pandas":
        return getattr(value, "array", value).quantity
    if getattr(dtype, "tz", None) is not None:  # pandas
        return getattr(value, "array", value).tz_localize(None)
    if getattr(dtype, "time_zone", None) is not None:  # Polars
        return value.dt.replace_time_zone(None)
    if library(value) in ("pyarrow", "polars"):
        return _unwrap_columnar(value, getattr(value, "type", dtype))
    return value


def _unwrap_columnar(value: Any, dtype: Any) -> Any:
    """Open a column of Arrow or Polars, where NumPy would misread it."""
    kind = type(dtype).__name__
    if kind == "Extension" or hasattr(dtype, "extension_name"):
        is_array = library(value) == "pyarrow" and hasattr(value, "to_pandas")
        if is_array and dtype.extension_name == "pandas.period":
            return np.asarray(value.to_pandas())
        raise unreadable(value, f"it holds the type {dtype}")
    if hasattr(value, "as_py"):
        return np.array(value.as_py(), object)
    if kind == "DictionaryType":  # NumPy would put other values for the nulls
        return unwrap(value.cast(dtype.value_type))
    if kind.startswith("Struct"):
        return value
    # NumPy would get UTC for a zone, and no second dimension for lists.
    if "List" in kind or ZONE.search(f"{dtype}"):
        rows = value.to_pylist() if hasattr(value, "to_pylist") else value.to_list()
        width = max((len(row) for row in rows if isinstance(row, list)), default=0)
        width = getattr(dtype, "list_size", width)  # which no row may show
        filled = [[None] * width if width and x is None else x for x in rows]
        return np.array(filled, object) if rows or not width else np.empty((0, width))
    return np.asarray(value) if kind == "Array" else value


def _calendar_time(time: Any) -> Any:
    """Read astropy's Time. Its own nanoseconds overflow, and refuse a leap second."""
    fields, mask = strip_mask(time.ymdhms)
    months = (fields["year"] - 1970) * 12 + fields["month"] - 1
    date = np.asarray(months).astype("M8[M]") + (fields["day"] - 1).astype("m8[D]")
    seconds = (fields["hour"] * 60 + fields["minute"]) * 60 + fields["second"]
    unit, ticks = ("ns", 1e9) if np.all(np.abs(months) < 3000) else ("us", 1e6)
    instant = date + np.rint(seconds * ticks).astype(f"m8[{unit}]")
    return instant if mask is None else np.ma.MaskedArray(instant, time.mask)


def _with_unit(item: Any, column: Any) -> Any:
    """Return an element of astropy's column, which comes bare from a plain table."""
    unit = getattr(column, "unit", None)
    return item * unit if unit is not None and isinstance(item, np.number) else item


class Table(NamedTuple):
    names: list[Any]
    #: They are made on demand, since a plain table is quicker to read whole.
    columns: Iterable[Any]


def columns(value: Any) -> Table | None:
    """Return the columns of a table, or None for anything else."""
    dtype = getattr(value, "type" if library(value) == "pyarrow" else "dtype", None)
    if type(dtype).__name__ == "Struct":  # Polars
        value = value.struct.unnest()
    elif type(dtype).__name__ == "StructType":  # Arrow
        return Table([field.name for field in value.type], value.flatten())
    for attribute in "column_names", "colnames", "columns":
        if hasattr(type(value), attribute):
            names = list(getattr(value, attribute))
            is_pandas = attribute == "columns" and hasattr(type(value), "items")
            if is_pandas:  # its names may repeat
                return Table(names, (column for _, column in value.items()))
            return Table(names, (value[name] for name in names))
    return None


def is_numeric_table(table: Any) -> bool:
    """Say whether NumPy takes a table faithfully, and so all its columns at once."""
    dtypes = getattr(table, "dtypes", [None])
    return all(isinstance(x, np.dtype) and x.kind in "fiu" for x in dtypes)


def has_named_dimensions(value: Any) -> bool:
    return hasattr(type(value), "dims") and hasattr(type(value), "data")  # xarray


def unreadable(container: Any, reason: str) -> TypeError:
    name = f"{library(container)}.{type(container).__name__}".removeprefix("builtins.")
    return TypeError(
        f"wrapnorm takes real numbers, and cannot read a {name} faithfully: {reason}. "
        "Convert it to a NumPy array first"
    )


def strip_mask(value: Any) -> tuple[Any, Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.asarray(value), np.ma.getmaskarray(value)
    if hasattr(type(value), "unmasked"):  # astropy
        return value.unmasked, value.mask
    return value, None
