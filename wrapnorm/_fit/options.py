"""SciPy's `fit` signature, turned into an estimate."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.stats import CensoredData, FitError

from .._blocks import Array, Function
from .._circle import Circle
from .._data.column import Column
from .._data.numbers import doubles, warn
from .._data.reader import Options, read_angles, read_slices
from .._data.values import angles
from .centred import Centred, Pair, direction, refuse_identical
from .likelihood import log_likelihood, moment_estimate
from .mean_direction import mean_directions
from .search import maximise

# A user's optimizer has converged if it is this close to a maximum, in
# log-likelihood per observation.
OPTIMIZER_SLACK = 1e-3


def fit(
    data: Any, guesses: Sequence[Any], options: dict[str, Any], circle: Circle
) -> tuple[Any, Any, float, float]:
    axis, nan_policy = options.pop("axis"), options.pop("nan_policy")
    resolution = options.pop("resolution")
    if len(guesses) > 2:
        raise TypeError("Too many input arguments: only mu and sigma take a guess.")
    method = str(options.pop("method", "mle")).lower()
    if method not in ("mle", "mm"):
        raise ValueError(f"Method '{method}' not available; must be 'mle' or 'mm'")
    censored = isinstance(data, CensoredData) and data.num_censored()
    is_rounded = resolution is not None and np.any(resolution != 0)
    if method == "mm" and (censored or is_rounded):
        raise ValueError('For censored or rounded data, the method must be "MLE".')
    scale = _fixed(options, ("fscale",), "finite and above 0", doubles) or 1
    as_angle = partial(angles, circle=circle, scale=scale)
    fixed_mu = _fixed(options, ("f0", "fmu", "fix_mu"), "finite", as_angle)
    fixed_sigma = _fixed(options, ("f1", "fsigma", "fix_sigma"), "above 0", as_angle)
    loc = _fixed(options, ("floc",), "finite", as_angle) or 0
    optimizer = _optimizer(options.pop("optimizer", None))
    weights, kind = options.pop("weights", None), options.pop("weight_kind", None)
    about_data = Options(weights, kind, resolution, nan_policy, loc=loc, scale=scale)
    # loc and scale are guesses at what is never estimated.
    if unknown := options.keys() - {"loc", "scale"}:
        raise TypeError(f"Unknown arguments: {sorted(unknown)}.")
    if fixed_mu is not None and fixed_sigma is not None:
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    free_mu = fixed_mu is None

    def estimate(part: Column) -> Pair:
        if nan_policy == "propagate" and part.has_nan:
            return np.float64(np.nan), np.float64(np.nan)
        sample = Centred(part, fixed_mu)
        if fixed_sigma is None and method != "mm":
            refuse_identical(sample)
        if method == "mm":
            is_point = sample.identical
            mu, sigma = (0.0, 0.0) if is_point else moment_estimate(sample, not free_mu)
        elif optimizer is None:
            mu, sigma = maximise(sample, free_mu, fixed_sigma)
        else:
            starts = [None if x is None else float(as_angle(x)) for x in guesses]
            mu, sigma = _optimise(optimizer, sample, starts, [fixed_mu, fixed_sigma])
        return np.float64(direction(sample, mu)), np.float64(fixed_sigma or sigma)

    with np.errstate(all="ignore"):
        if axis is None:
            [column] = read_angles(data, circle, about_data).columns
            return *estimate(column), loc, scale
        column = read_slices(data, circle, about_data, axis)
        if method == "mm":
            found = mean_directions(column, fixed_mu)
            if fixed_sigma:
                found[1] = np.where(np.isnan(found[0]), np.nan, fixed_sigma)
        else:
            found = np.full((2, math.prod(column.values.shape[:-1])), np.nan)
        return *_fill_slices(found, estimate, column), loc, scale


def _fill_slices(
    found: Array, estimate: Callable[[Column], Pair], sample: Column
) -> tuple[Any, Any]:
    """Estimate each slice that `found` has as nan."""
    shape, failures = sample.values.shape[:-1], []
    missing = np.flatnonzero(np.isnan(found[0]))
    for i, part in zip(missing, sample.slices(missing), strict=True):
        try:
            if not part.rows:
                raise FitError("it holds no values that count")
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
    options: dict[str, Any], names: tuple[str, ...], rule: str, read: Function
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
    is_bad = number.size != 1 or ("finite" in rule and not np.isfinite(number))
    if is_bad or ("above 0" in rule and not number > 0):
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
    optimizer: Function, sample: Centred, guesses: Sequence[Any], fixed: list[Any]
) -> Pair:
    """Let the user's optimizer find a maximum, and Newton's method its last digits."""
    circle, free = sample.circle, [x is None for x in fixed]
    free_mu, fixed_sigma = free[0], fixed[1]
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
        loglik = log_likelihood(sample, *point(values))
        return math.inf if math.isnan(loglik) else -loglik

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
