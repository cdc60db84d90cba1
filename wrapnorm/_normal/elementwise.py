"""The two kinds of formula, and how each runs on any parameters, good or bad.

A formula is called with the circle, and then real arrays that end with mu and sigma.
It broadcasts them, and gives nan where a parameter is bad.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _kernels
from .._blocks import BLOCK, Array, Function, Mask, Outputs, Result, blockwise
from .._circle import Circle


def is_valid(mu: ArrayLike, sigma: ArrayLike) -> Mask:
    return np.isfinite(mu) & np.greater(sigma, 0)


@dataclass(frozen=True, slots=True)
class Primitive:
    """A formula that the back end computes whole."""

    #: its field in `_kernels.Backend`
    name: str
    #: whether it takes a and b before the turn
    takes_ends: bool = False
    outputs: Outputs = 1
    block: int = BLOCK

    def last_arguments(self, circle: Circle) -> tuple[float, ...]:
        return circle if self.takes_ends else (circle.turn,)

    def __call__(self, circle: Circle, *args: ArrayLike) -> Result:
        return _kernels.call(self.name, *args, *self.last_arguments(circle))

    on_block = __call__


@dataclass(frozen=True, slots=True)
class Composite:
    """A function of (..., mu, sigma, circle), which gets blocks of valid parameters."""

    function: Function
    outputs: Outputs = 1
    block: int = BLOCK

    def __call__(self, circle: Circle, *args: ArrayLike) -> Result:
        on_block = partial(self.on_block, circle)
        return blockwise(on_block, *args, outputs=self.outputs, block=self.block)

    def on_block(self, circle: Circle, *blocks: Array) -> Any:
        *values, mu, sigma = blocks
        valid = is_valid(mu, sigma)
        if valid.all():
            return self.function(*blocks, circle)
        mu, sigma = np.where(valid, mu, 0), np.where(valid, sigma, 1)
        return np.where(valid, self.function(*values, mu, sigma, circle), np.nan)


Formula = Primitive | Composite
