"""Statistics that are directions, and those that seem to be but were not declared."""

import numpy as np

from .._blocks import Array
from .._circle import Axes, turns
from .._data.numbers import warn

# In turns. A change within this of a whole turn is a jump over the cut.
NEARLY = 0.25


def turns_of(value: Array, axes: Axes) -> Array:
    """Return the turn of each element of a direction, or inf for one that has none.

    A value with a coordinate for each axis is a point, and takes the axes' own turns.
    """
    if not axes:
        return np.array(np.inf)
    lengths = _lengths(axes)
    if lengths and value.shape[-1:] == (len(axes),):
        return turns(axes)
    if len(lengths) != 1:
        raise ValueError(
            "circular=True needs one length of turn, or else a statistic with a "
            "coordinate for each axis"
        )
    return np.array(lengths[0])


@np.errstate(all="ignore")
def warn_of_jumps(changes: Array, axes: Axes) -> bool:
    """Warn if some changes, which have a row each, are a whole turn and the rest small.

    A jump over the cut goes only one way, which tells it from a wide spread.
    """
    for turn in _lengths(axes):
        whole = np.rint(changes / turn)
        is_near_whole = (np.abs(changes / turn - whole) < NEARLY).all(axis=0)
        goes_one_way = (np.ptp(whole, axis=0) <= 1) & (np.abs(whole).max(axis=0) == 1)
        if (is_near_whole & goes_one_way).any():
            warn(
                f"the statistic jumps by about a turn of {turn:g} between refits, so "
                "its interval is far too wide. For a direction, pass circular=True. On "
                "several axes, a value for each axis is taken as a point"
            )
            return True
    return False


@np.errstate(all="ignore")
def warn_of_whole_turns(low: Array, high: Array, axes: Axes) -> None:
    """Warn of an interval that seems to exclude 0, but holds the same direction."""
    for turn in _lengths(axes):
        multiple = np.rint((low + high) / 2 / turn) * turn
        holds = (low <= multiple) & (multiple <= high) & ((low > 0) | (high < 0))
        if (holds & (high - low <= turn)).any():
            warn(
                f"the interval holds a multiple of the turn of {turn:g}. For a "
                "difference of directions that is the same as 0, so reduce it to half "
                f"a turn either way: (d + {turn / 2:g}) % {turn:g} - {turn / 2:g}"
            )
            return


def _lengths(axes: Axes) -> list[float]:
    return sorted({circle.turn for circle in axes if circle})
