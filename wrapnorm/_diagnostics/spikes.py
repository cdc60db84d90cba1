"""Lone values that are far commoner than those nearby, such as 0 for calms."""

import math

import numpy as np

from .._blocks import Array
from .._data.column import Column
from .._data.numbers import warn
from .heaps import SURE, are_scattered
from .rounding import FEWEST_HEAPS, LONGEST_STEP, known_step, step

# A spike holds this fraction, and this many times any value nearby, among so many.
SPIKE_FRACTION, SPIKE_RATIO, SPIKE_AMONG = 0.005, 2.5, 30
MOST_SPIKES = 8
# Its excess in standard errors, since it is the largest of many; and the most that the
# values right beside it may exceed the others by.
SPIKE_SURE, SHOULDER_RATIO = 5.25, 1.5


def without_spikes(column: Column) -> Column:
    """Cut each spike down to the count of the values nearby, and warn of it."""
    has_repeats = column.kind == "counts" and column.distinct < column.size
    if column.is_exact or not has_repeats or column.distinct < SPIKE_AMONG:
        return column
    tally = _Tally(column)
    counts = tally.counts
    commonest = np.argpartition(-counts, MOST_SPIKES)[:MOST_SPIKES]
    candidates = commonest[counts[commonest] >= SPIKE_FRACTION * column.size]
    usual = {i: tally.usual_count(i) for i in candidates}
    spikes = {i: count for i, count in usual.items() if count is not None}
    hold_most = counts[list(spikes)].sum() > column.size / 2
    are_the_data = len(spikes) >= FEWEST_HEAPS and hold_most
    if not spikes or are_the_data:
        return column
    top = max(spikes, key=counts.__getitem__)
    what = "value" if column.is_linear else "direction"
    warn(
        f"{counts[top]:.0f} of {column.size:.0f} values are one {what}, "
        f"{column.as_passed(tally.positions[top]):g}. The bandwidth ignores that "
        "spike, but the density includes it. If it stands for calms or missing "
        "values, mask it"
    )
    counts[list(spikes)] = list(spikes.values())
    return Column(column.circle, tally.positions, counts, "counts", known_step(column))


class _Tally:
    """How often each distinct value was seen."""

    def __init__(self, column: Column) -> None:
        self.circle, self.positions = column.circle, column.directions.positions
        self.counts = counts = column.directions.weights * column.size
        self.is_grid = step(column) > 0 and not are_scattered(column.directions)
        self.highest_beside = np.maximum(np.roll(counts, 1), np.roll(counts, -1))
        #: whether each stands out from the two values beside it
        self.is_tower = counts > _threshold(self.highest_beside, dispersion=1)

    def usual_count(self, i: int) -> float | None:
        """Return the count to be expected of value i if it is a spike, or else None."""
        counts = self.counts
        beside = [i - 1, (i + 1) % counts.size]
        distances = np.abs(self.circle.offset(self.positions, self.positions[i]))
        nearby = distances <= LONGEST_STEP * self.circle.turn
        nearby[[i, *beside]] = False

        # Off a grid, values may come in runs of copies, whose counts vary more.
        rarer = counts[counts < counts[i] / SPIKE_RATIO]
        dispersion = 1.0
        if rarer.size and not self.is_grid:
            dispersion = rarer.dot(rarer) / rarer.sum()
        rival = counts[nearby].max(initial=dispersion)

        # A narrow peak lifts the values beside it too, and a spike does not.
        shoulder = SHOULDER_RATIO * rival + SURE * math.sqrt(dispersion * rival)
        if self.highest_beside[i] > shoulder:
            return None
        # On a grid with no heaps nearby, it is enough to tower over the two beside it.
        is_alone = self.is_grid and not self.is_tower[nearby].any()
        is_lone_tower = is_alone and self.is_tower[i] and counts[i] > shoulder
        if is_lone_tower or counts[i] > _threshold(rival, dispersion):
            return min(counts[beside].mean(), rival)
        return None


def _threshold(rival: Array, dispersion: float) -> Array:
    """Return the count that stands out from a rival's.

    The dispersion is the variance of a count over its mean.
    """
    by_chance = SPIKE_SURE * np.sqrt(dispersion * rival)
    return np.maximum(SPIKE_RATIO * rival, rival + by_chance)
