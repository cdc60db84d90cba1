"""Kernels near the start of a positive axis.

A kernel has one width in log(x - a), so in the user's units it grows ever narrower and
taller towards a. The slowest row's would often be the density's highest peak.
"""

import numpy as np

from .._blocks import Array
from .._data.cloud import Points
from .._data.column import FEWEST_ROWS
from .._data.sample import Sample
from .._normal.images import LOG_NORMAL_PEAK
from .density_nd import KernelDensity, at_most_flat

# Kernels may be too tall among this fraction of the rows, nearest the start.
NEAR_START = 0.1
# In fractions of the density near the true top. If one kernel's own peak passes the
# first, all are doubled in width until they are below the second, but at most so often.
TOO_TALL, TALLEST, MOST_DOUBLINGS = 0.3, 0.1, 4
# In the logarithm. A wider kernel grows taller again, as its mode nears the start.
FLATTEST = 1.0
# The density is measured from so many rows, at so many.
SUMMED_ROWS, TESTED_ROWS = 2000, 200


def widened_near_start(sample: Sample, sigma: Array) -> Array:
    """Return each row's sigmas, or else the same ones if no kernel is too tall."""
    if sample.count < FEWEST_ROWS:
        return sigma
    positive, slopes = sample.space.positive, sample.space.slopes
    widths = np.outer(2.0 ** np.arange(MOST_DOUBLINGS + 1), sigma)
    flattest = np.maximum(sigma[positive], FLATTEST)
    widths[:, positive] = np.minimum(widths[:, positive], flattest)
    widths = at_most_flat(widths, sample.axes)
    log_peaks = (LOG_NORMAL_PEAK - np.log(widths) + (slopes * widths) ** 2 / 2).sum(1)

    log_stretch = slopes @ sample.values
    is_near = log_stretch > np.quantile(log_stretch, 1 - NEAR_START)
    log_weights = np.log(sample.variances / sample.weights)  # of one observation
    log_room = _log_top(sample, sigma) - log_weights - log_stretch
    log_heights = np.where(is_near, log_peaks[:-1, None] - log_room, -np.inf)
    if not log_heights[0].max() > np.log(TOO_TALL):
        return sigma
    return widths[(log_heights > np.log(TALLEST)).sum(axis=0)]


def _log_top(sample: Sample, sigma: Array) -> float:
    """Return the log density, in the user's units, that a tenth of the rows exceed."""
    rows = Points(sample.values, sample.weights, sample.axes).thinned(SUMMED_ROWS)
    tested = rows.thinned(TESTED_ROWS)
    [logs] = KernelDensity(rows.x.T, sigma, rows.weights, rows.axes).evaluate(tested.x)
    logs += sample.space.slopes @ tested.x
    return float(np.quantile(logs, 0.9, weights=tested.weights, method="inverted_cdf"))
