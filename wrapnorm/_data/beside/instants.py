"""Timestamps of any library, zone and calendar, as seconds from an origin."""

import datetime
import importlib
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._blocks import Array
from ..containers import holds_containers, strip_mask
from ..numbers import is_missing
from ..times import is_time
from ..units import stated_unit
from .field import Field
from .split import as_zone

SECOND = np.timedelta64(1, "s")
JULIAN_DAY_OF_1970 = 2_440_588
# cftime's calendars whose days are the real world's.
REAL_CALENDARS = "standard", "gregorian", "proleptic_gregorian", "julian"


class Instants(NamedTuple):
    """Timestamps count from an origin among them, so that they keep their digits."""

    #: in UTC, if there is a zone
    origin: np.datetime64
    zone: datetime.tzinfo | None = None
    calendar: str | None = None
    #: whether times with a zone and without may both follow, the latter as UTC
    is_universal: bool = False

    @classmethod
    def of(cls, field: Field) -> Self:
        """Take what `as_times` gives."""
        stamps = _stamps(field)
        known = stamps[~np.isnat(stamps)]
        origin = known.min() if known.size else np.datetime64(0, "s")
        return cls(origin, field.zone, field.calendar, field.is_universal)

    def read(self, field: Field) -> Array:
        """Return seconds from the origin, with nan for what is missing."""
        field = as_times(field, like=self)
        if not are_instants(field):
            if _has_no_value(field):
                return np.full(field.shape, np.nan)
            raise TypeError(
                f"{field.title}: the times so far were timestamps, so these must be too"
            )
        self._check_clock(field)
        # 300 years of nanoseconds overflow, so whole seconds are counted apart.
        whole, fraction = _in_seconds(_stamps(field))
        whole_origin, fraction_origin = _in_seconds(np.asarray(self.origin))
        return np.asarray(
            (whole - whole_origin) / SECOND + (fraction - fraction_origin)
        )

    def _check_clock(self, field: Field) -> None:
        if self.is_universal or _has_no_value(field):
            return
        if field.calendar != self.calendar:
            own, given = (x or "standard" for x in (self.calendar, field.calendar))
            raise TypeError(
                f"{field.title}: the times so far were on the {own} calendar, but "
                f"these are on the {given} one"
            )
        if (field.zone is None) != (self.zone is None) and not field.is_universal:
            own, given = (
                "no time zone" if zone is None else f"the time zone {zone}"
                for zone in (self.zone, field.zone)
            )
            raise TypeError(
                f"{field.title}: the times so far had {own}, but these have {given}. "
                "Give both a zone, or neither"
            )

    def model_origin(self) -> Any:
        """Return the origin as a date of cftime's, on a model's calendar."""
        day = self.origin.astype("M8[D]")
        ordinal = int(day.astype(np.int64)) + JULIAN_DAY_OF_1970
        noon = _cftime().datetime.fromordinal(ordinal, calendar=self.calendar)
        return noon.replace(hour=0) + (self.origin - day).astype("m8[us]").item()


def are_instants(field: Field) -> bool:
    return _dtype_kind(field) == "M"


def are_durations(field: Field) -> bool:
    return _dtype_kind(field) == "m"


def as_times(field: Field, like: Instants | None = None) -> Field:
    """Return the field with NumPy's times, if it holds times of any kind.

    ISO 8601 text that names no zone is on the clock and the calendar of `like`.
    """
    values, mask = strip_mask(field.values)
    if stated_unit(values) is not None:
        return field
    if isinstance(values, list | tuple) and values:
        if stated_unit(values[0]) is not None:
            return field
        if holds_containers(values):
            values = [np.nan if is_missing(x) else x for x in values]
        elif is_time(values[0]):  # NumPy would give all the finest unit, and overflow
            values = np.fromiter(values, object)
    array = np.asarray(values)
    if array.dtype.kind in "OUT":
        items = array.astype(object).ravel().tolist()
        hidden = np.zeros(array.size, bool) if mask is None else np.ravel(mask)
        items = [
            None if is_hidden else _item(item, array.dtype.kind, field.title, like)
            for item, is_hidden in zip(items, hidden, strict=True)
        ]
        if not any(map(is_time, items)):
            return field
        field = _on_one_clock(field, [item for item in items if item is not None])
        array = _as_array([_as_numpy(item) for item in items]).reshape(array.shape)
    if array.dtype.kind not in "mM":
        return field
    return field._replace(
        values=array if mask is None else np.ma.array(array, mask=mask)
    )


def _dtype_kind(field: Field) -> str | None:
    return field.values.dtype.kind if isinstance(field.values, np.ndarray) else None


