"""Samples, moments and slopes for torch and JAX, in the tensor's own dtype."""

import math
from typing import Any

import numpy as np

from .. import _kernels
from .._blocks import BLOCK
from .._circle import Circle
from .._kernels.portable.elementary import checked
from .._kernels.portable.namespace import Namespace, Tensor
from .._kernels.portable.offset import offset, wrap, wrap_draws
from .._kernels.thresholds import UNIFORM_FROM
from . import circular


def draw(
    xp: Namespace, z: Tensor, mu: Tensor, sigma: Tensor, circle: Circle, finfo: Any
) -> Tensor:
    """Make normal draws into angles that stay in [a, b) when cast to finfo's dtype."""
    spread = xp.clip(checked(xp, sigma), None, UNIFORM_FROM * circle.radian)
    mode = offset(xp, mu, xp.full_like(mu, circle.anchor), circle.turn)
    x = wrap_draws(xp, z, mode, spread, circle.anchor, *circle)
    return xp.with_slope(xp.clip(x, *_inner_ends(circle, finfo)), z * spread + mode)


def circmean(
    xp: Namespace, mu: Tensor, sigma: Tensor, circle: Circle, finfo: Any
) -> Tensor:
    x = wrap(xp, mu, xp.full_like(mu, circle.anchor), *circle)
    x = xp.with_slope(xp.clip(x, *_inner_ends(circle, finfo)), mu)
    return xp.nan_unless(sigma > 0, x)


def circvar(xp: Namespace, mu: Tensor, sigma: Tensor, circle: Circle) -> Tensor:
    spread = xp.clip(checked(xp, sigma), None, UNIFORM_FROM * circle.radian)
    return circular.circvar(mu, spread, circle, xp) + 0 * mu


def logpdf_with_slopes(args: list[Any], turn: float) -> tuple[Any, ...]:
    """Return logpdf and its slopes by mu and sigma, from NumPy's x, mu and sigma."""
    modes: list[Any] = [["readonly"]] * 3 + [["writeonly", "allocate"]] * 3
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    operands, types = [*args, None, None, None], [np.float64] * 3 + [args[0].dtype] * 3
    blocks = np.nditer(operands, flags, modes, types, order="C", buffersize=BLOCK // 8)
    with blocks, np.errstate(all="ignore"):
        for x, mu, sigma, value, by_mu, by_sigma in blocks:
            value[:] = _kernels.call("logpdf", x, mu, sigma, turn)
            first, second, _, _ = _kernels.active.hermite(x, mu, sigma, turn)
            by_mu[:], by_sigma[:] = first / sigma, second / sigma
        return blocks.operands[3:]


def _inner_ends(circle: Circle, finfo: Any) -> tuple[float, float]:
    """Return numbers of the dtype that lie in [a, b), even once a and b are rounded."""

    def spacing(x: float) -> float:
        power_below = math.ldexp(0.5, math.frexp(x)[1]) if x else 0.0
        return max(power_below * float(finfo.eps), float(finfo.tiny))

    at_a, at_b = spacing(circle.a), spacing(circle.b)
    return math.ceil(circle.a / at_a) * at_a, (round(circle.b / at_b) - 1) * at_b
