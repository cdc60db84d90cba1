"""Entropy and overlap: integrals over the turn that must miss no narrow peak."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from .._blocks import Array, blockwise
from .._kernels.thresholds import FLAT_FROM
from .._mixture.density import Components
from .._normal.quadrature import gauss_legendre
from .grids import crossing, grid

# In cells, so at least 8 sigmas: what lies beyond weighs 1e-15.
REACH = 16
NODES = 10
# Doubles far from 0 are too coarse for a component narrower than this many turns. Up to
# so many of those each get a stretch of the turn with the origin at their own mu.
NARROW, MOST_NARROW = 1e-7, 200


def _stretches(
    mixtures: list[Components], parts: int
) -> Iterator[tuple[list[Components], Array]]:
    """Cover the turn: yield the mixtures about an origin, and its stretch's grid."""
    circle, turn = mixtures[0].circle, mixtures[0].circle.turn
    narrow = np.concatenate([m.mu[m.sigma < NARROW * turn] for m in mixtures])
    origins = np.unique(circle.offset(narrow, 0.0))
    if not 0 < origins.size <= MOST_NARROW:
        origins = np.zeros(1)
    ends = np.diff(origins, append=origins[0] + turn) / 2
    for origin, start, end in zip(origins, -np.roll(ends, 1), ends, strict=True):
        turned = [m.turned(origin) if origin else m for m in mixtures]
        centres = np.concatenate([circle.offset(m.mu, 0.0) for m in turned])
        sigma = np.minimum(np.concatenate([m.sigma for m in turned]), FLAT_FROM * turn)
        x = grid(centres, sigma, turn, REACH, parts)
        yield turned, np.concatenate([[start], x[(start < x) & (x < end)], [end]])


@np.errstate(all="ignore")
def entropy(mixture: Components) -> float:
    nodes, weights = gauss_legendre(NODES)
    total = 0.0
    for [turned], x in _stretches([mixture], parts=2):

        def panels(start: Array, width: Array, density: Components = turned) -> Array:
            integrand = special.entr(density.pdf(start + width * nodes))
            return (weights * width * integrand).sum(axis=0)

        total += blockwise(panels, x[:-1], np.diff(x)).sum()
    return total


@np.errstate(all="ignore")
def overlap(one: Components, other: Components) -> float:
    """Between two crossings one density is the smaller, and gives its probability."""
    total = 0.0
    for (first, second), x in _stretches([one, other], parts=16):
        cuts = np.concatenate([x[:1], _crossings(first, second, x), x[-1:]])
        # Halves keep each arc well short of a turn.
        cuts = np.union1d(cuts, cuts[:-1] + np.diff(cuts) / 2)
        both = (m.arc_prob(cuts[:-1], cuts[1:]) for m in (first, second))
        total += np.minimum(*both).sum()
    return min(total, 1.0)


def _crossings(first: Components, second: Components, x: Array) -> Array:
    def excess(x: Array) -> Array:
        return first.pdf(x) - second.pdf(x)

    # Where the difference turns back close to 0, it may cross twice between two points.
    steps = np.diff(difference := excess(x))
    is_close = np.abs(difference[1:-1]) < np.abs(steps[1:]) + np.abs(steps[:-1])
    turns = np.flatnonzero((np.sign(steps[1:]) != np.sign(steps[:-1])) & is_close)
    x = np.union1d(x, np.linspace(x[turns], x[turns + 2], 64))
    is_above = excess(x) > 0
    before = np.flatnonzero(is_above[1:] != is_above[:-1])
    return crossing(excess, x[before], x[before + 1])
