"""What part of an axis to show, judged from draws of the density."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle

EVEN_NODES, QUANTILE_NODES = 241, 161
# An axis is mostly empty if one of these probabilities fits in less than half its turn.
BULKS = 0.98, 0.9


def on_turn(circle: Circle, draws: Array) -> tuple[float, float]:
    """Return [a, b], unless the axis is mostly empty and the mass straddles the cut."""
    a, b, turn = circle
    starts = np.sort(draws)
    for bulk in BULKS:
        lengths = (np.roll(starts, -int(bulk * starts.size)) - starts) % turn
        start, length = starts[lengths.argmin()], lengths.min()
        if length < turn / 2 and start + length > b:
            eighths = round(8 * (start + length / 2 - b) / turn)
            return a + turn * (eighths - 4) / 8, a + turn * (eighths + 4) / 8
    return a, b


def on_line(start: float, draws: Array, enclosed: Any) -> tuple[float, float]:
    """Show the draws that the outer contour encloses, and some of the tails beyond."""
    low, high = np.quantile(draws[enclosed], [0.01, 0.99])
    # A far island, such as a typo makes, must not flatten the rest.
    is_near = np.abs(draws - (low + high) / 2) < 1.5 * (high - low)
    low, high = np.quantile(draws[enclosed & is_near], [0, 1])
    tails, span = np.quantile(draws, [0.0005, 0.9995]), high - low
    low = np.clip(tails[0], low - span / 3, low - span / 20)
    high = np.clip(tails[1], high + span / 20, high + span / 3)
    return start if low - start < span / 5 else low, high


def nodes(low: float, high: float, draws: Array) -> Array:
    """Cover a window evenly, and more closely where the draws crowd."""
    crowded = np.quantile(draws, np.linspace(0, 1, QUANTILE_NODES))
    return np.union1d(np.linspace(low, high, EVEN_NODES), np.clip(crowded, low, high))
