"""What users pass in, made into plain numbers: dtypes, units, times and masks."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .containers import holds_containers, library, strip_mask, unwrap
from .numbers import NUMBERS, doubles, is_missing, number, real
from .times import hours, is_time
from .units import strip_unit


class Reading(NamedTuple):
    #: real numbers; a masked array if the input had a mask
    values: NDArray[Any]
    #: what the recorded numbers were multiplied by, if the input stated its unit
    factor: float | None = None


def numbers(value: Any) -> NDArray[Any]:
    """Read what is no angle, such as a probability or a weight, keeping any mask."""
    return read(value, None).values


def angles(value: Any, turn: float, scale: Any = 1) -> NDArray[Any]:
    """Read angles or sigmas in the turn's unit, keeping any mask."""
    return read(value, turn, scale).values


def read(value: Any, turn: float | None, scale: Any = 1) -> Reading:
    kind = type(value)
    if kind in NUMBERS or (kind is np.ndarray and value.dtype.kind in "fiub"):
        return Reading(real(value))
    if isinstance(value, list | tuple) and holds_containers(value):
        return _stack([read(item, turn, scale) for item in value])
    value = unwrap(value)
    value, factor = strip_unit(value, turn, scale)
    value, mask = strip_mask(value)
    array = np.asarray(value)
    if mask is not None and array.dtype.kind == "O":
        array = np.where(mask, np.nan, array)  # what is masked need not be a number
    if turn is not None and array.dtype.kind == "O" and not _are_numbers(array):
        items = [_read_object(item, turn, scale) for item in array.flat]
        array = np.array(items, float).reshape(array.shape)
    elif turn is not None and array.dtype.kind in "mM":
        array = hours(array, turn, scale)
    array = real(array) if factor in (None, 1) else np.asarray(doubles(array) * factor)
    return Reading(array if mask is None else np.ma.MaskedArray(array, mask), factor)


def _stack(readings: list[Reading]) -> Reading:
    arrays, factors = [r.values for r in readings], {r.factor for r in readings}
    stack = np.ma.stack if any(map(np.ma.isMaskedArray, arrays)) else np.stack
    return Reading(stack(arrays), factors.pop() if len(factors) == 1 else 1.0)


def _are_numbers(array: NDArray[Any]) -> bool:
    return set(map(type, array.flat)) <= {float, int, str, type(None)}


def _read_object(item: Any, turn: float, scale: Any) -> float:
    if is_missing(item):
        return math.nan
    if is_time(item):
        return hours(item, turn, scale)
    has_unit = any(hasattr(item, name) for name in ("unit", "magnitude", "jd1"))
    if isinstance(item, np.datetime64 | np.timedelta64) or (
        has_unit and library(item) in ("astropy", "pint")
    ):
        return float(np.ma.filled(1.0 * angles(item, turn, scale), np.nan))
    return number(item)
