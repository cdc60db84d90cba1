"""Estimates from data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from .._blocks import Result
from .._estimate import fit as _fit
from .._input import doubles
from .hooks import OnCircle


def fit(
    self: OnCircle, data: ArrayLike | CensoredData, *args: float, **kwds: Any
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
    if kwds.get("optimizer") is not None and self._overrides("_fitstart"):
        args += tuple(self._fitstart(data))[len(args) : 2]
    return _fit.fit(data, args, kwds, self._circle)


def nnlf(self: OnCircle, theta: ArrayLike, x: ArrayLike) -> Result:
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
        return rv_continuous.nnlf(self, doubles(theta), doubles(x))


def fit_loc_scale(self: OnCircle, data: ArrayLike, *args: float) -> tuple[float, float]:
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
        return rv_continuous.fit_loc_scale(self, doubles(data), *args)
