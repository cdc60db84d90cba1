"""NumPy's namespace. It has no derivatives, and may skip what no element needs."""

import numpy as np
from scipy import special

from ... import _blocks
from ..._blocks import Array
from ..thresholds import DOUBLE
from .namespace import Function, Namespace, Tensor, Tensors

# SciPy's erfc stops short of the subnormal numbers, which run between these.
SUBNORMAL_ERFC = 26.0, 27.5


def _erfc(x: Array) -> Array:
    low, high = SUBNORMAL_ERFC
    args = (x > low) & (x < high), lambda x: special.erfcx(x) * np.exp(-x * x), x
    return _blocks.replace_where(special.erfc(x), *args)


class NumPyNamespace(Namespace):
    """Works on blocks: 1-d arrays of one length, or of length 1."""

    def __init__(self) -> None:
        super().__init__(np, DOUBLE, _erfc, constant=lambda x: x)
        self.round = np.rint

    def with_slope(self, value: Tensor, source: Tensor) -> Tensor:
        return value

    def may_exceed(self, x: Tensor, bound: float) -> bool:
        return not (-bound <= x.min() and x.max() <= bound)

    def replace_where(
        self, values: Tensor, condition: Tensor, by: Function, *args: Tensor
    ) -> Tensor:
        return _blocks.replace_where(values, condition, by, *args)

    def by_width(
        self, threshold: float, narrow: Function, wide: Function, *operands: Tensor
    ) -> Tensors:
        return tuple(_blocks.branch(operands[0] >= threshold, wide, narrow, *operands))


NUMPY = NumPyNamespace()
