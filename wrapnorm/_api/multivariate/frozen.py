"""A distribution with its parameters fixed."""

import math
import operator
from functools import partial
from typing import Any

import numpy as np

from ..._blocks import Array
from ..._mixture.density_nd import Mixture
from ..results import brief, read_only
from ..scipy.distribution import wrapnorm_gen
from .mixture import multivariate_wrapnorm_mixture
from .summaries import Summaries


class multivariate_wrapnorm_frozen(Summaries):
    """A wrapped normal distribution on several axes, with its parameters fixed."""

    @property
    def mu(self) -> Array:
        """The mode, of shape (dim,)."""
        return read_only(self._density.mu)[0]

    @property
    def cov(self) -> Array:
        """The covariance before wrapping, of shape (dim, dim)."""
        return read_only(self._density.cov)[0]

    def __repr__(self) -> str:
        dist = self._dist(self._space, None)
        return f"{dist!r}(mu={brief(self.mu)}, cov={brief(self._density.spread[0])})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store the public call that makes this object, as on one axis.
        dist = self._dist(self._space, self.random_state)
        make = partial(dist, self.mu, self._density.spread[0])
        return operator.call, (make,), {"units": self._space.units}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._space = self._space._replace(**state)

    def _draw(self, count: int, rng: Any) -> Array:
        z = rng.standard_normal((count, self.dim)).T
        return self._density.from_normals(z, np.zeros(count, np.intp))

    def _on_one_axis(self, dist: wrapnorm_gen, density: Mixture) -> Any:
        return dist(density.mu.item(), math.sqrt(density.spread.item()))

    def _as_mixture(self) -> multivariate_wrapnorm_mixture:
        dist = self._dist(self._space, self.random_state)
        return multivariate_wrapnorm_mixture(dist, self._density, self._space)
