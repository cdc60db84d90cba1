"""Points on several axes, whose last dimension holds the coordinates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .containers import columns, holds_containers, library, unwrap
from .numbers import warn
from .units import Purpose
from .values import Reading, read

# A longer vector is likely the rows of one axis, so its coordinates are not listed.
MOST_LISTED = 64
UNEVEN = "the points do not all have the same shape"


class Split(NamedTuple):
    shape: tuple[int, ...]
    #: each coordinate in its own container, and so with its own unit or zone
    columns: list[Any]
    #: of a table's columns
    names: tuple[Any, ...] = ()


def split(points: Any) -> Split:
    if not isinstance(points, list | tuple):
        points = unwrap(points)
    if isinstance(points, list | tuple):
        if holds_containers(points):
            return _split_containers(points)
        try:
            points = np.asarray(points)
        except ValueError:
            raise ValueError(UNEVEN) from None
    if table := columns(points):
        each = list(table.columns)
        return Split((len(points), len(each)), each, tuple(table.names))
    shape = np.shape(points)
    if len(shape) < 2:
        is_point = len(shape) == 1 and shape[0] <= MOST_LISTED
        return Split(shape, list(points) if is_point else [])
    if not hasattr(points, "reshape"):
        points = np.asarray(points)
    return Split(shape, [points[..., j] for j in range(shape[-1])])


def _split_containers(points: Sequence[Any]) -> Split:
    """Split a list that holds quantities or masked arrays, which NumPy would strip."""
    if not split(points[0]).shape:  # the items are the coordinates of one point
        return Split((len(points),), list(points))
    rows = [split(row) for row in points]
    if len({row.shape for row in rows}) > 1:
        raise ValueError(UNEVEN)
    by_column = zip(*(row.columns for row in rows), strict=True)
    return Split((len(points), *rows[0].shape), [list(x) for x in by_column])


def warn_of_order(names: tuple[Any, ...], known: tuple[Any, ...]) -> None:
    """Warn if a column has the name of another axis than the one it is taken for."""
    pairs = zip(names, known, strict=False)
    if any(name != own and name in known for name, own in pairs):
        warn(
            f"the columns are in the order {list(names)}, but go by position, and the "
            f"axes are {list(known)}. Put the columns in that order"
        )


def coordinates(
    points: Any, circles: Sequence[Purpose], name: str, known: tuple[Any, ...] = ()
) -> list[Reading]:
    """Read each on its own axis, whose names may be `known`.

    As in SciPy, one axis needs no extra dimension.
    """
    shape, each, names = split(points)
    if library(points) == "pandas" and shape == (len(known),):  # a table's row
        names = tuple(getattr(points, "index", ()))
    warn_of_order(names, known)
    if len(circles) == 1 and len(shape) < 2:
        return [read(points, circles[0])]
    if shape[-1:] != (len(circles),):
        raise ValueError(
            f"{name} has the shape {shape}, but its last dimension must hold the "
            f"coordinates on {len(circles)} axes"
        )
    return [read(x, circle) for x, circle in zip(each or points, circles, strict=True)]
