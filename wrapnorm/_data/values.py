"""What users pass in, made into plain numbers: dtypes, units, times and masks."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._circle import Circle
from . import containers
from .containers import Table, columns, strip_mask, unreadable, unwrap
from .numbers import NUMBERS, doubles, filled, is_missing, number, real
from .times import is_time, on_turn, year_of
from .units import OwnUnit, Purpose, conversion_for, magnitude, stated_unit


class Reading(NamedTuple):
    #: real numbers; a masked array if the input had a mask
    values: NDArray[Any]
    #: what the recorded numbers were multiplied by, if the input stated its unit
    factor: float | None = None
    #: the names of a table's columns
    names: tuple[Any, ...] = ()
    #: the year of each date, which folding onto the turn of a year leaves out
    years: NDArray[Any] | None = None


def numbers(value: Any) -> NDArray[Any]:
    """Read a pure number, such as a probability, keeping any mask."""
    return read(value, None).values


def amounts(value: Any) -> NDArray[Any]:
    """Read numbers in any one unit, such as weights, keeping any mask."""
    return read(value, OwnUnit()).values


def angles(value: Any, circle: Circle, scale: Any = 1) -> NDArray[Any]:
    """Read angles or sigmas in the turn's unit, keeping any mask."""
    return read(value, circle, scale).values


def read(value: Any, purpose: Purpose, scale: Any = 1) -> Reading:
    """Open any container, and read each part that has a unit or a mask of its own."""
    kind = type(value)
    if kind in NUMBERS or (kind is np.ndarray and value.dtype.kind in "fiub"):
        return Reading(real(value))
    if not isinstance(value, list | tuple):
        value = unwrap(value)
    if isinstance(value, list | tuple):
        if containers.holds_containers(value):
            return _stack([read(item, purpose, scale) for item in value])
        if _are_dates_in_several_units(value):
            value = np.array(value, object)  # NumPy would make months into days
    elif table := columns(value):
        return _read_table(value, table, purpose, scale)
    if stated_unit(value) is not None:
        return _read_quantity(value, purpose, scale)
    return _read_array(value, purpose, scale)


def _read_table(value: Any, table: Table, purpose: Purpose, scale: Any) -> Reading:
    names = tuple(table.names)
    if not names or containers.is_numeric_table(value):
        return Reading(real(value), names=names)
    stacked = _stack([read(column, purpose, scale) for column in table.columns])
    years = None if stacked.years is None else stacked.years.swapaxes(0, 1)
    return Reading(stacked.values.swapaxes(0, 1), stacked.factor, names, years)


def _read_quantity(quantity: Any, purpose: Purpose, scale: Any) -> Reading:
    conversion = conversion_for(quantity, purpose, scale)
    reading = _read_array(unwrap(magnitude(quantity)), purpose, scale)
    if conversion is None:
        return reading
    factor, zero = conversion
    values, mask = strip_mask(reading.values)
    if zero:
        values = values + zero / factor
    if factor != 1:
        values = doubles(values) * factor
    return Reading(_masked(np.asarray(values), mask), factor)


def _read_array(value: Any, purpose: Purpose, scale: Any) -> Reading:
    """Read what NumPy takes faithfully: numbers, times or objects, with any mask."""
    value, mask = strip_mask(value)
    array, years = np.asarray(value), None
    if array.dtype.kind == "O":
        if not array.ndim and _is_collection(array.item()):
            raise unreadable(value, "it is no array")
        if mask is not None:  # what is masked need not be a number
            array = np.where(mask, np.nan, array)
        if not _are_numbers(array):
            if any(map(is_time, array.flat)):
                years = np.reshape([year_of(item) for item in array.flat], array.shape)
            items = [_read_object(item, purpose, scale) for item in array.flat]
            array = np.array(items, float).reshape(array.shape)
    elif array.dtype.kind in "mM" and isinstance(purpose, Circle):
        years = year_of(array)
        array = np.asarray(on_turn(array, purpose, scale))
    factor = None if years is None else 1.0  # a time states its own unit
    return Reading(_masked(real(array), mask), factor, years=years)


def _read_object(item: Any, purpose: Purpose, scale: Any) -> float:
    if is_missing(item):
        return math.nan
    if is_time(item) and isinstance(purpose, Circle):
        return on_turn(item, purpose, scale)
    is_container = hasattr(item, "jd1") or hasattr(item, "as_py")  # astropy, Arrow
    if is_container or stated_unit(item) is not None:
        return float(filled(read(item, purpose, scale).values))
    return number(item)


def _stack(readings: list[Reading]) -> Reading:
    arrays = [reading.values for reading in readings]
    stack = np.ma.stack if any(map(np.ma.isMaskedArray, arrays)) else np.stack
    factors = {reading.factor for reading in readings}
    factor = factors.pop() if len(factors) == 1 else 1.0
    years = [reading.years for reading in readings if reading.years is not None]
    are_all_dates = len(years) == len(readings)
    return Reading(
        stack(arrays), factor, (), np.stack(years) if are_all_dates else None
    )


def _masked(array: NDArray[Any], mask: Any) -> NDArray[Any]:
    return array if mask is None else np.ma.MaskedArray(array, mask)


def _are_dates_in_several_units(items: Sequence[Any]) -> bool:
    if not (items and isinstance(items[0], np.datetime64)):
        return False
    return len({getattr(time, "dtype", None) for time in items}) > 1


def _is_collection(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _are_numbers(array: NDArray[Any]) -> bool:
    return set(map(type, array.flat)) <= {float, int, str, type(None)}
