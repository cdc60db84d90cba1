"""What the portable code asks of an array library."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ..thresholds import Precision

#: An array of NumPy, torch or JAX.
Tensor = Any
Tensors = tuple[Tensor, ...]
Function = Callable[..., Tensor]


class Namespace:
    """One library at one precision. No method here looks at an array's values."""

    def __init__(
        self, library: Any, precision: Precision, erfc: Function, constant: Function
    ) -> None:
        self.precision, self.erfc = precision, erfc
        #: the same values, with no derivative
        self.constant = constant
        self.abs = library.abs
        self.asarray = library.asarray
        self.clip = library.clip
        self.cos = library.cos
        self.exp = library.exp
        self.expm1 = library.expm1
        self.fmod = library.fmod
        self.full_like = library.full_like
        self.isfinite = library.isfinite
        self.isinf = library.isinf
        self.log = library.log
        self.log1p = library.log1p
        self.round = library.round
        self.sin = library.sin
        self.where = library.where

    def prefers_polynomials(self) -> bool:
        """Say whether twenty multiplications and additions beat the library's sine."""
        return True

    def opaque(self, x: Tensor) -> Tensor:
        """Keep a compiler from regrouping the arithmetic before and after x."""
        return x

    def less_multiple(self, x: Tensor, count: Tensor, step: float) -> Tensor:
        return x - count * step

    def per_sigma(self, x: Tensor, sigma: Tensor) -> Tensor:
        """Return x / sigma, with derivatives that never square a tiny sigma."""
        return x / sigma

    def nan_unless(self, condition: Tensor, x: Tensor) -> Tensor:
        return self.where(condition, x, math.nan)

    def zero_where(self, condition: Tensor, x: Tensor) -> Tensor:
        """Return 0 there, but keep a nan."""
        return x * ~condition

    def vector(self, values: Sequence[float], like: Tensor) -> Tensor:
        """Return constants along one axis, with the dtype and device of an array."""
        return self.asarray(values, dtype=like.dtype)

    def with_slope(self, value: Tensor, source: Tensor) -> Tensor:
        """Return `value`, with the derivatives of `source`."""
        return self.constant(value) + (source - self.constant(source))

    def may_exceed(self, x: Tensor, bound: float) -> bool:
        """Return False only if no |x| is above the bound, so that work is needless."""
        return True

    def replace_where(
        self, values: Tensor, condition: Tensor, by: Function, *args: Tensor
    ) -> Tensor:
        return self.where(condition, by(*args), values)

    def by_width(
        self, threshold: float, narrow: Function, wide: Function, *operands: Tensor
    ) -> Tensors:
        """Return narrow(sigma, *args) below the threshold, and wide(...) from there.

        The operands are sigma and the args. Both return tuples. A nan counts as narrow.
        """
        sigma, *args = operands
        is_wide = sigma >= threshold
        below = narrow(self.where(is_wide, threshold, sigma), *args)
        above = wide(self.where(is_wide, sigma, threshold), *args)
        pairs = zip(above, below, strict=True)
        return tuple(self.where(is_wide, *pair) for pair in pairs)
