"""The circle that a distribution lives on."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from . import _kernels
from ._blocks import Array

# Within these, the turn's inverse and many turns are normal doubles.
SHORTEST_TURN, LONGEST_TURN = 1e-300, 1e300
# The squares in a k-d tree must not overflow.
FURTHEST = 1e150


class Circle(NamedTuple):
    """The interval [a, b) with its ends joined; `turn` is the double b - a."""

    a: float
    b: float
    turn: float

    @classmethod
    def between(cls, a: float, b: float) -> Self:
        if not (math.isfinite(a) and math.isfinite(b) and a < b):
            raise ValueError(f"a and b must be finite with a < b, not a={a}, b={b}")
        if not SHORTEST_TURN <= b - a <= LONGEST_TURN:
            raise ValueError(
                f"the turn b - a must lie between {SHORTEST_TURN} and {LONGEST_TURN}"
            )
        return cls(a, b, b - a)

    @property
    def radian(self) -> float:
        """One radian in the circle's units."""
        return self.turn / (2 * math.pi)

    @property
    def anchor(self) -> float:
        """The point of [a, b] nearest to 0, where doubles are finest."""
        return min(max(self.a, 0.0), self.b)

    def offset(self, x: Array | float, mu: Array | float) -> Array:
        """Return x - mu reduced to half a turn either way."""
        return _kernels.call("offset", x, mu, self.turn)

    def wrap(self, x: Array | float) -> Array:
        """Move x into [a, b). What lies a hair below the cut may round up to b."""
        return _kernels.call("wrap", x, self.anchor, *self)

    def locate(self, mu: Array) -> tuple[Array, Array]:
        """Return mu moved into [a, b], and its offset from the cut.

        The two agree on the side of the cut, even if b - a was rounded.
        """
        from_cut, wrapped = self.offset(mu, self.a), self.wrap(mu)
        by_cut = np.where(from_cut < 0, self.b, self.a) + from_cut
        agree = np.abs(wrapped - by_cut) < self.turn / 2
        return np.where(agree, wrapped, by_cut), from_cut

    def principal(self, x: Array | float) -> Array:
        """Move x to the nearest equivalent double in [a, b), never b."""
        wrapped = self.wrap(x)
        return np.where(wrapped == self.b, self.a, wrapped)

    def principal_of_one(self, x: float) -> float:
        """Do the same for one number, without making an array."""
        for near in x, x + self.turn:
            if self.a <= near < self.b:
                return near
        return float(self.principal(x))


RADIANS = Circle.between(-math.pi, math.pi)
#: A circle for each periodic axis, and None for each linear one.
Axes = tuple[Circle | None, ...]


def radians(axes: Axes) -> Array:
    """Return one radian in the units of each axis, or inf on a line."""
    return np.array([circle.radian if circle else np.inf for circle in axes])


def turns(axes: Axes, on_line: float = math.inf) -> Array:
    """Return the turn of each axis, or `on_line` for an axis that has none."""
    return np.array([circle.turn if circle else on_line for circle in axes], float)


def offsets(axes: Axes, x: Array, mu: Array) -> Array:
    """Return x - mu, reduced on each circle. Both have a row for each axis."""
    result = np.empty((len(axes), *np.broadcast_shapes(x.shape[1:], mu.shape[1:])))
    for j, circle in enumerate(axes):
        result[j] = x[j] - mu[j] if circle is None else circle.offset(x[j], mu[j])
    return result


def neighbour_tree(axes: Axes, x: Array, unit: Array) -> KDTree:
    """Return a k-d tree of points, in a unit for each axis, that wraps on circles."""
    box = turns(axes, on_line=0) / unit
    z = offsets(axes, x, x[:, 0]).T / unit
    z = np.where(z < 0, z + box, z)
    z = np.nan_to_num(np.where(z == box, 0, z))
    return KDTree(np.clip(z, -FURTHEST, FURTHEST), boxsize=box, balanced_tree=False)


def principal(axes: Axes, x: Array) -> Array:
    """Move each periodic coordinate into [a, b)."""
    both = zip(axes, x, strict=True)
    return np.array([circle.principal(row) if circle else row for circle, row in both])
