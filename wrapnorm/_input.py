"""What users pass in, made into plain numbers: dtypes, units, times and masks.

The turn names the unit. Other libraries' types are known by their attributes, so that
none of those libraries is imported.
"""

import datetime
import inspect
import itertools
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._blocks import Array

UNITS = {
    math.tau: "radian",
    math.pi: "radian",
    360: "degree",
    180: "degree",
    24: "hour",
}
NUMBERS = frozenset({int, float, np.float64})
DEGREES_AN_HOUR = 15
HOUR = np.timedelta64(1, "h")


class Reading(NamedTuple):
    #: real numbers; a masked array if the input had a mask
    values: NDArray[Any]
    #: what the recorded numbers were multiplied by, if the input stated its unit
    factor: float | None = None


def warn(message: str) -> None:
    """Give a UserWarning at the line that called wrapnorm."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(
        ("wrapnorm.", "scipy.stats._distn_infrastructure")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def unit_of(turn: float) -> str | None:
    close = (unit for known, unit in UNITS.items() if abs(turn / known - 1) < 1e-6)
    return UNITS.get(turn) or next(close, None)


def real(value: ArrayLike) -> NDArray[Any]:
    """Return an array that casts safely to float64, copying as seldom as possible."""
    array = np.asarray(value)
    kind = array.dtype.kind
    if kind in "fiub" and array.itemsize <= 8:
        return array
    if kind == "f":
        with np.errstate(all="ignore"):
            return array.astype(np.float64)
    if kind == "O":
        return np.array([_number(item) for item in array.flat], float).reshape(
            array.shape
        )
    if kind in "UST" and array.size:
        raise _text_error(array.flat[0])
    raise TypeError(f"wrapnorm takes real numbers, not {array.dtype} values")


def doubles(value: ArrayLike) -> Array:
    """Return real input as a float64 array."""
    return real(value).astype(np.float64, copy=False)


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
    if isinstance(value, list | tuple) and _holds_containers(value):
        return _stack([read(item, turn, scale) for item in value])
    value = _unwrap(value)
    value, factor = _strip_unit(value, turn, scale)
    value, mask = _strip_mask(value)
    array = np.asarray(value)
    if mask is not None and array.dtype.kind == "O":
        array = np.where(mask, np.nan, array)  # what is masked need not be a number
    if turn is not None and array.dtype.kind == "O" and not _are_numbers(array):
        items = [_read_object(item, turn, scale) for item in array.flat]
        array = np.array(items, float).reshape(array.shape)
    elif turn is not None and array.dtype.kind in "mM":
        _require_clock(turn, scale)
        since = array if array.dtype.kind == "m" else array - array.astype("M8[D]")
        array = np.asarray(since / HOUR)
    array = real(array) if factor in (None, 1) else np.asarray(doubles(array) * factor)
    return Reading(array if mask is None else np.ma.MaskedArray(array, mask), factor)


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


def _library(thing: object) -> str:
    return type(thing).__module__.partition(".")[0]


def _holds_containers(items: Any) -> bool:
    """Say whether nested lists hold anything whose unit or mask NumPy would drop."""
    kinds = set(map(type, items))
    if kinds and kinds <= {list, tuple}:
        return _holds_containers(list(itertools.chain.from_iterable(items)))
    return any(
        hasattr(kind, "__array__")
        and kind is not np.ndarray
        and not issubclass(kind, np.generic)
        for kind in kinds
    )


def _stack(readings: list[Reading]) -> Reading:
    arrays, factors = [r.values for r in readings], {r.factor for r in readings}
    stack = np.ma.stack if any(map(np.ma.isMaskedArray, arrays)) else np.stack
    return Reading(stack(arrays), factors.pop() if len(factors) == 1 else 1.0)


def _unwrap(value: Any) -> Any:
    """Open containers whose conversion by NumPy would lose a mask, a unit or a zone."""
    if hasattr(type(value), "dims") and hasattr(type(value), "data"):  # xarray
        value = value.data
    if _library(value).startswith("dask"):
        value = value.compute()
    if _library(value) == "astropy" and hasattr(value, "jd1"):  # Time, TimeDelta
        is_instant = hasattr(type(value), "sidereal_time")
        return value.datetime64 if is_instant else value.to("h")
    dtype = getattr(value, "dtype", None)
    if _library(dtype) == "pint_pandas":
        return getattr(value, "array", value).quantity
    if getattr(dtype, "tz", None) is not None:  # pandas
        return getattr(value, "array", value).tz_localize(None)
    if getattr(dtype, "time_zone", None) is not None:  # Polars
        return value.dt.replace_time_zone(None)
    if _library(value) == "polars" and hasattr(value, "iter_columns"):
        return np.column_stack([_unwrap(column) for column in value.iter_columns()])
    if _library(value) == "pyarrow" and getattr(
        getattr(value, "type", None), "tz", None
    ):
        return np.array(value.to_pylist(), object)
    return value


def _strip_unit(value: Any, turn: float | None, scale: Any) -> tuple[Any, float | None]:
    """Return a quantity's number, and the factor that converts it."""
    if _library(unit := getattr(value, "unit", None)) == "astropy":
        number, convert = value.value, _astropy_factor
    elif _library(unit := getattr(value, "units", None)) == "pint":
        number, convert = value.magnitude, _pint_factor
    else:
        return value, None
    if turn is None or f"{unit}" in ("", "dimensionless"):
        return _unwrap(number), None
    target = unit_of(turn) if np.all(scale == 1) else None
    factor = convert(unit, target) if target else None
    if factor is None:
        reason = (
            f"it is no angle in {target}s"
            if target
            else (
                "only a turn of 2π, π, 360, 180 or 24, with a scale of 1, names a unit"
            )
        )
        warn(f"a quantity in {unit} was taken as a plain number, unconverted: {reason}")
    return _unwrap(number), factor or 1.0


