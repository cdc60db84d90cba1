"""Small pieces that several primitives use."""

import math
from collections.abc import Sequence

from .namespace import Namespace, Tensor

NORMAL_PEAK = 1 / math.sqrt(2 * math.pi)


def leading_bits(x: float, bits: int) -> float:
    mantissa, exponent = math.frexp(x)
    return math.ldexp(int(mantissa * 2**bits), exponent - bits)


def split(xp: Namespace, x: float) -> tuple[float, float]:
    """Return a double as a head that the dtype holds exactly, and the rest."""
    head = leading_bits(x, xp.precision.bits)
    return head, x - head


def checked(xp: Namespace, sigma: Tensor) -> Tensor:
    return xp.where(sigma > 0, sigma, math.nan)


def bell(xp: Namespace, z: Tensor) -> Tensor:
    return xp.exp(-0.5 * z * z)


def normal_tail(xp: Namespace, z: Tensor) -> Tensor:
    # torch's ndtr is 0 already at -6 in float32.
    return 0.5 * xp.erfc(z * math.sqrt(0.5))


def chebyshev(coefficients: Sequence[float], x: Tensor) -> Tensor:
    """Sum a Chebyshev series by Clenshaw's recurrence (DLMF 3.11.15)."""
    twice, last, before = 2 * x, coefficients[-1], 0.0
    for coefficient in coefficients[-2:0:-1]:
        last, before = twice * last - before + coefficient, last
    return x * last - before + coefficients[0]
