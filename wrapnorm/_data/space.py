"""What the axes are to users: their ends, units and names."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from .._circle import Axes
from .units import OwnUnit, Purpose


class Space(NamedTuple):
    axes: Axes
    #: of each linear axis, if the data stated one
    units: tuple[str | None, ...]
    #: of the columns, if the data had any
    names: tuple[Any, ...] = ()

    @classmethod
    def of(cls, axes: Axes) -> Self:
        return cls(axes, (None,) * len(axes))

    def take(self, index: Sequence[int]) -> Self:
        parts: Any = (tuple(x[j] for j in index) if x else () for x in self)
        return type(self)(*parts)

    def ends(self) -> dict[str, list[float]]:
        return {
            "a": [circle.a if circle else -math.inf for circle in self.axes],
            "b": [circle.b if circle else math.inf for circle in self.axes],
        }

    def purposes(self) -> list[Purpose]:
        """Return what each axis's values are read for."""
        both = zip(self.axes, self.units, strict=True)
        return [circle or OwnUnit(unit) for circle, unit in both]
