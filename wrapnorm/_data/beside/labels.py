"""Labels of any type, such as each row's group or level, as numbers from 0."""

import datetime
from collections.abc import Hashable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._blocks import Array, Index
from ..containers import strip_mask
from ..numbers import is_missing
from .field import Field

MISSING = -1


class Coded(NamedTuple):
    #: a number for each row, or MISSING
    codes: Index
    #: the label that each number stands for
    distinct: list[Hashable]

    def seen(self) -> list[Hashable]:
        """Return the labels that some row has."""
        return [self.distinct[j] for j in np.unique(self.codes[self.codes >= 0])]


class Labels(NamedTuple):
    #: in their stated order, or else sorted
    levels: tuple[Hashable, ...]

    @classmethod
    def of(cls, field: Field, is_flat: bool = True) -> Self:
        seen = coded(field, is_flat).seen()
        places = {level: place for place, level in enumerate(field.categories or ())}
        if all(level in places for level in seen):
            return cls(tuple(sorted(seen, key=places.__getitem__)))
        try:
            return cls(tuple(sorted(seen)))  # type: ignore[type-var]
        except TypeError:
            return cls(tuple(sorted(seen, key=str)))

    def read(self, field: Field) -> Array:
        """Return the number of each row's level, or nan for a missing one."""
        known = {level: float(j) for j, level in enumerate(self.levels)}
        has_tuples = any(isinstance(level, tuple) for level in self.levels)
        if has_tuples and isinstance(field.values, tuple) and field.values in known:
            return np.array(known[field.values])
        found = coded(field, is_flat=has_tuples)
        if unseen := [label for label in found.seen() if label not in known]:
            listed = [*self.levels[:10], *["..."] * (len(known) > 10)]
            raise ValueError(
                f"{field.title} has the level {unseen[0]!r}, which the fit has not "
                f"seen; it knows {listed}"
            )
        numbers = [known.get(label, np.nan) for label in found.distinct]
        return np.asarray(np.array([*numbers, np.nan])[found.codes])


def coded(field: Field, is_flat: bool) -> Coded:
    """Number the labels. In a flat list, a tuple is one label."""
    values, mask = strip_mask(field.values)
    if isinstance(values, list | tuple):
        array = np.fromiter(values, object) if is_flat else np.array(values, object)
    else:
        array = np.asarray(values)

    if array.dtype.kind in "OT":  # NumPy cannot sort what is missing among these
        known: dict[Hashable, int] = {}
        numbers = [
            MISSING
            if is_missing(label) or label != label
            else known.setdefault(label, len(known))
            for label in array.astype(object).flat
        ]
        codes = np.array(numbers, np.intp).reshape(array.shape)
        distinct = [_as_label(label) for label in known]
    else:
        unique, codes = np.unique(array, return_inverse=True)
        codes = np.where(array != array, MISSING, codes.reshape(array.shape))
        distinct = _listed(unique, has_zone=field.zone is not None)
    if mask is not None:
        codes = np.where(mask, MISSING, codes)
    return Coded(field.pick(codes, MISSING), distinct)


def _as_label(label: Any) -> Hashable:
    is_numpy = isinstance(label, np.generic)
    return _listed(np.array([label]), has_zone=False)[0] if is_numpy else label


def _listed(labels: NDArray[Any], has_zone: bool) -> list[Any]:
    """Return Python's values, so that a label is the same from any container."""
    if labels.dtype.kind in "mM" and np.datetime_data(labels.dtype)[0] == "ns":
        coarse = labels.astype(f"{labels.dtype.kind}8[us]")
        if not np.array_equal(coarse, labels, equal_nan=True):
            return labels.tolist()  # whole nanoseconds
        labels = coarse
    if has_zone:
        return [x and x.replace(tzinfo=datetime.UTC) for x in labels.tolist()]
    return labels.tolist()


def check_labelled(codes: Index | Array) -> None:
    if missing := np.count_nonzero(~(codes >= 0)):
        raise ValueError(
            f"{missing} of {codes.size} rows have a missing label in groups"
        )
