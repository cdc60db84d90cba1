"""The parameters of a regression, and the bounds of their ranges."""

import math
from typing import NamedTuple

import numpy as np

from .._blocks import Array

# No sigma is less than this fraction of the line, lest rounding pass for an effect.
ROUNDING = 1e-13
# Uniform errors, or offsets that point every way, have this sigma.
WIDEST = 5.0
MOST_OUTLIERS = 0.95


class Parameters(NamedTuple):
    #: as `Design` has them
    coefficients: Array
    #: the spread of a sound row about its group's line
    row_sigma: float
    #: the spread of the groups' offsets
    group_sigma: float = 0.0
    #: the share of guesses
    outliers: float = 0.0

    @property
    def sigma(self) -> float:
        """The spread of a sound row of an unknown group."""
        return math.hypot(self.row_sigma, self.group_sigma)

    @property
    def least_sigma(self) -> float:
        return ROUNDING * (1 + float(np.abs(self.coefficients).sum()))
