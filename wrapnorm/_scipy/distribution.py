"""The SciPy class. Its body says which file holds each method.

SciPy's argument handling costs more than the kernels, so the public methods skip
it. Its private hooks lead back to them, for the tools that call those directly.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats._distn_infrastructure import _ShapeInfo

from .._blocks import Array, Result
from . import (
    circular,
    density,
    fitting,
    information,
    moments,
    probability,
    quantile,
    sampling,
)
from .base import OnCircle, documented
from .frozen import FrozenWrapnorm


class wrapnorm_gen(OnCircle):
    r"""The wrapped normal distribution on the circle [a, b).

    `wrapnorm` is the instance for radians on [0, 2π). Make another for any other
    turn; x, mu and sigma are then all in its units.

    Parameters
    ----------
    a, b : float, optional
        The ends of the turn, by default 0 and 2π. Keyword only.
    **kwds
        `seed`, `name` and the other keywords of `scipy.stats.rv_continuous`.

    Raises
    ------
    ValueError
        Unless a and b are finite and a < b.

    Notes
    -----
    With the turn T = b - a, the density is

    .. math::

        f(x; \mu, \sigma) = \frac{1}{\sigma \sqrt{2 \pi}} \sum_{k=-\infty}^\infty
            \exp\left(-\frac{(x - \mu + k T)^2}{2 \sigma^2}\right)

    for any finite x and mu, and sigma above 0. An infinite sigma is the uniform
    distribution. The cdf starts at a and gains 1 a turn.

    `mean`, `var`, `stats`, `median` and `interval` are linear statistics on [a, b).
    For directions use `circmean`, `circvar`, `circstd` and `circinterval`.

    Examples
    --------
    >>> from wrapnorm import wrapnorm, wrapnorm_gen
    >>> print(f"{wrapnorm.pdf(0.1, mu=0, sigma=0.5):.6f}")
    0.782085
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> print(f"{compass.arc_prob(350, 10, mu=0, sigma=15):.6f}")
    0.495015
    """

    # Pickles name the class by its public path.
    __module__ = "wrapnorm"

    pdf = density.pdf
    logpdf = density.logpdf
    score = density.score
    logpdf_grad = density.logpdf_grad

    cdf = probability.cdf
    sf = probability.sf
    logcdf = probability.logcdf
    logsf = probability.logsf
    arc_prob = probability.arc_prob

    ppf = quantile.ppf
    isf = quantile.isf
    median = quantile.median
    interval = quantile.interval
    circinterval = quantile.circinterval
    support = quantile.support

    stats = moments.stats
    mean = moments.mean
    var = moments.var
    std = moments.std
    moment = moments.moment
    expect = moments.expect

    trig_moment = circular.trig_moment
    circmean = circular.circmean
    circvar = circular.circvar
    circstd = circular.circstd

    entropy = information.entropy
    fisher_info = information.fisher_info

    rvs = sampling.rvs

    fit = fitting.fit
    nnlf = fitting.nnlf
    fit_loc_scale = fitting.fit_loc_scale

    @documented
    def freeze(self, *args: ArrayLike, **kwds: ArrayLike) -> FrozenWrapnorm:
        """Fix the parameters. Calling the distribution does the same.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        frozen distribution
            It has the same methods, without these arguments.

        Examples
        --------
        >>> print(f"{wrapnorm.freeze(0, 0.5).pdf(0):.6f}")
        0.797885
        """
        return FrozenWrapnorm(self, *args, **kwds)

    def _shape_info(self) -> list[_ShapeInfo]:
        return [
            _ShapeInfo("mu", False, (-np.inf, np.inf), (False, False)),
            _ShapeInfo("sigma", False, (0, np.inf), (False, True)),
        ]

    def _pdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.pdf(x, mu, sigma)

    def _logpdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.logpdf(x, mu, sigma)

    def _cdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.cdf(x, mu, sigma)

    def _logcdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.logcdf(x, mu, sigma)

    def _sf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.sf(x, mu, sigma)

    def _logsf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self.logsf(x, mu, sigma)

    def _ppf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return self.ppf(q, mu, sigma)

    def _isf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return self.isf(q, mu, sigma)

    def _rvs(
        self, mu: Array, sigma: Array, size: Any = None, random_state: Any = None
    ) -> Result:
        return self.rvs(mu, sigma, size=size, random_state=random_state)

    def _stats(self, mu: Array, sigma: Array) -> Result:
        return self.stats(mu, sigma, moments="mvsk")

    def _munp(self, n: int, mu: Array, sigma: Array) -> Result:
        return self.moment(n, mu, sigma)

    def _entropy(self, mu: Array, sigma: Array) -> Result:
        return self.entropy(mu, sigma)
