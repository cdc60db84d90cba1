"""Probabilities of arcs."""

from numpy.typing import ArrayLike

from ..._blocks import Result
from .docstrings import documented
from .evaluate import evaluate
from .hooks import OnCircle


@documented
def cdf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "cdf", args, hook="_cdf", angles=1)


@documented
def sf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "sf", args, hook="_sf", angles=1)


@documented
def logcdf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "logcdf", args, hook="_logcdf", angles=1)


@documented
def logsf(
    self: OnCircle,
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
    args = (x, mu, sigma, loc, scale)
    return evaluate(self, "logsf", args, hook="_logsf", angles=1)


@documented
def arc_prob(
    self: OnCircle,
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
    args = (start, end, mu, sigma, loc, scale)
    return evaluate(self, "arc_prob", args, angles=2)
