"""Running a formula on any parameters, good or bad."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _kernels
from .._blocks import Array, Result, blockwise
from .._circle import Circle

#: A primitive's name, or a function of (..., mu, sigma, circle) on blocks.
Formula = str | Callable[..., Any]


def is_valid(mu: ArrayLike, sigma: ArrayLike) -> NDArray[np.bool_]:
    return np.isfinite(mu) & np.greater(sigma, 0)


def circle_numbers(primitive: str, circle: Circle) -> tuple[float, ...]:
    """Return a primitive's last arguments: a, b and the turn, or the turn alone."""
    return circle if primitive in _kernels.TAKE_ENDS else (circle.turn,)


def apply(formula: Formula, circle: Circle, *args: Any, **options: Any) -> Result:
    """Broadcast over real arguments that end with mu and sigma. Bad ones give nan."""
    if isinstance(formula, str):
        return _kernels.call(formula, *args, *circle_numbers(formula, circle))
    function = partial(apply_to_block, formula, circle)
    return blockwise(function, *args, **options)


def apply_to_block(formula: Formula, circle: Circle, *blocks: Array) -> Any:
    if isinstance(formula, str):
        return apply(formula, circle, *blocks)
    *values, mu, sigma = blocks
    valid = is_valid(mu, sigma)
    if valid.all():
        return formula(*blocks, circle)
    y = formula(*values, np.where(valid, mu, 0), np.where(valid, sigma, 1), circle)
    return np.where(valid, y, np.nan)
