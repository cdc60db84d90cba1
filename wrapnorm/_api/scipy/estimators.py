"""The three ways to a density with several peaks."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from ..._blocks import Array
from ..._circle import Circle
from ..._data.reader import Options, read_angles
from ..._data.sample import Sample
from ..._mixture.density import Components
from ..._mixture.search import Model
from ..._normal.elementwise import is_valid
from .. import estimates
from .hooks import OnCircle
from .mixture import wrapnorm_mixture


def _exact_sample(data: Any, circle: Circle, options: Options) -> Sample:
    if isinstance(data, CensoredData):
        raise TypeError(
            "only fit and fit_interval take CensoredData; for rounded values pass "
            "resolution="
        )
    return read_angles(data, circle, options, to_keep=True)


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
        It has `mu`, `sigma`, `weights`, `responsibilities`, densities, probabilities,
        quantiles, `rvs` and the circular summaries, but no linear moments.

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
    both = [np.atleast_1d(estimates.read_parameter(x, circle)) for x in (mu, sigma)]
    sizes = {x.size for x in both}
    if max(x.ndim for x in both) > 1 or 0 in sizes or len(sizes - {1}) > 1:
        raise ValueError(
            "mu and sigma must list at least one component, and as many as each "
            f"other, not shapes {both[0].shape} and {both[1].shape}"
        )
    mu, sigma = map(np.array, np.broadcast_arrays(*both))
    if not is_valid(mu, sigma).all():
        raise ValueError("each mu must be finite, and each sigma above 0")
    weights = estimates.component_weights(weights, mu.size)
    return wrapnorm_mixture(self, Components(mu, sigma, weights, circle))


@np.errstate(all="ignore")
def kde(
    self: OnCircle,
    data: ArrayLike,
    bandwidth: float | str = "auto",
    *,
    weights: ArrayLike | None = None,
    weight_kind: str | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: str = "raise",
    time_series: bool | None = None,
    groups: Any = None,
) -> wrapnorm_mixture:
    """The kernel density of directions, with a wrapped normal kernel.

    Parameters
    ----------
    data : array_like
        Angles, as for `fit`.
    bandwidth : float, "auto", "cv" or "adaptive", optional
        The kernel's sigma; or a plug-in rule; or the best held-out likelihood; or that
        with wider kernels where the data are sparse.
    weights, weight_kind : optional
        As for `fit_interval`. Shares get the least bandwidth that hides the grid.
    resolution : float, optional
        The step to which the values were rounded. A chosen bandwidth is at least 0.7
        steps. By default the step is found from the data. With 0 the values are exact.
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`.
    time_series, groups : optional
        Say that the rows are not independent, as for `fit_interval`.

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
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    sample = _exact_sample(data, self._circle, options)
    return estimates.kde(sample, bandwidth, partial(wrapnorm_mixture, self))


@np.errstate(all="ignore")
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
    time_series: bool | None = None,
    groups: Any = None,
    progress: bool = False,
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
    time_series, groups : optional
        Say that the rows are not independent, as for `fit_interval`.
    progress : bool, optional
        Whether to report on stderr as the search goes.

    Returns
    -------
    mixture
        As from `mixture`, with `log_likelihood` and `bic`. The heaviest component is
        first, unless `fmu` gives the order, and any uniform one is last.

    Raises
    ------
    ValueError
        If the data cannot carry so many components. Each must be wider than the
        rounding hides, and hold five observations, or a third of an equal part. With
        `uniform` or `fmu`, a component that the data do not support gets weight 0.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> fitted = compass.fit_mixture([350, 356, 4, 18, 170, 177, 193], 2)
    >>> fitted.mu.round(6).tolist()
    [2.0, 180.0]
    """
    circle, counts = self._circle, estimates.checked_counts(components)
    fixed_mu = None if fmu is None else _fixed_mu(fmu, counts, circle)
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    model = Model(counts, bool(uniform), progress, fixed_mu)
    sample = _exact_sample(data, circle, options)
    return estimates.fit_mixture(sample, model, partial(wrapnorm_mixture, self))


def _fixed_mu(fmu: Any, counts: list[int], circle: Circle) -> Array:
    """Return a mu for each component, with nan for a free one."""
    listed = list(fmu) if np.iterable(fmu) else [fmu]
    if counts != [len(listed)]:
        raise ValueError(
            f"fmu must list a value or None for each component, but has {len(listed)} "
            f"for components={counts}"
        )
    read = partial(estimates.read_parameter, circle=circle)
    values = np.array([np.nan if mu is None else read(mu).item() for mu in listed])
    if np.count_nonzero(np.isfinite(values)) < sum(mu is not None for mu in listed):
        raise ValueError(f"each entry of fmu must be finite or None, not {fmu}")
    return values
