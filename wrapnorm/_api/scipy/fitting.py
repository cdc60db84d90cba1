"""Estimates from data."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from ..._blocks import Array
from ..._data.numbers import doubles
from ..._data.options import NanPolicy, Options
from ..._data.reader import read_sample
from ..._data.slices import read_slices
from ..._data.values import angles
from ..._data.weights import Axis, WeightKind
from ..._diagnostics.counts import warn_if_not_counts
from ..._diagnostics.plausibility import warn_if_implausible, warn_if_misread
from ..._fit import one_peak
from ..._fit.interval import interval
from ..docstrings import documented
from ..fractions import one_confidence
from ..types import Float
from . import fit_arguments
from .evaluate import read_arguments
from .fit_arguments import FINITE, FINITE_AND_POSITIVE, POSITIVE, fixed
from .internals import circle_of, overrides

FitMethod = Literal["mle", "mm", "MLE", "MM"]


@overload
def fit(
    self: rv_continuous,
    data: ArrayLike | CensoredData,
    *args: float,
    method: FitMethod = "mle",
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    axis: None = None,
    nan_policy: NanPolicy = "raise",
    resolution: ArrayLike | None = None,
    fmu: ArrayLike | None = None,
    fsigma: ArrayLike | None = None,
    floc: ArrayLike | None = None,
    fscale: float | None = None,
    optimizer: Callable[..., Any] | str | None = None,
    **kwds: Any,
) -> tuple[Float, Float, float, float]: ...
@overload
def fit(
    self: rv_continuous,
    data: ArrayLike | CensoredData,
    *args: float,
    method: FitMethod = "mle",
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    axis: int | tuple[int, ...],
    nan_policy: NanPolicy = "raise",
    resolution: ArrayLike | None = None,
    fmu: ArrayLike | None = None,
    fsigma: ArrayLike | None = None,
    floc: ArrayLike | None = None,
    fscale: float | None = None,
    optimizer: Callable[..., Any] | str | None = None,
    **kwds: Any,
) -> tuple[Array, Array, float, float]: ...
@documented
def fit(
    self: rv_continuous,
    data: ArrayLike | CensoredData,
    *args: float,
    method: FitMethod = "mle",
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    axis: Axis = None,
    nan_policy: NanPolicy = "raise",
    resolution: ArrayLike | None = None,
    fmu: ArrayLike | None = None,
    fsigma: ArrayLike | None = None,
    floc: ArrayLike | None = None,
    fscale: float | None = None,
    optimizer: Callable[..., Any] | str | None = None,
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
    method : {"mle", "mm"}, optional
        Maximum likelihood, or the first circular moment, in either letter case. The
        latter is the mean direction, and gives sigma 0 for constant data.
    weights : array_like, optional
        In the data's shape or along `axis`. For censored data the order is exact,
        left-censored, right-censored, then intervals.
    weight_kind : {"counts", "shares", "relative"}, optional
        As for `fit_interval`. The estimate is the same for all three.
    axis : int or tuple of ints, optional
        Fit each slice along this axis. By default all values are one sample.
    {nan_policy}
    {resolution}
    fmu, fsigma : float, optional
        Hold mu or sigma fixed.
    floc, fscale : float, optional
        The data's loc and scale, by default 0 and 1. They are never estimated.
    optimizer : callable or str, optional
        Finds the maximum in place of the built-in search, called as in SciPy.
        Its answer is checked, and refined to the last digits.
    **kwds : float
        SciPy's other names: `f0` or `fix_mu`, and `f1` or `fix_sigma`. Its guesses
        `loc` and `scale` have no effect.

    Returns
    -------
    mu, sigma, loc, scale : float
        The first lies in [a, b). For evenly spread data sigma is inf, and mu arbitrary.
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

    See Also
    --------
    fit_interval : How sure the estimate is.
    fit_mixture : Several peaks.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> mu, sigma, _, _ = compass.fit([350, 0, 20], weights=[1, 2, 1])
    >>> print(f"{mu:.4f} {sigma:.4f}")
    2.5000 10.8972
    """
    if len(args) > 2:
        raise TypeError("Too many input arguments: only mu and sigma take a guess.")
    if kwds.keys() & {"groups", "time_series"}:
        raise TypeError(
            "groups and time_series change no estimate, only how sure it is, so pass "
            "them to fit_interval. To compare groups use regress, or fit each apart"
        )
    if unknown := kwds.keys() - fit_arguments.OTHER_KEYWORDS:
        raise TypeError(f"Unknown arguments: {sorted(unknown)}.")
    by_moments = fit_arguments.is_by_moments(method)
    is_censored = isinstance(data, CensoredData) and data.num_censored()
    is_rounded = resolution is not None and np.any(resolution != 0)
    if by_moments and (is_censored or is_rounded):
        raise ValueError('For censored or rounded data, the method must be "MLE".')

    circle = circle_of(self)
    scale = fixed(doubles, FINITE_AND_POSITIVE, fscale=fscale) or 1
    angle = partial(angles, circle=circle, scale=scale)
    loc = fixed(angle, FINITE, floc=floc) or 0
    mu = fixed(angle, FINITE, f0=kwds.get("f0"), fmu=fmu, fix_mu=kwds.get("fix_mu"))
    sigma = fixed(
        angle,
        POSITIVE,
        f1=kwds.get("f1"),
        fsigma=fsigma,
        fix_sigma=kwds.get("fix_sigma"),
    )
    if mu is not None and sigma is not None:
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    guesses = []
    if optimizer is not None:
        if overrides(self, "_fitstart"):
            args += tuple(self._fitstart(data))[len(args) : 2]
        guesses = [None if guess is None else float(angle(guess)) for guess in args]
    search = fit_arguments.resolved_optimizer(optimizer)
    request = one_peak.Request(by_moments, mu, sigma, search, *guesses)

    options = Options(
        weights, weight_kind, resolution, nan_policy, loc=loc, scale=scale
    )
    with np.errstate(all="ignore"):
        if axis is None:
            sample = read_sample(data, circle, options)
            warn_if_implausible(sample)
            return *one_peak.estimate(sample.columns[0], request), loc, scale
        slices = read_slices(data, circle, options, axis)
        warn_if_misread(slices.as_recorded)
        return *one_peak.estimate_slices(slices, request), loc, scale


