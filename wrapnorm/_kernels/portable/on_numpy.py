"""The NumPy back end: the portable primitives, run block by block."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._blocks import Array, blockwise
from . import (
    arc,
    density,
    derivatives,
    e_step,
    information,
    kernel_sum,
    log_arc,
    offset,
    plane,
    probability,
    quantile,
    recursion,
)
from .numpy_namespace import NUMPY

Primitive = Callable[..., Any]

# Temporaries of this length stay in the cache, and malloc reuses them.
BLOCK = 8000


def _in_blocks(function: Primitive, numbers: int = 1, outputs: int = 1) -> Primitive:
    """Broadcast a function whose last arguments are plain numbers."""

    def run(*args: Any) -> Any:
        arrays, circle = args[:-numbers], args[-numbers:]
        in_blocks = partial(blockwise, outputs=outputs, block=BLOCK)
        return in_blocks(lambda *blocks: function(*blocks, *circle), *arrays)

    return run


def _upper_tail(function: Primitive) -> Primitive:
    """Apply a function of the lower tail to the circle of -x."""

    def mirrored(
        x: Array, mu: Array, sigma: Array, a: float, b: float, turn: float
    ) -> Array:
        return function(-x, -mu, sigma, -b, -a, turn)

    return mirrored


def _on_numpy(function: Primitive, outputs: int = 1) -> Primitive:
    return _in_blocks(partial(function, NUMPY), outputs=outputs)


def _normal_exponent(x: Array, mu: Array, turns: Array, whitening: Array) -> Array:
    d = x - mu[:, None]
    for j in np.flatnonzero(turns < np.inf):
        d[j] = PRIMITIVES["offset"](x[j], mu[j], float(turns[j]))
    return -0.5 * ((whitening @ d) ** 2).sum(axis=0)


_cdf = partial(probability.cdf, NUMPY)
_WITH_ENDS: dict[str, Primitive] = {
    "cdf": _cdf,
    "sf": _upper_tail(_cdf),
    "logcdf": log_arc.logcdf,
    "logsf": _upper_tail(log_arc.logcdf),
    "ppf": quantile.ppf,
    "isf": quantile.isf,
}
PRIMITIVES: dict[str, Primitive] = {
    "offset": _on_numpy(offset.offset),
    "wrap": _on_numpy(offset.wrap),
    "wrap_draws": _on_numpy(offset.wrap_draws),
    "half_angle": _on_numpy(offset.half_angle, outputs=2),
    "pdf": _on_numpy(density.pdf),
    "logpdf": _on_numpy(density.logpdf),
    "score": _on_numpy(derivatives.score),
    "hermite": _on_numpy(derivatives.hermite, outputs=4),
    "arc": _on_numpy(arc.arc),
    "arc_prob": _on_numpy(probability.arc_prob),
    "log_arc": _in_blocks(log_arc.log_arc),
    "normal_exponent": _normal_exponent,
    "plane_sum": plane.plane_sum,
    "e_step": e_step.e_step,
    "recursion": recursion.recursion,
    "entropy": _on_numpy(information.entropy),
    "fisher_info": _on_numpy(information.fisher_info, outputs=2),
    **{name: _in_blocks(function, numbers=3) for name, function in _WITH_ENDS.items()},
}
PRIMITIVES["kernel_sum"] = partial(
    kernel_sum.kernel_sum, PRIMITIVES["logpdf"], PRIMITIVES["score"]
)
