"""The local maxima of a mixture.

At a maximum some component is concave, so one lies within its sigma. Look for the score
to change sign on a grid over those stretches, and bisect.
"""

import numpy as np

from .._blocks import Array
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components
from .grids import bisect, grid

# In turns. No grid resolves a narrower component, so it is a mode as it stands.
NARROWEST = 1e-13


@np.errstate(all="ignore")
def modes(mixture: Components, prominence: float) -> Array:
    """Return those that rise this share of the highest density, highest first."""
    peaks = maxima(mixture)
    heights = mixture.logpdf(peaks)
    if prominence and peaks.size:
        lows = mixture.logpdf(minima(mixture, peaks))
        rises = _prominences(
            np.exp(heights - heights.max()), np.exp(lows - heights.max())
        )
        peaks, heights = peaks[rises >= prominence], heights[rises >= prominence]
    return mixture.circle.principal(peaks[np.argsort(-heights, kind="stable")])


def maxima(mixture: Components) -> Array:
    """Return ascending offsets from 0."""
    circle, sigma = mixture.circle, mixture.sigma
    peaked = (mixture.weights > 0) & (sigma < FLAT_FROM * circle.radian)
    needles = peaked & (sigma < NARROWEST * circle.turn)
    centres, smooth = circle.offset(mixture.mu, 0.0), peaked & ~needles
    x = grid(centres[smooth], sigma[smooth], circle.turn, reach=2, parts=64)
    score, error = mixture.slope(x)
    x, rising = x[np.abs(score) > error], score[np.abs(score) > error] > 0
    before = np.flatnonzero(rising & ~np.roll(rising, -1))
    found = bisect(
        lambda x: mixture.slope(x)[0], x[before], following(x, circle.turn)[before]
    )
    return np.unique(circle.offset(np.append(found, centres[needles]), 0.0))


def minima(mixture: Components, peaks: Array) -> Array:
    """Return the lowest point after each of the maxima."""
    ends = following(peaks, mixture.circle.turn)
    return bisect(lambda x: -mixture.slope(x)[0], peaks, ends)


def following(ascending: Array, turn: float) -> Array:
    """Return the point after each one, going on round the circle."""
    return np.append(ascending[1:], ascending[:1] + turn)


def _prominences(heights: Array, lows: Array) -> Array:
    """Return each peak's height above the highest pass that leads to a higher one."""
    from scipy.signal import peak_prominences  # slow to import

    rises = np.zeros(heights.size)
    stands = np.flatnonzero(heights > np.maximum(lows, np.roll(lows, 1)))
    three_turns = np.tile(np.column_stack([heights, lows]).ravel(), 3)
    rises[stands] = peak_prominences(three_turns, 2 * (heights.size + stands))[0]
    return rises
