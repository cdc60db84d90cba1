"""Quantities with units. The turn names the unit."""

import math
from typing import Any

import numpy as np

from .containers import library, unwrap
from .numbers import warn

UNITS = {
    math.tau: "radian",
    math.pi: "radian",
    360: "degree",
    180: "degree",
    24: "hour",
}
DEGREES_AN_HOUR = 15


def unit_of(turn: float) -> str | None:
    close = (unit for known, unit in UNITS.items() if abs(turn / known - 1) < 1e-6)
    return UNITS.get(turn) or next(close, None)


def strip_unit(value: Any, turn: float | None, scale: Any) -> tuple[Any, float | None]:
    """Return a quantity's number, and the factor that converts it."""
    if library(unit := getattr(value, "unit", None)) == "astropy":
        number, convert = value.value, _astropy_factor
    elif library(unit := getattr(value, "units", None)) == "pint":
        number, convert = value.magnitude, _pint_factor
    else:
        return value, None
    if turn is None or f"{unit}" in ("", "dimensionless"):
        return unwrap(number), None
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
    return unwrap(number), factor or 1.0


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
