"""The NumPy back end: the primitives, run block by block."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .. import _reduction
from .._arrays import BLOCK, blockwise
from . import _numpy_arc, _numpy_density


def _primitive(function: Callable[..., Any], **options: int) -> Callable[..., Any]:
    def run(*args: ArrayLike) -> Any:
        return blockwise(partial(function, turn=args[-1]), *args[:-1], **options)

    return run


PRIMITIVES = {
    "offset": _primitive(_reduction.offset),
    "wrap": _primitive(_reduction.wrap),
    "scatter": _primitive(_reduction.scatter),
    "half_angle": _primitive(_reduction.half_angle, outputs=2),
    # These two hold few arrays at a time, so longer blocks pay.
    "pdf": _primitive(_numpy_density.pdf, block=2 * BLOCK),
    "logpdf": _primitive(_numpy_density.logpdf, block=2 * BLOCK),
    "score": _primitive(_numpy_density.score),
    "hermite": _primitive(_numpy_density.hermite, outputs=4),
    "arc": _primitive(_numpy_arc.arc),
}
