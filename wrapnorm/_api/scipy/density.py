"""The density and its derivatives."""

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._normal import circular
from .docstrings import documented
from .evaluate import evaluate, per_length
from .hooks import OnCircle


def _less_log(y: Array, loc: Array, scale: Array) -> Array:
    return y - np.log(scale)


@documented
def pdf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "pdf", args, hook="_pdf", angles=1, units=per_length)


@documented
def logpdf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "logpdf", args, hook="_logpdf", angles=1, units=_less_log)


@documented
def score(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "score", args, angles=1, units=per_length)


@documented
def logpdf_grad(
    self: OnCircle,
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

    Examples
    --------
    >>> np.round(wrapnorm.logpdf_grad(0.2, 0, 0.1), 6).tolist()
    [20.0, 30.0]
    """
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, circular.logpdf_grad, args, angles=1, outputs=2)
