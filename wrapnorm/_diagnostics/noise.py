"""The effective sample size, measured from the noise in the high harmonics.

Independent values put a power of 1/n into every harmonic, and values that come in
clumps put more. Narrow peaks also fill the high harmonics, but from only a few places.
"""

import math

import numpy as np
from scipy import fft

from .spectrum import Spectrum

# Power from fewer places is structure, and not copies or bursts of near copies.
FEWEST_COPIED, FEWEST_BURSTS = 5, 12
# The standard errors by which the noise must exceed 1/n, for each of the two.
SURE_OF_COPIES, SURE_OF_BURSTS = 2.5, 4.0
# Real structure fades across a band whose last harmonic is this many times its first.
BAND_RATIO = 8
FEWEST_HARMONICS = 64
# Once bursts are found, a level within this factor an octave lower is theirs too.
SAME_PLATEAU = 2.5
# Densities often have peaks that show below this harmonic, so ask more of bursts there.
FINE_FROM, COARSE_CAUTION = 2048, 2.5


def _noise_level(band: Spectrum) -> float:
    """Return the mean power of noise from its median, which lines do not move."""
    return float(np.median(np.abs(band) ** 2)) / math.log(2)


def high_level(spectrum: Spectrum) -> float:
    return _noise_level(_high_band(spectrum))


def _high_band(spectrum: Spectrum) -> Spectrum:
    return spectrum[1 + spectrum.size // 4 :]


def _places(band: Spectrum) -> float:
    """Return how many separate directions the band's power comes from.

    That is the participation ratio (Σe)² / Σe² of its energy e round the circle.
    """
    energy = np.abs(fft.ifft(band, fft.next_fast_len(2 * band.size))) ** 2
    # Scale it so that a single value, whose energy is a Fejér kernel, gives 1.
    return energy.sum() ** 2 / energy.dot(energy) * band.size / energy.size / 1.5


def size_with_copies(spectrum: Spectrum, size: float) -> float:
    """Return the effective size of values that repeat. The spectrum holds no heaps."""
    band = _high_band(spectrum)
    if band.size < FEWEST_COPIED or not (level := _noise_level(band)) * size > 1:
        return size
    places = _places(band)
    is_noisier = level * size > 1 + SURE_OF_COPIES / places**0.5
    return 1 / level if places >= FEWEST_COPIED and is_noisier else size


def size_with_bursts(spectrum: Spectrum, size: float, distinct: int) -> float:
    """Return the effective size of values that nearly repeat.

    Their noise fades at harmonics that tell the copies apart, so try each octave.
    """
    least, top = size, spectrum.size
    while top >= FEWEST_HARMONICS:
        band = spectrum[top // BAND_RATIO : top]
        caution = 1 if top >= FINE_FROM else COARSE_CAUTION
        level, top = _noise_level(band), top // 2
        if level * least <= 1:
            continue
        if least < size and level * least < SAME_PLATEAU:
            least = 1 / level
            continue
        places = _places(band)
        members = distinct * math.sqrt(np.vdot(band, band).real / band.size / places)
        # Bursts are many and small, where the peaks of a density are few and large.
        are_bursts = places >= max(FEWEST_BURSTS, caution * members)
        if are_bursts and level * size > 1 + SURE_OF_BURSTS / places**0.5:
            least = 1 / level
    return least
