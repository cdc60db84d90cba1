"""Probabilities of arcs."""

from __future__ import annotations

from typing import overload

from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._normal import formulas
from ..docstrings import documented
from ..types import Float, Real
from .evaluate import Method, evaluate
from .internals import Hook

CDF = Method(formulas.CDF, Hook("_cdf"), angles=1)
SF = Method(formulas.SF, Hook("_sf"), angles=1)
LOGCDF = Method(formulas.LOGCDF, Hook("_logcdf"), angles=1)
LOGSF = Method(formulas.LOGSF, Hook("_logsf"), angles=1)
ARC_PROB = Method(formulas.ARC_PROB, angles=2)


@overload
def cdf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def cdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def cdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Probability of the arc from a to x. It winds, gaining 1 a turn.

    {parameters section}

    Returns
    -------
    ndarray or scalar
        In [0, 1] for x in [a, b], negative below and over 1 above, so that
        cdf(v) - cdf(u) is the probability from u to v. 0 at -inf, 1 at inf.

    Examples
    --------
    >>> np.round(wrapnorm.cdf([-np.pi, 0, np.pi, 3 * np.pi], 0, 1), 6).tolist()
    [-0.5, 0.0, 0.5, 1.5]
    """
    return evaluate(self, CDF, x, mu, sigma, loc, scale)


@overload
def sf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def sf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def sf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Probability of the arc from x to b: 1 - cdf, accurate when small.

    {parameters section}

    {returns} In [0, 1] for x in [a, b]; it winds outside, as `cdf` does.

    Examples
    --------
    >>> print(f"{wrapnorm.sf(6, 3, 0.1):.3e}")
    9.813e-198
    """
    return evaluate(self, SF, x, mu, sigma, loc, scale)


@overload
def logcdf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def logcdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def logcdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Logarithm of `cdf`, finite where that underflows.

    {parameters section}

    {returns} -inf at a; nan below a, where the cdf is negative.

    Examples
    --------
    >>> print(f"{wrapnorm.logcdf(1, 3, 0.01):.4f}")
    -20006.2173
    """
    return evaluate(self, LOGCDF, x, mu, sigma, loc, scale)


@overload
def logsf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def logsf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def logsf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Logarithm of `sf`, finite where that underflows.

    {parameters section}

    {returns} -inf at b; nan above b, where sf is negative.

    Examples
    --------
    >>> print(f"{wrapnorm.logsf(5, 3, 0.01):.4f}")
    -20006.2173
    """
    return evaluate(self, LOGSF, x, mu, sigma, loc, scale)


@overload
def arc_prob(
    self: rv_continuous,
    start: Real,
    end: Real,
    mu: Real,
    sigma: Real,
    loc: Real = 0,
    scale: Real = 1,
) -> Float: ...
@overload
def arc_prob(
    self: rv_continuous,
    start: ArrayLike,
    end: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def arc_prob(
    self: rv_continuous,
    start: ArrayLike,
    end: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Probability of the arc from start up to end, however short or remote.

    Parameters
    ----------
    start, end : array_like
        Any finite angles. An end below start wraps round.
    {parameters}

    {returns} The probability; 1 for an arc of a turn or more.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> print(f"{compass.arc_prob(350, 10, mu=0, sigma=15):.6f}")
    0.495015
    """
    return evaluate(self, ARC_PROB, start, end, mu, sigma, loc, scale)
