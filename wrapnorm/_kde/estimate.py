"""From a sample to its kernel density, by the rule that the bandwidth names."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import radians
from .._data.cloud import Points
from .._data.column import Column
from .._data.dependence import FEWEST_ROWS, check_independence
from .._data.heaps import with_ties_restored, without_spikes
from .._data.numbers import warn
from .._data.sample import Sample
from . import density_nd, plug_in_nd
from .bandwidth import automatic, select
from .density import KernelDensity, KernelSum
from .evidence import LEAST_BANDWIDTH_STEPS, Evidence
from .held_out import HeldOut

UNDERSMOOTHING = 0.6
# A wild value lies so many times the range of the central 98% beyond that range.
WILD_FROM = 3


def kernel_density(sample: Sample, bandwidth: Array | str) -> tuple[Any, float]:
    """Return it with the effective size that its bandwidth was chosen for."""
    if advice := sample.repeated_clock():
        warn(advice)
    if not isinstance(bandwidth, str):
        return _with_sigma(sample, bandwidth), sample.size
    [first, *others], is_left_one_out = sample.columns, not sample.is_dependent
    if not sample.is_one_circle:
        sample.check_variety(2)
    has_own_rule = bandwidth == "auto" or (bandwidth == "cv" and is_left_one_out)
    if others or not (has_own_rule or sample.kind == "shares" or first.distinct < 2):
        return _with_sigma(sample, _by_held_out_rows(sample, bandwidth)), sample.size
    known, size = select(bandwidth, first)
    return _with_sigma(sample, np.array([known.sigma]), known=known), size


@np.errstate(all="ignore")
def narrower(sample: Sample, density: Any, weights: Array) -> Any:
    """Refit for an interval, with a kernel so narrow that its bias is small."""
    sigma = density.given_sigma[..., None] if sample.is_one_circle else density.sigma
    floors = LEAST_BANDWIDTH_STEPS * np.array([x.step for x in sample.columns])
    least = np.minimum(sigma, floors)
    sigma = np.maximum(UNDERSMOOTHING * np.minimum(sigma, radians(sample.axes)), least)
    return _with_sigma(sample, sigma, weights)


def _with_sigma(
    sample: Sample, sigma: Array, weights: Any = None, known: KernelSum | None = None
) -> Any:
    """`sigma` has one for each axis, or for each row and axis."""
    column, is_own = sample.columns[0], weights is None
    weights = sample.weights if is_own else weights
    if not sample.is_one_circle:
        mu = sample.values.T
        whole = density_nd.KernelDensity(mu, sigma, weights, sample.axes)
        return whole if weights.all() else whole.like(mu, weights)  # some underflowed
    if sigma.ndim == 1 and is_own:
        known = known or KernelSum(column.atoms, sigma.item())
    return KernelDensity(column.values, sigma[..., 0], weights, column.circle, known)


def _by_held_out_rows(sample: Sample, rule: str) -> Array:
    if sample.kind == "shares" and all(column.step for column in sample.columns):
        return LEAST_BANDWIDTH_STEPS * np.array([x.step for x in sample.columns])
    check_independence(sample)
    columns = list(map(with_ties_restored, sample.columns))
    smooth = list(map(without_spikes, columns))
    kept = np.prod(list(map(_kept_fraction, columns, smooth)), axis=0) * sample.weights
    kept[_are_wild(sample)] = 0
    points = Points(sample.values, kept / kept.sum(), sample.axes)
    evidences = list(map(Evidence, smooth))
    steps, floors = np.array([[x.step, x.floor] for x in evidences]).T
    if len(evidences) == 1:
        start = np.maximum(automatic(evidences[0]) * evidences[0].radian, floors)
    else:
        start = plug_in_nd.bandwidths(points, evidences, sample.size * kept.sum())
    held_out = HeldOut(sample, points, steps, floors)
    sigma = held_out.fixed(start, only_wider=rule != "cv")
    return held_out.adaptive(sigma) if rule == "adaptive" else sigma


def _are_wild(sample: Sample) -> Any:
    """Say which rows have a value such as a typo on a linear axis."""
    x = sample.values[[circle is None for circle in sample.axes]]
    trimmed = 1 + sample.count // 100
    low, high = np.sort(x)[:, [trimmed, -1 - trimmed], None].swapaxes(0, 1)
    is_wild = (np.maximum(low - x, x - high) > WILD_FROM * (high - low)) & (high > low)
    return is_wild.any(axis=0) & (sample.count >= FEWEST_ROWS)


def _kept_fraction(column: Column, smooth: Column) -> Array:
    """Return the fraction of each row's weight that is left without the spikes."""
    if smooth is column:
        return np.ones(column.rows)
    before, after = column.directions, smooth.directions
    ratios = after.weights * smooth.size / (before.weights * column.size)
    which = np.searchsorted(before.positions, column.circle.offset(column.values, 0.0))
    return ratios[which % ratios.size]
