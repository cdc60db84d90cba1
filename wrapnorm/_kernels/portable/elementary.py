"""Small pieces that several primitives use."""

import math
from collections.abc import Sequence

from ..thresholds import DOUBLE
from .namespace import Namespace, Tensor

NORMAL_PEAK = 1 / math.sqrt(2 * math.pi)
COSINE_TAYLOR, SINE_TAYLOR = (
    tuple((-1) ** k / math.factorial(2 * k + odd) for k in range(DOUBLE.taylor_terms))
    for odd in (0, 1)
)


def leading_bits(x: float, bits: int) -> float:
    mantissa, exponent = math.frexp(x)
    return math.ldexp(int(mantissa * 2**bits), exponent - bits)


def split(xp: Namespace, x: float) -> tuple[float, float]:
    """Return a double as a head that the dtype holds exactly, and the rest."""
    head = leading_bits(x, xp.precision.bits)
    return head, x - head


def checked(xp: Namespace, sigma: Tensor) -> Tensor:
    return xp.nan_unless(sigma > 0, sigma)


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


def cosine(xp: Namespace, angle: Tensor) -> Tensor:
    """Return the cosine up to half a turn either way, to absolute accuracy."""
    if not xp.prefers_polynomials():
        return xp.cos(angle)
    half_sine = _taylor(xp, 0.5 * angle, odd=True)
    return 1 - 2 * half_sine * half_sine


def sine(xp: Namespace, angle: Tensor) -> Tensor:
    if not xp.prefers_polynomials():
        return xp.sin(angle)
    half = 0.5 * angle
    return 2 * _taylor(xp, half, odd=True) * _taylor(xp, half, odd=False)


def _taylor(xp: Namespace, x: Tensor, odd: bool) -> Tensor:
    """Return sin x or cos x for |x| <= π/2 (DLMF 4.19.1 and 4.19.2)."""
    coefficients = (SINE_TAYLOR if odd else COSINE_TAYLOR)[: xp.precision.taylor_terms]
    square, total = x * x, coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * square + coefficient
    return total * x if odd else total
