"""SciPy's `fit` signature, turned into an estimate."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize
from scipy.stats import CensoredData, FitError

from .._circle import Circle
from .._input import doubles
from .likelihood import log_likelihood, moment_estimate
from .sample import Sample, gather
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
) -> tuple[float, float, float, float]:
    if len(guesses) > 2:
        raise TypeError("Too many input arguments: only mu and sigma take a guess.")
    method = str(options.pop("method", "mle")).lower()
    if method not in ("mle", "mm"):
        raise ValueError(f"Method '{method}' not available; must be 'mle' or 'mm'")
    if method == "mm" and isinstance(data, CensoredData) and data.num_censored():
        raise ValueError('For censored data, the method must be "MLE".')
    fixed_mu = _fixed(options, ("f0", "fmu", "fix_mu"), "finite")
    fixed_sigma = _fixed(options, ("f1", "fsigma", "fix_sigma"), "above 0")
    loc = _fixed(options, ("floc",), "finite") or 0
    scale = _fixed(options, ("fscale",), "finite and above 0") or 1
    optimizer = _optimizer(options.pop("optimizer", None))
    weights = options.pop("weights", None)
    # loc and scale are guesses at what is never estimated.
    if unknown := options.keys() - {"loc", "scale"}:
        raise TypeError(f"Unknown arguments: {sorted(unknown)}.")
    if fixed_mu is not None and fixed_sigma is not None:
        raise ValueError("All parameters fixed. There is nothing to optimize.")

    free_mu = fixed_mu is None
    with np.errstate(all="ignore"):
        sample = gather(data, weights, loc, scale, circle, origin=fixed_mu)
        if sample.identical and not sample.arcs.size and fixed_sigma is None:
            raise FitError(
                "all values are the same direction, so sigma would be 0; fix sigma "
                "with fsigma=, or give rounded values as intervals in CensoredData"
            )
        if method == "mm":
            mu, sigma = moment_estimate(sample, not free_mu)
        elif optimizer is None:
            mu, sigma = maximise(sample, free_mu, fixed_sigma)
        else:
            mu, sigma = _optimise(optimizer, sample, guesses, free_mu, fixed_sigma)
        mu = _direction(sample.origin, mu, circle)
    return np.float64(mu), np.float64(fixed_sigma or sigma), loc, scale


def _direction(origin: float, mu: float, circle: Circle) -> float:
    """Return origin + mu in [a, b). The origin may be many turns away."""
    if not circle.a <= origin + mu < circle.b:
        origin = float(circle.offset(origin, 0.0))
        return float(circle.principal(origin + mu))
    return origin + mu


def _fixed(options: dict[str, Any], names: tuple[str, ...], rule: str) -> float | None:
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
    number = doubles(value)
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
    start = np.array(
        [_direction(sample.origin, mu, circle), fixed_sigma or min(sigma, circle.turn)]
    )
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
