"""The three ways to a density with several peaks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData, rv_continuous

from ..._blocks import Array
from ..._circle import Circle
from ..._data.options import NanPolicy, Options
from ..._data.reader import read_sample
from ..._data.sample import Sample
from ..._data.weights import WeightKind
from ..._diagnostics.plausibility import warn_if_implausible
from ..._kde.estimate import Rule
from ..._mixture.density import Components
from ..._mixture.protocols import Model
from ..._normal.elementwise import is_valid
from .. import estimates
from ..docstrings import documented
from .internals import Parent, circle_of
from .mixture import FittedMixture, KernelDensity, Mixture, published


def exact_sample(data: Any, circle: Circle, options: Options) -> Sample:
    if isinstance(data, CensoredData):
        raise TypeError(
            "only fit and fit_interval take CensoredData; for rounded values pass "
            "resolution="
        )
    sample = read_sample(data, circle, options, to_keep=True)
    warn_if_implausible(sample)
    return sample


def mixture(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    weights: ArrayLike | None = None,
) -> Mixture:
    """A weighted sum of wrapped normal distributions.

    Parameters
    ----------
    mu, sigma : array_like
        One of each for each component, or one for all. A sigma of inf is uniform.
    weights : array_like, optional
        They are normalised, and equal by default.

    Returns
    -------
    results.Mixture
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
    circle = circle_of(self)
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
    return Mixture(Parent.of(self), Components(mu, sigma, weights, circle))


@np.errstate(all="ignore")
@documented
def kde(
    self: rv_continuous,
    data: ArrayLike,
    bandwidth: float | Rule = "auto",
    *,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
    time_series: bool | None = None,
    groups: Any = None,
) -> KernelDensity:
    """The kernel density of directions, with a wrapped normal kernel.

    Parameters
    ----------
    data : array_like
        Angles, as for `fit`.
    bandwidth : float, "auto", "cv" or "adaptive", optional
        The kernel's sigma; or a plug-in rule; or the best held-out likelihood; or that
        with wider kernels where the data are sparse.
    {weights}
    {weight_kind}
    resolution : float, optional
        The step to which the values were rounded. A chosen bandwidth is at least 0.7
        steps. By default the step is found from the data. With 0 the values are exact.
    nan_policy : {"raise", "omit", "propagate"}, optional
        As in `scipy.stats`.
    {time_series}
    {groups}

    Returns
    -------
    results.KernelDensity
        As from `mixture`, with a component for each value, and its `bandwidth`.

    Warns
    -----
    UserWarning
        If one value, such as 0 for calms, is far commoner than those around it.

    See Also
    --------
    fit_mixture : A few peaks, each with its centre, spread and weight.

    References
    ----------
    Botev, Grotowski and Kroese (2010), "Kernel density estimation via diffusion".

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> compass.kde([350, 355, 5, 10, 180], bandwidth=15).modes().round(6).tolist()
    [0.0, 180.0]
    """
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    sample = exact_sample(data, circle_of(self), options)
    parent = Parent.of(self)
    density, origin = estimates.kde(sample, bandwidth, partial(published, parent))
    return KernelDensity(parent, density, origin)


@np.errstate(all="ignore")
@documented
def fit_mixture(
    self: rv_continuous,
    data: ArrayLike,
    components: int | Iterable[int],
    *,
    uniform: bool = False,
    fmu: float | Sequence[float | None] | Array | None = None,
    weights: ArrayLike | None = None,
    weight_kind: WeightKind | None = None,
    resolution: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
    time_series: bool | None = None,
    groups: Any = None,
    progress: bool = False,
) -> FittedMixture:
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
    {weights}
    {weight_kind}
    {resolution}
    {nan_policy}
    {time_series}
    {groups}
    {progress}

    Returns
    -------
    results.FittedMixture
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
    circle, counts = circle_of(self), estimates.checked_counts(components)
    fixed_mu = () if fmu is None else _fixed_mu(fmu, counts, circle)
    options = Options(weights, weight_kind, resolution, nan_policy, time_series, groups)
    model = Model(counts, bool(uniform), progress, fixed_mu)
    sample = exact_sample(data, circle, options)
    parent = Parent.of(self)
    density, origin = estimates.fit_mixture(sample, model, partial(published, parent))
    return FittedMixture(parent, density, origin)


def _fixed_mu(fmu: Any, counts: list[int], circle: Circle) -> tuple[float | None, ...]:
    """Return a mu for each component, or None for a free one."""
    listed = list(fmu) if np.iterable(fmu) else [fmu]
    if counts != [len(listed)]:
        raise ValueError(
            f"fmu must list a value or None for each component, but has {len(listed)} "
            f"for components={counts}"
        )
    read = partial(estimates.read_parameter, circle=circle)
    values = tuple(None if mu is None else read(mu).item() for mu in listed)
    if not all(mu is None or np.isfinite(mu) for mu in values):
        raise ValueError(f"each entry of fmu must be finite or None, not {fmu}")
    return values
