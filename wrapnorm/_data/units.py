"""Quantities with units. The turn names the unit.

astropy, pint and unyt share a protocol: a quantity has a `unit` or `units`, a `value`
or `magnitude`, and a method `to` that takes a unit's name.
"""

import inspect
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._circle import Circle
from .containers import unreadable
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


@dataclass
class OwnUnit:
    """For weights and linear axes: the first unit that is met serves for the rest."""

    name: str | None = None


#: What a value is read for. None is a pure number, such as a probability.
Purpose = Circle | OwnUnit | None


def unit_of(turn: float) -> str | None:
    if 365 - 1e-6 <= turn <= 366 + 1e-6:
        return "day"
    close = (unit for known, unit in UNITS.items() if abs(turn / known - 1) < 1e-6)
    return UNITS.get(turn) or next(close, None)


def stated_unit(value: Any) -> Any:
    """Return a quantity's unit, or None. A mere label, or a row so named, is none."""
    for name in "unit", "units":
        is_there = hasattr(value, name)
        if is_there and inspect.getattr_static(value, name, None) is not None:
            unit = getattr(value, name)
            return None if isinstance(unit, str | bytes) else unit
    return None


class Conversion(NamedTuple):
    """A number in one unit is `factor` times it, plus `zero`, in the other."""

    factor: float
    #: 90 degrees, for unyt's latitude
    zero: float = 0.0


def conversion_for(quantity: Any, purpose: Purpose, scale: Any) -> Conversion | None:
    """Return how a quantity's number converts, or None if it needs no conversion."""
    unit = stated_unit(quantity)
    if f"{unit}".strip("()") in ("", "dimensionless"):
        return None
    if isinstance(purpose, OwnUnit):
        purpose.name = purpose.name or f"{unit}"
        if purpose.name == f"{unit}":
            return None
    if not hasattr(quantity, "to"):
        raise unreadable(quantity, f"its unit, {unit}, cannot be converted")
    if isinstance(purpose, Circle):
        return _to_turn(unit, purpose, scale)
    target = purpose.name if purpose else None
    if found := conversion(unit, target or ""):
        return found
    raise TypeError(
        f"a quantity in {unit} does not convert to {target or 'a pure number'}"
    )


def _to_turn(unit: Any, circle: Circle, scale: Any) -> Conversion:
    target = unit_of(circle.turn) if np.all(scale == 1) else None
    if target and (found := conversion(unit, target)):
        return found
    if target == "hour" and (found := conversion(unit, "degree")):
        return Conversion(found.factor / DEGREES_AN_HOUR, found.zero / DEGREES_AN_HOUR)
    known = "only a turn of 2π, π, 360, 180, 24, 7 or 365 to 366, with a scale of 1,"
    reason = f"it does not convert to {target}s" if target else f"{known} names a unit"
    warn(f"a quantity in {unit} was taken as a plain number, unconverted: {reason}")
    return Conversion(1.0)


def magnitude(quantity: Any) -> Any:
    for name in "magnitude", "value":
        if hasattr(quantity, name):
            return getattr(quantity, name)
    return np.asarray(quantity)


def conversion(unit: Any, target: str) -> Conversion | None:
    """Return how a library's unit converts to a named one, or None if it does not."""
    try:
        one = 1.0 * unit
        converted, zero = one.to(target), (0.0 * unit).to(target)
    except Exception:  # each library has its own class for this
        return None
    # To pint an angle is dimensionless, so it would convert a percentage as one.
    is_pint = hasattr(one, "to_root_units")
    if is_pint and one.to_root_units().units != converted.to_root_units().units:
        return None
    factor = magnitude(converted) - magnitude(zero)
    return Conversion(float(factor), float(magnitude(zero)))
