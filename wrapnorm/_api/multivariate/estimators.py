"""The methods that estimate from data, and `mixture`."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._circle import principal
from ..._data.points import split
from ..._data.reader import Options
from ..._data.sample import Sample
from ..._fit import search_nd
from ..._kde.density_nd import on_axes
from ..._mixture.density import Components
from ..._mixture.density_nd import Mixture, Unknown
from ..._mixture.models import one_component
from ..._mixture.search import Model
from .. import estimates
from .arguments import covariance_values, read_cov, read_mu
from .generator import Generator
from .mixture import multivariate_wrapnorm_mixture


@np.errstate(all="ignore")
def fit(
    self: Generator,
    data: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    nan_policy: str = "raise",
) -> tuple[Array, Array]:
    """Estimate mu and cov at the maximum of the likelihood.

    Parameters
    ----------
    data : array_like or table
        A row for each observation. Each column is read as one-axis data are, and a row
        with a masked value is left out.
    weights, weight_kind : optional
        One for each row, as for `wrapnorm.fit_interval`.
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`, by rows.

    Returns
    -------
    mu : ndarray of shape (d,)
    cov : ndarray of shape (d, d)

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
    if sample.is_one_circle:
        sample.check_variety(2)
        exact = sample.columns[0].taken_as("relative")
        (mu, sigma, _), _ = one_component(exact, np.empty(0))
        return mu, sigma[None] ** 2
    mu, cov, _, _ = search_nd.fit(sample)
    return principal(sample.axes, mu), cov


def mixture(
    self: Generator, mu: ArrayLike, cov: ArrayLike, weights: ArrayLike | None = None
) -> multivariate_wrapnorm_mixture:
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
    mixture
        It has `mu`, `cov`, `weights`, `responsibilities` and a frozen one's methods.

    Examples
    --------
    >>> torsions = multivariate_wrapnorm_gen(a=-180, b=180)
    >>> peaks = torsions.mixture([[-60, -45], [240, 130]], 100, weights=[1, 3])
    >>> peaks.modes().round(6).tolist()
    [[-120.0, 130.0], [-60.0, -45.0]]
    """
    shape = split(mu)[0]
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
    return multivariate_wrapnorm_mixture(self, density, space)


@np.errstate(all="ignore")
def fit_mixture(
    self: Generator,
    data: ArrayLike,
    components: int | Iterable[int],
    *,
    uniform: bool = False,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: Any = None,
    nan_policy: str = "raise",
    time_series: bool | None = None,
    groups: Any = None,
    progress: bool = False,
) -> multivariate_wrapnorm_mixture:
    """Fit a mixture by maximum likelihood, with no starts or tolerances to choose.

    Parameters
    ----------
    data : array_like or table
        Rows, as for `fit`.
    components : int or iterable of ints
        How many peaks, from 1 to 32. Of several numbers, the lowest BIC wins.
    uniform : bool, optional
        Whether to add a uniform background. Every axis must then be periodic.
    weights, weight_kind, nan_policy : optional
        As for `fit`.
    resolution : float or sequence, optional
        The step of the rounding, for all axes or for each; None finds it from the data.
        No component is narrower than half a step.
    time_series, groups : optional
        Say that the rows are not independent, as for `wrapnorm.fit_interval`.
    progress : bool, optional
        Whether to report on stderr as the search goes.

    Returns
    -------
    mixture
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
    return estimates.fit_mixture(sample, model, _result(self, sample))


@np.errstate(all="ignore")
def kde(
    self: Generator,
    data: ArrayLike,
    bandwidth: Any = "auto",
    *,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: Any = None,
    nan_policy: str = "raise",
    time_series: bool | None = None,
    groups: Any = None,
) -> multivariate_wrapnorm_mixture:
    """The kernel density of rows, with a wrapped normal kernel on each axis.

    Parameters
    ----------
    data : array_like or table
        Rows, as for `fit`.
    bandwidth : "auto", "cv", "adaptive", float or sequence, optional
        A plug-in rule, widened while held-out rows gain; or the best held-out
        likelihood; or that with wider kernels where rows are sparse; or the kernel's
        sigma, for all axes or for each. On a positive axis it is that of the logarithm.
    weights, weight_kind, nan_policy : optional
        As for `fit`.
    resolution : float or sequence, optional
        The step of the rounding, for all axes or for each; None finds it from the data.
        A chosen bandwidth is at least 0.7 steps.
    time_series, groups : optional
        Say that the rows are not independent, as for `wrapnorm.fit_interval`.

    Returns
    -------
    mixture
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
    return estimates.kde(sample, bandwidth, _result(self, sample))


def _result(
    dist: Generator, sample: Sample
) -> Callable[[Any], multivariate_wrapnorm_mixture]:
    def result(density: Mixture | Components) -> multivariate_wrapnorm_mixture:
        if isinstance(density, Components):
            density = on_axes(density)
        return multivariate_wrapnorm_mixture(dist, density, sample.space)

    return result
