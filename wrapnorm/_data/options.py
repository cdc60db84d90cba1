"""What users say about their data."""

import math
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .numbers import doubles
from .units import Purpose
from .values import read
from .weights import WeightKind, check_kind

NanPolicy = Literal["raise", "omit", "propagate"]
NAN_POLICIES = get_args(NanPolicy)


class Options(NamedTuple):
    """The keywords of an estimator, as they were passed."""

    weights: Any = None
    weight_kind: WeightKind | None = None
    resolution: Any = None
    nan_policy: NanPolicy = "raise"
    time_series: bool | None = None
    groups: Any = None
    loc: float = 0
    scale: float = 1

    def check(self) -> None:
        if self.nan_policy not in NAN_POLICIES:
            raise ValueError(
                f"nan_policy must be one of {NAN_POLICIES}, not {self.nan_policy!r}"
            )
        check_kind(self.weight_kind)
        if not isinstance(self.time_series, bool | np.bool_ | None):
            raise ValueError("time_series must be True or False; sort the rows by time")
        if self.time_series is not None and self.groups is not None:
            raise ValueError("pass time_series or groups, but not both")

    def moved(self, circle: Circle) -> Circle:
        """Return the circle that the data lie on, after loc and scale."""
        a, b, turn = (x * self.scale for x in circle)
        return Circle(a + self.loc, b + self.loc, turn)

    def standardised(self, x: Array) -> Array:
        return x if (self.loc, self.scale) == (0, 1) else (x - self.loc) / self.scale


def read_resolution(given: Any, purpose: Purpose, scale: float = 1) -> float | None:
    if given is None:
        return None
    step = doubles(read(given, purpose, scale).values) / scale
    turn = purpose.turn if isinstance(purpose, Circle) else math.inf
    if step.size != 1 or not 0 <= step < turn:
        raise ValueError(
            f"resolution must be one number, from 0 to below a turn, not {given}"
        )
    return float(step.item())


def is_true(value: object) -> bool:
    """Say whether it is True itself, and not 1."""
    return isinstance(value, bool | np.bool_) and bool(value)


def per_axis(value: Any, count: int, name: str) -> list[Any]:
    """List an option that is given once for all axes, or once for each."""
    is_listed = np.iterable(value) and not isinstance(value, str)
    listed = list(value) if is_listed else [value] * count
    if len(listed) != count:
        raise ValueError(f"{name} must be one value, or one for each of {count} axes")
    return listed
