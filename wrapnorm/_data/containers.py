"""Other libraries' containers and masks, known by their attributes and not imported."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any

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
    return any(
        hasattr(kind, "__array__")
        and kind is not np.ndarray
        and not issubclass(kind, np.generic)
        for kind in kinds
    )


def unwrap(value: Any) -> Any:
    """Open containers whose conversion by NumPy would lose a mask, a unit or a zone."""
    if has_named_dimensions(value):
        value = value.data
    if library(value).startswith("dask"):
        value = value.compute()
    if library(value) == "astropy" and hasattr(value, "jd1"):  # Time, TimeDelta
        is_instant = hasattr(type(value), "sidereal_time")
        return value.datetime64 if is_instant else value.to("h")
    dtype = getattr(value, "dtype", None)
    if library(dtype) == "pint_pandas":
        return getattr(value, "array", value).quantity
    if getattr(dtype, "tz", None) is not None:  # pandas
        return getattr(value, "array", value).tz_localize(None)
    if getattr(dtype, "time_zone", None) is not None:  # Polars
        return value.dt.replace_time_zone(None)
    if hasattr(value, "as_py"):  # an Arrow scalar
        return np.array(value.as_py(), object)
    # NumPy would get UTC for a zone that lies deeper, as in a dictionary or a list.
    if ZONE.search(f"{getattr(value, 'type', None) if dtype is None else dtype}"):
        for name in "to_pylist", "to_list":
            if hasattr(value, name):
                return np.array(getattr(value, name)(), object)
        raise unreadable(value, "its time zone would be lost")
    return value


def columns(value: Any) -> tuple[list[Any], Iterable[Any]] | None:
    """Return the names and the columns of a table, or None for anything else."""
    for attribute in "column_names", "colnames", "columns":
        if hasattr(type(value), attribute):
            names = list(getattr(value, attribute))
            is_pandas = attribute == "columns" and hasattr(type(value), "items")
            if is_pandas:  # its names may repeat
                return names, (column for _, column in value.items())
            return names, (value[name] for name in names)
    return None


def is_numeric_table(table: Any) -> bool:
    """Say whether NumPy takes a table faithfully, and so all its columns at once."""
    dtypes = getattr(table, "dtypes", [None])
    return all(isinstance(x, np.dtype) and x.kind in "fiu" for x in dtypes)


def has_named_dimensions(value: Any) -> bool:
    return hasattr(type(value), "dims") and hasattr(type(value), "data")  # xarray


def matched(weights: Any, data: Any) -> Any:
    """Order and broadcast xarray's weights by the names of the data's dimensions."""
    if not (has_named_dimensions(weights) and has_named_dimensions(data)):
        return weights
    if weights.dims and not set(weights.dims) & set(data.dims):
        return weights  # no name says anything, so go by position
    if any(data.sizes.get(name) != size for name, size in weights.sizes.items()):
        raise ValueError(
            f"weights have dimensions {dict(weights.sizes)}, but the data have "
            f"{dict(data.sizes)}"
        )
    for name, labels in getattr(data, "indexes", {}).items():
        own = getattr(weights, "indexes", {}).get(name, labels)
        if not own.equals(labels) and own.is_unique and labels.isin(own).all():
            weights = weights.sel({name: labels})  # the same labels in another order
    return getattr(weights, "variable", weights).set_dims(dict(data.sizes))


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
