"""Sums, differences and products, for frozen distributions and mixtures alike."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._circle import Circle
from ..._mixture import algebra
from ..._mixture.density import Components
from ..estimates import read_parameter


class Arithmetic:
    """There is no `*`, which in SciPy scales the variable."""

    # NumPy's numbers and arrays then leave the sum to us.
    __array_ufunc__ = None

    def _as_mixture(self) -> Components:
        raise NotImplementedError

    def _published(self, density: Components) -> Any:
        """Return a public mixture that draws as this does."""
        raise NotImplementedError

    def _turned(self, angle: Any, sign: int) -> Any:
        """Return the distribution of angle + sign * this."""
        mixture = self._as_mixture()
        shift = read_parameter(angle, mixture.circle)
        if shift.size != 1 or not np.isfinite(shift).all():
            raise ValueError(f"a mixture turns by one finite angle, not by {angle}")
        return self._published(algebra.turned(mixture, shift.item(), sign))

    def _plus(self, other: Arithmetic) -> Any:
        return self._published(algebra.added(*self._both(other, "a sum")))

    def _both(self, other: Arithmetic, what: str) -> tuple[Components, Components]:
        one, two = self._as_mixture(), other._as_mixture()
        check_same_turn(one.circle, two.circle, what)
        return one, two

    def _sum(self, other: Any, sign: int) -> Any:
        """Return the distribution of this + sign * other."""
        if isinstance(other, Arithmetic):
            return self._plus(other if sign > 0 else other._turned(0, -1))
        if sign > 0:
            return self._turned(other, 1)
        return self._turned(other, -1)._turned(0, -1)

    def _fused(self, other: Arithmetic) -> Any:
        if not isinstance(other, Arithmetic):
            raise TypeError(
                "fuse takes a frozen wrapped normal, a mixture or a kernel density, "
                f"not a {type(other).__name__}"
            )
        return self._published(algebra.fused(*self._both(other, "fuse")))


def check_same_turn(one: Circle, other: Circle, what: str) -> None:
    """The cuts may differ."""
    if not math.isclose(one.turn, other.turn, rel_tol=1e-12):
        raise ValueError(
            f"{what} needs two densities on one turn, not on turns of {one.turn:g} and "
            f"{other.turn:g}"
        )
