"""The one way in for data and weights: read and checked once for every estimator."""

import math
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from scipy.stats import CensoredData

from .._blocks import Array
from .._circle import Circle
from .column import Sample
from .containers import matched
from .numbers import doubles
from .plausibility import warn_if_misread, warn_of_pooling
from .values import read
from .weights import Axis, check_kind, check_weights, read_weights

NAN_POLICIES = "raise", "omit", "propagate"


def read_sample(
    data: Any,
    circle: Circle,
    weights: Any,
    resolution: Any,
    nan_policy: str,
    *,
    weight_kind: str | None = None,
    loc: float = 0,
    scale: float = 1,
    axis: Axis = None,
) -> Sample:
    """Standardise the data by loc and scale. With no axis, some value must count."""
    check_options(nan_policy, weight_kind)
    step = read_resolution(resolution, circle, scale)
    if isinstance(data, CensoredData):
        if axis is not None:
            raise ValueError("CensoredData has no axes; leave axis out")
        # CensoredData has no public accessors; SciPy's own fits read these.
        groups = data._uncensored, data._left, data._right, data._interval
        bounds = np.concatenate(groups, axis=None)
        read_sample(bounds, circle, None, None, nan_policy, loc=loc, scale=scale)
        points, left, right, interval = ((doubles(x) - loc) / scale for x in groups)
        if (given := read_weights(weights, (len(data),))) is not None:
            check_weights(given)
        arcs = _arcs(left, right, interval, circle)
        return Sample(circle, points, given, step, arcs, weight_kind)
    recorded, factor, names = read(data, circle, scale)
    if axis is None and len(names) > 1:
        warn_of_pooling(names)
    weights = matched(weights, data)
    values, given = doubles(recorded), read_weights(weights, recorded.shape, axis)
    keep = ~np.ma.getmaskarray(recorded) if np.ma.isMaskedArray(recorded) else None
    if nan_policy == "omit":
        missing = np.isnan(values) | (False if given is None else np.isnan(given))
        keep = ~missing if keep is None else keep & ~missing
    kept = _kept(values, keep)
    if axis is None and not kept.size:
        raise ValueError(
            "the data hold 0 values (masked and omitted ones do not count); pass at "
            "least one angle"
        )
    nan_passes = nan_policy == "propagate"
    finite = check_finite(kept, nan_passes)
    if given is not None:
        check_weights(weight := _kept(given, keep), nan_passes, axis is not None)
        if not weight.all():
            finite = check_finite(kept[weight != 0], nan_passes)
    if finite.size:
        a, b, turn = (x * scale for x in circle)
        warn_if_misread(finite, Circle(a + loc, b + loc, turn), factor)
    if axis is None:
        values, given = kept, None if given is None else weight
    else:
        if keep is not None:
            given = np.where(keep, 1.0 if given is None else given, 0)
        values, given = (
            _rows(values, axis),
            None if given is None else _rows(given, axis),
        )
    standard = values if (loc, scale) == (0, 1) else (values - loc) / scale
    return Sample(circle, standard, given, step, stated_kind=weight_kind)


def check_options(nan_policy: str, weight_kind: str | None) -> None:
    if nan_policy not in NAN_POLICIES:
        raise ValueError(
            f"nan_policy must be one of {NAN_POLICIES}, not {nan_policy!r}"
        )
    check_kind(weight_kind)


def _kept(values: Array, keep: Any) -> Array:
    return values.ravel() if keep is None else values[keep]


def _rows(values: Array, axis: int | tuple[int, ...]) -> Array:
    """Make those axes into one, the last."""
    axes = normalize_axis_tuple(axis, values.ndim)
    moved, others = np.moveaxis(values, axes, range(-len(axes), 0)), -len(axes)
    return moved.reshape(*moved.shape[:others], math.prod(moved.shape[others:]))


def check_finite(values: Array, nan_passes: bool = False) -> Array:
    """Return the values that are not nan, having refused any other bad ones."""
    if np.isfinite(values).all():
        return values
    bad = np.count_nonzero(np.isinf(values) if nan_passes else ~np.isfinite(values))
    if bad:
        raise ValueError(
            f"the data contain {bad} non-finite values (nan or inf) among "
            f"{values.size}; remove them, mask them with np.ma.masked_invalid(data), "
            "or for nan "
            'pass nan_policy="omit"'
        )
    return values[~np.isnan(values)]


def read_resolution(
    resolution: Any, circle: Circle | None, scale: float = 1
) -> float | None:
    if resolution is None:
        return None
    step = doubles(read(resolution, circle, scale).values) / scale
    if step.size != 1 or not 0 < step < (circle.turn if circle else math.inf):
        raise ValueError(
            f"resolution must be one number, above 0 and below a turn, not {resolution}"
        )
    return step.item()


def _arcs(left: Array, right: Array, interval: Array, circle: Circle) -> Array:
    """Return rows of start, end and width; censored values run from a and to b."""
    a, b, _ = circle
    left = np.where(left == b, b, circle.wrap(left))
    right = np.where(right == b, b, circle.principal(right))
    start = np.concatenate([np.full_like(left, a), right, interval[:, 0]])
    end = np.concatenate([left, np.full_like(right, b), interval[:, 1]])
    return np.array([start, end, end - start])
