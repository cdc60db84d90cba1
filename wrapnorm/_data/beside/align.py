"""Step two: match a field's rows to the angles'."""

import math
from typing import Any

import numpy as np

from ..._blocks import Index
from ..numbers import warn
from .field import NO_PARTNER, Coordinates, Field
from .split import coordinates_of, one_field


def beside(angles: Any, container: Any, title: str) -> Field:
    """Return one column, aligned with the angles."""
    return aligned(one_field(container, title), coordinates_of(angles))


def all_aligned(fields: list[Field], angles: Coordinates | None = None) -> list[Field]:
    """Return the fields aligned with the angles, or else with each other."""
    labelled = (field.coordinates for field in fields if field.coordinates)
    target = angles or max(labelled, key=lambda x: len(x.sizes), default=None)
    return [aligned(field, target) for field in fields]


def aligned(field: Field, target: Coordinates | None) -> Field:
    """Go by dimension and label between xarray's arrays, and otherwise by position."""
    own = field.coordinates
    if own is None or target is None:
        return field
    if own.sizes.keys() & target.sizes.keys():
        return field._replace(partners=_partners(field.title, own, target))
    if not (own.sizes and target.sizes) and _disagree(own.row_index, target.row_index):
        warn(
            f"the index of {field.title} differs, or is in another order, but the rows "
            "go by position. Reindex it, or pass its values alone"
        )
    return field


def _partners(title: str, own: Coordinates, target: Coordinates) -> Index:
    """Return each of the target's rows' place among the field's flat values."""
    shape = tuple(own.sizes.values())
    partners = np.arange(math.prod(shape)).reshape(shape)
    for axis, dimension in enumerate(own.sizes):
        labels, wanted = own.indexes.get(dimension), target.indexes.get(dimension)
        if labels is None or wanted is None or labels.equals(wanted):
            continue
        if not labels.is_unique:
            raise ValueError(
                f"the coordinate {dimension!r} of {title} repeats a label and differs "
                "from the data's, so their rows cannot be matched"
            )
        # A label that is not found gets -1, and so takes this last slice.
        padded = np.insert(partners, len(labels), NO_PARTNER, axis)
        partners = padded.take(labels.get_indexer(wanted), axis)

    sizes = dict(zip(own.sizes, partners.shape, strict=True))
    if any(target.sizes.get(name) != size for name, size in sizes.items()):
        raise ValueError(
            f"the dimensions of {title} are {sizes}, but the data have {target.sizes}"
        )
    order = [list(sizes).index(name) for name in target.sizes if name in sizes]
    spread_out = [sizes.get(name, 1) for name in target.sizes]
    partners = partners.transpose(order).reshape(spread_out)
    return np.broadcast_to(partners, tuple(target.sizes.values()))


def _disagree(index: Any, other: Any) -> bool:
    """Say whether two indexes of one length label the same position differently."""
    if index is None or other is None or len(index) != len(other):
        return False
    if index.equals(other) or np.array_equal(index, other):
        return False
    # Mere row numbers say nothing against labels of another sort.
    has_row_numbers = any(map(_is_row_numbers, (index, other)))
    return not has_row_numbers or bool(set(index) & set(other))


def _is_row_numbers(index: Any) -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def check_rows(field: Field, rows: int) -> None:
    if field.shape != (rows,):
        raise ValueError(
            f"{field.title} has the shape {field.shape}, but there are {rows} angles"
        )
