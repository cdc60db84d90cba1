"""From a sample to its kernel density's bandwidth."""

import numpy as np

from .._data.column import Sample
from .._data.heaps import without_dust, without_spikes
from . import fourier
from .cross_validation import cross_validated, own_weights
from .density import KernelSum
from .plug_in import plug_in
from .recording import LEAST_STEPS, Recording

# Copies that shrink the effective size to this share are no chance ties.
MANY_COPIES = 0.8


def select(method: str, sample: Sample) -> KernelSum:
    """The method is "auto" or "cv"."""
    if sample.kind == "shares" and (sample.grid_step or sample.distinct > 1):
        return KernelSum(sample.atoms, LEAST_STEPS * sample.step)
    if sample.distinct < 2:
        raise ValueError(
            "all values are the same direction, so no bandwidth can be chosen from "
            "them; give one as a number"
        )
    recording = Recording(smooth := without_spikes(without_dust(sample)))
    if method == "cv":
        # A copy would vouch for its original, so they are left out together.
        own = (
            smooth.atoms.weights
            if _leaves_out_copies(recording)
            else own_weights(smooth)
        )
        radians, spectrum = cross_validated(
            smooth.atoms, own, recording.size(), recording.least, recording.radian
        )
        summed = smooth.atoms
    else:
        radians = automatic(recording)
        spectrum, summed = recording.spectrum, recording.atoms
    sigma = max(radians * recording.radian, recording.floor)
    return KernelSum(sample.atoms, sigma, spectrum if summed is sample.atoms else None)


def _leaves_out_copies(recording: Recording) -> bool:
    sample = recording.sample
    return recording.has_copies and recording.fewest < MANY_COPIES * sample.size


def automatic(recording: Recording) -> float:
    """Return the plug-in bandwidth in radians, refining the grid until it shows."""
    while True:
        lowest = max(recording.least, fourier.RESOLVED / (2 * recording.spectrum.size))
        power = np.abs(recording.seen()[1:]) ** 2
        found = plug_in(power, recording.size(), lowest)
        if found is not None or lowest == recording.least:
            return found or lowest
        recording.refine()
