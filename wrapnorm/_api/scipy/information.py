"""Entropy and Fisher information."""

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
from .evaluate import Method, evaluate


def _plus_log(y: Array, loc: Array, scale: Array) -> Array:
    return y + np.log(scale)


ENTROPY = Method(formulas.ENTROPY, internals.ENTROPY_HOOK, units=_plus_log)
FISHER_INFO = Method(formulas.FISHER_INFO)


@overload
def entropy(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def entropy(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def entropy(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Differential entropy, in nats.

    {parameters section}

    {returns} The entropy, which does not depend on mu.

    Examples
    --------
    >>> print(f"{wrapnorm.entropy(0, np.inf):.6f}")
    1.837877
    """
    return evaluate(self, ENTROPY, mu, sigma, loc, scale)


@overload
def fisher_info(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> tuple[Float, Float]: ...
@overload
def fisher_info(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Array, Array]: ...
@documented
def fisher_info(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> tuple[Result, Result]:
    """Fisher information of one observation.

    {parameters section}

    Returns
    -------
    for_mu, for_sigma : ndarray or scalar
        The mean squares of `logpdf_grad`; the cross term is 0. The first,
        over scale**2, is also the mean square of `score`.

    Examples
    --------
    >>> np.round(wrapnorm.fisher_info(0, 0.1), 6).tolist()
    [100.0, 200.0]
    """
    return evaluate(self, FISHER_INFO, mu, sigma, loc, scale)
