"""The object that `mixture`, `fit_mixture` and `kde` return."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.values import angles, numbers
from ..._kde.density import KernelDensity
from ..._mixture.density import Components
from ..._summaries import integrals
from ..._summaries.regions import shortest_arc
from ..fractions import checked_confidence
from ..results import MixtureResult, brief, read_only
from .circular import checked_harmonic
from .hooks import OnCircle
from .summaries import Summaries


class wrapnorm_mixture(MixtureResult, Summaries):
    """A weighted sum of wrapped normal distributions. Calling it gives its `pdf`.

    Attributes
    ----------
    log_likelihood, bic : float or None
        Of a fit, in the turn's units.
    """

    _density: Components

    def __init__(self, dist: OnCircle, density: Components) -> None:
        self._random_state, self._plain_twin = dist.random_state, dist._plain_twin
        self._density = density

    @property
    def sigma(self) -> Array:
        """The components' sigmas."""
        return read_only(self._density.sigma)

    def __repr__(self) -> str:
        a, b, _ = self._density.circle
        if self.bandwidth is not None:
            call = f"kde(<{self.mu.size} angles>, bandwidth={self.bandwidth:.6g})"
        else:
            mu, sigma, weights = map(brief, (self.mu, self.sigma, self.weights))
            call = f"mixture(mu={mu}, sigma={sigma}, weights={weights})"
        return f"wrapnorm_gen(a={a}, b={b}).{call}"

    def _stand_in(self) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
        state: dict[str, Any] = {"sigma": None if self.bandwidth else self.sigma}
        if np.ndim(getattr(self._density, "given_sigma", 0)):
            state["bandwidth"] = self.sigma  # one for each row
        return self._plain_twin(self._density.circle).mixture, (0.0, math.inf), state

    def _restore(self, state: dict[str, Any]) -> None:
        circle, mu, weights = self._density.circle, state["mu"], state["weights"]
        if math.isnan(weights[0]):
            self._density = Components.unknown(mu.size, circle)
            self._density.bandwidth = state["bandwidth"]
        elif state["bandwidth"] is None:
            self._density = Components(mu, state["sigma"], weights, circle)
        else:
            self._density = KernelDensity(mu, state["bandwidth"], weights, circle)

    def _as_mixture(self) -> Components:
        return self._density

    def _angles(self, x: ArrayLike) -> Any:
        return angles(x, self._density.circle)

    def pdf(self, x: ArrayLike) -> Result:
        """Probability density, periodic in x."""
        return keep_masks(self._density.pdf, self._angles(x))

    __call__ = pdf

    def logpdf(self, x: ArrayLike) -> Result:
        """Logarithm of the density, finite in gaps where that underflows."""
        return keep_masks(self._density.logpdf, self._angles(x))

    def cdf(self, x: ArrayLike) -> Result:
        """Probability of the arc from a to x. It winds, gaining 1 a turn."""
        return keep_masks(self._density.cdf, self._angles(x))

    def sf(self, x: ArrayLike) -> Result:
        """Probability of the arc from x to b. It winds, as `cdf` does."""
        return keep_masks(self._density.sf, self._angles(x))

    def logcdf(self, x: ArrayLike) -> Result:
        """Logarithm of `cdf`, finite where that underflows."""
        return keep_masks(partial(self._density.log_tail, "cdf"), self._angles(x))

    def logsf(self, x: ArrayLike) -> Result:
        """Logarithm of `sf`, finite where that underflows."""
        return keep_masks(partial(self._density.log_tail, "sf"), self._angles(x))

    def score(self, x: ArrayLike) -> Result:
        """Derivative of `logpdf` by x."""
        return keep_masks(lambda x: self._density.slope(x)[0], self._angles(x))

    def circinterval(self, confidence: ArrayLike) -> tuple[Result, Result]:
        """The ends of the shortest single arc with this probability.

        They lie either side of the peak inside it, and are not reduced to [a, b).
        """
        arc = np.vectorize(partial(shortest_arc, self._density), "dd")
        confidence = checked_confidence(confidence)
        return keep_masks(lambda p: tuple(end[()] for end in arc(p)), confidence)

    def ppf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `cdf` is q; nan outside [0, 1]."""
        return keep_masks(self._density.ppf, numbers(q))

    def isf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `sf` is q; nan outside [0, 1]."""
        return keep_masks(self._density.isf, numbers(q))

    def circmean(self) -> float:
        """Mean direction in [a, b); nan if there is none, as for opposite peaks."""
        return np.float64(self._density.circular_moments()[0])

    def circvar(self) -> float:
        """Circular variance: 1 less the mean resultant length."""
        return -np.expm1(self._density.circular_moments()[1])

    def circstd(self) -> float:
        """Circular standard deviation, in the units of the turn."""
        log_length = self._density.circular_moments()[1]
        return np.sqrt(-2 * log_length) * self._density.circle.radian

    def entropy(self) -> float:
        """Differential entropy, in nats."""
        is_nan = np.isnan(self.weights[0])
        return np.float64(np.nan if is_nan else integrals.entropy(self._density))

    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """Probability of the arc from start up to end, which may wrap round."""
        return keep_masks(self._density.arc_prob, *map(self._angles, (start, end)))

    def trig_moment(self, n: ArrayLike) -> Result:
        """The trigonometric moment E exp(i n theta), with theta in radians."""
        return keep_masks(self._density.trig_moment, checked_harmonic(n))

    def rvs(
        self, size: int | tuple[int, ...] | None = None, random_state: Any = None
    ) -> Result:
        """Random angles in [a, b). The default `random_state` is the distribution's."""
        if np.isnan(self.weights[0]):
            raise ValueError("Domain error in arguments: the parameters are nan.")
        rng = self._generator(random_state)
        shape = () if size is None else tuple(np.atleast_1d(size))
        return self._density.draw(shape, rng).reshape(shape)[()]

    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along a new last axis."""
        x = self._angles(x)
        found = self._density.responsibilities(np.asarray(x))
        if np.ma.isMaskedArray(x):
            mask = np.repeat(np.ma.getmaskarray(x)[..., None], self.mu.size, axis=-1)
            return np.ma.MaskedArray(found, mask)
        return found
