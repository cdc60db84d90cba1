"""The questions that frozen distributions and mixtures on several axes answer."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.values import numbers
from ..._mixture.density import Components
from ..._plot import contours, curve
from ..._summaries import boxes, integrals_nd, lines, modes_nd
from ..fractions import checked_confidence, checked_fraction
from ..results import band
from .arguments import at_boxes, check_same_axes, on_line
from .on_axes import OnAxes


class Summaries(OnAxes):
    """All are deterministic. On one axis they are right to 1e-8, and on two to 1e-3."""

    @property
    def _is_unknown(self) -> bool:
        return bool(np.isnan(self._density.weights[0]))

    @cached_property
    def _contours(self) -> Any:
        kind = lines.Contours if self.dim == 1 else integrals_nd.Contours
        return kind(self._density, self._space.slopes)

    def modes(self, prominence: float = 0) -> Array:
        """The local maxima, highest first, in the shape (k, dim).

        A peak is left out unless it rises by `prominence`, a fraction of the highest
        density, above the highest pass that leads to a higher peak.
        """
        prominence = checked_fraction(prominence, "prominence")
        if self._is_unknown:
            return np.empty((0, self.dim))
        with np.errstate(all="ignore"):
            found = modes_nd.modes(self._density.tilted(self._space.slopes), prominence)
            return self._space.from_model(found.T).T

    def contour_level(self, probability: ArrayLike) -> Result:
        """The density on the contour that encloses each probability."""
        p = checked_confidence(probability, "probability")
        return p * np.nan if self._is_unknown else keep_masks(self._contours.level, p)

    def contour_prob(self, x: ArrayLike) -> Result:
        """The probability inside the contour through x: 0 at the highest peak."""
        if self._is_unknown:
            return self.pdf(x)
        return self._at(self._contours.probability, x, None, 1)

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
        """
        return at_boxes(partial(boxes.box_prob, self._density), start, end, self._space)

    def entropy(self) -> float:
        """Differential entropy, in nats."""
        if self._is_unknown:
            return np.float64(np.nan)
        return integrals_nd.entropy(self._density, self._space.slopes)

    def overlap(self, other: "Summaries") -> float:
        """The integral of the smaller of two densities on the same axes, from 0 to 1.

        Smoothing biases it upward for small samples; half the bandwidth helps.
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
    def _line(self) -> Components:
        self._check_one_line()
        return lines.on_one_circle(self._density)[0]

    def cdf(self, x: ArrayLike) -> Result:
        """On one linear or positive axis, the probability up to x."""
        return self._tail("cdf", x)

    def sf(self, x: ArrayLike) -> Result:
        """On one linear or positive axis, the probability above x."""
        return self._tail("sf", x)

    def _tail(self, name: str, x: Any) -> Result:
        tail = partial(lines.tail, name, self._line)
        return keep_masks(tail, on_line(x, self._space))

    def ppf(self, q: ArrayLike) -> Result:
        """On one linear or positive axis, the x whose `cdf` is q, or else nan."""

        def quantile(q: Array) -> Array:
            x = np.select([q == 0, q == 1], [-np.inf, np.inf], self._line.ppf(q))
            return self._space.from_model(x[None])[0] + 0 * self._line.weights[0]

        return keep_masks(quantile, numbers(q))

    def mean(self) -> float:
        """On one linear or positive axis, the mean."""
        self._check_one_line()
        return lines.moments(self._density, self._space.starts[0])[0]

    def std(self) -> float:
        """On one linear or positive axis, the standard deviation."""
        self._check_one_line()
        return lines.moments(self._density, self._space.starts[0])[1]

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
        **options
            `label`, `color`, and the options of matplotlib's `contour` or `plot`.

        Returns
        -------
        matplotlib axes
        """
        if self.dim == 1 and self._density.axes[0]:
            options |= {"weights": weights, "confidence": confidence}
            return self.marginal(0).plot(data, ax, **options)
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
        if confidence is not None or not 0 < enclosed[:1].sum() <= enclosed[-1] < 1:
            raise ValueError("contours need probabilities in (0, 1), and have no band")
        return contours.draw(self, enclosed[::-1], fill, rows, ax, options)
