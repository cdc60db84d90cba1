"""Labels of any type, such as each row's group, as numbers from 0."""

from typing import Any

import numpy as np

from .._blocks import Index
from .containers import strip_mask, unwrap
from .numbers import is_missing


def read_labels(groups: Any, shape: tuple[int, ...]) -> Index:
    """Return a number for each label, and -1 for a missing one."""
    if isinstance(groups, list | tuple):  # a label may be a tuple too
        is_flat = len(shape) == 1
        groups = np.fromiter(groups, object) if is_flat else np.array(groups, object)
    labels, mask = strip_mask(unwrap(groups))
    if (labels := np.asarray(labels)).shape != shape:
        raise ValueError(
            f"groups must have one label for each row, in the shape {shape}, not "
            f"{labels.shape}"
        )
    if labels.dtype.kind == "O":
        known: dict[Any, int] = {}
        codes = np.full(shape, -1, np.intp)
        for i, label in enumerate(labels.flat):
            if not (is_missing(label) or label != label):
                codes.flat[i] = known.setdefault(label, len(known))
    else:
        codes = np.unique(labels, return_inverse=True)[1].reshape(shape)
        codes[labels != labels] = -1
    return codes if mask is None else np.where(mask, -1, codes)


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
