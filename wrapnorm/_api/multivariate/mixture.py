"""The object that `mixture`, `fit_mixture` and `kde` return."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array
from ..._circle import Axes
from ..._data.atoms import Atoms
from ..._kde.density import KernelDensity as OneAxisDensity
from ..._kde.density import KernelSum
from ..._kde.density_nd import KernelDensity
from ..._mixture.density import Components
from ..._mixture.density_nd import Mixture
from ..._summaries.modes_nd import modes
from ..pickling import PICKLE_FORMAT, check_format
from ..scipy.distribution import wrapnorm_gen
from ..scipy.frozen import brief
from ..scipy.mixture import wrapnorm_mixture
from .frozen import OnTorus


class Unknown(Mixture):
    """What nan_policy="propagate" makes of data with a nan."""

    def __init__(self, count: int, axes: Axes) -> None:
        mu, cov, weights = (
            np.full((count, *[len(axes)] * n), np.nan) for n in (1, 2, 0)
        )
        super().__init__(mu, cov, weights, axes)

    def evaluate(self, x: Array, with_score: bool = False) -> Array:
        return np.full((1 + with_score * len(x), x.shape[1]), np.nan)

    def log_terms(self, x: Array) -> Array:
        return np.full((self.weights.size, x.shape[1]), np.nan)

    def draw(self, count: int, rng: Any) -> Array:
        raise ValueError("Domain error in arguments: the parameters are nan.")

    def marginal(self, index: list[int]) -> Mixture:
        return Unknown(self.weights.size, tuple(self.axes[j] for j in index))


class multivariate_wrapnorm_mixture(OnTorus):
    """A weighted sum of wrapped normals on several axes. Calling it gives its `pdf`.

    Attributes
    ----------
    log_likelihood, bic : float or None
        Of a fit, in the axes' units.
    """

    log_likelihood: float | None = None
    bic: float | None = None

    __call__ = OnTorus.pdf

    @property
    def mu(self) -> Array:
        """The components' modes, of shape (k, dim)."""
        return self._density.mu

    @property
    def cov(self) -> Array:
        """Their covariances, of shape (k, dim, dim)."""
        return self._density.cov

    @property
    def weights(self) -> Array:
        """Their weights, which sum to 1."""
        return self._density.weights

    @property
    def bandwidth(self) -> Array | None:
        """The kernel's sigma on each axis, if this is a kernel density."""
        return (
            self._density.sigma.copy()
            if isinstance(self._density, KernelDensity)
            else None
        )

    def __repr__(self) -> str:
        if self.bandwidth is not None:
            call = f"kde(<{self.weights.size} rows>, bandwidth={brief(self.bandwidth)})"
        else:
            mu, cov, weights = map(brief, (self.mu, self.cov, self.weights))
            call = f"mixture(mu={mu}, cov={cov}, weights={weights})"
        return f"{self._dist(self._density.axes, None)!r}.{call}"

    def __reduce__(self) -> tuple[Any, ...]:
        # A public call makes a stand-in, so that no pickle names a private class.
        state = {
            "format": PICKLE_FORMAT,
            "mu": self.mu,
            "cov": self.cov if self.bandwidth is None else None,
            "weights": self.weights,
            "bandwidth": self.bandwidth,
            "log_likelihood": self.log_likelihood,
            "bic": self.bic,
            "names": self._names,
            "random_state": self.random_state,
        }
        return (
            self._dist(self._density.axes, 0).mixture,
            (np.zeros((1, self.dim)), 1.0),
            state,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        mu, weights, axes = state["mu"], state["weights"], self._density.axes
        self.log_likelihood, self.bic = state["log_likelihood"], state["bic"]
        self.random_state = state["random_state"]
        if np.isnan(weights[0]):
            self._adopt(Unknown(weights.size, axes), state["names"])
        elif state["bandwidth"] is None:
            self._adopt(Mixture(mu, state["cov"], weights, axes), state["names"])
        else:
            self._adopt(
                KernelDensity(mu, state["bandwidth"], weights, axes), state["names"]
            )

    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along the last dimension."""
        return self._at(self._density.responsibilities, x, self.weights.size, math.nan)

    def modes(self) -> Array:
        """The local maxima, highest first, with a column for each axis."""
        if np.isnan(self.weights[0]):
            return np.empty((0, self.dim))
        return modes(self._density)

    def _on_one_axis(self, dist: wrapnorm_gen, density: Mixture) -> Any:
        mu, weights, circle = density.mu[:, 0], density.weights, dist._circle
        if not isinstance(density, KernelDensity):
            sigma = np.sqrt(density.cov[:, 0, 0])
            return wrapnorm_mixture(dist, Components(mu, sigma, weights, circle))
        kernel_sum = KernelSum(Atoms.of(mu, weights, circle.turn), density.sigma.item())
        one_axis = OneAxisDensity(mu, weights, circle, kernel_sum)
        return wrapnorm_mixture(dist, one_axis, bandwidth=kernel_sum.sigma)
