"""The expectation of a user's function, integrated slope by slope."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate

from .. import _kernels
from .._circle import Circle

# Break a slope where the density has fallen as a normal's does at these z. That
# leaves quad nothing narrow to miss. After the last, the density has underflowed.
BREAKS = np.array([2, 4, 6, 9, 13, 20, 39])
MOST_TURNS = 1000


def expect(
    func: Callable[[float], Any],
    low: float,
    high: float,
    mu: float,
    sigma: float,
    circle: Circle,
    conditional: bool,
    points: Sequence[float],
    options: dict[str, Any],
) -> Any:
    """Integrate func * pdf from low up to high; `options` go to quad."""
    if high - low > MOST_TURNS * circle.turn:
        raise ValueError(f"lb and ub may be at most {MOST_TURNS} turns apart")
    ends = [low, *sorted(point for point in points if low < point < high), high]
    spans = itertools.pairwise(ends)
    pieces = [piece for span in spans for piece in _pieces(*span, mu, sigma, circle)]
    if not pieces:
        return np.nan if conditional else 0.0
    logpdf, turn = _kernels.active.logpdf, circle.turn
    x, d, length = np.array(pieces).T
    log_length = np.log(np.abs(length))
    # Scaling by the largest piece lets a conditional mean outlive its probability.
    log_largest = (logpdf(d, 0.0, sigma, turn) + log_length).max()

    def integral(function: Callable[[float], Any]) -> Any:
        def integrand(t: float, i: int) -> Any:
            # The density takes the offset, which has digits that x has not.
            log_density = logpdf(d[i] + t * length[i], 0.0, sigma, turn)
            weight = math.exp(log_density + log_length[i] - log_largest)
            return function(min(max(x[i] + t * length[i], low), high)) * weight

        quad = partial(integrate.quad, integrand, 0, 1, **options)
        return sum(quad(args=(i,))[0] for i in range(len(pieces)))

    if conditional:
        return integral(func) / integral(lambda _: 1.0)
    return integral(func) * math.exp(log_largest)


def _pieces(
    low: float, high: float, mu: float, sigma: float, circle: Circle
) -> Iterator[tuple[float, float, float]]:
    """Yield (x, offset, signed length) for stretches where the density only falls."""
    turn, centred = circle.turn, float(circle.offset(mu, 0.0))
    first, last = float(circle.offset(low, mu)), float(circle.offset(high, mu))
    turns = round((high - low - (last - first)) / turn)
    for k in range(turns + 1):
        start, end = first if k == 0 else -turn / 2, last if k == turns else turn / 2
        mode = centred + round((low - first - centred) / turn + k) * turn
        for side, near, far in ((1, max(start, 0), end), (-1, max(-end, 0), -start)):
            # Within one slope, the limits give the length better than their offsets.
            length = high - low if turns == 0 and near > 0 and far > 0 else far - near
            if length <= 0:
                continue
            reach = BREAKS * min(sigma, turn)
            # hypot(near, reach) - near, without its cancellation
            steps = reach * (reach / (np.hypot(near, reach) + near))
            marks = np.unique(np.minimum([0, *steps], length))
            for begin, stop in itertools.pairwise(marks):
                d = side * (near + begin)
                yield mode + d, d, side * (stop - begin)
