"""Each row's group."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from .._blocks import Index, Mask
from .beside.align import beside
from .beside.labels import check_labelled, coded


class Groups(NamedTuple):
    #: the number of each row's group, from 0
    codes: Index
    #: the label that each number stands for
    labels: tuple[Hashable, ...]

    @classmethod
    def of(cls, codes: Index, labels: Sequence[Hashable]) -> Self:
        """Keep only the labels that some row has."""
        check_labelled(codes)
        used, codes = np.unique(codes, return_inverse=True)
        return cls(codes, tuple(labels[j] for j in used))

    def of_rows(self, kept: Mask) -> Self:
        return self.of(self.codes[kept], self.labels)


def read_groups(
    groups: Any, data: Any, shape: tuple[int, ...], kept: Mask | None
) -> Groups | None:
    """Return the groups of the kept rows."""
    if groups is None:
        return None
    is_column = len(shape) == 1 or shape[1:] == (1,)
    codes, labels = coded(beside(data, groups, "groups"), is_flat=len(shape) == 1)
    if codes.shape != shape and not (is_column and codes.shape == shape[:1]):
        raise ValueError(
            f"groups must have one label for each row, in the shape {shape}, not "
            f"{codes.shape}"
        )
    codes = codes.ravel() if kept is None else codes.ravel()[kept.ravel()]
    return several(Groups.of(codes, labels))


def several(groups: Groups) -> Groups:
    if len(groups.labels) < 2:
        raise ValueError("groups must name at least two groups, but names one")
    return groups
