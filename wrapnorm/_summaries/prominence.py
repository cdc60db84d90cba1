"""How far each peak on several axes rises above the pass to a higher one.

The passes are those of a graph, whose nodes are the peaks and seeded draws. An edge has
the least density along it, and joining the highest edges first (Kruskal's algorithm)
finds where each peak first meets a higher one.
"""

import numpy as np

from .._blocks import Array, Index
from .._circle import neighbour_tree, offsets
from .._mixture.density_nd import Mixture

DRAWS, NEIGHBOURS = 3000, 10
# The points that are tried along an edge: between near nodes, and between two peaks.
ON_SHORT_EDGE, ON_LONG_EDGE = 3, 31


def prominences(mixture: Mixture, peaks: Array) -> Array:
    """Return them as fractions of the highest density. The peaks come highest first."""
    count = peaks.shape[1]
    nodes = np.hstack([peaks, mixture.draw(DRAWS, np.random.default_rng(0))])
    logs = mixture.evaluate(nodes)[0]
    short, short_lows = _edges(mixture, nodes, logs, ON_SHORT_EDGE)
    long, long_lows = _edges(mixture, peaks, logs, ON_LONG_EDGE)
    edges, lows = np.vstack([short, long]), np.append(short_lows, long_lows)
    # Each set of joined nodes is led by its first, so by its highest peak.
    leaders, passes = list(range(logs.size)), np.full(logs.size, -np.inf)

    def leader(node: int) -> int:
        while leaders[node] != node:
            leaders[node] = leaders[leaders[node]]
            node = leaders[node]
        return node

    order = np.argsort(-lows, kind="stable")
    for ends, low in zip(edges[order].tolist(), lows[order], strict=True):
        higher, lower = sorted(map(leader, ends))
        if higher != lower:
            leaders[lower], passes[lower] = higher, low
    if None not in mixture.axes:  # on a line, the density falls to 0
        passes[0] = lows.min()
    return np.exp(logs[:count] - logs[0]) - np.exp(passes[:count] - logs[0])


def _edges(mixture: Mixture, x: Array, logs: Array, tried: int) -> tuple[Index, Array]:
    """Join each point to its nearest, and give the least log density on each edge."""
    size = x.shape[1]
    tree = neighbour_tree(mixture.axes, x, mixture.typical_sigma())
    nearest = tree.query(tree.data, range(1, min(NEIGHBOURS + 1, size) + 1))[1]
    ends = np.broadcast_arrays(np.arange(size)[:, None], nearest)
    edges = np.unique(np.sort(np.reshape(ends, (2, -1)).T), axis=0)
    start, end = x[:, edges[:, 0]], x[:, edges[:, 1]]
    lows, along = logs[edges].min(axis=1), offsets(mixture.axes, end, start)
    for fraction in np.arange(1, tried + 1) / (tried + 1):
        lows = np.minimum(lows, mixture.evaluate(start + fraction * along)[0])
    return edges, lows
