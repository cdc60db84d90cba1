"""The public class for several axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.space import Space
from ..._mixture.density_nd import Mixture
from ..docstrings import documented
from ..types import Float, Real, Seed, Size
from . import estimators
from .frozen import MultivariateFrozen
from .generator import Generator
from .on_axes import Setting


class multivariate_wrapnorm_gen(Generator):
    r"""The wrapped normal distribution on a torus or a cylinder.

    `multivariate_wrapnorm` is the instance for [0, 2π) on every axis. It follows
    `scipy.stats.multivariate_normal`, and calling it freezes it.

    Parameters
    ----------
    a, b : float or sequence, optional
        The ends of the turn on any number of axes, or on each. An axis from -inf to inf
        is linear. One from a finite a to inf is positive: normal in log(x - a), to
        which `mu` and `cov` refer. Keyword only.
    seed : int, Generator or RandomState, optional
        The default source of random numbers.

    Raises
    ------
    ValueError
        For an axis from -inf to a finite b, or unless a < b.

    Notes
    -----
    The density is the normal one, summed over whole turns T of the periodic axes:

    .. math::

        f(x; \mu, \Sigma) = \sum_k N(x + k T; \mu, \Sigma)

    `mu` is the mode, by default 0. `cov` is the covariance before wrapping: a scalar,
    a diagonal, or a positive definite matrix.

    Examples
    --------
    >>> torsions = multivariate_wrapnorm_gen(a=-180, b=180)
    >>> helix = torsions([-63, -43], [[100, -50], [-50, 100]])
    >>> print(f"{helix.logpdf([297, -43]):.4f}")
    -6.2992
    """

    fit = estimators.fit
    mixture = estimators.mixture
    fit_mixture = estimators.fit_mixture
    kde = estimators.kde

    def __call__(
        self, mu: ArrayLike | None = None, cov: ArrayLike | None = 1, seed: Seed = None
    ) -> MultivariateFrozen:
        """Fix the parameters, so that the covariance is factored only once.

        Parameters
        ----------
        mu, cov : array_like
            See `multivariate_wrapnorm_gen`.
        seed : int, Generator or RandomState, optional
            By default the distribution's own `random_state`. A bool, which in SciPy is
            `allow_singular`, is ignored.

        Returns
        -------
        results.MultivariateFrozen
            It has these methods, `marginal`, `conditional`, contours and `plot`.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [0.25, 4])
        >>> print(f"{frozen.marginal(0).circstd():.1f}")
        0.5
        """
        centre, spread, space = self._parameters(mu, cov)
        density = Mixture(centre[None], spread[None], np.ones(1), space.axes)
        setting = self._setting(space)
        if seed is not None and not isinstance(seed, bool | np.bool_):
            setting = setting._replace(random_state=seed)
        return MultivariateFrozen(setting, density)

    def _setting(self, space: Space) -> Setting:
        return Setting(space, multivariate_wrapnorm_gen, self.random_state)

    @overload
    def pdf(
        self,
        x: Real | Sequence[float],
        mu: ArrayLike | None = None,
        cov: ArrayLike | None = 1,
    ) -> Float | Array: ...
    @overload
    def pdf(
        self, x: ArrayLike, mu: ArrayLike | None = None, cov: ArrayLike | None = 1
    ) -> Array: ...
    @documented
    def pdf(
        self, x: ArrayLike, mu: ArrayLike | None = None, cov: ArrayLike | None = 1
    ) -> Result:
        """Probability density.

        Parameters
        ----------
        {points}
        mu, cov : array_like
            See `multivariate_wrapnorm_gen`.

        {returns} One value for each point.

        Examples
        --------
        >>> print(f"{multivariate_wrapnorm.pdf([0, 2 * np.pi], [0, 0], 0.25):.6f}")
        0.636620
        """
        return self(mu, cov).pdf(x)

    @overload
    def logpdf(
        self,
        x: Real | Sequence[float],
        mu: ArrayLike | None = None,
        cov: ArrayLike | None = 1,
    ) -> Float | Array: ...
    @overload
    def logpdf(
        self, x: ArrayLike, mu: ArrayLike | None = None, cov: ArrayLike | None = 1
    ) -> Array: ...
    @documented
    def logpdf(
        self, x: ArrayLike, mu: ArrayLike | None = None, cov: ArrayLike | None = 1
    ) -> Result:
        """Logarithm of the density, finite far into the tails.

        Parameters
        ----------
        {points}
        mu, cov : array_like
            See `multivariate_wrapnorm_gen`.

        {returns} One value for each point.

        Examples
        --------
        >>> print(f"{multivariate_wrapnorm.logpdf([3, 0], [0, 0], 1e-4):.2f}")
        -44992.63
        """
        return self(mu, cov).logpdf(x)

    @documented
    def score(
        self, x: ArrayLike, mu: ArrayLike | None = None, cov: ArrayLike | None = 1
    ) -> Array:
        """Gradient of `logpdf` by x, in the shape of x.

        Parameters
        ----------
        {points}
        mu, cov : array_like
            See `multivariate_wrapnorm_gen`.

        {returns} The score on each axis.

        Examples
        --------
        >>> multivariate_wrapnorm.score([0.1, -0.2], [0, 0], 0.01).round(6).tolist()
        [-10.0, 20.0]
        """
        return self(mu, cov).score(x)

    def rvs(
        self,
        mu: ArrayLike | None = None,
        cov: ArrayLike | None = 1,
        size: Size | None = 1,
        random_state: Seed = None,
    ) -> Array:
        """Random points.

        Parameters
        ----------
        mu, cov : array_like
            See `multivariate_wrapnorm_gen`.
        size : int or tuple of ints, optional
            How many.
        random_state : int, Generator or RandomState, optional
            By default the distribution's own `random_state`.

        Returns
        -------
        ndarray
            Of the shape size + (d,), less any dimension of 1. Angles lie in [a, b).

        Examples
        --------
        >>> multivariate_wrapnorm.rvs([0, 1], 0.5, size=100, random_state=0).shape
        (100, 2)
        """
        return self(mu, cov).rvs(size, random_state)


# Pickles name the class by its public path. Set in the class's body, this would make
# `inspect` look for the class's line number in the wrong file.
multivariate_wrapnorm_gen.__module__ = "wrapnorm"
