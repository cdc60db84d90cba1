"""From a sample to its kernel density, by the rule that the bandwidth names.

one column, "auto"                         the plug-in rule, in `bandwidth`
one column of independent rows, "cv"       leave-one-out likelihood, likewise
anything else                              a plug-in rule, and then `held_out`
"""

from typing import Literal, NamedTuple, get_args

import numpy as np

from .._blocks import Array, Mask
from .._data.cloud import Points
from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample
from .._data.weights import normalised
from .._dependence.units import check_independence
from .._diagnostics import rounding
from .._diagnostics.evidence import LEAST_BANDWIDTH_STEPS, Evidence
from .._diagnostics.heaps import with_ties_restored
from .._diagnostics.spikes import without_spikes
from .._diagnostics.variety import check_variety, repeated_clock, wild_rows
from . import density_nd, plug_in_nd
from .bandwidth import automatic, select
from .density import KernelDensity, KernelSum
from .held_out import HeldOut
from .positive import widened_near_start

Rule = Literal["auto", "cv", "adaptive"]
RULES = get_args(Rule)
# From twice so many independent rows, only about so many are held out from.
SOME_ROWS = 50_000


class Kernels(NamedTuple):
    """The kernels of an estimate."""

    #: one for each axis, or for each row and axis
    sigma: Array
    #: the effective sample size that they were chosen for
    size: float
    #: the density on one axis, if choosing them has already made it
    known: KernelSum | None = None


def choose_kernels(sample: Sample, bandwidth: Array | Rule) -> Kernels:
    if advice := repeated_clock(sample):
        warn(advice)
    if not isinstance(bandwidth, str):
        return Kernels(bandwidth, sample.size)
    if not sample.space.circle:
        check_variety(sample, 2)
    # Wild rows stay in the density, but have no say in its bandwidth.
    is_tame = np.ones(sample.count, bool) if sample.space.circle else ~wild_rows(sample)
    columns = [x if is_tame.all() else x.of_rows(is_tame) for x in sample.columns]

    if _has_one_axis_rule(sample, bandwidth):
        [column] = columns
        known, size = select(bandwidth, column)
        # Weights state the size, even where their repeats made the bandwidth wider.
        size = (
            size + (sample.size - column.size) if column.given is None else sample.size
        )
        kernels = Kernels(np.array([known.sigma]), size, known)
    else:
        sigma = _by_held_out_rows(sample, columns, is_tame, bandwidth)
        kernels = Kernels(sigma, sample.size)
    if bandwidth == "auto" and sample.space.positive:
        return Kernels(widened_near_start(sample, kernels.sigma), kernels.size)
    return kernels


def _has_one_axis_rule(sample: Sample, rule: Rule) -> bool:
    if len(sample.columns) > 1:
        return False
    has_nothing_to_hold_out = sample.kind == "shares" or sample.columns[0].distinct < 2
    leaves_one_out = rule == "cv" and not sample.is_dependent
    return rule == "auto" or leaves_one_out or has_nothing_to_hold_out


def on_circle(sample: Sample, kernels: Kernels) -> KernelDensity:
    """Return the density on one periodic axis."""
    [column], sigma, known = sample.columns, kernels.sigma[..., 0], None
    if not sigma.ndim:
        known = kernels.known or KernelSum(column.atoms, sigma.item())
    return KernelDensity(column.values, sigma, sample.weights, column.circle, known)


def on_axes(sample: Sample, kernels: Kernels) -> density_nd.KernelDensity:
    """Return the density on any other axes."""
    mu, weights = sample.values.T, sample.weights
    whole = density_nd.KernelDensity(mu, kernels.sigma, weights, sample.axes)
    return whole if weights.all() else whole.like(mu, weights)  # some underflowed


def _by_held_out_rows(
    sample: Sample, columns: list[Column], is_tame: Mask, rule: Rule
) -> Array:
    """The columns hold only the tame rows."""
    if sample.kind == "shares" and (steps := rounding.steps(sample)).all():
        return LEAST_BANDWIDTH_STEPS * steps
    check_independence(sample)
    # Spikes have no say either.
    evidences, fractions = [], []
    for column in map(with_ties_restored, columns):
        smooth = without_spikes(column)
        evidences.append(Evidence(smooth))
        fractions.append(_kept_fraction(column, smooth))
    kept = np.zeros(sample.count)
    kept[is_tame] = np.prod(fractions, axis=0) * sample.weights[is_tame]
    points = Points(sample.values, kept / kept.sum(), sample.axes)

    steps = np.array([evidence.step for evidence in evidences])
    floors = np.array([evidence.floor for evidence in evidences])
    if len(evidences) == 1:
        start = np.maximum(automatic(evidences[0]) * evidences[0].radian, floors)
    else:
        start = plug_in_nd.bandwidths(points, evidences, sample.size * kept.sum())
    only_wider = rule != "cv"
    if sample.count > 2 * SOME_ROWS and not sample.is_dependent:
        sigma = _from_some_rows(sample, points, start, steps, floors, only_wider)
    else:
        sigma = HeldOut(sample, points, steps, floors).fixed(start, only_wider)
    if rule == "adaptive":
        return HeldOut(sample, points, steps, floors).adaptive(sigma)
    return sigma


def _from_some_rows(
    sample: Sample,
    points: Points,
    start: Array,
    steps: Array,
    floors: Array,
    only_wider: bool,
) -> Array:
    """Hold rows out of a random part, and scale its bandwidth to the whole's size."""
    is_chosen = np.random.default_rng(0).random(sample.count) < SOME_ROWS / sample.count
    part, weights = sample.of_rows(is_chosen), normalised(points.weights[is_chosen])
    widening = (sample.size / part.size) ** (1 / (len(sample.axes) + 4))
    held_out = HeldOut(part, Points(part.values, weights, part.axes), steps, floors)
    found = held_out.fixed(widening * start, only_wider)
    return np.maximum(start * (found / (widening * start)), floors)


def _kept_fraction(column: Column, smooth: Column) -> Array:
    """Return the fraction of each row's weight that is left without the spikes."""
    if smooth is column:
        return np.ones(column.rows)
    before, after = column.directions, smooth.directions
    ratios = after.weights * smooth.size / (before.weights * column.size)
    which = np.searchsorted(before.positions, column.circle.offset(column.values, 0.0))
    return ratios[which % ratios.size]
