"""The method of `wrapnorm_gen` for an angle and its covariates."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from ..._blocks import Array, Mask
from ..._data.covariates import Table, read_table
from ..._data.numbers import doubles, filled
from ..._data.options import NanPolicy, Options, is_true, per_axis
from ..._data.reader import read_sample
from ..._data.shares import as_other_kind, with_size
from ..._data.values import numbers
from ..._data.weights import WeightKind
from ..._dependence.units import check_independence
from ..._diagnostics.counts import warn_if_not_counts
from ..._diagnostics.plausibility import warn_if_implausible
from ..._regression.fitted import Fitted
from ..._regression.model import Model
from ..docstrings import documented
from ..scipy.internals import Parent, circle_of
from .facts import FromSample, Stored
from .result import Regression


@np.errstate(all="ignore")
@documented
def regress(
    self: rv_continuous,
    angles: ArrayLike,
    covariates: Any,
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    time_series: bool | None = None,
    groups: Any = None,
    nan_policy: NanPolicy = "raise",
    max_turns: ArrayLike | None = None,
    outliers: float | bool = 0,
) -> Regression:
    """Fit angle = intercept + covariates · coef + normal error, wrapped.

    A coefficient is in plain units, such as degrees a year. Comparing groups is the
    case of one column of labels.

    Parameters
    ----------
    angles : array_like
        One for each row.
    covariates : array_like or table
        One column, an array with a row for each angle, or a table or dict of columns.
        Text and categories get a coefficient for each level but the first, in sorted or
        category order. Timestamps count in seconds from the earliest. For a cycle such
        as the hour of the day, pass its sine and cosine.
    {weights}
    {weight_kind}
    {time_series}
    groups : array_like, optional
        Each row's subject or animal. Each group gets an offset of its own, from a
        wrapped normal: the mixed model with random intercepts.
    {nan_policy}
    max_turns : float or array_like, optional
        The most turns that the angle may make across the range of each numeric column.
        By default 2, or for a single column half the number of rows, and that
        bounds only the scan for a start.
    outliers : float or True, optional
        The share of rows that are uniform guesses, or True to estimate it.

    Returns
    -------
    results.Regression
        It has `coef`, `pvalues`, `confidence_interval`, `predict`, `summary` and
        `plot`.

    Raises
    ------
    ValueError
        For a constant column, collinear ones, or too few rows.

    Warns
    -----
    UserWarning
        If the fit is no better than chance would find in uniform angles; if several
        windings fit about equally well; or if, with no `outliers`, rows look like
        guesses.

    See Also
    --------
    uniformity_test : Whether there is a direction at all.
    smooth : An angle that changes with time, but not along a line.

    Notes
    -----
    The likelihood has a maximum for each winding, so the slopes are scanned first. A
    slope of t turns must gain 2 log(1 + t) in log-likelihood over a level one.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> hours = np.arange(100)
    >>> headings = compass.rvs(90 + 15 * hours, 30, random_state=0)
    >>> fit = compass.regress(headings, {"hour": hours})
    >>> print(f"{fit.coef[0]:.1f} degrees an hour, sigma {fit.sigma:.0f}")
    14.9 degrees an hour, sigma 30
    """
    if isinstance(angles, CensoredData):
        raise TypeError("only fit and fit_interval take CensoredData")
    circle, parent = circle_of(self), Parent.of(self)
    options = Options(weights, weight_kind, None, nan_policy, time_series, groups)
    options.check()
    share = _share(outliers)
    table = read_table(covariates, angles)
    left_out = _left_out(table, nan_policy)
    sample = read_sample(angles, circle, options, to_keep=True, left_out=left_out)
    warn_if_implausible(sample)
    warn_if_not_counts(sample)
    table = table.of_rows(slice(None) if sample.kept is None else sample.kept)
    _check_finite(table, nan_policy)

    if sample.has_nan or np.isnan(table.values).any():
        return Regression(parent, Model.unknown(circle, table.covariates), Stored())
    # Shares that can have no size still give an estimate, though no p-value.
    if as_other_kind(sample) is not None:
        sample = with_size(sample, "a p-value")
    fitted = Fitted(sample, table, _bounds(max_turns, table), share)
    fitted.warn_if_doubtful()
    check_independence(fitted.residuals)
    return Regression(parent, fitted.model, FromSample(fitted))


def _share(outliers: Any) -> float | None:
    """Return the share of guesses, or None if it is to be estimated."""
    if outliers is None or is_true(outliers):
        return None
    share = filled(numbers(outliers))
    if share.ndim or not 0 <= share < 1:
        raise ValueError(
            f"outliers must be True, or one share from 0 to below 1, not {outliers}"
        )
    return float(share)


def _left_out(table: Table, nan_policy: NanPolicy) -> Mask:
    if nan_policy == "omit":
        return table.is_masked | np.isnan(table.values).any(axis=0)
    return table.is_masked


def _check_finite(table: Table, nan_policy: NanPolicy) -> None:
    for covariate, row in zip(table.covariates, table.values, strict=True):
        is_bad = np.isinf(row) if nan_policy == "propagate" else ~np.isfinite(row)
        if is_bad.any():
            raise ValueError(
                f"column {covariate.key!r} has {np.count_nonzero(is_bad)} missing or "
                'non-finite values; remove them, or for nan pass nan_policy="omit"'
            )


def _bounds(max_turns: Any, table: Table) -> Array | None:
    if max_turns is None:
        return None
    count = sum(covariate.levels is None for covariate in table.covariates)
    bounds = doubles(per_axis(max_turns, count, "max_turns"))
    if not ((bounds > 0) & (bounds < math.inf)).all():
        raise ValueError(f"max_turns must be finite and above 0, not {max_turns}")
    return bounds
