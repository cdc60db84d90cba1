"""From a statistic's changes between replicates to its variance, and its interval."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._blocks import Array

# The spectrum of a series is taken as 1 / (1 + (j / c)²) at the j-th cosine. These are
# the corners c that are weighed against each other, with a flat spectrum last,
CORNERS = np.append(np.geomspace(1, 50, 21), np.inf)
# and their prior probabilities.
PRIOR = np.append(np.full(21, 0.6 / 21), 0.4)


class Variance(NamedTuple):
    """Each is a number, or has the statistic's shape."""

    value: Array | float
    #: the degrees of freedom of Student's t
    dof: Array | float


def of_independent(changes: Array, dof: float, repeats: int = 1) -> Variance:
    """Return the sum over orthogonal directions, each taken `repeats` times."""
    return Variance(np.square(changes).sum(axis=0) / repeats, dof)


@np.errstate(all="ignore")
def of_slow_cosines(changes: NDArray[np.float64 | np.complex128]) -> Variance:
    """Return the power of the slowest cosines, extrapolated to the frequency 0.

    Given its corner, the spectrum's height has a scaled inverse chi-squared posterior.
    The average over corners is summed up by the one whose logarithm has the same mean
    and variance. Complex changes count as two series of one spectrum.
    """
    count, parts = len(changes), 1 + np.iscomplexobj(changes)
    powers = np.square(np.abs(changes)).reshape(count, -1)
    falls = 1 + (np.arange(1, count + 1) / CORNERS[:, None]) ** 2
    log_heights = np.log(falls @ powers / count)

    log_evidence = np.log(falls).sum(axis=1, keepdims=True) - count * log_heights
    posterior = special.softmax(
        log_evidence * parts / 2 + np.log(PRIOR)[:, None], axis=0
    )
    mean = (posterior * log_heights).sum(axis=0)
    between = (posterior * (log_heights - mean) ** 2).sum(axis=0)

    # The log of a chi-squared with f degrees of freedom has a variance near 2 / f.
    dof = np.maximum(2 / (2 / (parts * count) + between), 1)
    value = np.exp(mean + _log_bias(dof) - _log_bias(parts * count))
    total = powers.sum(axis=0)
    value = np.where((total > 0) & (total < np.inf), value, total)
    shape = changes.shape[1:]
    return Variance(value.reshape(shape), np.nan_to_num(dof, nan=1).reshape(shape))


def _log_bias(dof: Array | float) -> Array:
    """Return the mean of log(chi-squared / dof)."""
    return special.digamma(dof / 2) - np.log(dof / 2)


@np.errstate(all="ignore")
def half_width(parts: list[Variance], confidence: float) -> Array:
    """Return half of Student's interval, for a sum of independent parts.

    The degrees of freedom of the sum are Welch's and Satterthwaite's.
    """
    total = np.array([part.value for part in parts]).sum(axis=0)
    dof = 1 / sum((part.value / total) ** 2 / part.dof for part in parts)
    width = special.stdtrit(dof, (1 + confidence) / 2) * np.sqrt(total)
    return np.where((total == 0) | np.isinf(total), total, width)
