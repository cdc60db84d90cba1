"""What frozen distributions, mixtures and kernel densities all answer alike."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.values import angles
from ..._plot import curve
from ..._summaries import integrals
from ..._summaries.modes import modes
from ..._summaries.regions import Contours
from ..docstrings import documented
from ..fractions import checked_confidence, checked_fraction
from ..results import band
from ..types import Float, Real
from .arithmetic import Arithmetic, check_same_turn


class Summaries(Arithmetic):
    """A frozen distribution must have one valid value of each parameter for these."""

    @documented
    def modes(self, prominence: float = 0) -> Array:
        """Directions of the local maxima, highest first. A flat density has none.

        Parameters
        ----------
        {prominence}

        Returns
        -------
        ndarray
            Angles in [a, b).

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> peaks.modes().round(4).tolist()
        [1.0, 4.0]
        """
        return modes(self._as_mixture(), checked_fraction(prominence, "prominence"))

    @documented
    def highest_density_arcs(self, probability: float) -> Array:
        """The smallest region that has this probability.

        Parameters
        ----------
        probability : float
            From 0, which gives no arc, to 1, which gives the whole turn.

        Returns
        -------
        ndarray of shape (k, 2)
            The start and the end of each arc, highest peak first. A start lies in
            [a, b); its end is later, and may pass b.

        Examples
        --------
        >>> peaks = wrapnorm.mixture([1, 4], 0.5, weights=[3, 1])
        >>> peaks.highest_density_arcs(0.9).round(2).tolist()
        [[0.05, 1.95], [3.4, 4.6]]
        """
        probability = checked_fraction(probability, "probability")
        mixture = self._as_mixture()
        if mixture.is_unknown:
            return np.full((1, 2), np.nan)
        return Contours(mixture).arcs(probability)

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
        >>> np.round(wrapnorm(0, 0.5).contour_level(0.95), 4).tolist()
        0.1169
        """
        mixture, p = self._as_mixture(), checked_confidence(probability, "probability")
        points = keep_masks(Contours(mixture).point, p)
        return keep_masks(lambda x: np.exp(mixture.logpdf(x)), points)

    @overload
    def contour_prob(self, x: Real) -> Float: ...
    @overload
    def contour_prob(self, x: ArrayLike) -> Array: ...
    @documented
    def contour_prob(self, x: ArrayLike) -> Result:
        """The probability inside the contour through x: 0 at the highest peak.

        {parameters section}

        {returns} From 0 to 1, where it is near 1 for an outlier.

        Examples
        --------
        >>> np.round(wrapnorm(0, 0.5).contour_prob([0, 1]), 4).tolist()
        [0.0, 0.9545]
        """
        mixture = self._as_mixture()
        return keep_masks(Contours(mixture).probability, angles(x, mixture.circle))

    @documented
    def overlap(self, other: Summaries) -> Float:
        """The integral of the smaller of two densities, from 0 to 1.

        Parameters
        ----------
        other : frozen distribution, mixture or kernel density
            On a turn of the same length. Its cut may lie elsewhere.

        Returns
        -------
        float
            Smoothing biases it upward for small samples; half the bandwidth helps.

        Examples
        --------
        >>> print(f"{wrapnorm(0, 0.5).overlap(wrapnorm(1, 0.5)):.4f}")
        0.3173
        """
        if not isinstance(other, Summaries):
            raise TypeError(
                "overlap takes a frozen wrapped normal, a mixture or a kernel density, "
                f"not a {type(other).__name__}; for data, pass kde(data)"
            )
        one, two = self._as_mixture(), other._as_mixture()
        check_same_turn(one.circle, two.circle, "overlap")
        is_nan = one.is_unknown or two.is_unknown
        return np.float64(np.nan if is_nan else integrals.overlap(one, two))

    @documented
    def plot(
        self,
        data: ArrayLike | None = None,
        ax: Any = None,
        *,
        weights: ArrayLike | None = None,
        confidence: float | None = None,
        **line_options: Any,
    ) -> Any:
        """Draw the density over a rose of the data. Areas are true to probability.

        Parameters
        ----------
        data : array_like, optional
            Angles for the rose. Missing ones are left out.
        ax : matplotlib axes, optional
            By default, new polar ones. On ordinary axes it draws on a line.
        weights : array_like, optional
            Of the data.
        confidence : float, optional
            Shade an estimate's `confidence_interval` of the density, point by point.
        **line_options : dict
            Options such as `label` and `color`, for the curve.

        Returns
        -------
        matplotlib axes
            Those that were drawn on.

        Examples
        --------
        >>> wrapnorm(1, 0.5).plot([0.4, 1.1, 1.3]).name
        'polar'
        """
        if data is None and weights is not None:
            raise ValueError("weights are those of the data, so pass the data too")
        mixture = self._as_mixture()
        x, circle = curve.angles(mixture), mixture.circle
        rose = curve.rose_of(data, weights, circle)
        return curve.draw(x, band(self, x, confidence), circle, rose, ax, line_options)
