"""The object that `mixture`, `fit_mixture` and `kde` return."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._kde import density_nd as kernels
from ..._mixture import density_nd
from ..docstrings import documented
from ..results import NO_ORIGIN, MixtureResult, Origin, brief, is_kde_state, read_only
from ..scipy import mixture as one_axis
from ..scipy.internals import Parent, circle_of
from ..scipy.mixture import Mixture
from .on_axes import Part, Setting
from .summaries import Summaries


class MultivariateMixture(Summaries, MixtureResult):
    """A weighted sum of wrapped normals on several axes. Calling it gives its `pdf`.

    Attributes
    ----------
    log_likelihood, bic : None
        Only a `MultivariateFittedMixture` has numbers for them.

    Examples
    --------
    >>> multivariate_wrapnorm.mixture([[1, 2], [4, 5]], 0.1).cov.shape
    (2, 2, 2)
    """

    _density: density_nd.Mixture

    def __init__(
        self, setting: Setting, density: density_nd.Mixture, origin: Origin = NO_ORIGIN
    ) -> None:
        Summaries.__init__(self, setting, density)
        MixtureResult.__init__(self, origin)

    __call__ = Summaries.pdf

    @property
    def cov(self) -> Array:
        """The components' covariances, of shape (k, dim, dim)."""
        return read_only(self._density.cov)

    def __repr__(self) -> str:
        if self.bandwidth is not None:
            call = f"kde(<{self.weights.size} rows>, bandwidth={brief(self.bandwidth)})"
        else:
            mu, cov, weights = map(brief, (self.mu, self.cov, self.weights))
            call = f"mixture(mu={mu}, cov={cov}, weights={weights})"
        return f"{self._dist(None)!r}.{call}"

    def _stand_in(self) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        cov = self.cov if self.bandwidth is None else None
        state = {"cov": cov, "names": self._space.names, "units": self._space.units}
        state["bandwidth"] = getattr(self._density, "sigma", None)  # maybe each row's
        make = self._dist(0).mixture
        return make, (np.zeros((1, self.dim)), 1.0), state

    def _restore(self, state: dict[str, Any]) -> None:
        mu, weights, axes = state["mu"], state["weights"], self._density.axes
        units = state.get("units", self._space.units)  # 0.3 stored none
        self._space = self._space._replace(names=state["names"], units=units)
        is_kde = is_kde_state(state)
        if np.isnan(weights[0]):
            self._density = density_nd.Unknown(weights.size, axes)
        elif is_kde:
            self._density = kernels.KernelDensity(mu, state["bandwidth"], weights, axes)
        else:
            self._density = density_nd.Mixture(mu, state["cov"], weights, axes)
        if is_kde:
            self.__class__ = MultivariateKernelDensity
        elif self.bic is not None:
            self.__class__ = MultivariateFittedMixture

    @documented
    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along the last dimension.

        Parameters
        ----------
        {points}

        Returns
        -------
        ndarray
            It sums to 1 along the last dimension.

        Examples
        --------
        >>> peaks = multivariate_wrapnorm.mixture([[1, 2], [4, 5]], 0.5)
        >>> np.round(peaks.responsibilities([2.4, 3.5]), 4).tolist()
        [0.6457, 0.3543]
        """
        return self._at(self._density.responsibilities, x, self.weights.size, math.nan)

    @overload
    def marginal(self, axes: int | str) -> Mixture | MultivariateMixture: ...
    @overload
    def marginal(self, axes: Iterable[int | str]) -> MultivariateMixture: ...
    def marginal(self, axes: Any) -> Mixture | MultivariateMixture:
        """The distribution of some of the axes.

        Parameters
        ----------
        axes : number or column name, or a list of them
            Which to keep, in the order wanted.

        Returns
        -------
        distribution
            Of the same kind; but one periodic axis, not given as a list, gives the
            one-axis object, with `arc_prob`, `circmean` and the rest.

        Examples
        --------
        >>> both = multivariate_wrapnorm.mixture([[1, 2], [1, 3]], 0.1)
        >>> print(f"{both.marginal(0).circmean():.1f}")
        1.0
        """
        origin = self._origin.derived(lambda refit: refit.marginal(axes))
        return published_part(self._marginal(axes), origin)

    def conditional(self, given: Mapping[Any, Any]) -> Mixture | MultivariateMixture:
        """The exact distribution of the other axes, given the values of some.

        Parameters
        ----------
        given : dict
            A value for each of some axes, by number or column name.

        Returns
        -------
        mixture
            One periodic axis left gives the one-axis object.

        Examples
        --------
        >>> both = multivariate_wrapnorm.mixture([[1, 2], [1, 3]], 0.1)
        >>> print(f"{both.conditional({0: 1.2}).circmean():.1f}")
        2.5
        """
        part, values = self._conditional(given), dict(given.items())
        origin = self._origin.derived(lambda refit: refit.conditional(values))
        return published_part(part, origin)


class MultivariateFittedMixture(MultivariateMixture):
    """A `MultivariateMixture` that `fit_mixture` has estimated.

    Attributes
    ----------
    log_likelihood : float
        Of the data, in the axes' units.
    bic : float
        The Bayesian information criterion. Lower is better.

    Examples
    --------
    >>> rows = multivariate_wrapnorm.rvs([1, 2], 0.1, size=50, random_state=0)
    >>> print(f"{multivariate_wrapnorm.fit_mixture(rows, 1).bic:.1f}")
    74.3
    """

    log_likelihood: float
    bic: float


class MultivariateKernelDensity(MultivariateMixture):
    """A `MultivariateMixture` from `kde`, with a component on each row.

    Examples
    --------
    >>> multivariate_wrapnorm.kde([[1, 2], [1.5, 2]], 0.25).bandwidth.tolist()
    [0.25, 0.25]
    """

    @property
    def bandwidth(self) -> Array:
        """The kernel's sigma on each axis; if it is adaptive, their geometric mean."""
        return cast(Array, super().bandwidth)


def published(
    setting: Setting, density: density_nd.Mixture, origin: Origin = NO_ORIGIN
) -> MultivariateMixture:
    """Return a density that no fit scored, in the class that suits it."""
    is_kde = density.bandwidth is not None
    kind = MultivariateKernelDensity if is_kde else MultivariateMixture
    return kind(setting, density, origin)


def published_part(part: Part, origin: Origin) -> Mixture | MultivariateMixture:
    if dist := part.one_axis():
        density = part.density.on_circle(circle_of(dist))
        return one_axis.published(Parent.of(dist), density, origin)
    return published(part.setting, part.density, origin)
