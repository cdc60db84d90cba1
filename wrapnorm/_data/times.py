"""Timestamps, dates and durations, on the turn of a day, a week or a year."""

import datetime
from typing import Any

import numpy as np

from .units import Turn, unit_of

YEAR, DAY, HOUR = np.timedelta64(1, "Y"), np.timedelta64(1, "D"), np.timedelta64(1, "h")
A_MONDAY = np.datetime64("1970-01-05")


def is_time(item: Any) -> bool:
    kinds = datetime.timedelta | datetime.date | np.datetime64 | np.timedelta64
    return isinstance(item, kinds) or hasattr(item, "microsecond")


def on_turn(time: Any, circle: Turn, scale: Any) -> Any:
    """Read one time of any library, or an array of NumPy's."""
    unit = unit_of(circle.turn)
    if unit not in ("hour", "day") or not np.all(scale == 1):
        raise TypeError(
            "times are not real numbers on this turn: use wrapnorm_gen(a=0, b=24) for "
            "times of day, b=7 for days of the week, or b=365 for days of the year, "
            "with a scale of 1"
        )
    if isinstance(time, datetime.timedelta):
        return time / datetime.timedelta(**{f"{unit}s": 1})
    if unit == "hour" and hasattr(time, "microsecond"):
        fraction = time.microsecond / 1e6 + getattr(time, "nanosecond", 0) / 1e9
        return (time.hour * 3600 + time.minute * 60 + time.second + fraction) / 3600
    time = _as_numpy(time)
    if time.dtype.kind == "m":
        return time / (HOUR if unit == "hour" else DAY)
    date = time.astype("M8[D]")
    if unit == "hour":
        return (time - date) / HOUR
    # Whole days are counted apart, since a year of fine ticks may overflow.
    of_day = (time - date) / DAY
    if circle.turn < 8:
        return circle.a + ((date - A_MONDAY) / DAY % 7 + of_day)
    year = date.astype("M8[Y]")
    new_year, next_year = year.astype("M8[D]"), (year + YEAR).astype("M8[D]")
    day_length = circle.turn / ((next_year - new_year) / DAY)
    return circle.a + ((date - new_year) / DAY + of_day) * day_length


def _as_numpy(time: Any) -> Any:
    """Return the time on its own wall clock."""
    if isinstance(time, np.ndarray | np.generic):
        return time
    if not isinstance(time, datetime.date):
        raise TypeError(f"a {type(time).__name__} gives no day of the week or the year")
    if isinstance(time, datetime.datetime):
        time = time.replace(tzinfo=None)
    return np.datetime64(time)
