"""A distribution with its parameters fixed, and what mixtures share with it."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result, slices
from ..._data.space import Space
from ..._kde.density_nd import KernelDensity
from ..._mixture.density_nd import Mixture
from ..._plot import contours
from ..._summaries import modes_nd
from ..fractions import checked_fraction
from ..results import Seeded, brief, read_only
from ..scipy.distribution import wrapnorm_gen
from .arguments import BLOCK_ENTRIES, LONG_BLOCK_ENTRIES, at_points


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

    def marginal(self, axes: int | list[int]) -> Any:
        """The distribution of some of the axes.

        Parameters
        ----------
        axes : int or list of ints
            Which to keep, in the order wanted.

        Returns
        -------
        distribution
            Of the same kind; but one periodic axis, given as an int, gives the
            one-axis object, with `cdf`, `overlap` and the rest.
        """
        given = list(axes) if np.iterable(axes) else [axes]
        index = [
            j % self.dim
            for j in map(operator.index, given)
            if -self.dim <= j < self.dim
        ]
        if not 0 < len(set(index)) == len(given):
            raise ValueError(
                f"axes must be distinct, and among the {self.dim} axes, not {axes}"
            )
        density = self._density.marginal(index)
        if not np.iterable(axes) and (circle := density.axes[0]):
            dist = wrapnorm_gen(a=circle.a, b=circle.b, seed=self.random_state)
            found = self._on_one_axis(dist, density)
        else:
            space = self._space.take(index)
            found = type(self)(self._dist(space, self.random_state), density, space)
        return self._with_source(found, lambda refit: refit.marginal(axes))

    def _with_source(self, found: Any, again: Callable[[Any], Any]) -> Any:
        """What is derived from an estimate has intervals too."""
        if source := getattr(self, "_source", None):
            found._source = source._replace(refit=lambda x: again(source.refit(x)))
        return found

    def _on_one_axis(self, dist: wrapnorm_gen, density: Mixture) -> Any:
        raise NotImplementedError

    def modes(self, prominence: float = 0) -> Array:
        """The local maxima, highest first. A flat density has none.

        Parameters
        ----------
        prominence : float, optional
            Leave out a peak unless it rises by this fraction of the highest density,
            above the highest pass that leads to a higher peak.

        Returns
        -------
        ndarray of shape (k, dim)
        """
        prominence = checked_fraction(prominence, "prominence")
        if np.isnan(self._density.weights[0]):
            return np.empty((0, self.dim))
        with np.errstate(all="ignore"):
            found = modes_nd.modes(self._density.tilted(self._space.slopes), prominence)
            return self._space.from_model(found.T).T

    def plot(
        self,
        data: ArrayLike | None = None,
        ax: Any = None,
        *,
        weights: ArrayLike | None = None,
        **options: Any,
    ) -> Any:
        """Draw the contours that enclose 50%, 80% and 95%, over any data.

        Parameters
        ----------
        data : array_like, optional
            Rows to show as dots. A table's column names label the axes.
        ax : matplotlib axes, optional
            By default, new ordinary ones. A direction with a linear quantity may go on
            polar axes.
        weights : array_like, optional
            Of the rows. They set the area of each dot.
        **options
            `label`, `color`, and the options of matplotlib's `contour`.

        Returns
        -------
        matplotlib axes
        """
        if self.dim == 1 and self._density.axes[0]:
            return self.marginal(0).plot(data, ax, weights=weights, **options)
        return contours.draw(self._density, self._space, data, weights, ax, options)


class multivariate_wrapnorm_frozen(OnAxes):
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
        make = partial(
            self._dist(self._space, self.random_state), self.mu, self._density.spread[0]
        )
        return operator.call, (make,), {"units": self._space.units}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._space = self._space._replace(**state)

    def _draw(self, count: int, rng: Any) -> Array:
        z = rng.standard_normal((count, self.dim)).T
        return self._density.from_normals(z, np.zeros(count, np.intp))

    def _on_one_axis(self, dist: wrapnorm_gen, density: Mixture) -> Any:
        return dist(density.mu.item(), math.sqrt(density.spread.item()))