def _has_no_value(field: Field) -> bool:
    if are_instants(field):
        return bool(np.isnat(_stamps(field)).all())
    return all(is_missing(x) or x != x for x in np.ravel(field.values))


def _stamps(field: Field) -> NDArray[np.datetime64]:
    stamps = np.ma.filled(field.values, np.datetime64("NaT", "s"))
    return field.pick(np.asarray(stamps), "NaT")


def _in_seconds(stamps: NDArray[np.datetime64]) -> tuple[NDArray[np.datetime64], Array]:
    """Return each time's whole second, and the fraction of a second after it."""
    whole = stamps.astype("M8[s]")
    return whole, (stamps - whole) / SECOND


def _item(item: Any, dtype_kind: str, title: str, like: Instants | None) -> Any:
    """Return a time or a number, or None for a missing one."""
    item = item.as_py() if hasattr(item, "as_py") else item  # Arrow
    if is_missing(item) or (isinstance(item, float) and item != item):
        return None
    if isinstance(item, datetime.time):
        raise TypeError("a time of day has no date; pass timestamps, or numbers")
    if not isinstance(item, str):
        return item
    if like is None and dtype_kind == "O" and _is_number(item):
        return item
    try:
        return _parsed(item, like)
    except ValueError as error:
        raise TypeError(
            f"{title}: cannot read the text {item!r} as a time such as "
            f"'2024-06-01 08:00' ({error})"
        ) from None


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _parsed(text: str, like: Instants | None) -> Any:
    if like is not None and like.calendar is not None:
        date, _, time = text.replace("T", " ").partition(" ")
        year, month, day = map(int, date.split("-"))
        midnight = _cftime().datetime(year, month, day, calendar=like.calendar)
        epoch = datetime.datetime(1970, 1, 1)
        return midnight + (epoch.fromisoformat(f"1970-01-01T{time or '00'}") - epoch)

    parsed = datetime.datetime.fromisoformat(text)
    if like is None or like.zone is None or parsed.tzinfo is not None:
        return parsed
    local = parsed.replace(tzinfo=like.zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError(f"the clocks of {like.zone} change then, so give its offset")
    return local


def _cftime() -> Any:
    """Only a series of cftime's dates needs it, and then it is installed."""
    return importlib.import_module("cftime")


def _on_one_clock(field: Field, items: list[Any]) -> Field:
    """Return the field with the zone and the calendar that all its times share."""
    sorts = {_sort_of(item) for item in items}
    if len(sorts) > 1:
        raise TypeError(f"{field.title}: cannot mix {' and '.join(sorted(sorts))}")
    zone = getattr(items[0], "tzinfo", None)
    return field._replace(zone=zone and as_zone(zone), calendar=_calendar(items[0]))


def _sort_of(item: Any) -> str:
    if not is_time(item):
        return "numbers"
    if isinstance(item, datetime.timedelta | np.timedelta64):
        return "durations"
    if calendar := _calendar(item):
        return f"dates on the {calendar} calendar"
    has_zone = getattr(item, "tzinfo", None) is not None
    return f"timestamps with {'a' if has_zone else 'no'} time zone"


def _calendar(item: Any) -> str | None:
    calendar = getattr(item, "calendar", None) if hasattr(item, "dayofyr") else None
    return None if calendar in REAL_CALENDARS else calendar or None


def _as_numpy(item: Any) -> Any:
    """Return one time as NumPy's, in UTC if it has a zone."""
    if hasattr(item, "start_time"):  # a pandas Period
        item = item.start_time
    if hasattr(item, "to_numpy"):  # pandas keeps its nanoseconds
        return item.to_numpy()
    if isinstance(item, datetime.timedelta):
        return np.timedelta64(item)
    if hasattr(item, "dayofyr"):  # cftime
        midnight = item.replace(hour=0, minute=0, second=0, microsecond=0)
        day = np.datetime64(item.toordinal() - JULIAN_DAY_OF_1970, "D")
        return day + np.timedelta64(item - midnight)
    if getattr(item, "tzinfo", None) is not None:
        item = item.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(item) if isinstance(item, datetime.date) else item


def _as_array(times: list[Any]) -> NDArray[Any]:
    """Take the finest unit among them, unless the farthest would overflow it."""
    dtype = np.result_type(*{time.dtype for time in times if time is not None})
    if np.datetime_data(dtype)[0] == "ns":
        coarse = np.array(times, f"{dtype.kind}8[us]")
        if (np.abs(coarse[~np.isnat(coarse)].astype(np.int64)) >= 2**63 // 1000).any():
            return coarse
    return np.array(times, dtype)
