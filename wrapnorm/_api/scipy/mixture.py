"""The object that `mixture`, `fit_mixture` and `kde` return."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.values import angles, numbers
from ..._kde import density as kernels
from ..._mixture.density import LOWER, UPPER, Components, Unknown
from ..._summaries import integrals
from ..._summaries.shortest_arc import shortest_arc
from ..docstrings import documented
from ..fractions import checked_confidence
from ..results import NO_ORIGIN, MixtureResult, Origin, brief, is_kde_state, read_only
from ..types import Float, Real, Seed, Size
from .circular import checked_harmonic
from .internals import Parent
from .summaries import Summaries


class Mixture(MixtureResult, Summaries):
    """A weighted sum of wrapped normal distributions. Calling it gives its `pdf`.

    `mixture` returns one. `fit_mixture` and `kde` return its two subclasses. `+` and
    `-` add and subtract independent angles, or turn this one.

    Attributes
    ----------
    log_likelihood, bic : None
        Only a `FittedMixture` has numbers for them.

    Examples
    --------
    >>> wrapnorm.mixture([1, 4], 0.3, weights=[3, 1]).weights.tolist()
    [0.75, 0.25]
    """

    _density: Components

    def __init__(
        self, parent: Parent, density: Components, origin: Origin = NO_ORIGIN
    ) -> None:
        super().__init__(origin)
        self._plain, self._random_state = parent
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
        density = self._density
        if isinstance(density, kernels.KernelDensity) and density.given_sigma.ndim:
            state["bandwidth"] = self.sigma  # one for each row
        return self._plain(density.circle).mixture, (0.0, math.inf), state

    def _restore(self, state: dict[str, Any]) -> None:
        circle, mu, weights = self._density.circle, state["mu"], state["weights"]
        is_kde = is_kde_state(state)
        if math.isnan(weights[0]):
            self._density = Unknown(mu.size, circle, is_kde)
        elif is_kde:
            self._density = kernels.KernelDensity(
                mu, state["bandwidth"], weights, circle
            )
        else:
            self._density = Components(mu, state["sigma"], weights, circle)
        if is_kde or self.bic is not None:
            self.__class__ = KernelDensity if is_kde else FittedMixture

    def _as_mixture(self) -> Components:
        return self._density

    def _published(self, density: Components) -> Mixture:
        return Mixture(Parent(self._plain, self._random_state), density)

    def __add__(self, other: Summaries | ArrayLike) -> Mixture:
        return self._sum(other, 1)

    def __sub__(self, other: Summaries | ArrayLike) -> Mixture:
        return self._sum(other, -1)

    def __radd__(self, angle: ArrayLike) -> Mixture:
        return self._turned(angle, 1)

    def __rsub__(self, angle: ArrayLike) -> Mixture:
        return self._turned(angle, -1)

    def __neg__(self) -> Mixture:
        return self._turned(0, -1)

    def fuse(self, other: Summaries) -> Mixture:
        """The normalised product of two densities: two opinions of one angle, combined.

        Parameters
        ----------
        other : frozen distribution, mixture or kernel density
            On the same turn, and from independent evidence.

        Returns
        -------
        results.Mixture
            Exact, with a component for each winding that matters, heaviest first. Over
            8,192 components are gathered onto a grid, with the same density.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> either_way = compass.mixture([10, 190], 5)
        >>> print(f"{either_way.fuse(compass(170, 60)).weights[0]:.2f}")
        0.97
        """
        return self._fused(other)

    def _angles(self, x: ArrayLike) -> Any:
        return angles(x, self._density.circle)

    @overload
    def pdf(self, x: Real) -> Float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    @documented
    def pdf(self, x: ArrayLike) -> Result:
        """Probability density, periodic in x.

        {parameters section}

        {returns} The density; nan for a non-finite angle.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.pdf([1, 4]), 4).tolist()
        [0.5984, 0.1995]
        """
        return keep_masks(self._density.pdf, self._angles(x))

    __call__ = pdf

    @overload
    def logpdf(self, x: Real) -> Float: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Array: ...
    @documented
    def logpdf(self, x: ArrayLike) -> Result:
        """Logarithm of the density, finite in gaps where that underflows.

        {parameters section}

        {returns} The log density.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.logpdf([1, 4]), 4).tolist()
        [-0.5135, -1.6121]
        """
        return keep_masks(self._density.logpdf, self._angles(x))

    @overload
    def cdf(self, x: Real) -> Float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Array: ...
    @documented
    def cdf(self, x: ArrayLike) -> Result:
        """Probability of the arc from a to x. It winds, gaining 1 a turn.

        {parameters section}

        {returns} In [0, 1] for x in [a, b].

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.cdf(2.5), 4).tolist()
        0.7323
        """
        return keep_masks(self._density.cdf, self._angles(x))

    @overload
    def sf(self, x: Real) -> Float: ...
    @overload
    def sf(self, x: ArrayLike) -> Array: ...
    @documented
    def sf(self, x: ArrayLike) -> Result:
        """Probability of the arc from x to b. It winds, as `cdf` does.

        {parameters section}

        {returns} In [0, 1] for x in [a, b].

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.sf(2.5), 4).tolist()
        0.2677
        """
        return keep_masks(self._density.sf, self._angles(x))

    @overload
    def logcdf(self, x: Real) -> Float: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Array: ...
    @documented
    def logcdf(self, x: ArrayLike) -> Result:
        """Logarithm of `cdf`, finite where that underflows.

        {parameters section}

        {returns} It is -inf at a, and nan below a.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.logcdf(2.5), 4).tolist()
        -0.3116
        """
        return keep_masks(partial(self._density.log_tail, LOWER), self._angles(x))

    @overload
    def logsf(self, x: Real) -> Float: ...
    @overload
    def logsf(self, x: ArrayLike) -> Array: ...
    @documented
    def logsf(self, x: ArrayLike) -> Result:
        """Logarithm of `sf`, finite where that underflows.

        {parameters section}

        {returns} It is -inf at b, and nan above b.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.logsf(2.5), 4).tolist()
        -1.3178
        """
        return keep_masks(partial(self._density.log_tail, UPPER), self._angles(x))

    @overload
    def score(self, x: Real) -> Float: ...
    @overload
    def score(self, x: ArrayLike) -> Array: ...
    @documented
    def score(self, x: ArrayLike) -> Result:
        """Derivative of `logpdf` by x.

        {parameters section}

        {returns} The score.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.score(1.5), 4).tolist()
        -2.0
        """
        return keep_masks(lambda x: self._density.slope(x)[0], self._angles(x))

    @overload
    def circinterval(self, confidence: Real) -> tuple[Float, Float]: ...
    @overload
    def circinterval(self, confidence: ArrayLike) -> tuple[Array, Array]: ...
    @documented
    def circinterval(self, confidence: ArrayLike) -> tuple[Result, Result]:
        """The ends of the shortest single arc with this probability.

        They lie either side of the peak inside it, and are not reduced to [a, b).

        {parameters section}

        Returns
        -------
        low, high : ndarray or scalar
            The two ends.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.circinterval(0.5), 4).tolist()
        [0.5163, 1.4837]
        """
        arc = np.vectorize(partial(shortest_arc, self._density), "dd")
        confidence = checked_confidence(confidence)
        return keep_masks(lambda p: tuple(end[()] for end in arc(p)), confidence)

    @overload
    def ppf(self, q: Real) -> Float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Array: ...
    @documented
    def ppf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `cdf` is q; nan outside [0, 1].

        {parameters section}

        {returns} The quantile.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.ppf(0.5), 4).tolist()
        1.2471
        """
        return keep_masks(self._density.ppf, numbers(q))

    @overload
    def isf(self, q: Real) -> Float: ...
    @overload
    def isf(self, q: ArrayLike) -> Array: ...
    @documented
    def isf(self, q: ArrayLike) -> Result:
        """The angle in [a, b] whose `sf` is q; nan outside [0, 1].

        {parameters section}

        {returns} The quantile.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.isf(0.5), 4).tolist()
        1.2471
        """
        return keep_masks(self._density.isf, numbers(q))

    @documented
    def circmean(self) -> Float:
        """Mean direction in [a, b); nan if there is none, as for opposite peaks.

        Returns
        -------
        float
            The direction of the first trigonometric moment.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.circmean(), 4).tolist()
        1.0701
        """
        return np.float64(self._density.circular_moments()[0])

    @documented
    def circvar(self) -> Float:
        """Circular variance: 1 less the mean resultant length.

        Returns
        -------
        float
            From 0 to 1, on any turn.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.circvar(), 4).tolist()
        0.5555
        """
        return -np.expm1(self._density.circular_moments()[1])

    @documented
    def circstd(self) -> Float:
        """Circular standard deviation, in the units of the turn.

        Returns
        -------
        float
            It is inf if there is no mean direction.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.circstd(), 4).tolist()
        1.2733
        """
        log_length = self._density.circular_moments()[1]
        return np.sqrt(-2 * log_length) * self._density.circle.radian

    @documented
    def entropy(self) -> Float:
        """Differential entropy, in nats.

        Returns
        -------
        float
            The entropy.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.entropy(), 4).tolist()
        1.2836
        """
        density = self._density
        return np.float64(np.nan if density.is_unknown else integrals.entropy(density))

    @overload
    def arc_prob(self, start: Real, end: Real) -> Float: ...
    @overload
    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Array: ...
    @documented
    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """Probability of the arc from start up to end, which may wrap round.

        {parameters section}

        {returns} The probability; 1 for an arc of a turn or more.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.arc_prob(0, 2), 4).tolist()
        0.7159
        """
        return keep_masks(self._density.arc_prob, *map(self._angles, (start, end)))

    @overload
    def trig_moment(self, n: Real) -> np.complex128: ...
    @overload
    def trig_moment(self, n: ArrayLike) -> NDArray[np.complex128]: ...
    @documented
    def trig_moment(self, n: ArrayLike) -> Result:
        """The trigonometric moment E exp(i n theta), with theta in radians.

        {parameters section}

        Returns
        -------
        complex ndarray or scalar
            The weighted sum of the components' moments.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.trig_moment(1), 4).tolist()
        (0.2134+0.39j)
        """
        return keep_masks(self._density.trig_moment, checked_harmonic(n))

    @overload
    def rvs(self, size: None = None, random_state: Seed = None) -> Float: ...
    @overload
    def rvs(self, size: Size | None = None, random_state: Seed = None) -> Array: ...
    @documented
    def rvs(self, size: Size | None = None, random_state: Seed = None) -> Result:
        """Random angles in [a, b).

        {parameters section}

        {returns} The samples.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> peaks.rvs((2, 3), random_state=0).shape
        (2, 3)
        """
        rng = self._generator(random_state)
        shape = () if size is None else tuple(np.atleast_1d(size))
        return self._density.draw(shape, rng).reshape(shape)[()]

    @documented
    def responsibilities(self, x: ArrayLike) -> Array:
        """Each component's probability of having given x, along a new last axis.

        {parameters section}

        Returns
        -------
        ndarray
            Of the shape x.shape + (components,). It sums to 1 along the last axis.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> np.round(peaks.responsibilities(2.5), 4).tolist()
        [0.75, 0.25]
        """
        x = self._angles(x)
        found = self._density.responsibilities(np.asarray(x))
        if np.ma.isMaskedArray(x):
            mask = np.repeat(np.ma.getmaskarray(x)[..., None], self.mu.size, axis=-1)
            return np.ma.MaskedArray(found, mask)
        return found


class FittedMixture(Mixture):
    """A `Mixture` that `fit_mixture` has estimated.

    Attributes
    ----------
    log_likelihood : float
        Of the data, in the turn's units.
    bic : float
        The Bayesian information criterion. Lower is better.

    Examples
    --------
    >>> print(f"{wrapnorm.fit_mixture([0.9, 1.0, 1.2, 1.3], 1).bic:.2f}")
    -0.63
    """

    log_likelihood: float
    bic: float


class KernelDensity(Mixture):
    """A `Mixture` from `kde`, with a component on each value.

    Examples
    --------
    >>> wrapnorm.kde([0.9, 1.0, 1.2, 1.3], 0.25).bandwidth
    0.25
    """

    @property
    def bandwidth(self) -> float:
        """The kernel's sigma; for an adaptive density, their geometric mean."""
        return cast(float, self._density.bandwidth)


def published(
    parent: Parent, density: Components, origin: Origin = NO_ORIGIN
) -> Mixture:
    """Return a density that no fit scored, in the class that suits it."""
    kind = Mixture if density.bandwidth is None else KernelDensity
    return kind(parent, density, origin)
