"""The smallest region with a given probability: where the density is above a level."""

import math

import numpy as np
from scipy import optimize

from .._blocks import Array
from .._mixture.density import Components
from .grids import bisect, crossing
from .modes import maxima, minima

# In radians. From here the second harmonic is below 1e-10 of the first.
ONE_HARMONIC_FROM = 4.0
# In radians. Beside a narrower component, the ripple of this one is lost in rounding.
LEVEL_FROM = 8.0
# The level lies between these depths below the highest log density.
SHALLOWEST, DEEPEST = 1e-17, 1e300
# The shortest arc is sought from so many starts.
STARTS = 512


@np.errstate(all="ignore")
def highest_density_arcs(mixture: Components, probability: float) -> Array:
    a, b, turn = circle = mixture.circle
    if probability in (0, 1):
        return np.array([[a, b]])[: int(probability)]
    shape = _relief(mixture)
    peaks = maxima(shape)
    if not peaks.size:  # any arc will do
        return np.array([[a, a + probability * turn]])
    lows = minima(shape, peaks)
    peak_logs, low_logs = shape.logpdf(peaks), shape.logpdf(lows)
    lows_before = np.append(lows[-1] - turn, lows[:-1])

    def arcs_at(log_depth: float) -> tuple[Array, Array, Array]:
        """Return the starts and the ends of the arcs, and the log density of each."""
        level = peak_logs.max() - math.exp(log_depth)
        # The lowest point always parts two arcs, so that none is the whole turn.
        parts = (low_logs < level) | (low_logs == low_logs.min())
        is_first, is_last = (
            (peak_logs >= level) & np.roll(parts, 1),
            (peak_logs >= level) & parts,
        )
        inside = np.append(peaks[is_first], peaks[is_last])
        outside = np.append(lows_before[is_first], lows[is_last])
        starts, ends = np.split(
            bisect(lambda x: shape.logpdf(x) - level, inside, outside), 2
        )
        first = np.flatnonzero(is_first)
        if np.flatnonzero(is_last)[0] < first[0]:  # the last arc runs on round the turn
            ends = np.append(ends[1:], ends[0] + turn)
        return (
            starts,
            ends,
            np.maximum.reduceat(np.roll(peak_logs, -first[0]), first - first[0]),
        )

    def lacking(starts: Array, ends: Array) -> float:
        middles = starts + (ends - starts) / 2  # halves are well short of a turn
        halves = mixture.arc_prob(np.append(starts, middles), np.append(middles, ends))
        return probability - halves.sum()

    def lacking_at(log_depth: float) -> float:
        return lacking(*arcs_at(log_depth)[:2])

    deepest = np.clip(peak_logs.max() - low_logs.min(), SHALLOWEST, DEEPEST)
    shallow, deep = math.log(SHALLOWEST), math.log(deepest)
    if lacking_at(shallow) <= 0 or lacking_at(deep) >= 0:
        log_depth = shallow if lacking_at(shallow) <= 0 else deep
    else:
        log_depth = optimize.brentq(lacking_at, shallow, deep, xtol=1e-14, disp=False)
    starts, ends, tops = arcs_at(log_depth)
    # Where the density is too flat to place the ends, the probability still can.
    margin = lacking(starts, ends) / mixture.pdf(np.append(starts, ends)).sum()
    if abs(margin) < 1e-3 * turn and (ends - starts + 2 * margin).min() > 0:
        starts, ends = starts - margin, ends + margin
    on_turn = circle.principal(starts)
    arcs = np.column_stack([on_turn, on_turn + (ends - starts)])
    arcs[:, 1] = np.maximum(arcs[:, 1], np.nextafter(on_turn, np.inf))
    return arcs[np.argsort(-tops, kind="stable")]


@np.errstate(all="ignore")
def shortest_arc(mixture: Components, probability: float) -> tuple[float, float]:
    """Return its ends, about the mu in [a, b) that lies nearest to its middle."""
    circle, turn = mixture.circle, mixture.circle.turn
    if np.isnan(probability + mixture.weights[0]):
        return math.nan, math.nan

    def quantile(q: Array) -> Array:
        return mixture.ppf(q % 1) + np.floor(q) * turn

    def excess(q: Array) -> Array:
        """Moving the arc on shortens it while its end is denser than its start."""
        start, end = mixture.logpdf(quantile(np.array([q, q + probability])))
        return end - start

    if 0 < probability < 1:
        # The probability below each start that is tried. Some lie just past each low.
        lows = mixture.cdf(minima(mixture, maxima(mixture)))
        tried = np.append(np.arange(STARTS) / STARTS, [lows, lows - probability])
        q = np.unique(tried % 1)
        q = np.append(q, q[0] + 1)
        shortens = excess(q) > 0
        before = np.flatnonzero(shortens[:-1] & ~shortens[1:])
        q = np.append(q, crossing(excess, q[before], q[before + 1]))
        starts, ends = quantile(np.array([q, q + probability]))
        best = (ends - starts).argmin()
        start, end = starts[best], ends[best]
    else:
        peaks = maxima(mixture)
        points = minima(mixture, peaks) if probability else peaks
        logs = mixture.logpdf(points) * (-1 if probability else 1)
        start = points[logs.argmax()] if points.size else circle.a
        end = start + probability * turn
    middle = start + (end - start) / 2
    nearest = mixture.mu[np.abs(circle.offset(mixture.mu, middle)).argmin()]
    shift = turn * round(float(circle.principal(nearest) - middle) / turn)
    return start + shift, end + shift


def _relief(mixture: Components) -> Components:
    """Return a density with the same contours, and no background to drown them."""
    mu, sigma, weights = mixture.mu, mixture.sigma, mixture.weights
    circle = mixture.circle
    radians = np.where(weights > 0, sigma / circle.radian, np.inf)
    if radians.min() >= ONE_HARMONIC_FROM:
        centre = mixture.circular_moments()[0] if radians.min() < np.inf else mu[0]
        if not np.isnan(centre):
            return Components(
                np.array([centre]), np.array([circle.radian]), np.ones(1), circle
            )
    shows = radians < LEVEL_FROM
    if shows.all() or not shows.any():
        return mixture
    return Components(
        mu[shows], sigma[shows], weights[shows] / weights[shows].sum(), circle
    )
