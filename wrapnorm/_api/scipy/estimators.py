"""The three ways to a density with several peaks."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from ..._blocks import Array
from ..._circle import Circle
from ..._data.column import Sample
from ..._data.numbers import doubles
from ..._data.reader import read_sample
from ..._data.values import angles
from ..._data.weights import check_weights, normalised, read_weights
from ..._kde.bandwidth import select
from ..._kde.density import KernelDensity, KernelSum
from ..._mixture import choice as fits
from ..._mixture.density import Components
from ..._normal.elementwise import is_valid
from .hooks import OnCircle
from .mixture import wrapnorm_mixture


def _parameter(value: Any, circle: Circle) -> Array:
    """Read angles or sigmas, with nan for a masked one."""
    return doubles(np.ma.filled(angles(value, circle).astype(float), np.nan))


def _exact_sample(data: Any, *arguments: Any, **options: Any) -> Sample:
    if isinstance(data, CensoredData):
        raise TypeError(
            "only fit and fit_interval take CensoredData; for rounded values pass "
            "resolution="
        )
    return read_sample(data, *arguments, **options)


def _all_nan(count: int, circle: Circle) -> Components:
    mu, sigma, weights = np.full((3, count), np.nan)
    return Components(mu, sigma, weights, circle)


def mixture(
    self: OnCircle, mu: ArrayLike, sigma: ArrayLike, weights: ArrayLike | None = None
) -> wrapnorm_mixture:
    """A weighted sum of wrapped normal distributions.

    Parameters
    ----------
    mu, sigma : array_like
        One of each for each component, or one for all. A sigma of inf is uniform.
    weights : array_like, optional
        They are normalised, and equal by default.

    Returns
    -------
    mixture
        It has `mu`, `sigma` and `weights`, `responsibilities`, and the densities,
        probabilities, samples and circular summaries of a frozen distribution.

    Raises
    ------
    ValueError
        For bad parameters or weights.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> compass.mixture([350, 170], 20, weights=[1, 3]).modes().round(6).tolist()
    [170.0, 350.0]
    """
    circle = self._circle
    both = [np.atleast_1d(_parameter(x, circle)) for x in (mu, sigma)]
    sizes = {x.size for x in both}
    if max(x.ndim for x in both) > 1 or 0 in sizes or len(sizes - {1}) > 1:
        raise ValueError(
            "mu and sigma must list at least one component, and as many as each "
            f"other, not shapes {both[0].shape} and {both[1].shape}"
        )
    mu, sigma = map(np.array, np.broadcast_arrays(*both))
    if not is_valid(mu, sigma).all():
        raise ValueError("each mu must be finite, and each sigma above 0")
    return wrapnorm_mixture(
        self, Components(mu, sigma, component_weights(weights, mu.size), circle)
    )


def component_weights(weights: Any, count: int) -> Array:
    if weights is not None and np.size(weights) != count:
        raise ValueError(f"there are {np.size(weights)} weights for {count} components")
    shares = read_weights(weights, np.shape(weights))
    shares = np.ones(count) if shares is None else shares.ravel()
    check_weights(shares)
    return normalised(shares)


def kde(
    self: OnCircle,
    data: ArrayLike,
    bandwidth: float | str = "auto",
    *,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: str = "raise",
) -> wrapnorm_mixture:
    """The kernel density of directions, with a wrapped normal kernel.

    Parameters
    ----------
    data : array_like
        Angles, as for `fit`.
    bandwidth : float, "auto" or "cv", optional
        The kernel's sigma; or a plug-in rule; or the best leave-one-out likelihood.
    weights, weight_kind : optional
        As for `fit_interval`. Shares get the least bandwidth that leaves no comb.
    resolution : float, optional
        The step to which the values were rounded. A chosen bandwidth is at least 0.7
        steps. By default the step is found from the data, if values repeat heavily.
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`.

    Returns
    -------
    mixture
        As from `mixture`, with a component for each value, and its `bandwidth`.

    Warns
    -----
    UserWarning
        If one value, such as 0 for calms, is far commoner than those around it.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> compass.kde([350, 355, 5, 10, 180], bandwidth=15).modes().round(6).tolist()
    [0.0, 180.0]
    """
    circle, sigma = self._circle, None
    if not isinstance(bandwidth, str):
        sigma = _parameter(bandwidth, circle)
    if (
        bandwidth not in ("auto", "cv")
        if sigma is None
        else sigma.size != 1 or not sigma > 0
    ):
        raise ValueError(
            f'bandwidth must be a number above 0, "auto" or "cv", not {bandwidth!r}'
        )
    with np.errstate(all="ignore"):
        sample = _exact_sample(
            data, circle, weights, resolution, nan_policy, weight_kind=weight_kind
        )
        values, shares = sample.values, sample.weights
        if nan_policy == "propagate" and sample.has_nan:
            return wrapnorm_mixture(
                self, _all_nan(values.size, circle), bandwidth=np.nan
            )
        if sigma is None:
            kernel_sum = select(str(bandwidth), sample)
        else:
            kernel_sum = KernelSum(sample.atoms, sigma.item())
    if shares is None:
        shares = np.broadcast_to(1 / values.size, values.shape)
    density = KernelDensity(values.copy(), shares, circle, kernel_sum)
    return wrapnorm_mixture(self, density, bandwidth=float(kernel_sum.sigma))


def fit_mixture(
    self: OnCircle,
    data: ArrayLike,
    components: int | Iterable[int],
    *,
    uniform: bool = False,
    fmu: Any = None,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: str = "raise",
) -> wrapnorm_mixture:
    """Fit a mixture by maximum likelihood, with no starts or tolerances to choose.

    Parameters
    ----------
    data : array_like
        Angles, as for `fit`.
    components : int or iterable of ints
        How many peaks, from 1 to 32. Of several numbers, the lowest BIC wins.
    uniform : bool, optional
        Whether to add a uniform background.
    fmu : sequence, optional
        For each component, a mu to hold fixed, or None.
    weights, weight_kind : optional
        As for `fit_interval`. A choice by BIC needs counts or relative weights.
    resolution, nan_policy : optional
        As for `fit`.

    Returns
    -------
    mixture
        As from `mixture`, with `log_likelihood` and `bic`. The heaviest component is
        first, unless `fmu` gives the order, and any uniform one is last.

    Raises
    ------
    ValueError
        If the data cannot carry so many components. Each must be wider than the
        rounding hides, and hold five observations, or a third of an equal share. With
        `uniform` or `fmu`, a component that the data do not support gets weight 0.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> fitted = compass.fit_mixture([350, 356, 4, 18, 170, 177, 193], 2)
    >>> fitted.mu.round(6).tolist()
    [2.0, 180.0]
    """
    circle, counts = self._circle, checked_counts(components)
    fixed_mu = None if fmu is None else _fixed_mu(fmu, counts, circle)
    with np.errstate(all="ignore"):
        sample = _exact_sample(
            data, circle, weights, resolution, nan_policy, weight_kind=weight_kind
        )
        if nan_policy == "propagate" and sample.has_nan:
            unknown = _all_nan(counts[0] + bool(uniform), circle)
            return wrapnorm_mixture(self, unknown, log_likelihood=np.nan, bic=np.nan)
        found = fits.fit_mixture(sample, counts, bool(uniform), fixed_mu)
    fitted = Components(found.mu, found.sigma, found.weights, circle)
    return wrapnorm_mixture(
        self, fitted, log_likelihood=found.log_likelihood, bic=found.bic
    )


def checked_counts(components: Any) -> list[int]:
    counts = set()
    for count in components if np.iterable(components) else [components]:
        if not hasattr(count, "__index__") or not 1 <= count <= fits.MOST_COMPONENTS:
            raise ValueError(
                f"components must be whole numbers from 1 to {fits.MOST_COMPONENTS}, "
                f"not {count!r}; for a density of any shape, use kde"
            )
        counts.add(operator.index(count))
    if not counts:
        raise ValueError("components must give at least one number")
    return sorted(counts)


def _fixed_mu(fmu: Any, counts: list[int], circle: Circle) -> Array:
    """Return a mu for each component, with nan for a free one."""
    listed = list(fmu) if np.iterable(fmu) else [fmu]
    if counts != [len(listed)]:
        raise ValueError(
            f"fmu must list a value or None for each component, but has {len(listed)} "
            f"for components={counts}"
        )
    values = np.array(
        [np.nan if mu is None else _parameter(mu, circle).item() for mu in listed]
    )
    if np.count_nonzero(np.isfinite(values)) < sum(mu is not None for mu in listed):
        raise ValueError(f"each entry of fmu must be finite or None, not {fmu}")
    return values
