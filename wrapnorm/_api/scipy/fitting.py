"""Estimates from data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from ..._blocks import Result
from ..._data.numbers import doubles
from ..._data.reader import Options, read_angles
from ..._data.values import angles
from ..._data.weights import Axis
from ..._fit import options as fit_options
from ..._fit.interval import interval
from ..fractions import one_confidence
from .evaluate import read_arguments
from .hooks import OnCircle


def fit(
    self: OnCircle,
    data: ArrayLike | CensoredData,
    *args: float,
    axis: Axis = None,
    nan_policy: str = "raise",
    resolution: ArrayLike | None = None,
    **kwds: Any,
) -> tuple[Any, Any, float, float]:
    """Estimate mu and sigma, by default at the global maximum of the likelihood.

    Parameters
    ----------
    data : array_like or `scipy.stats.CensoredData`
        Angles on any turn; masked ones are left out. An interval may cross the
        cut, as (-10, 10) does. Left- and right-censored values run from a and
        to b.
    *args : float, optional
        Guesses at mu and sigma. Only an `optimizer` needs them.
    axis : int or tuple of ints, optional
        Fit each slice along this axis. By default all values are one sample.
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`. NaT and `pandas.NA` count as nan.
    resolution : float, optional
        Each value was rounded to this step, and stands for the arc of that width.
    method : {"mle", "mm"}, optional
        Maximum likelihood, or the first circular moment, in either letter case. The
        latter is the mean direction, and gives sigma 0 for constant data.
    weights : array_like, optional
        In the data's shape or along `axis`. For censored data the order is exact,
        left-censored, right-censored, then intervals.
    weight_kind : {"counts", "shares", "relative"}, optional
        As for `fit_interval`. The estimate is the same for all three.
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
        With `axis`, mu and sigma are arrays.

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
        If the data seem to be in another unit, hold a missing-value code such as 999,
        or are a table whose columns get pooled. With `axis`, if any slice has no
        estimate and so gives nan.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> mu, sigma, _, _ = compass.fit([350, 0, 20], weights=[1, 2, 1])
    >>> print(f"{mu:.4f} {sigma:.4f}")
    2.5000 10.8972
    """
    if kwds.get("optimizer") is not None and self._overrides("_fitstart"):
        args += tuple(self._fitstart(data))[len(args) : 2]
    kwds |= {"axis": axis, "nan_policy": nan_policy, "resolution": resolution}
    return fit_options.fit(data, args, kwds, self._circle)


def fit_interval(
    self: OnCircle,
    data: ArrayLike | CensoredData,
    confidence: float = 0.95,
    *,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: str = "raise",
    time_series: bool | None = None,
    groups: Any = None,
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Confidence intervals for mu and sigma, from the profile likelihood.

    Parameters
    ----------
    data : array_like or `scipy.stats.CensoredData`
        Angles, as for `fit`.
    confidence : float, optional
        The probability that each interval covers its parameter.
    weights : array_like, optional
        In the data's shape.
    weight_kind : {"counts", "shares", "relative"}, optional
        Whether a weight is how often its value was seen, a row of a table in per cent
        or the like, or an importance such as wind speed. By default whole numbers are
        counts, other weights on an even grid of values are shares, and the rest are
        relative. Shares give no sample size, so an interval asks for counts.
    resolution, nan_policy : optional
        As for `fit`.
    time_series : bool, optional
        True if the rows are in order of time, and neighbours may be alike. False if
        they are independent. By default they are too, with a warning if they seem not.
    groups : array_like, optional
        A label for each row. Groups are independent; the rows within one need not be.

    Returns
    -------
    (mu_low, mu_high), (sigma_low, sigma_high) : float
        The ends for mu lie either side of the fitted mu, and are not reduced to
        [a, b). If the data rule out no direction, they are half a turn from it, and
        sigma_high is inf.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> np.round(compass.fit_interval([341, 352, 358, 3, 7, 12, 20, 31]), 1).tolist()
    [[-7.7, 18.7], [9.3, 28.6]]
    """
    level = one_confidence(confidence)
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    with np.errstate(all="ignore"):
        sample = read_angles(data, self._circle, options)
        ends = np.full((2, 2), np.nan) if sample.has_nan else interval(sample, level)
    return (ends[0, 0], ends[0, 1]), (ends[1, 0], ends[1, 1])


def nnlf(self: OnCircle, theta: Any, x: ArrayLike) -> Result:
    """Negative log-likelihood.

    Parameters
    ----------
    theta : array_like
        (mu, sigma, loc, scale).
    x : array_like
        Angles on any turn. The sum runs over the first axis, less masked values.

    Returns
    -------
    ndarray or scalar
        Minus the sum of `logpdf`; inf for a bad parameter or angle.

    Examples
    --------
    >>> print(f"{wrapnorm.nnlf((0, 0.5, 0, 1), [-0.5, 0.5]):.6f}")
    1.451583
    """
    if len(theta) == 4:  # if not, SciPy says what is wrong
        x, *theta = read_arguments(self._circle, (x, *theta), angles=1)
    with np.errstate(all="ignore"):
        if not np.ma.isMaskedArray(x):
            return rv_continuous.nnlf(self, doubles(theta), doubles(x))
        total = -np.ma.filled(self.logpdf(x, *theta), 0).sum(axis=0)
    return np.where(np.isnan(total), np.inf, total)[()]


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
        values = angles(data, self._circle)
        unmasked = doubles(np.ma.compressed(values))
        return rv_continuous.fit_loc_scale(self, unmasked, *args)
