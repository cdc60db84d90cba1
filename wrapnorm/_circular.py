"""The methods that SciPy's distributions lack: arguments and units only."""

import numpy as np
from numpy.typing import ArrayLike

from . import _moments, _probability, _quantile, _summaries
from ._arrays import SHORT_BLOCK, Result, doubles
from ._base import OnCircle, documented, per_length, position


class CircularMethods(OnCircle):
    @documented
    def arc_prob(
        self,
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

        Returns
        -------
        ndarray or scalar
            The probability; 1 for an arc of a turn or more.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> print(f"{compass.arc_prob(350, 10, mu=0, sigma=15):.6f}")
        0.495015
        """
        args = (start, end, mu, sigma, loc, scale)
        return self._map(_probability.arc_prob, args, angles=2)

    @documented
    def circinterval(
        self,
        confidence: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> tuple[Result, Result]:
        """The arc centred on mu that has the given probability.

        Parameters
        ----------
        confidence : array_like
            A probability; outside [0, 1] it raises ValueError.
        {parameters}

        Returns
        -------
        low, high : ndarray or scalar
            mu - h and mu + h, not reduced to [a, b).

        Examples
        --------
        >>> np.round(wrapnorm.circinterval(0.95, 0, 0.1), 6).tolist()
        [-0.195996, 0.195996]
        """
        args = (self._confidence(confidence), mu, sigma, loc, scale)
        return self._map(_quantile.circinterval, args, units=position, outputs=2)

    @documented
    def trig_moment(
        self,
        n: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """The trigonometric moment E exp(i n theta), with theta in radians.

        Parameters
        ----------
        n : array_like
            An integer of either sign; anything else raises ValueError.
        {parameters}

        Returns
        -------
        complex ndarray or scalar
            exp(i n mu - (n sigma)**2 / 2), for mu and sigma in radians. Theta is
            the variable as a fraction of its turn, (b - a) * scale, times 2π.

        Examples
        --------
        >>> print(f"{wrapnorm.trig_moment(1, np.pi / 4, 1):.6f}")
        0.428882+0.428882j
        """
        n = doubles(n)
        if not (np.isfinite(n) & (n == np.rint(n))).all():
            raise ValueError("n must be an integer")
        args = (n, loc, scale, mu, sigma, loc, scale)
        cosine, sine = self._map(_summaries.trig_moment, args, outputs=2)
        return np.add(cosine, 1j * sine)

    @documented
    def circmean(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Mean direction: the population value of `scipy.stats.circmean`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            mu reduced to [a, b).

        Examples
        --------
        >>> print(f"{wrapnorm_gen(a=0, b=360).circmean(-10, 15):.1f}")
        350.0
        """
        return self._map(_summaries.circmean, (mu, sigma, loc, scale), units=position)

    @documented
    def circvar(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Circular variance: the population value of `scipy.stats.circvar`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            1 - exp(-sigma**2 / 2) for sigma in radians: from 0 to 1 on any turn.

        Examples
        --------
        >>> print(f"{wrapnorm.circvar(0, 1e-10):.3e}")
        5.000e-21
        """
        return self._map(_summaries.circvar, (mu, sigma, loc, scale))

    @documented
    def circstd(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Result:
        """Circular standard deviation: that of `scipy.stats.circstd`.

        Parameters
        ----------
        {parameters}

        Returns
        -------
        ndarray or scalar
            sigma, in the units of the turn.

        Examples
        --------
        >>> print(f"{wrapnorm_gen(a=0, b=360).circstd(0, 15):.1f}")
        15.0
        """
        return self._map(
            lambda _, sigma, __: sigma,
            (mu, sigma, loc, scale),
            units=lambda y, _, scale: y * scale,
        )

    @documented
    def score(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> Result:
        """Derivative of `logpdf` by x.

        Parameters
        ----------
        x : array_like
            Any finite angle.
        {parameters}

        Returns
        -------
        ndarray or scalar
            The score, to relative accuracy even where sigma is wide.

        Examples
        --------
        >>> print(f"{wrapnorm.score(3, 0, 0.0314):.2f}")
        -3042.72
        """
        return self._primitive("score", per_length, x, mu, sigma, loc, scale)

    @documented
    def logpdf_grad(
        self,
        x: ArrayLike,
        mu: ArrayLike,
        sigma: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
    ) -> tuple[Result, Result]:
        """Derivatives of `logpdf` by mu and by sigma.

        Parameters
        ----------
        x : array_like
            Any finite angle.
        {parameters}

        Returns
        -------
        by_mu, by_sigma : ndarray or scalar

        Examples
        --------
        >>> np.round(wrapnorm.logpdf_grad(0.2, 0, 0.1), 6).tolist()
        [20.0, 30.0]
        """
        args = (x, mu, sigma, loc, scale)
        return self._map(_summaries.logpdf_grad, args, angles=1, outputs=2)

    @documented
    def fisher_info(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> tuple[Result, Result]:
        """Fisher information of one observation.

        Parameters
        ----------
        {parameters}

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
        return self._map(_moments.fisher_info, args, outputs=2, block=SHORT_BLOCK)
