"""SciPy's `fit` signature, turned into an estimate."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.stats import CensoredData, FitError

from .._circle import Circle
from .._input import angles, doubles, warn
from .likelihood import log_likelihood, moment_estimate
from .observations import Axis, Observations, Table, read_resolution, read_table
from .sample import Sample, direction, gather, read_sample, refuse_identical
from .search import maximise

Pair = tuple[float, float]

# A user's optimizer has converged if it is this close to a maximum, in
# log-likelihood per observation.
OPTIMIZER_SLACK = 1e-3


def fit(
    data: ArrayLike | CensoredData,
    guesses: Sequence[Any],
    options: dict[str, Any],
    circle: Circle,
    axis: Axis,
    nan_policy: str,
    resolution: Any,
) -> tuple[Any, Any, float, float]:
    if len(guesses) > 2:
        raise TypeError("Too many input arguments: only mu and sigma take a guess.")
    method = str(options.pop("method", "mle")).lower()
    if method not in ("mle", "mm"):
        raise ValueError(f"Method '{method}' not available; must be 'mle' or 'mm'")
    censored = isinstance(data, CensoredData) and data.num_censored()
    if method == "mm" and (censored or resolution is not None):
        raise ValueError('For censored or rounded data, the method must be "MLE".')
    scale = _fixed(options, ("fscale",), "finite and above 0", doubles) or 1
    as_angle = partial(angles, turn=circle.turn, scale=scale)
    fixed_mu = _fixed(options, ("f0", "fmu", "fix_mu"), "finite", as_angle)
    fixed_sigma = _fixed(options, ("f1", "fsigma", "fix_sigma"), "above 0", as_angle)
    loc = _fixed(options, ("floc",), "finite", as_angle) or 0
    step = read_resolution(resolution, circle, scale)
    optimizer = _optimizer(options.pop("optimizer", None))
    weights = options.pop("weights", None)
    # loc and scale are guesses at what is never estimated.
    if unknown := options.keys() - {"loc", "scale"}:
        raise TypeError(f"Unknown arguments: {sorted(unknown)}.")
    if fixed_mu is not None and fixed_sigma is not None:
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    free_mu = fixed_mu is None

    def estimate(sample: Sample | None) -> Pair:
        if sample is None:
            return np.float64(np.nan), np.float64(np.nan)
        if fixed_sigma is None:
            refuse_identical(sample)
        if method == "mm":
            mu, sigma = moment_estimate(sample, not free_mu)
        elif optimizer is None:
            mu, sigma = maximise(sample, free_mu, fixed_sigma)
        else:
            starts = [None if x is None else float(as_angle(x)) for x in guesses]
            mu, sigma = _optimise(optimizer, sample, starts, free_mu, fixed_sigma)
        return np.float64(direction(sample, mu)), np.float64(fixed_sigma or sigma)

    with np.errstate(all="ignore"):
        if axis is None:
            sample = read_sample(
                data, weights, nan_policy, circle, fixed_mu, step, loc, scale
            )
            return *estimate(sample), loc, scale
        if isinstance(data, CensoredData):
            raise ValueError("CensoredData has no axes; leave axis out")
        table = read_table(
            data, weights, nan_policy, circle, loc=loc, scale=scale, axis=axis
        )
        return (
            *_each_slice(
                lambda part: estimate(gather(part, circle, fixed_mu, step)),
                table,
                axis,
                nan_policy,
            ),
            loc,
            scale,
        )


def _each_slice(
    estimate: Callable[[Observations], Pair],
    table: Table,
    axis: int | tuple[int, ...],
    nan_policy: str,
) -> tuple[Any, Any]:
    shape, slices = table.slices(axis)
    found, failures = np.full((2, math.prod(shape)), np.nan), []
    for i, part in enumerate(slices):
        try:
            if not part.values.size:
                raise FitError("it holds no values that count")
            if not (nan_policy == "propagate" and part.has_nan):
                found[:, i] = estimate(part)
        except FitError as error:
            failures.append((i, str(error)))
    if failures:
        place = tuple(map(int, np.unravel_index(failures[0][0], shape)))
        warn(
            f"{len(failures)} of {found.shape[1]} slices have no estimate, and give "
            f"nan. The first is at {place}: {failures[0][1]}"
        )
    return found[0].reshape(shape)[()], found[1].reshape(shape)[()]


def _fixed(
    options: dict[str, Any],
    names: tuple[str, ...],
    rule: str,
    read: Callable[[Any], Any],
) -> float | None:
    """Remove and return a fixed parameter, under whichever of its names."""
    given = {n: value for n in names if (value := options.pop(n, None)) is not None}
    if not given:
        return None
    if len(given) > 1:
        raise ValueError(
            "fit method got multiple keyword arguments to specify the same fixed "
            f"parameter: {', '.join(given)}"
        )
    [(name, value)] = given.items()
    number = doubles(np.ma.filled(read(value) * 1.0, np.nan))
    if (
        number.size != 1
        or ("finite" in rule and not np.isfinite(number))
        or ("above 0" in rule and not number > 0)
    ):
        raise ValueError(f"{name} must be one number, {rule}, not {value}")
    return number.item()


def _optimizer(choice: Any) -> Callable[..., Any] | None:
    """Resolve a name as SciPy does: "powell" is `scipy.optimize.fmin_powell`."""
    if choice is None or callable(choice):
        return choice
    name = str(choice)
    name = name if name.startswith("fmin") else f"fmin_{name}".rstrip("_")
    if not hasattr(optimize, name):
        raise ValueError(f"{choice} is not a valid optimizer")
    return getattr(optimize, name)


def _optimise(
    optimizer: Callable[..., Any],
    sample: Sample,
    guesses: Sequence[Any],
    free_mu: bool,
    fixed_sigma: float | None,
) -> Pair:
    """Let the user's optimizer find a maximum, and Newton's method its last digits."""
    circle, free = sample.circle, [free_mu, fixed_sigma is None]
    mu, sigma = moment_estimate(sample, not free_mu)
    is_uniform = math.isinf(sigma) and not sample.arcs.size
    start = np.array([direction(sample, mu), fixed_sigma or min(sigma, circle.turn)])
    for i, guess in enumerate(guesses):
        if free[i] and guess is not None and (-np.inf, 0)[i] < guess < np.inf:
            start[i] = guess

    def point(values: ArrayLike) -> Pair:
        both = start.copy()
        both[free] = values
        return float(circle.offset(both[0], sample.origin)) * free_mu, float(both[1])

    def cost(values: ArrayLike, _data: object = None) -> float:
        height = log_likelihood(sample, *point(values))
        return math.inf if math.isnan(height) else -height

    data = sample.origin + sample.points
    found = optimizer(cost, start[free], args=(data,), disp=0)
    if math.isfinite(reached := cost(found)):
        # From a uniform distribution there is no slope to follow.
        flat = is_uniform or point(found)[1] > circle.turn
        best = maximise(sample, free_mu, fixed_sigma, None if flat else point(found))
        if log_likelihood(sample, *best) + reached <= OPTIMIZER_SLACK:
            return best
    raise FitError(
        f"the optimizer did not converge: it stopped at {found}, which is not a "
        "maximum of the likelihood. Leave optimizer out, or hold a parameter at a "
        "bound with fmu= or fsigma="
    )
