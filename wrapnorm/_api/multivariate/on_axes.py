"""The values, draws, marginals and conditionals of a density on several axes."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result, slices
from ..._data.numbers import warn
from ..._data.space import Space
from ..._kde.density_nd import KernelDensity
from ..._mixture.density_nd import Mixture
from ..._summaries.conditional import conditional
from ...distribution import wrapnorm_gen
from ..docstrings import documented
from ..results import Seeded
from ..types import Float, Real, Seed, Size
from .arguments import BLOCK_ENTRIES, LONG_BLOCK_ENTRIES, at_points, one_point


class Setting(NamedTuple):
    """What a result keeps of the distribution that made it."""

    space: Space
    #: the class of no subclass, for a pickle to name
    plain: Callable[..., Any]
    random_state: Any


class Part(NamedTuple):
    """A marginal or a conditional, before it is given a public class."""

    setting: Setting
    density: Mixture
    #: whether one axis was asked for alone, and not as a list of one
    is_single: bool

    def one_axis(self) -> wrapnorm_gen | None:
        """Return the one-axis distribution, if this is a single periodic axis."""
        if not (self.is_single and (circle := self.density.axes[0])):
            return None
        return wrapnorm_gen(a=circle.a, b=circle.b, seed=self.setting.random_state)


class OnAxes(Seeded):
    """What frozen distributions and mixtures share."""

    def __init__(self, setting: Setting, density: Mixture) -> None:
        self._space, self._plain, self.random_state = setting
        self._density = density

    @property
    def dim(self) -> int:
        """The number of axes."""
        return len(self._density.axes)

    def _dist(self, seed: Any) -> Any:
        """Return a distribution on the same axes."""
        return self._plain(**self._space.ends(), seed=seed)

    def _at(self, function: Any, x: Any, width: int | None, far_away: float) -> Result:
        is_tiled = isinstance(self._density, KernelDensity)
        entries = LONG_BLOCK_ENTRIES if is_tiled else BLOCK_ENTRIES
        return at_points(function, x, self._space, width, far_away, entries)

    @overload
    def pdf(self, x: Real | Sequence[float]) -> Float | Array: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    @documented
    def pdf(self, x: ArrayLike) -> Result:
        """Probability density.

        Parameters
        ----------
        {points}

        {returns} One value for each point.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> np.round(frozen.pdf([1, 2]), 4).tolist()
        0.7118
        """
        if self._space.positive:
            return self._at(lambda y: np.exp(self._logpdf(y)), x, None, 0)
        return self._at(self._density.pdf, x, None, 0)

    def _logpdf(self, y: Array) -> Array:
        """Return the user's log density at the model's coordinates."""
        logs, positive = self._density.evaluate(y)[0], self._space.positive
        return logs - y[positive].sum(axis=0) if positive else logs

    @overload
    def logpdf(self, x: Real | Sequence[float]) -> Float | Array: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Array: ...
    @documented
    def logpdf(self, x: ArrayLike) -> Result:
        """Logarithm of the density, finite far into the tails.

        Parameters
        ----------
        {points}

        {returns} One value for each point.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> np.round(frozen.logpdf([1, 2]), 4).tolist()
        -0.34
        """
        return self._at(self._logpdf, x, None, -math.inf)

    @documented
    def score(self, x: ArrayLike) -> Array:
        """Gradient of `logpdf` by x, in the shape of x.

        Parameters
        ----------
        {points}

        {returns} The score on each axis.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> np.round(frozen.score([1.1, 2]), 4).tolist()
        [-0.6, 0.2]
        """

        def gradient(y: Array) -> Array:
            slopes, positive = self._density.evaluate(y, True)[1:], self._space.positive
            slopes[positive] = (slopes[positive] - 1) * np.exp(-y[positive])
            return slopes

        found = self._at(gradient, x, self.dim, math.nan)
        return found[..., 0][()] if self.dim == 1 and np.ndim(x) < 2 else found

    @documented
    def rvs(self, size: Size | None = 1, random_state: Seed = None) -> Array:
        """Random points, of the shape size + (dim,) less any dimension of 1.

        {parameters section}

        Returns
        -------
        ndarray
            Angles lie in [a, b).

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> frozen.rvs(5, random_state=0).shape
        (5, 2)
        """
        rng, shape = self._generator(random_state), 1 if size is None else size
        result = np.empty((*map(operator.index, np.atleast_1d(shape)), self.dim))
        rows = result.reshape(-1, self.dim)
        with np.errstate(all="ignore"):
            for part in slices(len(rows), LONG_BLOCK_ENTRIES // self.dim):
                rows[part] = self._space.from_model(self._draw(len(rows[part]), rng)).T
        return result.squeeze()[()]

    def _draw(self, count: int, rng: Any) -> Array:
        return self._density.draw(count, rng)

    def _index(self, axes: list[Any]) -> list[int]:
        """Return the number of each axis, which may be given by its column's name."""
        named = {name: j for j, name in enumerate(self._space.names)}
        known = named | {j: j % self.dim for j in range(-self.dim, self.dim)}
        for axis in axes:
            if axis in named and named[axis] != known[axis]:
                warn(
                    f"{axis} is taken as a position, and so means the column named "
                    f"{self._space.names[known[axis]]}. The column named {axis} has "
                    f"the position {named[axis]}. Name the columns with text to avoid "
                    "this"
                )
        index = [known[axis] for axis in axes if axis in known]
        if len(set(index)) < len(axes):
            among = self._space.names or f"the {self.dim} axes"
            raise ValueError(f"axes must be distinct, and among {among}, not {axes}")
        return index

    def _part(self, index: list[int]) -> Setting:
        """Return the setting of some of the axes."""
        return Setting(self._space.take(index), self._plain, self.random_state)

    def _marginal(self, axes: Any) -> Part:
        is_single = isinstance(axes, str) or not np.iterable(axes)
        if not (index := self._index([axes] if is_single else list(axes))):
            raise ValueError("axes must be distinct, and at least one")
        return Part(self._part(index), self._density.marginal(index), is_single)

    def _conditional(self, given: Mapping[Any, Any]) -> Part:
        if not hasattr(given, "items"):
            raise TypeError("given must map axes to their values, as in {0: 270}")
        given = dict(given.items())
        index = self._index(list(given))
        if not (rest := [j for j in range(self.dim) if j not in index]):
            raise ValueError("every axis is given, so none is left to describe")
        x = one_point(list(given.values()), self._space.take(index))
        density = conditional(self._density, index, x, rest)
        return Part(self._part(rest), density, len(rest) == 1)
