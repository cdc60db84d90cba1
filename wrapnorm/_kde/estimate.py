"""From a sample to its kernel density."""

import numpy as np

from .._blocks import Array
from .._data.column import Column
from .._data.sample import Sample
from . import density, density_nd, plug_in_nd
from .bandwidth import select


def kernel_density(
    sample: Sample, bandwidth: Array | str
) -> density.KernelDensity | density_nd.KernelDensity:
    if sample.is_one_circle:
        return _on_one_circle(sample.columns[0], bandwidth)
    sigma = plug_in_nd.bandwidths(sample) if isinstance(bandwidth, str) else bandwidth
    counts = sample.weights > 0  # some may have underflowed
    mu, weights = sample.values.T[counts], sample.weights[counts]
    return density_nd.KernelDensity(mu, sigma, weights, sample.axes)


def _on_one_circle(column: Column, bandwidth: Array | str) -> density.KernelDensity:
    if isinstance(bandwidth, str):
        kernel_sum = select(bandwidth, column)
    else:
        kernel_sum = density.KernelSum(column.atoms, bandwidth.item())
    values, weights = column.values.copy(), column.weights
    if weights is None:
        weights = np.broadcast_to(1 / values.size, values.shape)
    return density.KernelDensity(values, weights, column.circle, kernel_sum)
