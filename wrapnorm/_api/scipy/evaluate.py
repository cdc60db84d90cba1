"""The one way in for elementwise methods: the fast path, and all that leaves it.

plain numbers, no loc or scale, no override     straight to the formula
units, times or other containers                read first
masks                                           taken off, and put back on the result
loc, scale, badvalue or an overridden hook      a block at a time, as SciPy would
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ... import _kernels
from ..._blocks import Array, Mask, Result, blockwise, replace_where
from ..._circle import Circle
from ..._data import values
from ..._data.containers import keep_masks
from ..._data.numbers import NUMBERS
from ..._normal.elementwise import Formula, Primitive
from .internals import Hook, circle_of, follows_overrides, plain_circle

# Takes a result for loc=0 and scale=1, then loc and scale.
Units = Callable[[Array, Array, Array], Array]


def unitless(y: Array, loc: Array, scale: Array) -> Array:
    return y


def position(y: Array, loc: Array, scale: Array) -> Array:
    return y * scale + loc


def per_length(y: Array, loc: Array, scale: Array) -> Array:
    return y / scale


def length(y: Array, loc: Array, scale: Array) -> Array:
    return y * scale


@dataclass(frozen=True, slots=True)
class Method:
    """A formula, with what SciPy's conventions need to know of it."""

    formula: Formula
    #: takes the formula's place, if a subclass overrides it
    hook: Hook | None = None
    #: how many of the first arguments are angles, which loc and scale move
    angles: int = 0
    units: Units = unitless


def evaluate(dist: rv_continuous, method: Method, *args: ArrayLike) -> Result:
    """Broadcast a method over arguments that end with mu, sigma, loc and scale."""
    formula = method.formula
    if (
        isinstance(formula, Primitive)
        and is_standard(args[-2], args[-1])
        and (circle := plain_circle(dist, method.hook))
    ):
        # Numbers and short arrays skip even NumPy's dispatch. Others give None.
        primitive = getattr(_kernels.active, formula.name)
        result = _kernels.direct(primitive, *args[:-2], *formula.last_arguments(circle))
        if result is not None:
            return result

    circle = circle_of(dist)
    if not all(map(is_plain, args)):
        args = read_arguments(circle, args, method.angles)
        if any(map(np.ma.isMaskedArray, args)):
            return keep_masks(partial(evaluate, dist, method), *args)
    *inputs, loc, scale = args
    is_overridden = follows_overrides(dist, method.hook)
    if is_standard(loc, scale) and math.isnan(dist.badvalue) and not is_overridden:
        return formula(circle, *inputs)
    on_block = partial(_as_scipy_would, dist, method, circle, is_overridden)
    return blockwise(on_block, *args, outputs=formula.outputs, block=formula.block)


def _as_scipy_would(
    dist: rv_continuous,
    method: Method,
    circle: Circle,
    is_overridden: bool,
    *blocks: Array,
) -> Array:
    *inputs, mu, sigma, loc, scale = blocks
    for i in range(method.angles):
        inputs[i] = (inputs[i] - loc) / scale
    y = method.formula.on_block(circle, *inputs, mu, sigma)
    is_good = (scale > 0) & ~np.isnan(loc)
    if is_overridden:
        is_good = is_good & np.asarray(dist._argcheck(mu, sigma), bool)
        if method.hook is not None:
            y = _through_hook(dist, method.hook, y, is_good, *inputs, mu, sigma)
    y = method.units(np.asarray(y), loc, scale)
    return np.where(is_good & ~np.isnan(y), y, dist.badvalue)


def is_plain(value: Any) -> bool:
    """Say whether the kernels take this as it stands."""
    kind = type(value)
    return (
        kind is float
        or (kind is np.ndarray and value.dtype.char in "dfl")
        or (kind is int and abs(value) < 2**63)
        or kind is np.float64
    )


def read_arguments(
    circle: Circle, args: Sequence[Any], angles: int = 0
) -> tuple[Any, ...]:
    """Read arguments that end with mu, sigma, loc and scale, and start with angles."""
    scale = values.amounts(args[-1])
    angle = partial(values.angles, circle=circle, scale=scale)
    leading = [angle(x) for x in args[:angles]]
    pure_numbers = [values.numbers(x) for x in args[angles:-4]]
    mu, sigma, loc = (angle(x) for x in args[-4:-1])
    return *leading, *pure_numbers, mu, sigma, loc, scale


def is_standard(loc: Any, scale: Any) -> bool:
    """Say whether loc and scale change neither the values nor the shape."""
    if type(loc) in NUMBERS and type(scale) in NUMBERS:
        return loc == 0 and scale == 1
    are_scalars = all(type(x) is np.ndarray and not x.ndim for x in (loc, scale))
    return are_scalars and is_standard(loc.item(), scale.item())


def _through_hook(
    dist: rv_continuous, hook: Hook, y: Array, is_good: Mask, *blocks: Array
) -> Array:
    """Let a hook answer where SciPy would ask it: not at a limit or for bad input."""
    y, is_good, *args = map(np.array, np.broadcast_arrays(y, is_good, *blocks))
    is_asked = is_good & hook.is_asked(args[0])
    if hook.outside is not None:
        is_inside = np.asarray(dist._support_mask(*args), bool)
        y[is_asked & ~is_inside] = hook.outside
        is_asked &= is_inside
    function = getattr(dist, hook.name)
    if hook.takes_scalars:
        function = np.vectorize(function, otypes=[float])
    return replace_where(y, is_asked, function, *args)
