"""The density and its derivatives."""

from __future__ import annotations

from typing import overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._normal import formulas
from ..docstrings import documented
from ..types import Float, Real
from . import internals
from .evaluate import Method, evaluate, per_length


def _less_log(y: Array, loc: Array, scale: Array) -> Array:
    return y - np.log(scale)


PDF = Method(formulas.PDF, internals.PDF_HOOK, angles=1, units=per_length)
LOGPDF = Method(formulas.LOGPDF, internals.LOGPDF_HOOK, angles=1, units=_less_log)
SCORE = Method(formulas.SCORE, angles=1, units=per_length)
LOGPDF_GRAD = Method(formulas.LOGPDF_GRAD, angles=1)


@overload
def pdf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def pdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def pdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Probability density, periodic in x.

    {parameters section}

    {returns} The density; nan for a bad parameter or a non-finite angle.

    Examples
    --------
    >>> np.round(wrapnorm.pdf([-0.5, 0, 2 * np.pi], 0, 0.5), 6).tolist()
    [0.483941, 0.797885, 0.797885]
    """
    return evaluate(self, PDF, x, mu, sigma, loc, scale)


@overload
def logpdf(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def logpdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def logpdf(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Logarithm of the density, finite far into the tail.

    {parameters section}

    {returns} The log density; nan for a bad parameter or a non-finite angle.

    Examples
    --------
    >>> print(f"{wrapnorm.logpdf(np.pi, 0, 0.01):.4f}")
    -49343.6426
    """
    return evaluate(self, LOGPDF, x, mu, sigma, loc, scale)


@overload
def score(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def score(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def score(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Derivative of `logpdf` by x.

    {parameters section}

    {returns} The score, to relative accuracy even where sigma is wide.

    Examples
    --------
    >>> print(f"{wrapnorm.score(3, 0, 0.0314):.2f}")
    -3042.72
    """
    return evaluate(self, SCORE, x, mu, sigma, loc, scale)


@overload
def logpdf_grad(
    self: rv_continuous, x: Real, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> tuple[Float, Float]: ...
@overload
def logpdf_grad(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Array, Array]: ...
@documented
def logpdf_grad(
    self: rv_continuous,
    x: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Result, Result]:
    """Derivatives of `logpdf` by mu and by sigma.

    {parameters section}

    Returns
    -------
    by_mu, by_sigma : ndarray or scalar
        The two partial derivatives.

    Examples
    --------
    >>> np.round(wrapnorm.logpdf_grad(0.2, 0, 0.1), 6).tolist()
    [20.0, 30.0]
    """
    return evaluate(self, LOGPDF_GRAD, x, mu, sigma, loc, scale)
