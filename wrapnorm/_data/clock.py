"""The times of a series: numbers, or timestamps and durations in seconds."""

import datetime
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array
from .containers import library, strip_mask, unwrap
from .numbers import doubles, is_missing, number
from .times import is_time
from .units import OwnUnit, stated_unit
from .values import read

SECOND = np.timedelta64(1, "s")
JULIAN_DAY_OF_1970 = 2_440_588


class Clock(NamedTuple):
    """Timestamps count from an origin among them, so that they keep their digits."""

    #: None if the times are numbers or durations
    origin: np.datetime64 | None = None

    @classmethod
    def of(cls, times: NDArray[Any]) -> Self:
        """Take what `read_times` gives."""
        return cls(times.min() if times.dtype.kind == "M" else None)

    def seconds(self, times: NDArray[Any]) -> Array:
        if (times.dtype.kind == "M") != (self.origin is not None):
            kind = "numbers or durations" if self.origin is None else "timestamps"
            raise TypeError(f"the times so far were {kind}, so these must be too")
        return times if self.origin is None else (times - self.origin) / SECOND


def read_times(value: Any) -> NDArray[Any]:
    """Return doubles, or timestamps in UTC. None is missing or infinite."""
    times = times_or_gaps(value)
    if bad := np.count_nonzero(~np.isfinite(times)):
        raise ValueError(
            f"{bad} of {times.size} times are missing or infinite. Give every row a "
            "time, or leave those rows out; a gap is a row whose angle is nan"
        )
    return times


def read_durations(value: Any) -> Array:
    seconds = times_or_gaps(value)
    if seconds.dtype.kind == "M":
        raise TypeError("a length of time must be a number or a duration")
    return seconds


def times_or_gaps(value: Any) -> NDArray[Any]:
    """Return numbers, seconds or timestamps, with nan or NaT for what is missing."""
    array, mask = _as_numpy(value)
    if array.dtype.kind == "M":
        array = array + np.timedelta64(0, "s")  # months have no one length
        return array if mask is None else np.where(mask, np.datetime64("NaT"), array)
    seconds = array / SECOND if array.dtype.kind == "m" else doubles(array)
    return np.asarray(seconds if mask is None else np.where(mask, np.nan, seconds))


def _as_numpy(value: Any) -> tuple[NDArray[Any], Any]:
    """Unlike a time of day, an instant is the same in every zone."""
    if library(value) == "astropy" and hasattr(type(value), "sidereal_time"):
        value = value.utc
    elif getattr(getattr(value, "dtype", None), "tz", None) is not None:  # pandas
        value = getattr(value, "array", value).tz_convert(None)
    has_own_zone = library(value) in ("polars", "pyarrow")  # NumPy gets UTC from these
    if not has_own_zone and not hasattr(getattr(value, "dtype", None), "pyarrow_dtype"):
        value = unwrap(value)
    is_listed = isinstance(value, list | tuple) and len(value) > 0
    if stated_unit(value[0] if is_listed else value) is not None:
        value = read(value, OwnUnit("second")).values

    value, mask = strip_mask(value)
    array = np.asarray(value)
    if array.dtype.kind == "O":
        items = [None if is_missing(item) else _one_time(item) for item in array.flat]
        kind = np.array([item for item in items if item is not None]).dtype
        array = np.array(items, kind).reshape(array.shape)
    return array, mask


def _one_time(item: Any) -> Any:
    item = item.as_py() if hasattr(item, "as_py") else item  # Arrow
    if not is_time(item):
        return number(item)
    if hasattr(item, "start_time"):  # a pandas Period
        item = item.start_time
    if hasattr(item, "to_numpy"):  # pandas keeps its nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.timedelta):
        return np.timedelta64(item)
    if isinstance(item, datetime.time):
        raise TypeError("a time of day has no date; pass timestamps, or numbers")
    if hasattr(item, "dayofyr"):  # cftime, on any calendar
        midnight = item.replace(hour=0, minute=0, second=0, microsecond=0)
        day = np.datetime64(item.toordinal() - JULIAN_DAY_OF_1970, "D")
        return day + np.timedelta64(item - midnight)
    if getattr(item, "tzinfo", None) is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(item) if isinstance(item, datetime.date) else item
