"""From a sample to its kernel density's bandwidth."""

import math

import numpy as np

from .._blocks import Array
from .._data.column import FEWEST_ROWS, Column
from .._data.numbers import warn
from .._diagnostics import rounding
from .._diagnostics.evidence import LEAST_BANDWIDTH_STEPS, Evidence
from .._diagnostics.heaps import with_ties_restored
from .._diagnostics.spectrum import RESOLVED, Spectrum
from .._diagnostics.spikes import without_spikes
from .cross_validation import cross_validated, own_weights
from .density import KernelSum
from .plug_in import plug_in

# Copies that shrink the effective size to this fraction are no chance ties.
MANY_COPIES = 0.8
# A kernel predicts a row within so many sigmas. The plug-in rule may leave this
# fraction of the rows unpredicted, or else must be within this factor of
# cross-validation.
REACH, MOST_MISSED, PLAINLY_WIDER = 1.5, 0.08, 7.0
# The peak pulls cross-validation narrow too, so its bandwidth is widened by this.
MARGIN = 1.5
MOST_TESTED = 2000


def select(method: str, column: Column) -> tuple[KernelSum, float]:
    """Return the density by "auto" or "cv", and the effective size that it took."""
    is_table = column.kind == "shares" and not column.is_exact
    if is_table and (column.table_step or column.distinct > 1):
        return KernelSum(
            column.atoms, LEAST_BANDWIDTH_STEPS * rounding.step(column)
        ), column.size
    if column.distinct < 2:
        raise ValueError(
            "all values are the same direction, so no bandwidth can be chosen from "
            "them; give one as a number"
        )
    smooth = without_spikes(with_ties_restored(column))
    evidence = Evidence(smooth)
    if method == "cv":
        radians, spectrum = _by_leaving_out(evidence)
        summed = smooth.atoms
    else:
        radians = _unless_collapsed(automatic(evidence), evidence)
        spectrum, summed = evidence.spectrum, evidence.atoms
    sigma = max(radians * evidence.radian, evidence.floor)
    known = spectrum if summed is column.atoms else None
    size = evidence.size() + column.size - smooth.size  # the spikes are rows too
    return KernelSum(column.atoms, sigma, known), size


def _by_leaving_out(evidence: Evidence) -> tuple[float, Spectrum | None]:
    limits = evidence.size(), evidence.least, evidence.radian
    return cross_validated(evidence.column.atoms, _left_out(evidence), *limits)


def _left_out(evidence: Evidence) -> Array:
    """A copy would vouch for its original, so they are left out together."""
    column = evidence.column
    if evidence.has_copies and evidence.size_if_copies < MANY_COPIES * column.size:
        return column.atoms.weights
    return own_weights(column)


def _unless_collapsed(radians: float, evidence: Evidence) -> float:
    """Overrule the plug-in where it fits one sharp peak, and misses the other rows."""
    size, sigma = evidence.column.size, radians * evidence.radian
    by_chance = 2 * math.sqrt(MOST_MISSED * (1 - MOST_MISSED) / size)
    if size < FEWEST_ROWS or not _misses(evidence, sigma, MOST_MISSED + by_chance):
        return radians
    wider, _ = _by_leaving_out(evidence)
    if wider < PLAINLY_WIDER * radians:
        return radians
    wider *= MARGIN
    warn(
        f"a sharp peak asks for a bandwidth of {sigma:.3g}, which would miss many of "
        f"the other values, so {wider * evidence.radian:.3g} was used. For kernels "
        'that suit both, pass bandwidth="adaptive"'
    )
    return wider


def _misses(evidence: Evidence, sigma: float, fraction: float) -> bool:
    """Say whether this fraction of the rows, if held out, lie beyond all kernels."""
    positions, weights, turn = evidence.column.atoms
    tested = np.arange(0, positions.size, 1 + positions.size // MOST_TESTED)
    below = (positions[tested] - positions[tested - 1]) % turn
    above = (positions[(tested + 1) % positions.size] - positions[tested]) % turn
    is_missed, weights = np.minimum(below, above) > REACH * sigma, weights[tested]
    if weights @ is_missed <= fraction * weights.sum():
        return False
    has_ties = weights > 1.5 * _left_out(evidence)[tested]
    return bool(weights @ (is_missed & ~has_ties) > fraction * weights.sum())


def automatic(evidence: Evidence) -> float:
    """Return the plug-in bandwidth in radians, refining the grid until it shows."""
    while True:
        lowest = max(evidence.least, RESOLVED / (2 * evidence.spectrum.size))
        power = np.abs(evidence.seen()[1:]) ** 2
        found = plug_in(power, evidence.size(), lowest)
        if found is not None or lowest == evidence.least:
            return found or lowest
        evidence.refine()
