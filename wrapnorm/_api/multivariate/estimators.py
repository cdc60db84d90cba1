"""The methods that estimate from data, and `mixture`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._circle import Circle, principal
from ..._data.column import Sample
from ..._data.points import split
from ..._data.sample import Rows, per_axis
from ..._data.values import read
from ..._fit import search_nd as one_component
from ..._kde.bandwidth import select
from ..._kde.density_nd import KernelDensity
from ..._kde.plug_in_nd import bandwidths
from ..._mixture import choice
from ..._mixture import search_nd as several_components
from ..._mixture.density_nd import Mixture
from ..scipy.estimators import checked_counts, component_weights
from .arguments import covariance_values, read_cov, read_mu
from .generator import Generator
from .mixture import Unknown, multivariate_wrapnorm_mixture


def _one_circle(rows: Rows) -> Sample | None:
    """Return the sample if the one-axis estimators serve."""
    return rows.columns[0] if len(rows.axes) == 1 and rows.axes[0] else None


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
    rows, _ = self._rows(data, weights, weight_kind, None, nan_policy)
    if rows.has_nan:
        unknown = Unknown(1, rows.axes)
        return unknown.mu[0], unknown.cov[0]
    if sample := _one_circle(rows):
        rows.check_variety(2)
        exact = Sample(
            sample.circle, sample.values, sample.given, stated_kind="relative"
        )
        (mu, sigma, _), _ = choice.one_component(exact, np.empty(0))
        return mu, sigma[None] ** 2
    model = one_component.fit(rows).model
    return principal(rows.axes, model.mu[0]), model.cov[0]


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
        It has `mu`, `cov` and `weights`, and the methods `pdf`, `logpdf`, `score`,
        `rvs`, `marginal`, `modes`, `responsibilities` and `plot`.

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
    axes, values = self._axes(shape[1]), covariance_values(cov)
    if values.ndim < 3:
        matrices = np.array([read_cov(values, axes)] * shape[0])
    elif len(values) == shape[0]:
        matrices = np.array([read_cov(each, axes) for each in values])
    else:
        raise ValueError(f"cov has the shape {values.shape}, but mu has {shape}")
    density = Mixture(
        read_mu(mu, axes), matrices, component_weights(weights, shape[0]), axes
    )
    return multivariate_wrapnorm_mixture(self, density)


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
    counts, uniform = checked_counts(components), bool(uniform)
    rows, names = self._rows(data, weights, weight_kind, resolution, nan_policy)
    if rows.has_nan:
        density: Mixture = Unknown(counts[0] + uniform, rows.axes)
        scores = np.nan, np.nan
    elif sample := _one_circle(rows):
        mu, sigma, shares, *scores = choice.fit_mixture(sample, counts, uniform, None)  # type: ignore[assignment]
        density = Mixture(mu[:, None], sigma[:, None, None] ** 2, shares, rows.axes)
    else:
        mu, cov, shares, *scores = several_components.fit_mixture(rows, counts, uniform)  # type: ignore[assignment]
        density = Mixture(mu, cov, shares, rows.axes)
    fitted = multivariate_wrapnorm_mixture(self, density, names)
    fitted.log_likelihood, fitted.bic = scores
    return fitted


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
) -> multivariate_wrapnorm_mixture:
    """The kernel density of rows, with a wrapped normal kernel on each axis.

    Parameters
    ----------
    data : array_like or table
        Rows, as for `fit`.
    bandwidth : "auto", float or sequence, optional
        The kernel's sigma, for all axes or for each.
    weights, weight_kind, nan_policy : optional
        As for `fit`.
    resolution : float or sequence, optional
        The step of the rounding, for all axes or for each; None finds it from the data.
        A chosen bandwidth is at least 0.7 steps.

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
    rows, names = self._rows(data, weights, weight_kind, resolution, nan_policy)
    sample = _one_circle(rows)
    if not isinstance(bandwidth, str):
        sigma = np.array(
            list(
                map(_sigma, per_axis(bandwidth, len(rows.axes), "bandwidth"), rows.axes)
            )
        )
    elif bandwidth != "auto" and not (bandwidth == "cv" and sample):
        raise ValueError(
            f'bandwidth must be "auto" or numbers above 0, not {bandwidth!r}'
        )
    if rows.has_nan:
        return multivariate_wrapnorm_mixture(
            self, Unknown(rows.count, rows.axes), names
        )
    if isinstance(bandwidth, str):
        sigma = (
            np.array([select(bandwidth, sample).sigma]) if sample else bandwidths(rows)
        )
    counts = rows.weights > 0  # some may have underflowed
    density = KernelDensity(
        rows.values.T[counts], sigma, rows.weights[counts], rows.axes
    )
    return multivariate_wrapnorm_mixture(self, density, names)


def _sigma(value: Any, circle: Circle | None) -> float:
    sigma = np.ma.filled(read(value, circle).values.astype(float), np.nan)
    # Its square is a variance, and only a circle can be flat.
    if sigma.size != 1 or not (
        sigma**2 > 0 and sigma > 0 and (circle or sigma**2 < np.inf)
    ):
        raise ValueError(f'bandwidth must be "auto" or numbers above 0, not {value!r}')
    return sigma.item()
