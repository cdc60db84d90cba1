"""Points on several axes, whose last dimension holds the coordinates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .containers import columns, holds_containers, unwrap
from .units import Purpose
from .values import Reading, read


def split(points: Any) -> tuple[tuple[int, ...], list[Any], tuple[Any, ...]]:
    """Return the shape, each coordinate with its own unit or zone, and any names."""
    if not isinstance(points, list | tuple):
        points = unwrap(points)
    if isinstance(points, list | tuple):
        if not holds_containers(points):
            try:
                points = np.asarray(points)
            except ValueError:
                raise ValueError("the points do not all have the same shape") from None
        elif not any(split(item)[0] for item in points[:1]):
            return (len(points),), list(points), ()
        else:
            shapes, rows, _ = zip(*map(split, points), strict=True)
            if len(set(shapes)) > 1:
                raise ValueError("the points do not all have the same shape")
            each = [list(column) for column in zip(*rows, strict=True)]
            return (len(points), *shapes[0]), each, ()
    if table := columns(points):
        each = list(table[1])
        return (len(points), len(each)), each, tuple(table[0])
    shape = np.shape(points)
    if len(shape) == 1 and shape[0] > 64:  # it is likely one axis, so spare the list
        return shape, [], ()
    if len(shape) == 1:
        return shape, list(points), ()
    if not hasattr(points, "reshape"):
        points = np.asarray(points)
    return shape, [points[..., j] for j in range(shape[-1])] if shape else [], ()


def coordinates(points: Any, circles: Sequence[Purpose], name: str) -> list[Reading]:
    """Read each on its own axis. As in SciPy, one axis needs no extra dimension."""
    shape, each, _ = split(points)
    if len(circles) == 1 and len(shape) < 2:
        return [read(points, circles[0])]
    if shape[-1:] != (len(circles),):
        raise ValueError(
            f"{name} has the shape {shape}, but its last dimension must hold the "
            f"coordinates on {len(circles)} axes"
        )
    return [read(x, circle) for x, circle in zip(each or points, circles, strict=True)]
