"""The object that `mixture`, `fit_mixture` and `kde` return."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._kde.density_nd import KernelDensity
from ..._mixture.density_nd import Mixture, Unknown
from ..results import MixtureResult, brief, read_only
from .summaries import Summaries


class multivariate_wrapnorm_mixture(Summaries, MixtureResult):
    """A weighted sum of wrapped normals on several axes. Calling it gives its `pdf`.

    Attributes
    ----------
    log_likelihood, bic : float or None
        Of a fit, in the axes' units.
    """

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
        return f"{self._dist(self._space, None)!r}.{call}"

    def _stand_in(self) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        cov = self.cov if self.bandwidth is None else None
        state = {"cov": cov, "names": self._space.names, "units": self._space.units}
        state["bandwidth"] = getattr(self._density, "sigma", None)  # maybe each row's
        make = self._dist(self._space, 0).mixture
        return make, (np.zeros((1, self.dim)), 1.0), state

    def _restore(self, state: dict[str, Any]) -> None:
        mu, weights, axes = state["mu"], state["weights"], self._density.axes
        units = state.get("units", self._space.units)  # 0.3 stored none
        self._space = self._space._replace(names=state["names"], units=units)
        if np.isnan(weights[0]):
            self._density = Unknown(weights.size, axes)
        elif state["bandwidth"] is None:
            self._density = Mixture(mu, state["cov"], weights, axes)
        else:
            self._density = KernelDensity(mu, state["bandwidth"], weights, axes)

    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along the last dimension."""
        return self._at(self._density.responsibilities, x, self.weights.size, math.nan)
