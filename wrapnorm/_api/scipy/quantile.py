"""Quantiles, and the intervals between them."""

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._circle import Circle
from ..._normal import quantile
from ..fractions import checked_confidence
from .docstrings import documented
from .evaluate import evaluate, position
from .hooks import OnCircle


@documented
def ppf(
    self: OnCircle,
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
    args = (q, mu, sigma, loc, scale)
    return evaluate(self, "ppf", args, hook="_ppf", units=position)


@documented
def isf(
    self: OnCircle,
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
    args = (q, mu, sigma, loc, scale)
    return evaluate(self, "isf", args, hook="_isf", units=position)


@documented
def median(
    self: OnCircle,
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


@documented
def interval(
    self: OnCircle,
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
    tail, args = (1 - checked_confidence(confidence)) * 0.5, (mu, sigma, loc, scale)
    if self._overrides("_ppf"):
        return self.ppf(tail, *args), self.ppf(1 - tail, *args)
    return self.ppf(tail, *args), self.isf(tail, *args)


@documented
def circinterval(
    self: OnCircle,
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
        mu - h and mu + h, not reduced to [a, b).

    Examples
    --------
    >>> np.round(wrapnorm.circinterval(0.95, 0, 0.1), 6).tolist()
    [-0.195996, 0.195996]
    """
    args = (checked_confidence(confidence), mu, sigma, loc, scale)
    return evaluate(self, quantile.circinterval, args, units=position, outputs=2)


@documented
def support(
    self: OnCircle,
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
        a and b, times scale, plus loc; nan for a bad parameter.

    Examples
    --------
    >>> np.round(wrapnorm.support(0, 1), 6).tolist()
    [0.0, 6.283185]
    """

    def ends(mu: Array, sigma: Array, _: Circle) -> Array:
        low, high = np.broadcast_arrays(*self._get_support(mu, sigma), mu)[:2]
        return np.array([low, high], float)

    return evaluate(self, ends, (mu, sigma, loc, scale), units=position, outputs=2)
