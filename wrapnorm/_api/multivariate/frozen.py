"""A distribution with its parameters fixed."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, overload

import numpy as np

from ..._blocks import Array
from ..results import NO_ORIGIN, brief, read_only
from ..scipy.frozen import Frozen
from ..scipy.mixture import Mixture
from ..types import Float
from .mixture import MultivariateMixture, published_part
from .summaries import Summaries


class MultivariateFrozen(Summaries):
    """A wrapped normal distribution on several axes, with its parameters fixed.

    Examples
    --------
    >>> multivariate_wrapnorm([1, 2], 0.25).cov.tolist()
    [[0.25, 0.0], [0.0, 0.25]]
    """

    @property
    def mu(self) -> Array:
        """The mode, of shape (dim,)."""
        return read_only(self._density.mu)[0]

    @property
    def cov(self) -> Array:
        """The covariance before wrapping, of shape (dim, dim)."""
        return read_only(self._density.cov)[0]

    def __repr__(self) -> str:
        dist = self._dist(None)
        return f"{dist!r}(mu={brief(self.mu)}, cov={brief(self._density.spread[0])})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store the public call that makes this object, as on one axis.
        dist = self._dist(self.random_state)
        make = partial(dist, self.mu, self._density.spread[0])
        return operator.call, (make,), {"units": self._space.units}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._space = self._space._replace(**state)

    def _draw(self, count: int, rng: Any) -> Array:
        z = rng.standard_normal((count, self.dim)).T
        return self._density.from_normals(z, np.zeros(count, np.intp))

    @overload
    def marginal(self, axes: int | str) -> Frozen[Float] | MultivariateFrozen: ...
    @overload
    def marginal(self, axes: Iterable[int | str]) -> MultivariateFrozen: ...
    def marginal(self, axes: Any) -> Frozen[Float] | MultivariateFrozen:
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
        >>> both = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{both.marginal(0).circmean():.1f}")
        1.0
        """
        part = self._marginal(axes)
        if dist := part.one_axis():
            return dist(part.density.mu.item(), math.sqrt(part.density.spread.item()))
        return MultivariateFrozen(part.setting, part.density)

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
        >>> both = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{both.conditional({0: 1.2}).circmean():.1f}")
        2.1
        """
        return published_part(self._conditional(given), NO_ORIGIN)
