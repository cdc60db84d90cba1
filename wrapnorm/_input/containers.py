"""Other libraries' containers and masks, known by their attributes and not imported."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np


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
    if hasattr(type(value), "dims") and hasattr(type(value), "data"):  # xarray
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
    if library(value) == "polars" and hasattr(value, "iter_columns"):
        return np.column_stack([unwrap(column) for column in value.iter_columns()])
    if library(value) == "pyarrow" and getattr(
        getattr(value, "type", None), "tz", None
    ):
        return np.array(value.to_pylist(), object)
    return value


def strip_mask(value: Any) -> tuple[Any, Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.asarray(value), np.ma.getmaskarray(value)
    if hasattr(type(value), "unmasked"):  # astropy
        return value.unmasked, value.mask
    return value, None
