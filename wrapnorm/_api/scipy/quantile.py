"""Quantiles, and the intervals between them."""

from __future__ import annotations

from typing import overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._circle import Circle
from ..._normal import formulas
from ..._normal.elementwise import Composite
from ..docstrings import documented
from ..fractions import checked_confidence
from ..types import Float, Real
from . import internals
from .evaluate import Method, evaluate, position
from .internals import overrides

PPF = Method(formulas.PPF, internals.PPF_HOOK, units=position)
ISF = Method(formulas.ISF, internals.ISF_HOOK, units=position)
CIRCINTERVAL = Method(formulas.CIRCINTERVAL, units=position)


@overload
def ppf(
    self: rv_continuous, q: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def ppf(
    self: rv_continuous,
    q: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def ppf(
    self: rv_continuous,
    q: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Quantile function, the inverse of `cdf`.

    {parameters section}

    {returns} The angle in [a, b] whose cdf is q.

    Examples
    --------
    >>> print(f"{wrapnorm.ppf(0.975, 3, 0.1):.6f}")
    3.195996
    """
    return evaluate(self, PPF, q, mu, sigma, loc, scale)


@overload
def isf(
    self: rv_continuous, q: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def isf(
    self: rv_continuous,
    q: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def isf(
    self: rv_continuous,
    q: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Inverse of `sf`, accurate for small q.

    {parameters section}

    {returns} The angle in [a, b] whose sf is q.

    Examples
    --------
    >>> print(f"{wrapnorm.isf(1e-100, 3, 0.1):.6f}")
    5.127345
    """
    return evaluate(self, ISF, q, mu, sigma, loc, scale)


@overload
def median(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def median(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def median(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Linear median on [a, b). For the mean direction see `circmean`.

    {parameters section}

    {returns} The angle whose cdf is 1/2.

    Examples
    --------
    >>> np.round(wrapnorm.median([3, 0], 0.5), 6).tolist()
    [3.0, 3.141593]
    """
    return self.ppf(0.5, mu, sigma, loc, scale)


@overload
def interval(
    self: rv_continuous,
    confidence: Real,
    mu: Real,
    sigma: Real,
    loc: Real = 0,
    scale: Real = 1,
) -> tuple[Float, Float]: ...
@overload
def interval(
    self: rv_continuous,
    confidence: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Array, Array]: ...
@documented
def interval(
    self: rv_continuous,
    confidence: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Result, Result]:
    """Linear interval with equal tails. See also `circinterval`.

    {parameters section}

    Returns
    -------
    low, high : ndarray or scalar
        The ends, in [a, b]. The interval never crosses the cut.

    Examples
    --------
    >>> np.round(wrapnorm.interval(0.95, 3, 0.1), 6).tolist()
    [2.804004, 3.195996]
    """
    tail = (1 - checked_confidence(confidence)) * 0.5
    args = mu, sigma, loc, scale
    if overrides(self, "_ppf"):
        return self.ppf(tail, *args), self.ppf(1 - tail, *args)
    return self.ppf(tail, *args), self.isf(tail, *args)


@overload
def circinterval(
    self: rv_continuous,
    confidence: Real,
    mu: Real,
    sigma: Real,
    loc: Real = 0,
    scale: Real = 1,
) -> tuple[Float, Float]: ...
@overload
def circinterval(
    self: rv_continuous,
    confidence: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Array, Array]: ...
@documented
def circinterval(
    self: rv_continuous,
    confidence: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Result, Result]:
    """The arc centred on mu that has the given probability.

    {parameters section}

    Returns
    -------
    low, high : ndarray or scalar
        The ends mu - h and mu + h, not reduced to [a, b).

    Examples
    --------
    >>> np.round(wrapnorm.circinterval(0.95, 0, 0.1), 6).tolist()
    [-0.195996, 0.195996]
    """
    return evaluate(
        self, CIRCINTERVAL, checked_confidence(confidence), mu, sigma, loc, scale
    )


@overload
def support(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> tuple[Float, Float]: ...
@overload
def support(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Array, Array]: ...
@documented
def support(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Result, Result]:
    """The ends of the turn that holds samples and quantiles.

    {parameters section}

    Returns
    -------
    low, high : ndarray or scalar
        The ends a and b, times scale, plus loc; nan for a bad parameter.

    Examples
    --------
    >>> np.round(wrapnorm.support(0, 1), 6).tolist()
    [0.0, 6.283185]
    """

    def ends(mu: Array, sigma: Array, _: Circle) -> Array:
        low, high = np.broadcast_arrays(*self._get_support(mu, sigma), mu)[:2]
        return np.array([low, high], float)

    method = Method(Composite(ends, outputs=2), units=position)
    return evaluate(self, method, mu, sigma, loc, scale)