def _astropy_factor(unit: Any, target: str) -> float | None:
    names = ["hour", "hourangle"] if target == "hour" else [target]
    return next(
        (float(unit.to(name)) for name in names if unit.is_equivalent(name)), None
    )


def _pint_factor(unit: Any, target: str) -> float | None:
    # To pint an angle is dimensionless, so it would convert a percentage as one.
    one = 1.0 * unit
    root = dict(one.to_root_units().unit_items())
    if root == {"radian": 1}:
        return (
            one.m_as("degree") / DEGREES_AN_HOUR
            if target == "hour"
            else one.m_as(target)
        )
    return one.m_as(target) if root == {"second": 1} and target == "hour" else None


def _strip_mask(value: Any) -> tuple[Any, Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.asarray(value), np.ma.getmaskarray(value)
    if hasattr(type(value), "unmasked"):  # astropy
        return value.unmasked, value.mask
    return value, None


def _are_numbers(array: NDArray[Any]) -> bool:
    return set(map(type, array.flat)) <= {float, int, str, type(None)}


def _read_object(item: Any, turn: float, scale: Any) -> float:
    if _is_missing(item):
        return math.nan
    if isinstance(item, datetime.timedelta):
        _require_clock(turn, scale)
        return item / datetime.timedelta(hours=1)
    if hasattr(item, "hour") and hasattr(item, "microsecond"):
        _require_clock(turn, scale)
        fraction = item.microsecond / 1e6 + getattr(item, "nanosecond", 0) / 1e9
        return (item.hour * 3600 + item.minute * 60 + item.second + fraction) / 3600
    has_unit = any(hasattr(item, name) for name in ("unit", "magnitude", "jd1"))
    if isinstance(item, np.datetime64 | np.timedelta64) or (
        has_unit and _library(item) in ("astropy", "pint")
    ):
        return float(np.ma.filled(1.0 * angles(item, turn, scale), np.nan))
    return _number(item)


def _is_missing(item: Any) -> bool:
    return item is None or type(item).__name__ in (
        "NAType",
        "NaTType",
        "MaskedConstant",
    )


def _number(item: Any) -> float:
    if _is_missing(item):
        return math.nan
    if isinstance(item, str | bytes):
        try:
            return float(item)
        except ValueError:
            raise _text_error(item) from None
    if isinstance(item, complex | np.complexfloating) or not hasattr(item, "__float__"):
        raise TypeError(f"wrapnorm takes real numbers, not {item!r}")
    return float(item)


def _text_error(text: Any) -> TypeError:
    return TypeError(
        f"wrapnorm takes real numbers, not text such as {str(text)!r}. Map compass "
        "points to degrees, or parse numbers and times, first"
    )


def _require_clock(turn: float, scale: Any) -> None:
    if unit_of(turn) != "hour" or not np.all(scale == 1):
        raise TypeError(
            "times are not real numbers on this turn: for times of day, use "
            "wrapnorm_gen(a=0, b=24), with a scale of 1"
        )
