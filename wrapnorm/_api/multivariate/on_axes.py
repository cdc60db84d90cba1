"""The values, draws, marginals and conditionals of a density on several axes."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result, slices
from ..._data.space import Space
from ..._kde.density_nd import KernelDensity
from ..._mixture.density_nd import Mixture
from ..._summaries.conditional import conditional
from ..results import Seeded
from ..scipy.distribution import wrapnorm_gen
from ..scipy.mixture import wrapnorm_mixture
from .arguments import BLOCK_ENTRIES, LONG_BLOCK_ENTRIES, at_points, one_point


class OnAxes(Seeded):
    """What frozen distributions and mixtures share."""

    def __init__(self, dist: Any, density: Mixture, space: Space) -> None:
        self._generator_class, self.random_state = dist._public_class, dist.random_state
        self._density, self._space = density, space

    @property
    def dim(self) -> int:
        """The number of axes."""
        return len(self._density.axes)

    def _dist(self, space: Space, seed: Any) -> Any:
        return self._generator_class(**space.ends(), seed=seed)

    def _at(self, function: Any, x: Any, width: int | None, far_away: float) -> Result:
        is_tiled = isinstance(self._density, KernelDensity)
        entries = LONG_BLOCK_ENTRIES if is_tiled else BLOCK_ENTRIES
        return at_points(function, x, self._space, width, far_away, entries)

    def pdf(self, x: ArrayLike) -> Result:
        """Probability density. The last dimension of x holds the coordinates."""
        if self._space.positive:
            return self._at(lambda y: np.exp(self._logpdf(y)), x, None, 0)
        return self._at(self._density.pdf, x, None, 0)

    def _logpdf(self, y: Array) -> Array:
        """Return the user's log density at the model's coordinates."""
        logs, positive = self._density.evaluate(y)[0], self._space.positive
        return logs - y[positive].sum(axis=0) if positive else logs

    def logpdf(self, x: ArrayLike) -> Result:
        """Logarithm of the density, finite far into the tails."""
        return self._at(self._logpdf, x, None, -math.inf)

    def score(self, x: ArrayLike) -> Result:
        """Gradient of `logpdf` by x, in the shape of x."""

        def gradient(y: Array) -> Array:
            slopes, positive = self._density.evaluate(y, True)[1:], self._space.positive
            slopes[positive] = (slopes[positive] - 1) * np.exp(-y[positive])
            return slopes

        found = self._at(gradient, x, self.dim, math.nan)
        return found[..., 0][()] if self.dim == 1 and np.ndim(x) < 2 else found

    def rvs(
        self, size: int | tuple[int, ...] | None = 1, random_state: Any = None
    ) -> Result:
        """Random points, of the shape size + (dim,) less any dimension of 1."""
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
        known = {name: j for j, name in enumerate(self._space.names)}
        known |= {j: j % self.dim for j in range(-self.dim, self.dim)}
        index = [known[axis] for axis in axes if axis in known]
        if len(set(index)) < len(axes):
            among = self._space.names or f"the {self.dim} axes"
            raise ValueError(f"axes must be distinct, and among {among}, not {axes}")
        return index

    def _derived(self, density: Mixture, index: list[int], is_single: bool) -> Any:
        if is_single and (circle := density.axes[0]):
            dist = wrapnorm_gen(a=circle.a, b=circle.b, seed=self.random_state)
            return self._on_one_axis(dist, density)
        space = self._space.take(index)
        return type(self)(self._dist(space, self.random_state), density, space)

    def marginal(self, axes: Any) -> Any:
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
        """
        is_single = isinstance(axes, str) or not np.iterable(axes)
        if not (index := self._index([axes] if is_single else list(axes))):
            raise ValueError("axes must be distinct, and at least one")
        found = self._derived(self._density.marginal(index), index, is_single)
        return self._with_source(found, lambda refit: refit.marginal(axes))

    def conditional(self, given: Mapping[Any, Any]) -> Any:
        """The exact distribution of the other axes, given the values of some.

        Parameters
        ----------
        given : dict
            A value for each of some axes, by number or column name.

        Returns
        -------
        mixture
            One periodic axis left gives the one-axis object.
        """
        if not hasattr(given, "items"):
            raise TypeError("given must map axes to their values, as in {0: 270}")
        given = dict(given.items())
        index = self._index(list(given))
        if not (rest := [j for j in range(self.dim) if j not in index]):
            raise ValueError("every axis is given, so none is left to describe")
        x = one_point(list(given.values()), self._space.take(index))
        density = conditional(self._density, index, x, rest)
        found = self._as_mixture()._derived(density, rest, len(rest) == 1)
        return self._with_source(found, lambda refit: refit.conditional(given))

    def _with_source(self, found: Any, again: Callable[[Any], Any]) -> Any:
        """What is derived from an estimate has intervals too."""
        if source := getattr(self, "_source", None):
            found._source = source._replace(refit=lambda x: again(source.refit(x)))
        return found

    def _on_one_axis(self, dist: wrapnorm_gen, density: Mixture) -> Any:
        return wrapnorm_mixture(dist, density.on_circle(dist._circle))

    def _as_mixture(self) -> "OnAxes":
        return self
