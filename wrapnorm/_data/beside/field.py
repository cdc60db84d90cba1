"""One column beside the angles, out of its container."""

import datetime
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._blocks import Array, Index, Mask
from ..containers import strip_mask
from ..numbers import filled
from ..units import Purpose
from ..values import read

#: In `Field.partners`, a row of the angles that the field lacks.
NO_PARTNER = -1


class Coordinates(NamedTuple):
    """How pandas or xarray labels the rows."""

    #: of xarray's dimensions, in order; pandas has none
    sizes: dict[Hashable, int]
    #: a pandas index for each dimension that has one, or for pandas under None
    indexes: dict[Hashable, Any]

    @property
    def row_index(self) -> Any:
        """The index of the first dimension, or None."""
        return self.indexes.get(next(iter(self.sizes), None))


class Field(NamedTuple):
    #: what an error calls it, such as "times" or "column 'dose'"
    title: str
    #: the name that its container gave it, or None
    name: Hashable
    #: an array, a quantity or a list, with any mask
    values: Any
    coordinates: Coordinates | None = None
    #: if the values are categories: their stated order, which may be empty
    categories: list[Any] | None = None
    #: if the values are instants in UTC: the zone that they were given in
    zone: datetime.tzinfo | None = None
    #: whether they are instants in UTC that name no zone, as astropy's are
    is_universal: bool = False
    #: a climate model's calendar, such as "noleap"
    calendar: str | None = None
    #: each angle's place among the flat values; None if they go by position
    partners: Index | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return shape_of(self.values) if self.partners is None else self.partners.shape

    @property
    def is_masked(self) -> Mask:
        _, mask = strip_mask(self.values)
        return np.zeros(self.shape, bool) if mask is None else self.pick(mask, False)

    def pick(self, array: NDArray[Any], missing: Any) -> NDArray[Any]:
        """Return an array that is shaped like the values, in the angles' order."""
        if self.partners is None:
            return array
        return np.append(array, np.array(missing, array.dtype))[self.partners]

    def numbers(self, purpose: Purpose, missing: float = np.nan) -> Array:
        """Return doubles in the purpose's unit, with `missing` for a masked or absent
        row. They may share memory with the input.
        """
        return self.pick(filled(read(self.values, purpose).values, missing), missing)


def shape_of(values: Any) -> tuple[int, ...]:
    """Return the shape, without making an array of a list of quantities."""
    if isinstance(values, list | tuple):
        return (len(values), *(shape_of(values[0]) if values else ()))
    return np.shape(values)
