"""What the axes are to users: their ends, units and names."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from .._blocks import Array
from .._circle import Axes, Circle
from .units import OwnUnit, Purpose


class Space(NamedTuple):
    """On a positive axis the model's coordinate is log(x - a), which is linear."""

    axes: Axes
    #: each axis's a
    starts: tuple[float, ...]
    #: of each linear or positive axis, if one was stated
    units: tuple[str | None, ...]
    #: of the columns, if the data had any
    names: tuple[Any, ...] = ()

    @classmethod
    def of(cls, circle: Circle) -> Self:
        return cls((circle,), (circle.a,), (None,))

    def take(self, index: Sequence[int]) -> Self:
        """Return the space of some axes."""
        return type(self)(
            axes=tuple(self.axes[j] for j in index),
            starts=tuple(self.starts[j] for j in index),
            units=tuple(self.units[j] for j in index),
            names=tuple(self.names[j] for j in index) if self.names else (),
        )

    @property
    def circle(self) -> Circle | None:
        """The circle, if that is the only axis."""
        return self.axes[0] if len(self.axes) == 1 else None

    def ends(self) -> dict[str, list[float]]:
        return {"a": [*self.starts], "b": [c.b if c else math.inf for c in self.axes]}

    @property
    def positive(self) -> list[int]:
        lines = (j for j, circle in enumerate(self.axes) if circle is None)
        return [j for j in lines if self.starts[j] > -math.inf]

    @property
    def slopes(self) -> Array:
        """The user's density is the model's times exp(slopes · coordinates)."""
        return -np.isin(np.arange(len(self.axes)), self.positive).astype(float)

    def to_model(self, x: Array) -> Array:
        """Change points in place. What lies at or below a goes to -inf."""
        for j in self.positive:
            x[j] = np.log(np.maximum(x[j] - self.starts[j], 0))
        return x

    def from_model(self, x: Array) -> Array:
        for j in self.positive:
            x[j] = self.starts[j] + np.exp(x[j])
        return x

    def purposes(self, in_model: bool = False) -> list[Purpose]:
        """Return what each axis's values are read for. A logarithm has no unit."""
        both = zip(self.axes, self.units, strict=True)
        found: list[Purpose] = [circle or OwnUnit(unit) for circle, unit in both]
        for j in self.positive if in_model else []:
            found[j] = None
        return found

    def with_units(self, purposes: list[Purpose]) -> Self:
        """Keep the units that reading for these purposes has met."""
        return self._replace(units=tuple(getattr(x, "name", None) for x in purposes))
