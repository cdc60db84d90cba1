"""The NumPy back end: the primitives, run block by block."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ..._blocks import BLOCK, blockwise
from . import arc, density, offset


def _primitive(function: Callable[..., Any], **options: int) -> Callable[..., Any]:
    def run(*args: ArrayLike) -> Any:
        return blockwise(partial(function, turn=args[-1]), *args[:-1], **options)

    return run


PRIMITIVES = {
    "offset": _primitive(offset.offset),
    "wrap": _primitive(offset.wrap),
    "wrap_draws": _primitive(offset.wrap_draws),
    "half_angle": _primitive(offset.half_angle, outputs=2),
    # These two hold few arrays at a time, so longer blocks pay.
    "pdf": _primitive(density.pdf, block=2 * BLOCK),
    "logpdf": _primitive(density.logpdf, block=2 * BLOCK),
    "score": _primitive(density.score),
    "hermite": _primitive(density.hermite, outputs=4),
    "arc": _primitive(arc.arc),
}
