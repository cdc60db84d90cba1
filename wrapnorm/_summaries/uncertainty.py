"""An interval for any statistic of some estimates, from its value on their refits."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._blocks import Array, Function, Mask
from .._circle import Axes
from .._data.sample import Sample
from .._data.shares import as_other_kind, no_size
from .._dependence.units import check_independence
from .._dependence.variance import half_width
from .._diagnostics.counts import warn_if_not_counts
from .._fit.replicates import Variations
from .._kde.refits import UNDERSMOOTHING
from . import directions

# Bias goes as the squared bandwidth, so a refit keeps this much beside what it shed.
BIAS_LEFT = UNDERSMOOTHING**2 / (1 - UNDERSMOOTHING**2)


class Source(NamedTuple):
    """What an estimate was made from, and how to make it again."""

    sample: Sample
    vary: Callable[[], Variations[Any]]
    #: makes a refit into what a user's statistic takes
    publish: Callable[[Any], Any]


class Statistic:
    """A user's function of some estimates, whose changes are taken round any turn."""

    def __init__(
        self, function: Function, estimates: list[Any], axes: Axes, is_circular: bool
    ) -> None:
        self.function = function
        self.own = np.asarray(function(*estimates), float)
        self.turns = directions.turns_of(self.own, axes if is_circular else ())

    def __call__(self, refits: list[Any]) -> Array:
        value = np.asarray(self.function(*refits), float)
        if value.shape != self.own.shape:
            raise ValueError(
                f"the statistic has the shape {self.own.shape}, but {value.shape} on a "
                "refit. Ask for a fixed number of values, as with modes()[0]"
            )
        return value

    @np.errstate(all="ignore")
    def change(self, value: Array, origin: Array) -> Array:
        d, turns = np.where(value == origin, 0, value - origin), self.turns
        return np.where(turns < np.inf, d - turns * np.rint(d / turns), d)


def interval(
    function: Function,
    estimates: list[Any],
    sources: list[Source],
    confidence: float,
    axes: Axes,
    is_circular: bool,
) -> tuple[Array, Array]:
    if any(source.sample.has_nan for source in sources):
        unknown = np.asarray(function(*estimates), float) * np.nan
        return unknown, unknown
    for source in sources:
        check_sample(source.sample)
    return unchecked_interval(
        function, estimates, sources, confidence, axes, is_circular
    )


def unchecked_interval(
    function: Function,
    estimates: list[Any],
    sources: list[Source],
    confidence: float,
    axes: Axes = (),
    is_circular: bool = False,
) -> tuple[Array, Array]:
    """Do the same for samples that have passed `check_sample`."""
    statistic = Statistic(function, estimates, axes, is_circular)
    own, turns = statistic.own, statistic.turns
    variations = [source.vary() for source in sources]
    pairs = zip(sources, variations, strict=True)
    bases = [source.publish(varied.base) for source, varied in pairs]
    at_bases = statistic(bases)

    def change_with(place: int, refit: Any) -> Array:
        refits = [*bases[:place], sources[place].publish(refit), *bases[place + 1 :]]
        return statistic.change(statistic(refits), at_bases)

    def slopes_along(place: int, refits: Iterator[tuple[Any, float]]) -> Array:
        found = [(change_with(place, refit), step) for refit, step in refits]
        changes.extend(change for change, _ in found)
        return np.array([change / step for change, step in found])

    changes: list[Array] = []
    parts, reach, rivals = [], [np.zeros(own.shape)], []
    for place, varied in enumerate(variations):
        slopes = slopes_along(place, varied.each)
        if varied.secants is not None and not (is_smooth := _is_smooth(slopes)).all():
            known = len(changes)
            slopes = np.where(is_smooth, slopes, slopes_along(place, varied.secants))
            changes[known:] = [np.where(is_smooth, 0, x) for x in changes[known:]]
        parts.append(varied.variance(slopes))
        reach += [change_with(place, end) for end in varied.profile_ends(confidence)]
        rivals += [change_with(place, rival) for rival in varied.rivals(confidence)]

    shed = np.zeros(own.shape)
    if any(varied.sheds_bias for varied in variations):
        shed = statistic.change(at_bases, own)
    with np.errstate(all="ignore"):
        bias = BIAS_LEFT * np.abs(np.nan_to_num(shed, posinf=0, neginf=0))
        half = half_width(parts, confidence) + bias
        reach += [rival + side for rival in rivals for side in (-half, half)]
        below = np.minimum(shed - half, np.fmin.reduce(reach))
        above = np.maximum(shed + half, np.fmax.reduce(reach))
        low = own + np.maximum(below, -turns / 2)
        high = own + np.minimum(above, turns / 2)

    # The bases may themselves lie across the cut, so measure all from the estimates.
    has_jumps = directions.warn_of_jumps(shed + np.array([0 * shed, *changes]), axes)
    if len(sources) > 1 and not has_jumps:
        directions.warn_of_whole_turns(low, high, axes)
    return low[()], high[()]


@np.errstate(all="ignore")
def _is_smooth(slopes: Array) -> Mask:
    """Say where a statistic has the same slope to both sides, and some slope at all.

    One that is read off a grid has none, or else a jump to one side.
    """
    forward, backward = slopes[::2], slopes[1::2]
    kinks, sizes = (
        np.abs(x).sum(axis=0) for x in (forward - backward, forward + backward)
    )
    return kinks < sizes / 2


def check_sample(sample: Sample) -> None:
    """Refuse a sample that has no size, and warn of one that seems dependent."""
    if as_other_kind(sample) is None:
        raise no_size("an interval")
    if not sample.size > 1:
        raise ValueError("an interval needs a sample size above 1")
    warn_if_not_counts(sample)
    check_independence(sample)
