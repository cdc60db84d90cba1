"""The one front door of `kde` and `fit_mixture`, on one axis or several.

Each takes a `result`, which makes a density into the class that its caller returns.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.numbers import doubles
from .._data.reader import per_axis
from .._data.sample import Sample
from .._data.units import Purpose
from .._data.values import amounts, read
from .._data.weights import check_weights, normalised
from .._kde.estimate import kernel_density, narrower
from .._mixture import choice
from .._mixture.choice import MOST_COMPONENTS
from .._mixture.density import Components
from .._mixture.density_nd import Unknown
from .._mixture.refit import refitted
from .._mixture.search import Model
from .._summaries.uncertainty import Source
from .results import MixtureResult

Estimate = TypeVar("Estimate", bound=MixtureResult)


def kde(sample: Sample, bandwidth: Any, result: Callable[[Any], Estimate]) -> Estimate:
    bandwidth = _checked_bandwidth(bandwidth, sample)
    if sample.has_nan:
        density, size = _unknown(sample.count, sample), np.nan
        density.bandwidth = np.nan if sample.is_one_circle else None
    else:
        density, size = kernel_density(sample, bandwidth)
        # Weights state the size, even where their repeats made the bandwidth wider.
        size = size if sample.columns[0].given is None else sample.size
    estimate = result(density)
    estimate._sample, estimate._size = sample, size
    estimate._source = Source(sample, lambda w: result(narrower(sample, density, w)))
    return estimate


def fit_mixture(
    sample: Sample, model: Model, result: Callable[[Any], Estimate]
) -> Estimate:
    if sample.has_nan:
        density = _unknown(model.counts[0] + model.uniform, sample)
        loglik = bic = np.nan
    else:
        density, loglik, bic = choice.fit_mixture(sample, model)
    fitted = result(density)
    fitted.log_likelihood, fitted.bic = loglik, bic
    fitted._sample, fitted._size = sample, sample.size
    refit = partial(refitted, sample, model, density)
    fitted._source = Source(sample, lambda weights: result(refit(weights)))
    return fitted


def _unknown(count: int, sample: Sample) -> Any:
    if sample.is_one_circle:
        return Components.unknown(count, sample.columns[0].circle)
    return Unknown(count, sample.axes)


def _checked_bandwidth(bandwidth: Any, sample: Sample) -> Array | str:
    """Return the name of a rule, or a sigma for each axis."""
    rules = '"auto", "cv" or "adaptive"'
    refusal = f"bandwidth must be a number above 0, {rules}, not {bandwidth!r}"
    if isinstance(bandwidth, str):
        if bandwidth not in ("auto", "cv", "adaptive"):
            raise ValueError(refusal)
        return bandwidth
    sigmas = []
    listed = per_axis(bandwidth, len(sample.axes), "bandwidth")
    for value, circle in zip(listed, sample.space.purposes(in_model=True), strict=True):
        sigma = read_parameter(value, circle)
        sigma = sigma if sigma.size == 1 else np.array(np.nan)
        # On several axes it is squared, and only a circle can be flat.
        in_use = sigma if sample.is_one_circle else sigma * np.abs(sigma)
        is_too_wide = in_use == np.inf and not isinstance(circle, Circle)
        if not in_use > 0 or is_too_wide:
            raise ValueError(refusal)
        sigmas.append(sigma.item())
    return np.array(sigmas)


def read_parameter(value: Any, circle: Purpose) -> Array:
    """Read angles or sigmas, with nan for a masked one."""
    return doubles(np.ma.filled(read(value, circle).values.astype(float), np.nan))


def component_weights(weights: Any, count: int) -> Array:
    values = np.ones(count) if weights is None else amounts(weights)
    if values.size != count:
        raise ValueError(f"there are {values.size} weights for {count} components")
    values = doubles(np.ma.filled(values, 0)).ravel()
    check_weights(values)
    return normalised(values)


def checked_counts(components: Any) -> list[int]:
    counts = set()
    for count in components if np.iterable(components) else [components]:
        if not hasattr(count, "__index__") or not 1 <= count <= MOST_COMPONENTS:
            raise ValueError(
                f"components must be whole numbers from 1 to {MOST_COMPONENTS}, "
                f"not {count!r}; for a density of any shape, use kde"
            )
        counts.add(operator.index(count))
    if not counts:
        raise ValueError("components must give at least one number")
    return sorted(counts)
