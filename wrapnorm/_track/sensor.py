"""What the readings show of their sensor: its rounding, and values that it holds."""

from typing import NamedTuple, Self

import numpy as np
from scipy.stats import false_discovery_control

from .._blocks import Array, Index, Mask
from .._circle import RADIANS
from .._data.column import Column
from .._diagnostics.rounding import lattice_step
from .._kernels.thresholds import SAME_READING
from .series import Series

# In turns: the coarsest rounding, and that of an angle that stands still. Readings on a
# coarser grid have jumped there.
COARSEST_STEP, COARSEST_IF_STILL = 1 / 3, 1 / 8
# An angle stands still if its median run is longer than this, or if it has fewer runs.
LONGEST_HOLD, FEWEST_RUNS = 100, 10
# A run is judged by so many changes on each side, each cut to so many times their
# median.
NEIGHBOURS, WILDEST = 6, 3
# At most about this share of the runs that are taken as stale are ties by chance.
FALSE_DISCOVERIES = 0.2
# An angle creeps through the rounding if its changes are typically of under so many
# steps, and its runs so long on average. The thinned series keeps so many rows.
FEW_STEPS, LONG_RUN, FEWEST_THINNED = 2.5, 3, 20


class Runs(NamedTuple):
    """Stretches of equal readings, in a series with no gaps."""

    starts: Index
    lengths: Index
    tracks: Index
    #: the size of the change that begins each, or nan where a track begins
    changes: Array

    @classmethod
    def of(cls, series: Series) -> Self:
        sizes = np.abs(series.changes())
        starts = np.flatnonzero(~(sizes <= SAME_READING))
        lengths = np.diff(starts, append=sizes.size)
        return cls(starts, lengths, series.tracks[starts], sizes[starts])

    @property
    def typical_change(self) -> float:
        known = self.changes[~np.isnan(self.changes)]
        return float(np.median(known)) if known.size else 0.0

    @property
    def stand_still(self) -> bool:
        are_few = self.starts.size < FEWEST_RUNS or not self.typical_change
        return are_few or bool(np.median(self.lengths) > LONGEST_HOLD)


def rounding(series: Series) -> float:
    """Return the step that the readings were rounded to, or 0."""
    series = series.without_gaps()
    column = Column(RADIANS, series.readings)
    if not column.rows or column.distinct < 2:
        return 0.0
    return lattice_step(
        column, COARSEST_IF_STILL if Runs.of(series).stand_still else COARSEST_STEP
    )


def stale_copies(series: Series) -> Mask:
    """Say which readings merely copy a row, or a value that the sensor holds."""
    is_stale = _repeated_rows(series)
    fresh = np.flatnonzero(~is_stale & ~np.isnan(series.readings))
    series = series.take(fresh)
    if not (runs := Runs.of(series)).stand_still and runs.lengths.max() > 1:
        is_held = np.repeat(_are_held(runs, rounding(series)), runs.lengths)
        is_held[runs.starts] = False
        is_stale[fresh] = is_held
    return is_stale


def _repeated_rows(series: Series) -> Mask:
    """Say which rows repeat an earlier one's track, time and reading."""
    is_repeat = np.zeros(series.times.size, bool)
    if (series.steps[~series.is_first] == 0).any():
        order = np.lexsort((series.readings, series.times, series.tracks))
        ordered = series.take(order)
        is_same_reading = np.abs(ordered.changes()) <= SAME_READING
        is_repeat[order] = (ordered.steps == 0) & is_same_reading
    return is_repeat


def _are_held(runs: Runs, step: float) -> Mask:
    """Say which runs are too long for ties by chance, by Benjamini and Hochberg's rule.

    If changes are of m steps on average, and their sizes fall off geometrically, a
    reading ties with the last with the probability 1 / (2m - 1).
    """
    if not step:
        return runs.lengths > 1
    long = np.flatnonzero(runs.lengths > 1)
    near = long[:, None] + np.arange(1 - NEIGHBOURS, 1 + NEIGHBOURS)
    inside = near.clip(0, runs.starts.size - 1)
    is_known = (near == inside) & (runs.tracks[inside] == runs.tracks[long, None])
    changes = np.where(is_known, runs.changes[inside], np.nan)
    changes = np.nan_to_num(changes, nan=runs.typical_change)
    changes = np.minimum(changes, WILDEST * np.median(changes, axis=1, keepdims=True))
    tie_prob = 1 / (2 * np.maximum(changes.mean(axis=1) / step, 1) - 1)

    pvalues = np.ones(runs.starts.size)
    pvalues[long] = tie_prob ** (runs.lengths[long] - 1)
    return false_discovery_control(pvalues) < FALSE_DISCOVERIES


def rows_an_error(series: Series, step: float) -> int:
    """Return for how many rows, of a series with no gaps, an error of rounding lasts.

    An angle that creeps through the rounding keeps its error for a whole run.
    """
    runs = Runs.of(series)
    mean_length = float(runs.lengths.mean())
    if runs.typical_change > FEW_STEPS * step or mean_length < LONG_RUN:
        return 1
    rows_a_track = series.times.size / np.count_nonzero(series.is_first)
    return max(min(round(mean_length), int(rows_a_track // FEWEST_THINNED)), 1)
