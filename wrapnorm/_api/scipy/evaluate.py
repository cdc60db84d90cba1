"""The one way in for elementwise methods: input, loc and scale, hooks, badvalue."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _kernels
from ..._blocks import BLOCK, Array, Outputs, Result, blockwise, replace_where
from ..._circle import Circle
from ..._data import values
from ..._data.containers import keep_masks
from ..._data.numbers import NUMBERS
from ..._normal.elementwise import Formula, apply, apply_to_block, circle_numbers
from .hooks import NO_DENSITY, OnCircle, hooks_followed

# Takes a result for loc=0 and scale=1, then loc and scale.
Units = Callable[[Array, Array, Array], Array]


def unitless(y: Array, loc: Array, scale: Array) -> Array:
    return y


def position(y: Array, loc: Array, scale: Array) -> Array:
    return y * scale + loc


def per_length(y: Array, loc: Array, scale: Array) -> Array:
    return y / scale


def evaluate(
    dist: OnCircle,
    formula: Formula,
    args: tuple[ArrayLike, ...],
    *,
    hook: str | None = None,
    angles: int = 0,
    units: Units = unitless,
    outputs: Outputs = 1,
    block: int = BLOCK,
) -> Result:
    """Broadcast a formula with SciPy's conventions.

    `args` end with mu, sigma, loc and scale. The first `angles` of them are
    standardised on the way in, and `units` restores the result. If `hook` is
    overridden, it takes the formula's place.
    """
    if (
        type(formula) is str
        and is_standard(args[-2], args[-1])
        and (circle := dist._plain_circle(hook))
    ):
        numbers = circle_numbers(formula, circle)
        primitive = getattr(_kernels.active, formula)
        result = _kernels.direct(primitive, *args[:-2], *numbers)
        if result is not None:
            return result
    circle, badvalue = dist._circle, dist.badvalue
    if not all(map(is_plain, args)):
        args = read_arguments(circle, args, angles)
        if any(map(np.ma.isMaskedArray, args)):
            options: dict[str, Any] = {"hook": hook, "angles": angles, "units": units}
            options |= {"outputs": outputs, "block": block}
            return keep_masks(lambda *x: evaluate(dist, formula, x, **options), *args)
    *inputs, loc, scale = args
    follows_hooks = any(map(dist._overrides, hooks_followed(hook)))
    if is_standard(loc, scale) and math.isnan(badvalue) and not follows_hooks:
        return apply(formula, circle, *inputs, outputs=outputs, block=block)

    def on_block(*blocks: Array) -> Any:
        *values, mu, sigma, loc, scale = blocks
        values[:angles] = [(x - loc) / scale for x in values[:angles]]
        y = apply_to_block(formula, circle, *values, mu, sigma)
        good = (scale > 0) & ~np.isnan(loc)
        if follows_hooks:
            good = good & np.asarray(dist._argcheck(mu, sigma), bool)
            if hook is not None:
                y = _through_hook(dist, hook, y, good, *values, mu, sigma)
        y = units(np.asarray(y), loc, scale)
        return np.where(good & ~np.isnan(y), y, badvalue)

    return blockwise(on_block, *inputs, loc, scale, outputs=outputs, block=block)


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
    angle, plain = partial(values.angles, circle=circle, scale=scale), args[angles:-4]
    first = [*map(angle, args[:angles]), *map(values.numbers, plain)]
    return *first, *map(angle, args[-4:-1]), scale


def is_standard(loc: Any, scale: Any) -> bool:
    """Say whether loc and scale change neither the values nor the shape."""
    if type(loc) in NUMBERS and type(scale) in NUMBERS:
        return loc == 0 and scale == 1
    are_scalars = all(type(x) is np.ndarray and not x.ndim for x in (loc, scale))
    return are_scalars and is_standard(loc.item(), scale.item())


def _through_hook(
    dist: OnCircle, hook: str, y: Array, good: NDArray[np.bool_], *blocks: Array
) -> Array:
    """Let a hook answer where SciPy would ask it: not at a limit or for bad input."""
    y, good, *args = map(np.array, np.broadcast_arrays(y, good, *blocks))
    if hook in ("_ppf", "_isf"):
        good &= (args[0] > 0) & (args[0] < 1)
    elif hook != "_entropy":
        good &= np.isfinite(args[0])
    if hook in NO_DENSITY:
        inside = np.asarray(dist._support_mask(*args), bool)
        y[good & ~inside] = NO_DENSITY[hook]
        good &= inside
    function = getattr(dist, hook)
    if hook == "_entropy":  # SciPy calls this one with scalars
        function = np.vectorize(function, otypes=[float])
    return replace_where(y, good, function, *args)