@documented
def fit_interval(
    self: rv_continuous,
    data: ArrayLike | CensoredData,
    confidence: float = 0.95,
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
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
    {weights}
    {weight_kind}
    {resolution}
    {nan_policy}
    {time_series}
    {groups}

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
        sample = read_sample(data, circle_of(self), options)
        warn_if_implausible(sample)
        warn_if_not_counts(sample)
        ends = np.full((2, 2), np.nan) if sample.has_nan else interval(sample, level)
    return (ends[0, 0], ends[0, 1]), (ends[1, 0], ends[1, 1])


def nnlf(self: rv_continuous, theta: Any, x: ArrayLike) -> Float | Array:
    """Negative log-likelihood.

    Parameters
    ----------
    theta : array_like
        The parameters (mu, sigma, loc, scale).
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
        x, *theta = read_arguments(circle_of(self), (x, *theta), angles=1)
    with np.errstate(all="ignore"):
        if not np.ma.isMaskedArray(x):
            return rv_continuous.nnlf(self, doubles(theta), doubles(x))
        total = -np.ma.filled(self.logpdf(x, *theta), 0).sum(axis=0)
    return np.where(np.isnan(total), np.inf, total)[()]


def fit_loc_scale(
    self: rv_continuous, data: ArrayLike, *args: float
) -> tuple[float, float]:
    """Match loc and scale to the linear mean and variance. For angles use `fit`.

    Parameters
    ----------
    data : array_like
        Values on a line.
    *args : float
        The parameters mu and sigma.

    Returns
    -------
    loc, scale : float
        Those that match the two moments.

    Examples
    --------
    >>> np.round(wrapnorm.fit_loc_scale([6.8, 7.2], 3, 0.1), 6).tolist()
    [1.0, 2.0]
    """
    with np.errstate(all="ignore"):
        values = angles(data, circle_of(self))
        unmasked = doubles(np.ma.compressed(values))
        return rv_continuous.fit_loc_scale(self, unmasked, *args)
