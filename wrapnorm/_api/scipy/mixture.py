"""The object that `mixture`, `fit_mixture` and `kde` return."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy._lib._util import check_random_state

from ..._blocks import Array, Result
from ..._data.atoms import Atoms
from ..._data.containers import keep_masks
from ..._data.values import angles, numbers
from ..._kde.density import KernelDensity, KernelSum
from ..._mixture.density import Components
from ..._summaries import integrals
from ..pickling import PICKLE_FORMAT, check_format
from .circular import checked_harmonic
from .frozen import brief
from .hooks import OnCircle
from .summaries import Summaries


class wrapnorm_mixture(Summaries):
    """A weighted sum of wrapped normal distributions. Calling it gives its `pdf`.

    Attributes
    ----------
    log_likelihood, bic : float or None
        Of a fit, in the turn's units.
    """

    def __init__(
        self,
        dist: OnCircle,
        components: Components,
        *,
        log_likelihood: float | None = None,
        bic: float | None = None,
        bandwidth: float | None = None,
    ) -> None:
        self._random_state, self._plain_twin = dist.random_state, dist._plain_twin
        self._adopt(components)
        self.log_likelihood, self.bic, self._bandwidth = log_likelihood, bic, bandwidth

    def _adopt(self, components: Components) -> None:
        self._components = components
        for array in components.mu, components.sigma, components.weights:
            array.flags.writeable = False

    @property
    def mu(self) -> Array:
        """The components' modes, read-only like the other arrays."""
        return self._components.mu

    @property
    def sigma(self) -> Array:
        """Their sigmas."""
        return self._components.sigma

    @property
    def weights(self) -> Array:
        """Their weights, which sum to 1."""
        return self._components.weights

    @property
    def bandwidth(self) -> float | None:
        """The kernel's sigma, if this is a kernel density."""
        return self._bandwidth

    def __repr__(self) -> str:
        a, b, _ = self._components.circle
        if self.bandwidth is not None:
            call = f"kde(<{self.mu.size} angles>, bandwidth={self.bandwidth:.6g})"
        else:
            mu, sigma, weights = map(brief, (self.mu, self.sigma, self.weights))
            call = f"mixture(mu={mu}, sigma={sigma}, weights={weights})"
        return f"wrapnorm_gen(a={a}, b={b}).{call}"

    def __reduce__(self) -> tuple[Any, ...]:
        # A public call makes a stand-in, so that no pickle names a private class.
        state = {
            "format": PICKLE_FORMAT,
            "mu": self.mu,
            "sigma": self.sigma if self.bandwidth is None else None,
            "weights": self.weights,
            "bandwidth": self.bandwidth,
            "log_likelihood": self.log_likelihood,
            "bic": self.bic,
            "random_state": self._random_state,
        }
        return self._plain_twin(self._components.circle).mixture, (0.0, math.inf), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        circle, mu, weights = self._components.circle, state["mu"], state["weights"]
        self.log_likelihood, self.bic = state["log_likelihood"], state["bic"]
        self._bandwidth, self._random_state = state["bandwidth"], state["random_state"]
        if self._bandwidth is None or math.isnan(self._bandwidth):
            sigma = mu if state["sigma"] is None else state["sigma"]  # all nan
            self._adopt(Components(mu, sigma, weights, circle))
        else:
            kernel_sum = KernelSum(Atoms.of(mu, weights, circle.turn), self._bandwidth)
            self._adopt(KernelDensity(mu, weights, circle, kernel_sum))

    def _as_mixture(self) -> Components:
        return self._components

    def _angles(self, x: ArrayLike) -> Any:
        return angles(x, self._components.circle)

    def pdf(self, x: ArrayLike) -> Result:
        """Probability density, periodic in x."""
        return keep_masks(self._components.pdf, self._angles(x))

    __call__ = pdf

    def logpdf(self, x: ArrayLike) -> Result:
        """Logarithm of the density, finite in gaps where that underflows."""
        return keep_masks(self._components.logpdf, self._angles(x))

    def cdf(self, x: ArrayLike) -> Result:
        """Probability of the arc from a to x. It winds, gaining 1 a turn."""
        return keep_masks(self._components.cdf, self._angles(x))

    def sf(self, x: ArrayLike) -> Result:
        """Probability of the arc from x to b. It winds, as `cdf` does."""
        return keep_masks(self._components.sf, self._angles(x))

    def ppf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `cdf` is q; nan outside [0, 1]."""
        return keep_masks(self._components.ppf, numbers(q))

    def isf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `sf` is q; nan outside [0, 1]."""
        return keep_masks(self._components.isf, numbers(q))

    def circmean(self) -> float:
        """Mean direction in [a, b); nan if there is none, as for opposite peaks."""
        return np.float64(self._components.circular_moments()[0])

    def circvar(self) -> float:
        """Circular variance: 1 less the mean resultant length."""
        return -np.expm1(self._components.circular_moments()[1])

    def circstd(self) -> float:
        """Circular standard deviation, in the units of the turn."""
        log_length = self._components.circular_moments()[1]
        return np.sqrt(-2 * log_length) * self._components.circle.radian

    def entropy(self) -> float:
        """Differential entropy, in nats."""
        is_nan = np.isnan(self.weights[0])
        return np.float64(np.nan if is_nan else integrals.entropy(self._components))

    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """Probability of the arc from start up to end, which may wrap round."""
        return keep_masks(
            self._components.arc_prob, self._angles(start), self._angles(end)
        )

    def trig_moment(self, n: ArrayLike) -> Result:
        """The trigonometric moment E exp(i n theta), with theta in radians."""
        return keep_masks(self._components.trig_moment, checked_harmonic(n))

    def rvs(
        self, size: int | tuple[int, ...] | None = None, random_state: Any = None
    ) -> Result:
        """Random angles in [a, b). The default `random_state` is the distribution's."""
        if np.isnan(self.weights[0]):
            raise ValueError("Domain error in arguments: the parameters are nan.")
        rng = (
            self._random_state
            if random_state is None
            else check_random_state(random_state)
        )
        shape = () if size is None else tuple(np.atleast_1d(size))
        return self._components.draw(shape, rng).reshape(shape)[()]

    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along a new last axis."""
        x = self._angles(x)
        shares = self._components.responsibilities(np.asarray(x))
        if np.ma.isMaskedArray(x):
            mask = np.repeat(np.ma.getmaskarray(x)[..., None], self.mu.size, axis=-1)
            return np.ma.MaskedArray(shares, mask)
        return shares
