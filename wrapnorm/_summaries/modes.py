"""The local maxima of a mixture.

At a maximum some component is concave, so one lies within its sigma. Look for the score
to change sign on a grid over those stretches, and solve for its root.
"""

import numpy as np

from .._blocks import Array
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components
from .grids import crossing, grid

# In turns. No grid resolves a narrower component, so it is a mode as it stands.
NARROWEST = 1e-13


@np.errstate(all="ignore")
def modes(mixture: Components, prominence: float) -> Array:
    """Return those that rise this fraction of the highest density, highest first."""
    peaks = _maxima(mixture)
    logs = mixture.logpdf(peaks)
    if prominence and peaks.size:
        low_logs = mixture.logpdf(_lows(mixture, peaks))
        rises = _prominences(np.exp(logs - logs.max()), np.exp(low_logs - logs.max()))
        peaks, logs = peaks[rises >= prominence], logs[rises >= prominence]
    return mixture.circle.principal(peaks[np.argsort(-logs, kind="stable")])


def _maxima(mixture: Components) -> Array:
    """Return ascending offsets from 0."""
    circle, sigma = mixture.circle, mixture.sigma
    peaked = (mixture.weights > 0) & (sigma < FLAT_FROM * circle.radian)
    is_narrow = peaked & (sigma < NARROWEST * circle.turn)
    centres, smooth = circle.offset(mixture.mu, 0.0), peaked & ~is_narrow
    x = grid(centres[smooth], sigma[smooth], circle.turn, reach=2, parts=64)
    score, error = mixture.slope(x)
    x, rising = x[np.abs(score) > error], score[np.abs(score) > error] > 0
    before = np.flatnonzero(rising & ~np.roll(rising, -1))
    after = _following(x, circle.turn)[before]
    found = crossing(lambda x: mixture.slope(x)[0], x[before], after)
    return np.unique(circle.offset(np.append(found, centres[is_narrow]), 0.0))


@np.errstate(all="ignore")
def extrema(mixture: Components) -> tuple[Array, Array]:
    """Return the maxima, and the lowest point after each."""
    peaks = _maxima(mixture)
    return peaks, _lows(mixture, peaks)


def _lows(mixture: Components, peaks: Array) -> Array:
    ends = _following(peaks, mixture.circle.turn)
    signs = np.full(peaks.size, -np.inf), np.full(peaks.size, np.inf)
    return crossing(lambda x: mixture.slope(x)[0], peaks, ends, signs)


def _following(ascending: Array, turn: float) -> Array:
    """Return the point after each one, going on round the circle."""
    return np.append(ascending[1:], ascending[:1] + turn)


def _prominences(peaks: Array, lows: Array) -> Array:
    """Return each peak's density above the highest pass that leads to a higher one."""
    from scipy.signal import peak_prominences  # slow to import

    rises = np.zeros(peaks.size)
    stands = np.flatnonzero(peaks > np.maximum(lows, np.roll(lows, 1)))
    three_turns = np.tile(np.column_stack([peaks, lows]).ravel(), 3)
    rises[stands] = peak_prominences(three_turns, 2 * (peaks.size + stands))[0]
    return rises
