"""Circular moments."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._data.values import numbers
from ..._normal import formulas
from ..docstrings import documented
from ..types import Float, Real
from .evaluate import Method, evaluate, length, position, read_arguments
from .internals import circle_of

TRIG_MOMENT = Method(formulas.TRIG_MOMENT)
CIRCMEAN = Method(formulas.CIRCMEAN, units=position)
CIRCVAR = Method(formulas.CIRCVAR)
CIRCSTD = Method(formulas.CIRCSTD, units=length)


def checked_harmonic(n: ArrayLike) -> Array:
    n = numbers(n).astype(float, copy=False)
    if (~np.isfinite(n) | (n != np.rint(n))).any():
        raise ValueError("n must be an integer")
    return n


Function = TypeVar("Function", bound=Callable[..., Any])


def _not_of_data(method: Function) -> Function:
    """Explain a call with one array, as for SciPy's function of the same name."""

    @functools.wraps(method)
    def checked(self: rv_continuous, *args: Any, **kwds: Any) -> Any:
        if len(args) == 1 and "sigma" not in kwds:
            raise TypeError(
                f"{method.__name__} describes a distribution, and so needs mu and "
                "sigma. For the mean direction and the circular standard deviation of "
                "data, use "
                'fit(x, method="mm")'
            )
        return method(self, *args, **kwds)

    return cast(Function, checked)


@overload
def trig_moment(
    self: rv_continuous, n: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> np.complex128: ...
@overload
def trig_moment(
    self: rv_continuous,
    n: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> NDArray[np.complex128]: ...
@documented
def trig_moment(
    self: rv_continuous,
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
        It is exp(i n mu - (n sigma)**2 / 2), for mu and sigma in radians. Theta
        is the variable as a fraction of its turn, (b - a) * scale, times 2π.

    Examples
    --------
    >>> print(f"{wrapnorm.trig_moment(1, np.pi / 4, 1):.6f}")
    0.428882+0.428882j
    """
    n = checked_harmonic(n)
    mu, sigma, loc, scale = read_arguments(circle_of(self), (mu, sigma, loc, scale))
    return evaluate(self, TRIG_MOMENT, n, loc, scale, mu, sigma, loc, scale)


@overload
def circmean(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def circmean(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@_not_of_data
@documented
def circmean(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Mean direction: the population value of `scipy.stats.circmean`.

    {parameters section}

    {returns} The mode, reduced to [a, b).

    Examples
    --------
    >>> print(f"{wrapnorm_gen(a=0, b=360).circmean(-10, 15):.1f}")
    350.0
    """
    return evaluate(self, CIRCMEAN, mu, sigma, loc, scale)


@overload
def circvar(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def circvar(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@_not_of_data
@documented
def circvar(
    self: rv_continuous,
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
    return evaluate(self, CIRCVAR, mu, sigma, loc, scale)


@overload
def circstd(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def circstd(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@_not_of_data
@documented
def circstd(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Circular standard deviation: that of `scipy.stats.circstd`.

    {parameters section}

    {returns} It is sigma, in the units of the turn.

    Examples
    --------
    >>> print(f"{wrapnorm_gen(a=0, b=360).circstd(0, 15):.1f}")
    15.0
    """
    return evaluate(self, CIRCSTD, mu, sigma, loc, scale)
