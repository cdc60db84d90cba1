"""The inverse of a mixture's cdf or sf: a bracket from a table, and Newton's method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Mask, replace_where
from .._circle import Circle
from .._kernels.portable.quantile import middle_double
from .._kernels.thresholds import FAR_Z, NEWTON_STEPS, QUANTILE_ROUNDING

# A table has even nodes, as many as make so many terms, within these bounds.
TERMS, FEWEST_NODES, MOST_NODES = 2**16, 33, 4097
# So many of the heaviest components get nodes of their own, at these many sigmas.
RESOLVED, SIGMAS = 16, np.linspace(-8, 8, 33)


def nodes(mu: Array, sigma: Array, weights: Array, circle: Circle) -> Array:
    """Return ascending angles from a to b, between which the cdf is nearly straight."""
    count = int(np.clip(TERMS // mu.size, FEWEST_NODES, MOST_NODES))
    heaviest = np.argsort(-weights, kind="stable")[:RESOLVED]
    narrow = heaviest[sigma[heaviest] < circle.radian]
    near = circle.wrap(mu[narrow, None] + sigma[narrow, None] * SIGMAS)
    return np.union1d(np.linspace(circle.a, circle.b, count), near)


class Inverse(NamedTuple):
    """That of a probability which rises from 0 to 1 along y. For the sf, y is -x."""

    probability: Callable[[Array], Array]
    density: Callable[[Array], Array]
    #: ascending values of y, and the probability and the density at each
    nodes: Array
    levels: Array
    densities: Array
    #: the least sigma, which bounds how fast the density changes
    narrowest: float

    def solve(self, q: Array) -> Array:
        """Return y for probabilities from 0 to a half."""
        y, low, high = self._bracket(q)
        result, todo = y.copy(), np.arange(q.size)
        for count in range(NEWTON_STEPS + 65):  # halving the doubles ends within 64
            p = self.probability(y)
            step = (q - p) / self.density(y)
            is_last = self._is_last(step, q, p)
            is_open = ~is_last & (np.abs(q - p) > QUANTILE_ROUNDING * q) & (q > 0)
            result[todo] = np.where(is_last, np.clip(y + step, low, high), y)
            if not is_open.any():
                break
            low, high = np.where(p < q, y, low), np.where(p > q, y, high)
            above, below = np.nextafter(low, high), np.nextafter(high, low)
            # In a tail it is the logarithm of the probability that is nearly straight.
            y = y + step * np.log(q / p) * p / (q - p)
            is_inside = (low <= y) & (y <= high) & (count < NEWTON_STEPS)
            y = replace_where(
                np.clip(y, above, below), ~is_inside, middle_double, low, high
            )

            go_on = np.flatnonzero(is_open & (above < high))
            if not go_on.size:
                break
            todo, y, low, high, q = (
                todo[go_on],
                y[go_on],
                low[go_on],
                high[go_on],
                q[go_on],
            )
        return result

    def _bracket(self, q: Array) -> tuple[Array, Array, Array]:
        """Return a first guess by Hermite's cubic, and the nodes on both sides."""
        after = np.maximum(np.searchsorted(self.levels, q), 1)
        low, high = self.nodes[after - 1], self.nodes[after]
        level, width = self.levels[after - 1], high - low
        rise = self.levels[after] - level
        t = (q - level) / rise
        # How far the slope at each end departs from the chord's.
        first, last = (rise / width / self.densities[j] - 1 for j in (after - 1, after))
        curved = t + t * (1 - t) * (first * (1 - t) - last * t)
        t = np.where((curved >= 0) & (curved <= 1), curved, np.fmax(t, 0))
        return low + t * width, low, high

    def _is_last(self, step: Array, q: Array, p: Array) -> Mask:
        """Say where Newton's step leaves no error to speak of.

        That error is score × step × (q - p) / 2, and wherever the density is not 0, the
        score is below FAR_Z over sigma.
        """
        shortfall = np.abs(1 - p / q)
        left = FAR_Z / 2 * np.abs(step) / self.narrowest * shortfall
        return (left < QUANTILE_ROUNDING / 8) & (shortfall < 0.5) & (step != 0)
