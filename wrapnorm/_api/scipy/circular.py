"""Circular moments."""

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.values import numbers
from ..._normal import circular
from .docstrings import documented
from .evaluate import evaluate, position, read_arguments
from .hooks import OnCircle


def checked_harmonic(n: ArrayLike) -> Array:
    n = numbers(n).astype(float, copy=False)
    if (~np.isfinite(n) | (n != np.rint(n))).any():
        raise ValueError("n must be an integer")
    return n


@documented
def trig_moment(
    self: OnCircle,
    n: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """The trigonometric moment E exp(i n theta), with theta in radians.

    Parameters
    ----------
    n : array_like
        An integer of either sign; anything else raises ValueError.
    {parameters}

    Returns
    -------
    complex ndarray or scalar
        exp(i n mu - (n sigma)**2 / 2), for mu and sigma in radians. Theta is
        the variable as a fraction of its turn, (b - a) * scale, times 2π.

    Examples
    --------
    >>> print(f"{wrapnorm.trig_moment(1, np.pi / 4, 1):.6f}")
    0.428882+0.428882j
    """
    n = checked_harmonic(n)
    mu, sigma, loc, scale = read_arguments(self._circle, (mu, sigma, loc, scale))
    args = (n, loc, scale, mu, sigma, loc, scale)
    return evaluate(self, circular.trig_moment, args, outputs=complex)


@documented
def circmean(
    self: OnCircle,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Mean direction: the population value of `scipy.stats.circmean`.

    {parameters section}

    {returns} mu reduced to [a, b).

    Examples
    --------
    >>> print(f"{wrapnorm_gen(a=0, b=360).circmean(-10, 15):.1f}")
    350.0
    """
    return evaluate(self, circular.circmean, (mu, sigma, loc, scale), units=position)


@documented
def circvar(
    self: OnCircle,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Circular variance: the population value of `scipy.stats.circvar`.

    {parameters section}

    {returns} 1 - exp(-sigma**2 / 2) for sigma in radians: from 0 to 1 on any turn.

    Examples
    --------
    >>> print(f"{wrapnorm.circvar(0, 1e-10):.3e}")
    5.000e-21
    """
    return evaluate(self, circular.circvar, (mu, sigma, loc, scale))


@documented
def circstd(
    self: OnCircle,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Circular standard deviation: that of `scipy.stats.circstd`.

    {parameters section}

    {returns} sigma, in the units of the turn.

    Examples
    --------
    >>> print(f"{wrapnorm_gen(a=0, b=360).circstd(0, 15):.1f}")
    15.0
    """
    args = (mu, sigma, loc, scale)
    return evaluate(self, lambda _, s, __: s, args, units=lambda y, _, scale: y * scale)
