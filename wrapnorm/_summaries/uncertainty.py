"""An interval for any statistic of some estimates, from its value on their refits."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array, Function
from .._circle import Axes
from .._data.sample import Sample
from .._data.weights import ASK_FOR_COUNTS
from .._diagnostics.dependence import check_independence
from .._fit.replicates import half_width, replicates
from .._kde.estimate import UNDERSMOOTHING

# Bias goes as the squared bandwidth, so a refit keeps this much beside what it shed.
BIAS_LEFT = UNDERSMOOTHING**2 / (1 - UNDERSMOOTHING**2)


class Source(NamedTuple):
    """What an estimate was made from, and how to make it again with other weights."""

    sample: Sample
    refit: Callable[[Array], Any]


def interval(
    statistic: Function,
    estimates: list[Any],
    sources: list[Source],
    confidence: float,
    axes: Axes,
) -> tuple[Any, Any]:
    """The statistic is a direction on these `axes`, if there are any."""
    own = np.asarray(statistic(*estimates), float)
    if any(source.sample.has_nan for source in sources):
        return (own * np.nan)[()], (own * np.nan)[()]
    turns = _turns(own, axes)

    def change(refits: list[Any], origin: Array) -> Array:
        value = np.asarray(statistic(*refits), float)
        if value.shape != own.shape:
            raise ValueError(
                f"the statistic has the shape {own.shape}, but {value.shape} on a "
                "refit. Ask for a fixed number of values, as with modes()[0]"
            )
        with np.errstate(all="ignore"):
            d = np.where(value == origin, 0, value - origin)
            return np.where(turns < np.inf, d - turns * np.rint(d / turns), d)

    for sample, _ in sources:
        if sample.kind == "shares":
            raise ValueError(f"an interval {ASK_FOR_COUNTS}")
        if not sample.size > 1:
            raise ValueError("an interval needs a sample size above 1")
        check_independence(sample)
    # A kernel density's refits are narrower than it is, so they have their own centre.
    bases = [refit(sample.weights) for sample, refit in sources]
    centre, parts = own + change(bases, own), []
    for i, (sample, refit) in enumerate(sources):
        weights, scale, freedom = replicates(sample, may_jump=True)
        varied = ([*bases[:i], refit(x), *bases[i + 1 :]] for x in weights)
        parts.append((scale * sum(change(x, centre) ** 2 for x in varied), freedom))
    with np.errstate(all="ignore"):
        half = half_width(parts, confidence)
        half += BIAS_LEFT * np.abs(np.nan_to_num(centre - own, posinf=0, neginf=0))
        low = np.clip(centre - half, own - turns / 2, own)
        return low[()], np.clip(centre + half, own, own + turns / 2)[()]


def _turns(value: Array, axes: Axes) -> Array:
    """Return the turn of each element, or inf. A point has those of its coordinates."""
    circles = {circle.turn: circle for circle in axes if circle}
    each = np.array([circle.turn if circle else np.inf for circle in axes])
    is_point = value.shape[-1:] == (len(axes),)
    if len(circles) == 1:
        [(a, b, turn)] = circles.values()
        is_off_the_turn = (value < a - turn) | (value > b + turn)
        return np.where(is_point & is_off_the_turn, each if is_point else turn, turn)
    if axes and not (circles and is_point):
        raise ValueError(
            "circular=True needs one length of turn, or else a statistic with a "
            "coordinate for each axis"
        )
    return each if axes else np.array(np.inf)
