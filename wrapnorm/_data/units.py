"""Quantities with units. The turn names the unit.

astropy, pint and unyt share a protocol: a quantity has a `unit` or `units`, a `value`
or `magnitude`, and a method `to` that takes a unit's name.
"""

import inspect
import math
from typing import Any, Protocol

import numpy as np

from .containers import unreadable, unwrap
from .numbers import warn

UNITS = {
    math.tau: "radian",
    math.pi: "radian",
    360: "degree",
    180: "degree",
    24: "hour",
    7: "day",
}
DEGREES_AN_HOUR = 15


class Turn(Protocol):
    @property
    def a(self) -> float: ...
    @property
    def turn(self) -> float: ...


def unit_of(turn: float) -> str | None:
    if 365 - 1e-6 <= turn <= 366 + 1e-6:
        return "day"
    close = (unit for known, unit in UNITS.items() if abs(turn / known - 1) < 1e-6)
    return UNITS.get(turn) or next(close, None)


def stated_unit(value: Any) -> Any:
    """Return a quantity's unit, or None. A mere label, or a row so named, is none."""
    for name in "unit", "units":
        if (
            hasattr(value, name)
            and inspect.getattr_static(value, name, None) is not None
        ):
            unit = getattr(value, name)
            return None if isinstance(unit, str | bytes) else unit
    return None


def strip_unit(value: Any, circle: Turn | None, scale: Any) -> tuple[Any, float | None]:
    """Return a quantity's number, and the factor that converts it."""
    unit = stated_unit(value)
    if unit is None:
        return value, None
    if circle is not None and not hasattr(value, "to"):
        raise unreadable(value, f"its unit, {unit}, cannot be converted")
    number = unwrap(_magnitude(value))
    if circle is None or f"{unit}".strip("()") in ("", "dimensionless"):
        return number, None
    target = unit_of(circle.turn) if np.all(scale == 1) else None
    factor = _factor(unit, target) if target else None
    if target == "hour" and factor is None and (degrees := _factor(unit, "degree")):
        factor = degrees / DEGREES_AN_HOUR
    if factor is None:
        reason = (
            f"it does not convert to {target}s"
            if target
            else "only a turn of 2π, π, 360, 180, 24, 7 or 365 to 366, with a scale "
            "of 1, names a unit"
        )
        warn(f"a quantity in {unit} was taken as a plain number, unconverted: {reason}")
    return number, factor or 1.0


def _magnitude(quantity: Any) -> Any:
    for name in "magnitude", "value":
        if hasattr(quantity, name):
            return getattr(quantity, name)
    return np.asarray(quantity)


def _factor(unit: Any, target: str) -> float | None:
    try:
        one = 1.0 * unit
        converted = one.to(target)
    except Exception:  # each library has its own class for this
        return None
    # To pint an angle is dimensionless, so it would convert a percentage as one.
    if (
        hasattr(one, "to_root_units")
        and one.to_root_units().units != converted.to_root_units().units
    ):
        return None
    return float(_magnitude(converted))
