"""The questions that frozen distributions and mixtures on several axes answer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.values import numbers
from ..._mixture.density import LOWER, UPPER, Components, Tail
from ..._plot import contours, curve
from ..._summaries import boxes, integrals_nd, lines, modes_nd
from ..docstrings import documented
from ..fractions import checked_confidence, checked_fraction
from ..results import band
from ..types import Float, Real
from .arguments import at_boxes, check_same_axes, on_line
from .on_axes import OnAxes


class Summaries(OnAxes):
    """All are deterministic. On one axis they are right to 1e-8, and on two to 1e-3."""

    def marginal(self, axes: Any) -> Any:
        raise NotImplementedError

    @property
    def _is_unknown(self) -> bool:
        return self._density.is_unknown

    @cached_property
    def _contours(self) -> Any:
        kind = lines.Contours if self.dim == 1 else integrals_nd.Contours
        return kind(self._density, self._space.slopes)

    @documented
    def modes(self, prominence: float = 0) -> Array:
        """The local maxima of the density.

        {parameters section}

        Returns
        -------
        ndarray of shape (k, dim)
            The peaks, highest first.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> np.round(frozen.modes(), 4).tolist()
        [[1.0, 2.0]]
        """
        prominence = checked_fraction(prominence, "prominence")
        if self._is_unknown:
            return np.empty((0, self.dim))
        with np.errstate(all="ignore"):
            found = modes_nd.modes(self._density.tilted(self._space.slopes), prominence)
            return self._space.from_model(found.T).T

    @overload
    def contour_level(self, probability: Real) -> Float: ...
    @overload
    def contour_level(self, probability: ArrayLike) -> Array: ...
    @documented
    def contour_level(self, probability: ArrayLike) -> Result:
        """The density on the contour that encloses each probability.

        {parameters section}

        {returns} The density is above this on a region with that probability.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{frozen.contour_level(0.5):.2f}")
        0.36
        """
        p = checked_confidence(probability, "probability")
        return p * np.nan if self._is_unknown else keep_masks(self._contours.level, p)

    @overload
    def contour_prob(self, x: Real | Sequence[float]) -> Float | Array: ...
    @overload
    def contour_prob(self, x: ArrayLike) -> Array: ...
    @documented
    def contour_prob(self, x: ArrayLike) -> Result:
        """The probability inside the contour through x: 0 at the highest peak.

        Parameters
        ----------
        {points}

        {returns} From 0 to 1, where it is near 1 for an outlier.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{frozen.contour_prob([1.5, 2]):.2f}")
        0.53
        """
        if self._is_unknown:
            return self.pdf(x)
        return self._at(self._contours.probability, x, None, 1)

    @overload
    def box_prob(
        self, start: Real | Sequence[float], end: Real | Sequence[float]
    ) -> Float | Array: ...
    @overload
    def box_prob(self, start: ArrayLike, end: ArrayLike) -> Array: ...
    @documented
    def box_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """The probability of an arc on each periodic axis, and a range on each other.

        Parameters
        ----------
        start, end : array_like
            Points. An arc runs up from its start, and may wrap round. The ends -inf and
            inf take a whole axis.

        Returns
        -------
        ndarray or scalar
            One probability for each box.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{frozen.box_prob([1, 2], [3, 4]):.2f}")
        0.32
        """
        return at_boxes(partial(boxes.box_prob, self._density), start, end, self._space)

    @documented
    def entropy(self) -> Float:
        """Differential entropy, in nats.

        Returns
        -------
        float
            The entropy.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{frozen.entropy():.2f}")
        1.34
        """
        if self._is_unknown:
            return np.float64(np.nan)
        return np.float64(integrals_nd.entropy(self._density, self._space.slopes))

    @documented
    def overlap(self, other: Summaries) -> Float:
        """The integral of the smaller of two densities on the same axes, from 0 to 1.

        Smoothing biases it upward for small samples; half the bandwidth helps.

        Parameters
        ----------
        other : frozen distribution, mixture or kernel density
            On the same axes. Their cuts may lie elsewhere.

        Returns
        -------
        float
            It is 1 for equal densities.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> print(f"{frozen.overlap(multivariate_wrapnorm([1, 3], 0.2)):.2f}")
        0.30
        """
        if not isinstance(other, Summaries):
            raise TypeError(
                "overlap takes a frozen distribution, a mixture or a kernel density "
                f"on the same axes, not a {type(other).__name__}"
            )
        check_same_axes(self._space, other._space)
        if self._is_unknown or other._is_unknown:
            return np.float64(np.nan)
        return np.float64(integrals_nd.overlap(self._density, other._density))

    def _check_one_line(self) -> None:
        if self._density.axes != (None,):
            raise ValueError("this needs one linear or positive axis; see marginal")

    @cached_property
    def _on_one_circle(self) -> Components | None:
        is_one_line = self._density.axes == (None,)
        return lines.on_one_circle(self._density)[0] if is_one_line else None

    def _line(self) -> Components:
        """Return the density of the one line, on the circle that stands in for it."""
        self._check_one_line()
        return cast(Components, self._on_one_circle)

    @overload
    def cdf(self, x: Real) -> Float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Array: ...
    @documented
    def cdf(self, x: ArrayLike) -> Result:
        """On one linear or positive axis, the probability up to x.

        Parameters
        ----------
        x : array_like
            Values on the axis.

        {returns} The probability.

        Examples
        --------
        >>> speed = multivariate_wrapnorm_gen(a=0, b=np.inf)(np.log(5), 0.25)
        >>> np.round(speed.cdf(5), 4).tolist()
        0.5
        """
        return self._tail(LOWER, x)

    @overload
    def sf(self, x: Real) -> Float: ...
    @overload
    def sf(self, x: ArrayLike) -> Array: ...
    @documented
    def sf(self, x: ArrayLike) -> Result:
        """On one linear or positive axis, the probability above x.

        Parameters
        ----------
        x : array_like
            Values on the axis.

        {returns} The probability.

        Examples
        --------
        >>> speed = multivariate_wrapnorm_gen(a=0, b=np.inf)(np.log(5), 0.25)
        >>> np.round(speed.sf(10), 4).tolist()
        0.0828
        """
        return self._tail(UPPER, x)

    def _tail(self, which: Tail, x: Any) -> Result:
        tail = partial(lines.tail, which, self._line())
        return keep_masks(tail, on_line(x, self._space))

    @overload
    def ppf(self, q: Real) -> Float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Array: ...
    @documented
    def ppf(self, q: ArrayLike) -> Result:
        """On one linear or positive axis, the x whose `cdf` is q, or else nan.

        {parameters section}

        {returns} The quantile.

        Examples
        --------
        >>> speed = multivariate_wrapnorm_gen(a=0, b=np.inf)(np.log(5), 0.25)
        >>> np.round(speed.ppf(0.5), 4).tolist()
        5.0
        """

        def quantile(q: Array) -> Array:
            x = np.select([q == 0, q == 1], [-np.inf, np.inf], self._line().ppf(q))
            x = self._space.from_model(x[None])[0]
            return x * np.nan if self._is_unknown else x[()]

        return keep_masks(quantile, numbers(q))

    @documented
    def mean(self) -> Float:
        """On one linear or positive axis, the mean.

        Returns
        -------
        float
            In the axis's unit.

        Examples
        --------
        >>> speed = multivariate_wrapnorm_gen(a=0, b=np.inf)(np.log(5), 0.25)
        >>> np.round(speed.mean(), 4).tolist()
        5.6657
        """
        self._check_one_line()
        return lines.moments(self._density, self._space.starts[0])[0]

    @documented
    def std(self) -> Float:
        """On one linear or positive axis, the standard deviation.

        Returns
        -------
        float
            In the axis's unit.

        Examples
        --------
        >>> speed = multivariate_wrapnorm_gen(a=0, b=np.inf)(np.log(5), 0.25)
        >>> np.round(speed.std(), 4).tolist()
        3.0195
        """
        self._check_one_line()
        return lines.moments(self._density, self._space.starts[0])[1]

    @documented
    def plot(
        self,
        data: ArrayLike | None = None,
        ax: Any = None,
        *,
        weights: ArrayLike | None = None,
        probabilities: ArrayLike = (0.5, 0.8, 0.95),
        fill: bool = False,
        confidence: float | None = None,
        **options: Any,
    ) -> Any:
        """Draw contours on two axes, or a curve on one, over any data.

        Parameters
        ----------
        data : array_like, optional
            Rows to show, as dots or a histogram. A table's columns name the axes.
        ax : matplotlib axes, optional
            By default, new ordinary ones. A direction with a linear or positive
            quantity may go on polar axes.
        weights : array_like, optional
            Of the rows. They set the area of each dot.
        probabilities : array_like, optional
            What the contours enclose. Each is labelled.
        fill : bool, optional
            Whether to shade between them.
        confidence : float, optional
            On one axis, shade an estimate's `confidence_interval` of the density.
        **options : dict
            Any of `label`, `color`, and the options of `contour` or `plot`.

        Returns
        -------
        matplotlib axes
            Those that were drawn on.

        Examples
        --------
        >>> frozen = multivariate_wrapnorm([1, 2], [[0.2, 0.1], [0.1, 0.3]])
        >>> frozen.plot().name
        'rectilinear'
        """
        if self.dim == 1 and self._density.axes[0]:
            options |= {"weights": weights, "confidence": confidence}
            return self.marginal(-1).plot(data, ax, **options)
        if self.dim > 2:
            raise ValueError(
                f"plot draws two axes, not {self.dim}; choose them with marginal"
            )
        if self._is_unknown:
            raise ValueError("plot needs valid parameters, but these are nan")
        rows = contours.rows_of(data, weights, self._space)
        if self.dim == 1:
            x = curve.on_line(self.ppf)
            return curve.draw_line(x, band(self, x, confidence), rows, ax, options)
        enclosed = np.unique(checked_confidence(probabilities, "probabilities"))
        are_inside = enclosed.size > 0 and enclosed[0] > 0 and enclosed[-1] < 1
        if confidence is not None or not are_inside:
            raise ValueError("contours need probabilities in (0, 1), and have no band")
        return contours.draw(self, self._space, enclosed[::-1], fill, rows, ax, options)
