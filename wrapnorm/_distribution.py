"""The SciPy class: arguments and units, no mathematics.

SciPy's argument handling costs more than the kernels, so the public methods skip
it. Its private hooks lead back to them, for the tools that call those directly.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy._lib._util import check_random_state
from scipy.stats import CensoredData
from scipy.stats._distn_infrastructure import _ShapeInfo

from . import _fit, _probability, _quantile, _sampling
from ._arrays import LONG_BLOCK, Array, Result, doubles
from ._base import documented, per_length, position
from ._circular import CircularMethods
from ._frozen import FrozenWrapnorm
from ._linear import LinearMethods


def _log_per_length(y: Array, loc: Array, scale: Array) -> Array:
    return y - np.log(scale)


class wrapnorm_gen(LinearMethods, CircularMethods):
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

    @documented
    def pdf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Probability density, periodic in x.

        Parameters
        ----------
        x : array_like
            Any finite angle.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The density; nan for a bad parameter or a non-finite angle.

        Examples
        --------
        >>> np.round(wrapnorm.pdf([-0.5, 0, 2 * np.pi], 0, 0.5), 6).tolist()
        [0.483941, 0.797885, 0.797885]
        """
        return self._primitive("pdf", per_length, x, mu, sigma, loc, scale)

    @documented
    def logpdf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Logarithm of the density, finite far into the tail.

        Parameters
        ----------
        x : array_like
            Any finite angle.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The log density; nan for a bad parameter or a non-finite angle.

        Examples
        --------
        >>> print(f"{wrapnorm.logpdf(np.pi, 0, 0.01):.4f}")
        -49343.6426
        """
        return self._primitive("logpdf", _log_per_length, x, mu, sigma, loc, scale)

    @documented
    def cdf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Probability of the arc from a to x. It winds, gaining 1 a turn.

        Parameters
        ----------
        x : array_like
            An angle on any turn.
        {parameters}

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
        return self._map(_probability.cdf, (x, mu, sigma, loc, scale), angles=1)

    @documented
    def sf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Probability of the arc from x to b: 1 - cdf, accurate when small.

        Parameters
        ----------
        x : array_like
            An angle on any turn.
        {parameters}

        Returns
        -------
        ndarray or scalar
            In [0, 1] for x in [a, b]; it winds outside, as `cdf` does.

        Examples
        --------
        >>> print(f"{wrapnorm.sf(6, 3, 0.1):.3e}")
        9.813e-198
        """
        return self._map(_probability.sf, (x, mu, sigma, loc, scale), angles=1)

    @documented
    def logcdf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Logarithm of `cdf`, finite where that underflows.

        Parameters
        ----------
        x : array_like
            An angle on any turn.
        {parameters}

        Returns
        -------
        ndarray or scalar
            -inf at a; nan below a, where the cdf is negative.

        Examples
        --------
        >>> print(f"{wrapnorm.logcdf(1, 3, 0.01):.4f}")
        -20006.2173
        """
        return self._map(_probability.logcdf, (x, mu, sigma, loc, scale), angles=1)

    @documented
    def logsf(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Logarithm of `sf`, finite where that underflows.

        Parameters
        ----------
        x : array_like
            An angle on any turn.
        {parameters}

        Returns
        -------
        ndarray or scalar
            -inf at b; nan above b, where sf is negative.

        Examples
        --------
        >>> print(f"{wrapnorm.logsf(5, 3, 0.01):.4f}")
        -20006.2173
        """
        return self._map(_probability.logsf, (x, mu, sigma, loc, scale), angles=1)

    @documented
    def ppf(
        self,
        q: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Quantile function, the inverse of `cdf`.

        Parameters
        ----------
        q : array_like
            A probability; outside [0, 1] the result is nan.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The angle in [a, b] whose cdf is q.

        Examples
        --------
        >>> print(f"{wrapnorm.ppf(0.975, 3, 0.1):.6f}")
        3.195996
        """
        args = (q, mu, sigma, loc, scale)
        return self._map(_quantile.ppf, args, units=position, block=LONG_BLOCK)

    @documented
    def isf(
        self,
        q: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Inverse of `sf`, accurate for small q.

        Parameters
        ----------
        q : array_like
            A probability; outside [0, 1] the result is nan.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The angle in [a, b] whose sf is q.

        Examples
        --------
        >>> print(f"{wrapnorm.isf(1e-100, 3, 0.1):.6f}")
        5.127345
        """
        args = (q, mu, sigma, loc, scale)
        return self._map(_quantile.isf, args, units=position, block=LONG_BLOCK)

    @documented
    def rvs(
        self,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        size: int | tuple[int, ...] | None = None,
        random_state: Any = None,
    ) -> Result:
        """Random angles.

        Parameters
        ----------
        {parameters}
        size : int or tuple of ints, optional
            The result's shape; by default that of the parameters.
        random_state : int, Generator or RandomState, optional
            By default the distribution's own `random_state`.

        Returns
        -------
        ndarray or scalar
            Samples in [a, b) * scale + loc, never on the upper end.

        Raises
        ------
        ValueError
            For a bad parameter.

        Examples
        --------
        >>> x = wrapnorm.rvs(0, 1, size=1000, random_state=1)
        >>> bool(((0 <= x) & (x < 2 * np.pi)).all())
        True
        """
        mu, sigma, loc, scale = map(doubles, (mu, sigma, loc, scale))
        shape = self._argcheck_rvs(mu, sigma, loc, scale, size=size)[-1]
        finite = np.isfinite(loc) & np.isfinite(scale)
        if not (self._argcheck(mu, sigma) & finite & (scale >= 0)).all():
            raise ValueError(
                "Domain error in arguments: sigma and scale must be positive, "
                "and mu, loc and scale finite."
            )
        rng = (
            self.random_state
            if random_state is None
            else check_random_state(random_state)
        )
        samples = _sampling.draw(shape, mu, sigma, loc, scale, self._circle, rng)
        return samples.reshape(shape)[()]

    def fit(
        self, data: ArrayLike | CensoredData, *args: float, **kwds: Any
    ) -> tuple[float, float, float, float]:
        """Estimate mu and sigma, by default at the global maximum of the likelihood.

        Parameters
        ----------
        data : array_like or `scipy.stats.CensoredData`
            Angles on any turn; masked ones are left out. An interval may cross the
            cut, as (-10, 10) does. Left- and right-censored values run from a and
            to b.
        *args : float, optional
            Guesses at mu and sigma. Only an `optimizer` needs them.
        method : {"mle", "mm"}, optional
            Maximum likelihood, or the first circular moment. Either letter case.
        weights : array_like, optional
            Counts or responsibilities, in the data's shape. For censored data the
            order is exact, left-censored, right-censored, then intervals.
        f0, fmu, fix_mu, f1, fsigma, fix_sigma : float, optional
            Hold mu or sigma fixed.
        floc, fscale : float, optional
            The data's loc and scale, by default 0 and 1. They are never estimated,
            so the guesses `loc` and `scale` have no effect.
        optimizer : callable or str, optional
            Finds the maximum in place of the built-in search, called as in SciPy.
            Its answer is checked, and refined to the last digits.

        Returns
        -------
        mu, sigma, loc, scale : float
            mu lies in [a, b). For evenly spread data sigma is inf, and mu arbitrary.

        Raises
        ------
        ValueError
            For empty or non-finite data, or bad weights or fixed values.
        scipy.stats.FitError
            If the likelihood has no maximum, as when all values are the same, or
            the search does not converge.

        Warns
        -----
        UserWarning
            If the turn is 2π and the data look like degrees.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> mu, sigma, _, _ = compass.fit([350, 0, 20], weights=[1, 2, 1])
        >>> print(f"{mu:.4f} {sigma:.4f}")
        2.5000 10.8972
        """
        return _fit.fit(data, args, kwds, self._circle)

    def nnlf(self, theta: ArrayLike, x: ArrayLike) -> Result:
        """Negative log-likelihood.

        Parameters
        ----------
        theta : array_like
            (mu, sigma, loc, scale).
        x : array_like
            Angles on any turn. The sum runs over the first axis.

        Returns
        -------
        ndarray or scalar
            Minus the sum of `logpdf`; inf for a bad parameter or angle.

        Examples
        --------
        >>> print(f"{wrapnorm.nnlf((0, 0.5, 0, 1), [-0.5, 0.5]):.6f}")
        1.451583
        """
        with np.errstate(all="ignore"):
            return super().nnlf(doubles(theta), doubles(x))

    def fit_loc_scale(self, data: ArrayLike, *args: float) -> tuple[float, float]:
        """Match loc and scale to the linear mean and variance. For angles use `fit`.

        Parameters
        ----------
        data : array_like
            Values on a line.
        *args : float
            mu and sigma.

        Returns
        -------
        loc, scale : float

        Examples
        --------
        >>> np.round(wrapnorm.fit_loc_scale([6.8, 7.2], 3, 0.1), 6).tolist()
        [1.0, 2.0]
        """
        with np.errstate(all="ignore"):
            return super().fit_loc_scale(doubles(data), *args)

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
