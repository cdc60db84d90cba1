"""Whole-number weights that are probably no counts, such as lengths in whole metres."""

import numpy as np

from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import kish_size
from .heaps import are_scattered

# It matters once counts make the sample so many times what relative weights would: to
# an interval, and to a bandwidth or a choice of components, which heed the size less.
FOR_AN_INTERVAL, FOR_AN_ESTIMATE = 4, 16
# Round values are multiples of a tenth of their unit, or of this part of a turn, which
# divides both a tenth of a degree and a minute of the day.
PARTS_OF_A_TURN = 7200
# In those steps. It allows for single precision.
SLACK = 0.01
FEWEST_JUDGED, MOST_JUDGED = 5, 1000


def warn_if_not_counts(sample: Sample, noticeable: float = FOR_AN_INTERVAL) -> None:
    """Only rounded values repeat, so only they can have counts."""
    first = sample.columns[0]
    if first.given is None or sample.states_kind or sample.kind != "counts":
        return
    if sample.has_nan or sample.size < noticeable * kish_size(sample.weights):
        return
    if any(map(_is_unrounded, sample.columns)):
        warn(
            f"the weights are whole numbers, and so were taken as {sample.size:.0f} "
            "observations, but the values are not rounded. For lengths or other "
            'importances, pass weight_kind="relative"; if they are counts, say '
            'weight_kind="counts"'
        )


def _is_unrounded(column: Column) -> bool:
    if column.logarithm_of is not None:
        column = column.logarithm_of.recorded
    if column.resolution or column.values.size < FEWEST_JUDGED or column.table_step:
        return False
    values = column.values[:: 1 + column.values.size // MOST_JUDGED]
    for step in 0.1, column.circle.turn / PARTS_OF_A_TURN:
        if np.abs(values / step - np.rint(values / step)).max() < SLACK:
            return False
    return are_scattered(column.directions)
