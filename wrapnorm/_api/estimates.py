"""The one front door of `kde` and `fit_mixture`, on one axis or several.

Each returns a density and its `Origin`, of which the caller makes a public result. They
take a `publish` too, which does the same for the refits behind an interval.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.numbers import filled
from .._data.options import per_axis
from .._data.sample import Sample
from .._data.units import Purpose
from .._data.values import amounts, read
from .._data.weights import check_weights, normalised
from .._diagnostics.counts import FOR_AN_ESTIMATE, warn_if_not_counts
from .._fit.replicates import Refitter, by_refits
from .._kde import estimate
from .._kde.estimate import RULES, Kernels, Rule
from .._kde.refits import KernelRefitter
from .._mixture import choice, density, density_nd
from .._mixture.choice import MOST_COMPONENTS, NewSearch
from .._mixture.protocols import Model
from .._mixture.refits import RefitterOnCircle
from .._mixture.refits_nd import RefitterOnAxes
from .._mixture.search import SearchOnCircle
from .._mixture.search_nd import SearchOnAxes
from .._summaries.uncertainty import Source
from .results import Origin

Publish = Callable[[Any], Any]


class Family(NamedTuple):
    """The densities and the search for a sample. Only this chooses between them."""

    #: takes the number of components, and whether it stands for a kernel density
    unknown: Callable[[int, bool], Any]
    kernel_density: Callable[[Sample, Kernels], Any]
    search: NewSearch[Any]
    #: takes a fitted mixture too
    refitter: Callable[..., Refitter[Any]]

    @classmethod
    def of(cls, sample: Sample) -> "Family":
        if circle := sample.space.circle:
            return cls(
                lambda count, is_kde: density.Unknown(count, circle, is_kde),
                estimate.on_circle,
                SearchOnCircle,
                RefitterOnCircle,
            )
        return cls(
            lambda count, _: density_nd.Unknown(count, sample.axes),
            estimate.on_axes,
            SearchOnAxes,
            RefitterOnAxes,
        )


def kde(sample: Sample, bandwidth: Any, publish: Publish) -> tuple[Any, Origin]:
    family, bandwidth = Family.of(sample), _checked_bandwidth(bandwidth, sample)
    warn_if_not_counts(sample, FOR_AN_ESTIMATE)
    if sample.has_nan:
        kernels = Kernels(np.full(len(sample.axes), np.nan), np.nan)
        density = family.unknown(sample.count, True)
    else:
        kernels = estimate.choose_kernels(sample, bandwidth)
        density = family.kernel_density(sample, kernels)
    refitter = partial(KernelRefitter, sigma=kernels.sigma)
    source = Source(sample, partial(by_refits, sample, refitter), publish)
    return density, Origin(source, kernels.size)


def fit_mixture(sample: Sample, model: Model, publish: Publish) -> tuple[Any, Origin]:
    family = Family.of(sample)
    warn_if_not_counts(sample, FOR_AN_ESTIMATE)
    if sample.has_nan:
        unknown = family.unknown(model.counts[0] + model.uniform, False)
        fit = choice.Fit(unknown, np.nan, np.nan)
    else:
        fit = choice.fit_mixture(sample, model, family.search)

    refitter = partial(family.refitter, model=model, fit=fit.density)
    source = Source(sample, partial(by_refits, sample, refitter), publish)
    return fit.density, Origin(source, sample.size, fit.log_likelihood, fit.bic)


def _checked_bandwidth(bandwidth: Any, sample: Sample) -> Array | Rule:
    """Return the name of a rule, or a sigma for each axis."""
    rules = '"auto", "cv" or "adaptive"'
    refusal = f"bandwidth must be a number above 0, {rules}, not {bandwidth!r}"
    if isinstance(bandwidth, str):
        if bandwidth not in RULES:
            raise ValueError(refusal)
        return cast(Rule, bandwidth)
    sigmas = []
    listed = per_axis(bandwidth, len(sample.axes), "bandwidth")
    for value, purpose in zip(
        listed, sample.space.purposes(in_model=True), strict=True
    ):
        sigma = read_parameter(value, purpose)
        if sigma.size != 1 or not sigma > 0:
            raise ValueError(refusal)
        # Several axes hold it squared, and only a circle can be flat.
        in_use = sigma if sample.space.circle else sigma * sigma
        if in_use == 0 or (in_use == np.inf and not isinstance(purpose, Circle)):
            raise ValueError(refusal)
        sigmas.append(sigma.item())
    return np.array(sigmas)


def read_parameter(value: Any, circle: Purpose) -> Array:
    """Read angles or sigmas, with nan for a masked one."""
    return filled(read(value, circle).values).copy()


def component_weights(weights: Any, count: int) -> Array:
    values = np.ones(count) if weights is None else amounts(weights)
    if values.size != count:
        raise ValueError(f"there are {values.size} weights for {count} components")
    values = filled(values, 0).ravel()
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
