"""The shortest single arc that has a given probability."""

import math

import numpy as np

from .._blocks import Array
from .._mixture.density import Components
from .grids import crossing
from .modes import extrema

# It is sought from so many starts.
STARTS = 512


@np.errstate(all="ignore")
def shortest_arc(mixture: Components, probability: float) -> tuple[float, float]:
    """Return its ends, about the mu in [a, b) that lies nearest to its middle."""
    circle, turn = mixture.circle, mixture.circle.turn
    if math.isnan(probability) or mixture.is_unknown:
        return math.nan, math.nan

    def quantile(q: Array) -> Array:
        return mixture.ppf(q % 1) + np.floor(q) * turn

    def excess(q: Array) -> Array:
        """Moving the arc on shortens it while its end is denser than its start."""
        start, end = mixture.logpdf(quantile(np.array([q, q + probability])))
        return end - start

    if 0 < probability < 1:
        # The probability below each start that is tried. Some lie just past each low.
        lows = mixture.cdf(extrema(mixture)[1])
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
        points = extrema(mixture)[int(probability)]
        logs = mixture.logpdf(points) * (-1 if probability else 1)
        start = points[logs.argmax()] if points.size else circle.a
        end = start + probability * turn
    middle = start + (end - start) / 2
    nearest = mixture.mu[np.abs(circle.offset(mixture.mu, middle)).argmin()]
    shift = turn * round(float(circle.principal(nearest) - middle) / turn)
    return start + shift, end + shift
