"""Timestamps, dates and durations, on the turn of a day, a week or a year."""

import datetime
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .units import unit_of

YEAR, DAY, HOUR = np.timedelta64(1, "Y"), np.timedelta64(1, "D"), np.timedelta64(1, "h")
A_MONDAY = np.datetime64("1970-01-05")
# In steps: how far months, or dates moved by a holiday, stray from a regular step.
CALENDAR_SLACK = 0.15


def is_time(item: Any) -> bool:
    kinds = datetime.timedelta | datetime.date | np.datetime64 | np.timedelta64
    return isinstance(item, kinds) or hasattr(item, "microsecond") or _is_period(item)


def _is_period(item: Any) -> bool:
    return hasattr(item, "asfreq") and hasattr(item, "ordinal")  # pandas


def on_turn(time: Any, circle: Circle, scale: Any) -> Any:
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
    if hasattr(time, "dayofyr"):
        return _on_model_calendar(time, circle)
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


def _on_model_calendar(time: Any, circle: Circle) -> float:
    """Place one of cftime's dates in its year, which may have 360 days."""
    if circle.turn < 8:
        raise TypeError(
            "cftime dates have no day of the week here; they work on the turn of a day "
            "or a year"
        )
    new_year = time.replace(month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
    december = new_year.replace(month=12)
    days = (december - new_year).days + december.daysinmonth
    return circle.a + circle.turn * ((time - new_year) / datetime.timedelta(days))


def _as_numpy(time: Any) -> Any:
    """Return the time on its own wall clock. A span of over a day gives its middle."""
    if _is_period(time):
        first, last = (time.asfreq("us", end).ordinal for end in ("start", "end"))
        return _middle(np.datetime64(first, "us"), np.datetime64(last + 1, "us"))
    if hasattr(time, "dtype"):
        unit, count = np.datetime_data(time.dtype)
        is_span = time.dtype.kind == "M" and (unit in "YMW" or count > 1)
        return (
            _middle(time, time + np.ones((), f"m8[{count}{unit}]")) if is_span else time
        )
    if not isinstance(time, datetime.date):
        raise TypeError(f"a {type(time).__name__} gives no day of the week or the year")
    if isinstance(time, datetime.datetime):
        time = time.replace(tzinfo=None)
    return np.datetime64(time)


def _middle(start: Any, end: Any) -> Any:
    start, end = (x + np.timedelta64(0, "s") for x in (start, end))
    return np.where(end - start > DAY, start + (end - start) // 2, start)[()]


def year_of(time: Any) -> Any:
    """Return nan for what has no year."""
    if _is_period(time) or getattr(time, "dtype", np.dtype(float)).kind == "M":
        return _as_numpy(time).astype("M8[Y]").astype(np.int64) + 1970.0
    return np.full(np.shape(time), getattr(time, "year", np.nan), float)


def calendar_step(days: Array, years: Array, circle: Circle) -> float | None:
    """Return the regular step of dates, of a day or more, on the turn of a year.

    Each year folds them onto other days, so it shows only before they are folded.
    """
    gaps = np.diff(np.unique(days + circle.turn * years))
    if gaps.size < 3 or not np.isfinite(gaps).all():
        return None
    shortest = np.quantile(gaps, 0.1, method="higher")
    is_one_step = np.abs(gaps / shortest - 1) <= CALENDAR_SLACK
    step = float(gaps[is_one_step].mean())
    is_whole = np.abs(gaps / step - np.rint(gaps / step)) <= CALENDAR_SLACK
    is_regular = is_one_step.sum() >= 3 and is_whole.mean() >= 0.9
    return step if is_regular and 0.99 < step < circle.turn / 3 else None
