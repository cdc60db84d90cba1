"""The methods that estimate from data, and `mixture`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._circle import principal
from ..._data.options import NanPolicy, Options
from ..._data.points import split
from ..._data.weights import WeightKind
from ..._diagnostics.variety import check_variety
from ..._fit import search_nd
from ..._kde.density_nd import on_axes
from ..._kde.estimate import Rule
from ..._mixture.density import Components
from ..._mixture.density_nd import Mixture, Unknown
from ..._mixture.protocols import Model
from ..._mixture.search import one_component
from .. import estimates
from ..docstrings import documented
from .arguments import covariance_values, read_cov, read_mu
from .generator import Generator
from .mixture import (
    MultivariateFittedMixture,
    MultivariateKernelDensity,
    MultivariateMixture,
    published,
)
from .on_axes import Setting


@np.errstate(all="ignore")
@documented
def fit(
    self: Generator,
    data: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    nan_policy: NanPolicy = "raise",
) -> tuple[Array, Array]:
    """Estimate mu and cov at the maximum of the likelihood.

    Parameters
    ----------
    data : array_like or table
        A row for each observation. Each column is read as one-axis data are, and a row
        with a masked value is left out.
    {weights}
    {weight_kind}
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`, by rows.

    Returns
    -------
    mu : ndarray of shape (d,)
        The mode.
    cov : ndarray of shape (d, d)
        The covariance before wrapping.

    Raises
    ------
    ValueError
        For too few rows, a constant column, or one that the others determine.

    Examples
    --------
    >>> torsions = multivariate_wrapnorm_gen(a=-180, b=180)
    >>> mu, cov = torsions.fit([[170, 10], [-170, 30], [180, 50], [-160, 70]])
    >>> mu.round(6).tolist(), cov.round(6).tolist()
    ([-175.0, 40.0], [[125.0, 200.0], [200.0, 500.0]])
    """
    sample = self._sample(data, Options(weights, weight_kind, None, nan_policy))
    if sample.has_nan:
        unknown = Unknown(1, sample.axes)
        return unknown.mu[0], unknown.cov[0]
    if sample.space.circle:
        check_variety(sample, 2)
        found = one_component(sample.columns[0].as_arcs(None), np.empty(0)).parameters
        return found.mu, found.sigma[None] ** 2
    mu, cov, _, _ = search_nd.fit(sample)
    return principal(sample.axes, mu), cov


def mixture(
    self: Generator, mu: ArrayLike, cov: ArrayLike, weights: ArrayLike | None = None
) -> MultivariateMixture:
    """A weighted sum of wrapped normal distributions.

    Parameters
    ----------
    mu : array_like of shape (k, d)
        The components' modes.
    cov : array_like
        Of shape (k, d, d); or one scalar, diagonal or matrix for all.
    weights : array_like, optional
        They are normalised, and equal by default.

    Returns
    -------
    results.MultivariateMixture
        It has `mu`, `cov`, `weights`, `responsibilities` and a frozen one's methods.

    Examples
    --------
    >>> torsions = multivariate_wrapnorm_gen(a=-180, b=180)
    >>> peaks = torsions.mixture([[-60, -45], [240, 130]], 100, weights=[1, 3])
    >>> peaks.modes().round(6).tolist()
    [[-120.0, 130.0], [-60.0, -45.0]]
    """
    shape = split(mu).shape
    if len(shape) != 2 or not shape[0]:
        raise ValueError(f"mu must have the shape (components, axes), not {shape}")
    space, values = self._space(shape[1]), covariance_values(cov)
    if values.ndim < 3:
        spreads = [read_cov(values, space.axes)] * shape[0]
    elif len(values) == shape[0]:
        each = (read_cov(matrix, space.axes) for matrix in values)
        spreads = [x if x.ndim == 2 else np.diag(x) for x in each]
    else:
        raise ValueError(f"cov has the shape {values.shape}, but mu has {shape}")
    weights = estimates.component_weights(weights, shape[0])
    modes, space = read_mu(mu, space)
    density = Mixture(modes, np.array(spreads), weights, space.axes)
    return MultivariateMixture(self._setting(space), density)


@np.errstate(all="ignore")
@documented
def fit_mixture(
    self: Generator,
    data: ArrayLike,
    components: int | Iterable[int],
    *,
    uniform: bool = False,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    resolution: Any = None,
    nan_policy: NanPolicy = "raise",
    time_series: bool | None = None,
    groups: Any = None,
    progress: bool = False,
) -> MultivariateFittedMixture:
    """Fit a mixture by maximum likelihood, with no starts or tolerances to choose.

    Parameters
    ----------
    data : array_like or table
        Rows, as for `fit`.
    components : int or iterable of ints
        How many peaks, from 1 to 32. Of several numbers, the lowest BIC wins.
    uniform : bool, optional
        Whether to add a uniform background. Every axis must then be periodic.
    {weights}
    {weight_kind}
    resolution : float or sequence, optional
        The step of the rounding, for all axes or for each; None finds it from the data.
        No component is narrower than half a step.
    {nan_policy}
    {time_series}
    {groups}
    {progress}

    Returns
    -------
    results.MultivariateFittedMixture
        As from `mixture`, with `log_likelihood` and `bic`. The heaviest component is
        first, and any uniform one is last.

    Raises
    ------
    ValueError
        If the data cannot carry so many components, or as for `fit`.

    Examples
    --------
    >>> torsions = multivariate_wrapnorm_gen(a=-180, b=180)
    >>> rows = torsions.mixture([[-60, -40], [180, 130]], 100, [2, 1]).rvs(600, 0)
    >>> torsions.fit_mixture(rows, [1, 2, 3]).weights.round(1).tolist()
    [0.7, 0.3]
    """
    model = Model(estimates.checked_counts(components), bool(uniform), progress)
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    sample = self._sample(data, options)
    setting = self._setting(sample.space)
    density, origin = estimates.fit_mixture(sample, model, partial(_published, setting))
    return MultivariateFittedMixture(setting, _with_axes(density), origin)


@np.errstate(all="ignore")
@documented
def kde(
    self: Generator,
    data: ArrayLike,
    bandwidth: float | Sequence[float] | Array | Rule = "auto",
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    resolution: Any = None,
    nan_policy: NanPolicy = "raise",
    time_series: bool | None = None,
    groups: Any = None,
) -> MultivariateKernelDensity:
    """The kernel density of rows, with a wrapped normal kernel on each axis.

    Parameters
    ----------
    data : array_like or table
        Rows, as for `fit`.
    bandwidth : "auto", "cv", "adaptive", float or sequence, optional
        A plug-in rule, widened while held-out rows gain; or the best held-out
        likelihood; or that with wider kernels where rows are sparse; or the kernel's
        sigma, for all axes or for each. On a positive axis it is that of the logarithm.
    {weights}
    {weight_kind}
    resolution : float or sequence, optional
        The step of the rounding, for all axes or for each; None finds it from the data.
        A chosen bandwidth is at least 0.7 steps.
    {nan_policy}
    {time_series}
    {groups}

    Returns
    -------
    results.MultivariateKernelDensity
        As from `mixture`, with a component for each row, and its `bandwidth`.

    Examples
    --------
    >>> wind = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
    >>> density = wind.kde([[350, 4], [20, 6]], bandwidth=[30, 2])
    >>> density.modes().round(4).tolist()
    [[5.0, 5.0]]
    """
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    sample = self._sample(data, options)
    setting = self._setting(sample.space)
    density, origin = estimates.kde(sample, bandwidth, partial(_published, setting))
    return MultivariateKernelDensity(setting, _with_axes(density), origin)


def _with_axes(density: Mixture | Components) -> Mixture:
    """One periodic axis was estimated by the one-axis methods."""
    return on_axes(density) if isinstance(density, Components) else density


def _published(setting: Setting, density: Mixture | Components) -> MultivariateMixture:
    return published(setting, _with_axes(density))
