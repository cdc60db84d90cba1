"""What users pass in, made into plain numbers: dtypes, units, times and masks."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import containers
from .containers import columns, strip_mask, unreadable, unwrap
from .numbers import NUMBERS, doubles, is_missing, number, real
from .times import is_time, on_turn, year_of
from .units import OwnUnit, Purpose, Turn, stated_unit, strip_unit


class Reading(NamedTuple):
    #: real numbers; a masked array if the input had a mask
    values: NDArray[Any]
    #: what the recorded numbers were multiplied by, if the input stated its unit
    factor: float | None = None
    #: the names of a table's columns
    names: tuple[Any, ...] = ()
    #: the year of each date, which folding onto the turn of a year leaves out
    years: Any = None


def numbers(value: Any) -> NDArray[Any]:
    """Read a pure number, such as a probability, keeping any mask."""
    return read(value, None).values


def amounts(value: Any) -> NDArray[Any]:
    """Read numbers in any one unit, such as weights, keeping any mask."""
    return read(value, OwnUnit()).values


def angles(value: Any, circle: Turn, scale: Any = 1) -> NDArray[Any]:
    """Read angles or sigmas in the turn's unit, keeping any mask."""
    return read(value, circle, scale).values


def read(value: Any, circle: Purpose, scale: Any = 1) -> Reading:
    kind = type(value)
    if kind in NUMBERS or (kind is np.ndarray and value.dtype.kind in "fiub"):
        return Reading(real(value))
    if not isinstance(value, list | tuple):
        value = unwrap(value)
    if isinstance(value, list | tuple):
        if containers.holds_containers(value):
            return _stack([read(item, circle, scale) for item in value])
        if value and isinstance(value[0], np.datetime64) and _differ_in_unit(value):
            value = np.array(value, object)  # NumPy would make months into days
    elif table := columns(value):
        return _read_table(value, *table, circle, scale)
    value, factor = strip_unit(value, circle, scale)
    value, mask = strip_mask(value)
    array = np.asarray(value)
    if array.dtype.kind == "O" and not array.ndim and _is_collection(array.item()):
        raise unreadable(value, "it is no array")
    if mask is not None and array.dtype.kind == "O":
        array = np.where(mask, np.nan, array)  # what is masked need not be a number
    years = None
    if array.dtype.kind == "O" and not _are_numbers(array):
        items = [_read_object(item, circle, scale) for item in array.flat]
        if any(map(is_time, array.flat)):
            years = np.reshape([year_of(item) for item in array.flat], array.shape)
        array = np.array(items, float).reshape(array.shape)
    elif array.dtype.kind in "mM" and (turn := _turn(circle)):
        array, years = np.asarray(on_turn(array, turn, scale)), year_of(array)
    array = real(array) if factor in (None, 1) else np.asarray(doubles(array) * factor)
    masked = array if mask is None else np.ma.MaskedArray(array, mask)
    return Reading(masked, factor or (None if years is None else 1.0), (), years)


def _turn(purpose: Purpose) -> Turn | None:
    return None if isinstance(purpose, OwnUnit) else purpose


def _differ_in_unit(times: Iterable[Any]) -> bool:
    return len({getattr(time, "dtype", None) for time in times}) > 1


def _read_table(
    table: Any, names: list[Any], each: Iterable[Any], circle: Purpose, scale: Any
) -> Reading:
    """Each column may have its own unit, zone or mask."""
    if not names or containers.is_numeric_table(table):
        return Reading(real(table), names=tuple(names))
    values, factor, _, years = _stack([read(column, circle, scale) for column in each])
    years = None if years is None else years.swapaxes(0, 1)
    return Reading(values.swapaxes(0, 1), factor, tuple(names), years)


def _is_collection(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _stack(readings: list[Reading]) -> Reading:
    arrays, factors = [r.values for r in readings], {r.factor for r in readings}
    stack = np.ma.stack if any(map(np.ma.isMaskedArray, arrays)) else np.stack
    years = [r.years for r in readings if r.years is not None]
    all_years = np.stack(years) if len(years) == len(readings) else None
    factor = factors.pop() if len(factors) == 1 else 1.0
    return Reading(stack(arrays), factor, (), all_years)


def _are_numbers(array: NDArray[Any]) -> bool:
    return set(map(type, array.flat)) <= {float, int, str, type(None)}


def _read_object(item: Any, circle: Purpose, scale: Any) -> float:
    if is_missing(item):
        return math.nan
    if is_time(item) and (turn := _turn(circle)):
        return on_turn(item, turn, scale)
    if stated_unit(item) is not None or hasattr(item, "jd1") or hasattr(item, "as_py"):
        return float(np.ma.filled(1.0 * read(item, circle, scale).values, np.nan))
    return number(item)
