"""Labels of any type, such as each row's group, as numbers from 0."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._blocks import Index
from .containers import strip_mask, unwrap
from .numbers import is_missing


class Labels(NamedTuple):
    #: a number for each label, and -1 for a missing one
    codes: Index
    #: the label that each number stands for
    distinct: list[Any]


def read_labels(labels: Any, shape: tuple[int, ...], name: str = "groups") -> Labels:
    array, mask = _as_array(labels, is_flat=len(shape) == 1)
    if array.shape != shape:
        raise ValueError(
            f"{name} must have one label for each row, in the shape {shape}, not "
            f"{array.shape}"
        )
    if array.dtype.kind in "OT":  # NumPy cannot sort what is missing among these
        known: dict[Any, int] = {}
        codes = np.full(shape, -1, np.intp)
        for i, label in enumerate(array.astype(object).flat):
            if not (is_missing(label) or label != label):
                codes.flat[i] = known.setdefault(label, len(known))
        distinct = list(known)
    else:
        unique, codes = np.unique(array, return_inverse=True)
        codes = np.where(array != array, -1, codes.reshape(shape))
        distinct = unique.tolist()
    return Labels(codes if mask is None else np.where(mask, -1, codes), distinct)


def _as_array(labels: Any, is_flat: bool) -> tuple[NDArray[Any], Any]:
    """Return the labels unchanged in value, and any mask."""
    if isinstance(labels, list | tuple):  # a label may be a tuple too
        return np.fromiter(labels, object) if is_flat else np.array(
            labels, object
        ), None
    values, mask = strip_mask(unwrap(labels))
    array = np.asarray(values)
    if is_flat and array.dtype.kind == "f" and np.isnan(array).any():
        # A null makes NumPy take whole numbers as floats, which merges large ones.
        for method in "to_pylist", "to_list", "tolist":
            if hasattr(labels, method):
                return np.fromiter(getattr(labels, method)(), object), mask
    return array, mask


def numbered_groups(codes: Index) -> Index:
    """Number the groups of the rows that count from 0."""
    if missing := np.count_nonzero(codes < 0):
        raise ValueError(
            f"{missing} of {codes.size} rows have a missing label in groups"
        )
    distinct, codes = np.unique(codes, return_inverse=True)
    if distinct.size < 2:
        raise ValueError("groups must name at least two groups, but names one")
    return codes
