"""Timestamps and durations."""

import datetime
from typing import Any

import numpy as np

from .units import unit_of


def is_time(item: Any) -> bool:
    return isinstance(item, datetime.timedelta) or hasattr(item, "microsecond")


def hours(time: Any, turn: float, scale: Any) -> Any:
    """Read one of Python's times, or an array of NumPy's."""
    if unit_of(turn) != "hour" or not np.all(scale == 1):
        raise TypeError(
            "times are not real numbers on this turn: for times of day, use "
            "wrapnorm_gen(a=0, b=24), with a scale of 1"
        )
    if isinstance(time, np.ndarray):
        since = time if time.dtype.kind == "m" else time - time.astype("M8[D]")
        return np.asarray(since / np.timedelta64(1, "h"))
    if isinstance(time, datetime.timedelta):
        return time / datetime.timedelta(hours=1)
    fraction = time.microsecond / 1e6 + getattr(time, "nanosecond", 0) / 1e9
    return (time.hour * 3600 + time.minute * 60 + time.second + fraction) / 3600
