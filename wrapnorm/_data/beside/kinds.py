"""Step three: what a field holds, which its values say, and not its container."""

import enum
from typing import Any, NamedTuple, Self

import numpy as np

from ..._blocks import Array
from ..containers import holds_containers, strip_mask
from ..numbers import is_missing
from ..units import OwnUnit, conversion, stated_unit
from .field import Field
from .instants import SECOND, Instants, are_durations, are_instants, as_times
from .labels import Labels

PURE_NUMBER = "", "dimensionless"


class Numbers(NamedTuple):
    """Numbers with their unit. Durations are numbers whose unit is a length of time."""

    unit: str | None = None
    #: in one of them, if they are lengths of time
    seconds: float | None = None
    is_boolean: bool = False

    @classmethod
    def of(cls, field: Field) -> Self:
        """Take what `as_times` gives."""
        if are_durations(field):
            return cls(*DURATIONS)
        if (unit := _unit_of(field)) is None:
            return cls(is_boolean=isinstance(_first(field), bool | np.bool_))
        to_seconds = conversion(unit, "second")
        return cls(f"{unit}", to_seconds and to_seconds.factor)

    def read(self, field: Field) -> Array:
        """Return them in this unit, with nan for what is missing.

        Bare numbers are taken to be in it already.
        """
        field, own = as_times(field), self.unit or "a pure number"
        if are_instants(field):
            raise TypeError(
                f"{field.title}: those so far were numbers or durations, so these must "
                "be too, and not timestamps"
            )
        if are_durations(field):
            if self.seconds is None:
                raise TypeError(f"{field.title}: a duration does not convert to {own}")
            seconds = np.ma.filled(field.values / SECOND, np.nan)
            return field.pick(np.asarray(seconds / self.seconds), np.nan)

        unit = _unit_of(field)
        try:
            if unit is None or f"{unit}" == self.unit:
                return field.numbers(OwnUnit(self.unit))
            if self.seconds is not None:  # another library may not know our unit's name
                return field.numbers(OwnUnit("second")) / self.seconds
            if self.unit is None or self.unit in PURE_NUMBER:
                return field.numbers(None)
            if f"{unit}" in PURE_NUMBER:
                return field.numbers(None) * _factor(unit, self.unit)
            return field.numbers(OwnUnit(self.unit))
        except TypeError as error:
            raise TypeError(f"{field.title}: {error}") from None


#: What was fitted keeps one of these for each column, and `read`s a new one by it.
Kind = Numbers | Instants | Labels
#: The same for times.
Clock = Numbers | Instants
#: Times that are no timestamps: bare numbers, and durations in seconds.
SECONDS = Numbers(seconds=1.0)
DURATIONS = Numbers("s", 1.0)


def typed(field: Field) -> tuple[Kind, Array]:
    """Return a covariate's kind, and its values as that reads them."""
    kind: Kind
    if field.categories is not None or _is_text(field):
        kind = Labels.of(field)
    else:
        field = as_times(field)
        kind = Instants.of(field) if are_instants(field) else Numbers.of(field)
    return kind, kind.read(field)


def timed(field: Field) -> tuple[Clock, Array]:
    """Return the same for times, which count in seconds."""
    field = as_times(field)
    clock = Instants.of(field) if are_instants(field) else SECONDS
    return clock, clock.read(field)


def restored(stored: dict[str, Any]) -> Any:
    """Return the kind whose `_asdict` this is."""
    if "levels" in stored:
        return Labels(**stored)
    return Instants(**stored) if "origin" in stored else Numbers(**stored)


def stored_clock(state: dict[str, Any]) -> Clock:
    """Return the clock of a track's or a tracker's pickle."""
    return restored(state["clock"]) if "clock" in state else clock_from(state["origin"])


def clock_from(origin: np.datetime64 | None) -> Clock:
    """Return the clock of a pickle from 0.5, which has no zone and takes any."""
    return SECONDS if origin is None else Instants(origin, is_universal=True)


def _factor(unit: Any, target: str) -> float:
    if found := conversion(unit, target):
        return found.factor
    raise TypeError(f"a pure number does not convert to {target}")


def _first(field: Field) -> Any:
    """Return the first value that is not missing, or None."""
    values, _ = strip_mask(field.values)
    while isinstance(values, list | tuple) and stated_unit(values) is None:
        values = next((x for x in values if not is_missing(x)), None)
    if stated_unit(values) is not None:
        return values
    return next((x for x in np.asarray(values).flat if not is_missing(x)), None)


def _unit_of(field: Field) -> Any:
    return stated_unit(_first(field))


def _is_text(field: Field) -> bool:
    values = field.values
    is_listed = isinstance(values, list | tuple)
    if _unit_of(field) is not None or (is_listed and holds_containers(values)):
        return False
    array = np.asarray(values)
    if array.dtype.kind == "O":
        return any(isinstance(item, str | bytes | enum.Enum) for item in array.flat)
    return array.dtype.kind in "UST"
