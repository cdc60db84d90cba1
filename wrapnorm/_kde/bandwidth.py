"""From a sample to its kernel density's bandwidth."""

import numpy as np

from .._data.column import Column
from .._diagnostics import rounding
from .._diagnostics.evidence import LEAST_BANDWIDTH_STEPS, Evidence
from .._diagnostics.heaps import with_ties_restored
from .._diagnostics.spectrum import RESOLVED
from .._diagnostics.spikes import without_spikes
from .cross_validation import cross_validated, own_weights
from .density import KernelSum
from .plug_in import plug_in

# Copies that shrink the effective size to this fraction are no chance ties.
MANY_COPIES = 0.8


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
        # A copy would vouch for its original, so they are left out together.
        has_copies = _leaves_out_copies(evidence)
        own = smooth.atoms.weights if has_copies else own_weights(smooth)
        limits = evidence.size(), evidence.least, evidence.radian
        radians, spectrum = cross_validated(smooth.atoms, own, *limits)
        summed = smooth.atoms
    else:
        radians = automatic(evidence)
        spectrum, summed = evidence.spectrum, evidence.atoms
    sigma = max(radians * evidence.radian, evidence.floor)
    known = spectrum if summed is column.atoms else None
    size = evidence.size() + column.size - smooth.size  # the spikes are rows too
    return KernelSum(column.atoms, sigma, known), size


def _leaves_out_copies(evidence: Evidence) -> bool:
    column = evidence.column
    return evidence.has_copies and evidence.size_if_copies < MANY_COPIES * column.size


def automatic(evidence: Evidence) -> float:
    """Return the plug-in bandwidth in radians, refining the grid until it shows."""
    while True:
        lowest = max(evidence.least, RESOLVED / (2 * evidence.spectrum.size))
        power = np.abs(evidence.seen()[1:]) ** 2
        found = plug_in(power, evidence.size(), lowest)
        if found is not None or lowest == evidence.least:
            return found or lowest
        evidence.refine()
