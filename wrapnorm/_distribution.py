"""The SciPy class: arguments and units, no mathematics.

SciPy's argument handling costs more than the kernels, so the public methods skip
it. Its private hooks lead back to them, for the tools that call those directly.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy._lib._util import check_random_state
from scipy.stats import CensoredData
from scipy.stats._distn_infrastructure import _ShapeInfo

from . import _expect, _fit, _moments, _probability, _quantile, _sampling
from ._arrays import LONG_BLOCK, SHORT_BLOCK, Array, Result, doubles
from ._base import documented, per_length, position
from ._circular import CircularMethods
from ._frozen import FrozenWrapnorm


def _log_per_length(y: Array, loc: Array, scale: Array) -> Array:
    return y - np.log(scale)


def _shape_units(y: Array, loc: Array, scale: Array) -> Array:
    return np.array(np.broadcast_arrays(y[0] * scale * scale, y[1], y[2]))


class wrapnorm_gen(CircularMethods):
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

    @documented
    def stats(
        self,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        moments: str = "mv",
    ) -> Result:
        """Linear moments on [a, b). See `circmean` for the circular ones.

        Parameters
        ----------
        {parameters}
        moments : str, optional
            Any of "m" (mean), "v" (variance), "s" (skewness), "k" (excess kurtosis).

        Returns
        -------
        ndarray or scalar, or a tuple of them
            Those asked for, in the order m, v, s, k.

        Examples
        --------
        >>> np.round(wrapnorm.stats(3, 0.1), 6).tolist()
        [3.0, 0.01]
        """
        args, found = (mu, sigma, loc, scale), {}
        if "m" in moments:
            found["m"] = self._map(_moments.mean, args, units=position)
        if set(moments) & set("vsk"):
            shape = self._map(
                _moments.shape, args, units=_shape_units, outputs=3, block=SHORT_BLOCK
            )
            found.update(zip("vsk", shape, strict=True))
        results = tuple(value for key, value in found.items() if key in moments)
        return results[0] if len(results) == 1 else results

    @documented
    def mean(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Linear mean on [a, b). For the mean direction see `circmean`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            The mean. A peak on the cut has half its mass at each end.

        Examples
        --------
        >>> print(f"{wrapnorm.mean(0, 0.1):.6f}")
        3.141593
        """
        return self.stats(mu, sigma, loc, scale, "m")

    @documented
    def var(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Linear variance on [a, b). For the circular one see `circvar`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            The variance, which depends on where the cut lies.

        Examples
        --------
        >>> np.round(wrapnorm.var([3, 0], 0.1), 6).tolist()
        [0.01, 9.378279]
        """
        return self.stats(mu, sigma, loc, scale, "v")

    @documented
    def std(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Linear standard deviation on [a, b). See also `circstd`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            The square root of `var`.

        Examples
        --------
        >>> print(f"{wrapnorm.std(3, 0.1):.6f}")
        0.100000
        """
        return np.sqrt(self.var(mu, sigma, loc, scale))

    @documented
    def median(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Linear median on [a, b). For the mean direction see `circmean`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            The angle whose cdf is 1/2.

        Examples
        --------
        >>> np.round(wrapnorm.median([3, 0], 0.5), 6).tolist()
        [3.0, 3.141593]
        """
        return self.ppf(0.5, mu, sigma, loc, scale)

    @documented
    def interval(
        self,
        confidence: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> tuple[Result, Result]:
        """Linear interval with equal tails. See also `circinterval`.

        Parameters
        ----------
        confidence : array_like
            A probability; outside [0, 1] it raises ValueError.
        {parameters}

        Returns
        -------
        low, high : ndarray or scalar
            The ends, in [a, b]. The interval never crosses the cut.

        Examples
        --------
        >>> np.round(wrapnorm.interval(0.95, 3, 0.1), 6).tolist()
        [2.804004, 3.195996]
        """
        tail, args = (1 - self._confidence(confidence)) / 2, (mu, sigma, loc, scale)
        return self.ppf(tail, *args), self.isf(tail, *args)

    @documented
    def support(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> tuple[Result, Result]:
        """The ends of the turn that holds samples and quantiles.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        low, high : ndarray or scalar
            a and b, times scale, plus loc; nan for a bad parameter.

        Examples
        --------
        >>> np.round(wrapnorm.support(0, 1), 6).tolist()
        [0.0, 6.283185]
        """
        ends = np.array([[self.a], [self.b]])
        return self._map(
            lambda *_: ends, (mu, sigma, loc, scale), units=position, outputs=2
        )

    @documented
    def moment(
        self,
        order: int,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Linear raw moment on [a, b). See `trig_moment` for the circular ones.

        Parameters
        ----------
        order : int
            From 0 to 10000.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The expectation of x**order.

        Examples
        --------
        >>> print(f"{wrapnorm.moment(2, 3, 0.1):.6f}")
        9.010000
        """
        if not (0 <= order <= _moments.HIGHEST_ORDER and order == int(order)):
            raise ValueError(
                f"order must be an integer from 0 to {_moments.HIGHEST_ORDER}"
            )
        function = partial(_moments.raw_moment, order=int(order))
        args = (loc, scale, mu, sigma, loc, scale)
        return self._map(function, args, block=SHORT_BLOCK)

    @documented
    def entropy(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Differential entropy, in nats.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            The entropy, which does not depend on mu.

        Examples
        --------
        >>> print(f"{wrapnorm.entropy(0, np.inf):.6f}")
        1.837877
        """
        return self._map(
            _moments.entropy,
            (mu, sigma, loc, scale),
            units=lambda y, _, scale: y + np.log(scale),
            block=SHORT_BLOCK,
        )

    def expect(
        self,
        func: Callable[[float], Any] | None = None,
        args: tuple[float, ...] = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> Result:
        """Expectation of a function, however narrow the peak.

        Parameters
        ----------
        func : callable, optional
            A function of one angle; by default the angle itself.
        args : tuple
            (mu, sigma), both scalars.
        loc, scale : float, optional
            The variable is loc + scale * x, where mu and sigma describe x.
        lb, ub : float, optional
            The limits of integration, on any turn and at most 1000 turns apart.
            A missing or infinite limit is that end of the support.
        conditional : bool, optional
            Whether to divide by the probability between the limits.
        **kwds
            Passed to `scipy.integrate.quad`, except `weight`, which is refused.

        Returns
        -------
        scalar
            The integral of func * pdf; nan for a bad parameter.

        Examples
        --------
        >>> print(f"{wrapnorm.expect(np.cos, args=(0, 1)):.6f}")
        0.606531
        """
        if kwds.get("weight") is not None:
            raise TypeError("expect takes no weight; multiply func by it instead")
        shapes, _, _ = self._parse_args(*args)
        mu, sigma, loc, scale = (doubles(x).item() for x in (*shapes, loc, scale))
        limits = doubles([-np.inf if lb is None else lb, np.inf if ub is None else ub])
        good = np.isfinite([mu, loc, scale]).all() and min(sigma, scale) > 0
        if not good or np.isnan(limits).any():
            return np.float64(self.badvalue)
        points = kwds.pop("points", None)
        with np.errstate(all="ignore"):
            ends = np.clip(limits, self.a, self.b)
            low, high = np.where(np.isinf(limits), ends, (limits - loc) / scale)
            value = _expect.expect(
                lambda x: func(x * scale + loc) if func else x * scale + loc,
                min(low, high),
                max(low, high),
                mu,
                sigma,
                self._circle,
                conditional,
                [] if points is None else [(x - loc) / scale for x in points],
                kwds,
            )
        return np.asarray(value if conditional or low <= high else -value)[()]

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
