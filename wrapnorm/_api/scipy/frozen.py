"""A distribution with its parameters fixed."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, Generic, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._circle import Circle
from ..._data.numbers import filled
from ..._mixture.density import Components
from ..._normal.elementwise import is_valid
from ..docstrings import documented
from ..estimates import read_parameter
from ..results import brief
from ..types import Real, Seed, Size, Value
from .arithmetic import Arithmetic, check_same_turn
from .copies import new_generator
from .evaluate import read_arguments
from .internals import Parent, circle_of, parse_arguments, rv_continuous_frozen
from .mixture import Mixture
from .summaries import Summaries


class _Elementwise(Protocol[Value]):
    @overload
    def __call__(self, x: Real) -> Value: ...
    @overload
    def __call__(self, x: ArrayLike) -> Array: ...


class _Quantile(Protocol[Value]):
    @overload
    def __call__(self, q: Real) -> Value: ...
    @overload
    def __call__(self, q: ArrayLike) -> Array: ...


class _Sampler(Protocol[Value]):
    @overload
    def __call__(self, size: None = None, random_state: Seed = None) -> Value: ...
    @overload
    def __call__(self, size: Size, random_state: Seed = None) -> Array: ...


class Frozen(rv_continuous_frozen, Summaries, Generic[Value]):
    """A wrapped normal distribution with its parameters fixed.

    Calling a distribution returns one. It has `pdf`, `cdf`, `rvs` and SciPy's other
    methods, without the parameters, and adds the circular ones. `+` and `-` add and
    subtract independent angles, or turn this one.

    Examples
    --------
    >>> north = wrapnorm_gen(a=0, b=360)(mu=0, sigma=15)
    >>> print(f"{north.arc_prob(350, 10):.4f}")
    0.4950
    """

    # SciPy supplies these methods, but no types for them.
    pdf: _Elementwise[Value]
    logpdf: _Elementwise[Value]
    cdf: _Elementwise[Value]
    logcdf: _Elementwise[Value]
    sf: _Elementwise[Value]
    logsf: _Elementwise[Value]
    ppf: _Quantile[Value]
    isf: _Quantile[Value]
    rvs: _Sampler[Value]
    mean: Callable[[], Value]
    median: Callable[[], Value]
    var: Callable[[], Value]
    std: Callable[[], Value]
    entropy: Callable[[], Value]
    support: Callable[[], tuple[Value, Value]]

    def __init__(self, dist: rv_continuous, *args: Any, **kwds: Any) -> None:
        # As SciPy's, but with a quicker way to the generator of its own.
        self.args, self.kwds = args, kwds
        self.dist = new_generator(type(dist), **dist._updated_ctor_param())
        shapes, _, _ = parse_arguments(self.dist, args, kwds)
        self.a, self.b = self.dist._get_support(*shapes)

    def __repr__(self) -> str:
        shapes, loc, scale = parse_arguments(self.dist, self.args, self.kwds)
        given = dict(zip(self.dist.shapes.split(", "), shapes, strict=True))
        for name, value, default in ("loc", loc, 0), ("scale", scale, 1):
            if np.any(value != default):
                given[name] = value
        listed = ", ".join(f"{name}={brief(value)}" for name, value in given.items())
        return f"{self.dist!r}({listed})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store the public call that makes this object, so that no pickle names a
        # private class, and then set random_state.
        make = partial(self.dist, *self.args, **self.kwds)
        return operator.call, (make,), (None, {"random_state": self.random_state})

    @cached_property
    def mu(self) -> Value:
        """The mode as it was given, in the turn's unit and before any loc and scale."""
        return self._parameters()[0].astype(float)[()]

    @cached_property
    def sigma(self) -> Value:
        """The standard deviation before wrapping, likewise."""
        return self._parameters()[1].astype(float)[()]

    def _parameters(self) -> tuple[Any, ...]:
        shapes, loc, scale = parse_arguments(self.dist, self.args, self.kwds)
        return read_arguments(circle_of(self.dist), (*shapes, loc, scale))

    @overload
    def arc_prob(self, start: Real, end: Real) -> Value: ...
    @overload
    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Array: ...
    @documented
    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """Probability of the arc from start up to end, which may wrap round.

        {parameters section}

        {returns} The probability; 1 for an arc of a turn or more.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).arc_prob(-0.5, 0.5), 4).tolist()
        0.6827
        """
        return self.dist.arc_prob(start, end, *self.args, **self.kwds)

    @overload
    def circinterval(self, confidence: Real) -> tuple[Value, Value]: ...
    @overload
    def circinterval(self, confidence: ArrayLike) -> tuple[Array, Array]: ...
    @documented
    def circinterval(self, confidence: ArrayLike) -> tuple[Result, Result]:
        """The arc centred on mu that has the given probability.

        {parameters section}

        Returns
        -------
        low, high : ndarray or scalar
            Its ends, which are not reduced to [a, b).

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).circinterval(0.95), 4).tolist()
        [-0.98, 0.98]
        """
        return self.dist.circinterval(confidence, *self.args, **self.kwds)

    @overload
    def trig_moment(self, n: Real) -> np.complex128 | NDArray[np.complex128]: ...
    @overload
    def trig_moment(self, n: ArrayLike) -> NDArray[np.complex128]: ...
    @documented
    def trig_moment(self, n: ArrayLike) -> Result:
        """The trigonometric moment E exp(i n theta), with theta in radians.

        {parameters section}

        Returns
        -------
        complex ndarray or scalar
            Its length is 1 for a narrow peak, and 0 for the uniform distribution.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).trig_moment(1), 4).tolist()
        (0.8825+0j)
        """
        return self.dist.trig_moment(n, *self.args, **self.kwds)

    @documented
    def circmean(self) -> Value:
        """Mean direction.

        {returns} The mode, reduced to [a, b).

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).circmean(), 4).tolist()
        0.0
        """
        return self.dist.circmean(*self.args, **self.kwds)

    @documented
    def circvar(self) -> Value:
        """Circular variance: 1 less the mean resultant length.

        {returns} From 0 to 1, on any turn.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).circvar(), 4).tolist()
        0.1175
        """
        return self.dist.circvar(*self.args, **self.kwds)

    @documented
    def circstd(self) -> Value:
        """Circular standard deviation.

        {returns} It is sigma, in the units of the turn.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).circstd(), 4).tolist()
        0.5
        """
        return self.dist.circstd(*self.args, **self.kwds)

    @overload
    def score(self, x: Real) -> Value: ...
    @overload
    def score(self, x: ArrayLike) -> Array: ...
    @documented
    def score(self, x: ArrayLike) -> Result:
        """Derivative of `logpdf` by x.

        {parameters section}

        {returns} The score.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).score(0.1), 4).tolist()
        -0.4
        """
        return self.dist.score(x, *self.args, **self.kwds)

    @overload
    def logpdf_grad(self, x: Real) -> tuple[Value, Value]: ...
    @overload
    def logpdf_grad(self, x: ArrayLike) -> tuple[Array, Array]: ...
    @documented
    def logpdf_grad(self, x: ArrayLike) -> tuple[Result, Result]:
        """Derivatives of `logpdf` by mu and by sigma.

        {parameters section}

        Returns
        -------
        by_mu, by_sigma : ndarray or scalar
            The two partial derivatives.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).logpdf_grad(0.1), 4).tolist()
        [0.4, -1.92]
        """
        return self.dist.logpdf_grad(x, *self.args, **self.kwds)

    @documented
    def fisher_info(self) -> tuple[Value, Value]:
        """Fisher information of one observation.

        Returns
        -------
        for_mu, for_sigma : ndarray or scalar
            The mean squares of `logpdf_grad`; the cross term is 0.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).fisher_info(), 4).tolist()
        [4.0, 8.0]
        """
        return self.dist.fisher_info(*self.args, **self.kwds)

    def _as_mixture(self) -> Components:
        circle, given = circle_of(self.dist), self._parameters()
        if any(x.size != 1 for x in given):
            raise ValueError(
                "this takes one distribution at a time, but its parameters are arrays; "
                "it needs one valid value of each parameter"
            )
        if np.isnan(np.asarray(self.support())).any():
            raise ValueError("this needs one valid value of each parameter")
        mu, sigma, loc, scale = (float(x.item()) for x in given)
        moved = Circle.between(circle.a * scale + loc, circle.b * scale + loc)
        centre, spread = np.array([[mu * scale + loc], [sigma * scale]])
        return Components(centre, spread, np.ones(1), moved)

    def _published(self, density: Components) -> Mixture:
        return Mixture(Parent.of(self.dist), density)

    def _on_own_circle(self) -> tuple[Circle, Array, Array]:
        """Return the circle, mu and sigma after loc and scale; nan where invalid."""
        circle = circle_of(self.dist)
        given = map(filled, self._parameters())
        mu, sigma, loc, scale = given
        if loc.size != 1 or scale.size != 1:
            raise ValueError("this needs one loc and one scale, which set the turn")
        a, b = (end * scale.item() + loc.item() for end in circle[:2])
        sigma = np.where(is_valid(mu, sigma), sigma * scale, np.nan)
        return Circle.between(a, b), mu * scale + loc, sigma

    def _like(self, circle: Circle, mu: Array, sigma: Array) -> Frozen:
        mu, sigma = np.broadcast_arrays(circle.principal(mu), sigma)
        return Parent.of(self.dist).on(circle)(mu.copy()[()], sigma.copy()[()])

    def _turned(self, angle: Any, sign: int) -> Frozen:
        circle, mu, sigma = self._on_own_circle()
        shift = read_parameter(angle, circle)
        return self._like(circle, circle.offset(sign * mu, -shift), sigma)

    def _plus(self, other: Arithmetic) -> Frozen | Mixture:
        if not isinstance(other, Frozen):
            return super()._plus(other)
        circle, mu, sigma = self._on_own_circle()
        other_circle, other_mu, other_sigma = other._on_own_circle()
        check_same_turn(circle, other_circle, "a sum")
        both = np.where(
            np.isnan(sigma + other_sigma), np.nan, np.hypot(sigma, other_sigma)
        )
        return self._like(circle, circle.offset(mu, -other_mu), both)

    @overload
    def __add__(self, other: Mixture) -> Mixture: ...
    @overload
    def __add__(self, other: Frozen | ArrayLike) -> Frozen: ...
    def __add__(self, other: Any) -> Frozen | Mixture:
        return self._sum(other, 1)

    @overload
    def __sub__(self, other: Mixture) -> Mixture: ...
    @overload
    def __sub__(self, other: Frozen | ArrayLike) -> Frozen: ...
    def __sub__(self, other: Any) -> Frozen | Mixture:
        return self._sum(other, -1)

    def __radd__(self, angle: ArrayLike) -> Frozen:
        return self._turned(angle, 1)

    def __rsub__(self, angle: ArrayLike) -> Frozen:
        return self._turned(angle, -1)

    def __neg__(self) -> Frozen[Value]:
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
        >>> compass(0, 60).fuse(compass(170, 60)).modes().round().tolist()
        [85.0, 265.0]
        """
        return self._fused(other)
