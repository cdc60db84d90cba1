"""From a sample to its kernel density."""

import numpy as np

from .._blocks import Array
from .._data.column import Column
from .._data.numbers import warn
from .._data.sample import Sample
from . import density, density_nd, plug_in_nd
from .bandwidth import select


def kernel_density(
    sample: Sample, bandwidth: Array | str
) -> tuple[density.KernelDensity | density_nd.KernelDensity, float]:
    """Return it with the effective size that its bandwidth was chosen for."""
    if sample.is_one_circle:
        return _on_one_circle(sample.columns[0], bandwidth)
    if advice := sample.repeated_clock():
        warn(advice)
    sigma = plug_in_nd.bandwidths(sample) if isinstance(bandwidth, str) else bandwidth
    counts = sample.weights > 0  # some may have underflowed
    mu, weights = sample.values.T[counts], sample.weights[counts]
    return density_nd.KernelDensity(mu, sigma, weights, sample.axes), sample.size


def _on_one_circle(
    column: Column, bandwidth: Array | str
) -> tuple[density.KernelDensity, float]:
    if isinstance(bandwidth, str):
        kernel_sum, size = select(bandwidth, column)
    else:
        kernel_sum, size = (
            density.KernelSum(column.atoms, bandwidth.item()),
            column.size,
        )
    values, weights = column.values, column.weights
    if weights is None:
        weights = np.broadcast_to(1 / values.size, values.shape)
    return density.KernelDensity(values, weights, column.circle, kernel_sum), size
