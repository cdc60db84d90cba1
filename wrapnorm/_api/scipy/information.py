"""Entropy and Fisher information."""

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Result
from .docstrings import documented
from .evaluate import evaluate
from .hooks import OnCircle


@documented
def entropy(
    self: OnCircle,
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
    args, units = (mu, sigma, loc, scale), lambda y, _, scale: y + np.log(scale)
    return evaluate(self, "entropy", args, hook="_entropy", units=units)


@documented
def fisher_info(
    self: OnCircle,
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
    args = (mu, sigma, loc, scale)
    return evaluate(self, "fisher_info", args, outputs=2)
