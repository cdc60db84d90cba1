"""SciPy's conventions for the arguments of `fit`: fixed parameters and optimizers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ..._blocks import Function
from ..._data.numbers import filled

#: SciPy's other names for fmu and fsigma, and its guesses at what is never estimated
OTHER_KEYWORDS = {"f0", "fix_mu", "f1", "fix_sigma", "loc", "scale"}


class Range(NamedTuple):
    wording: str
    holds: Callable[[float], Any]


FINITE = Range("finite", np.isfinite)
POSITIVE = Range("above 0", lambda x: x > 0)
FINITE_AND_POSITIVE = Range("finite and above 0", lambda x: 0 < x < np.inf)


def fixed(read: Function, allowed: Range, **by_name: Any) -> float | None:
    """Return a fixed parameter, under whichever of its names it was given."""
    given = {name: value for name, value in by_name.items() if value is not None}
    if not given:
        return None
    if len(given) > 1:
        raise ValueError(
            "fit method got multiple keyword arguments to specify the same fixed "
            f"parameter: {', '.join(given)}"
        )
    [(name, value)] = given.items()
    number = filled(read(value))
    if number.size != 1 or not allowed.holds(number.item()):
        raise ValueError(f"{name} must be one number, {allowed.wording}, not {value}")
    return number.item()


def is_by_moments(method: Any) -> bool:
    name = str(method).lower()
    if name not in ("mle", "mm"):
        raise ValueError(f"Method '{name}' not available; must be 'mle' or 'mm'")
    return name == "mm"


def resolved_optimizer(choice: Any) -> Function | None:
    """Resolve a name as SciPy does: "powell" is `scipy.optimize.fmin_powell`."""
    if choice is None or callable(choice):
        return choice
    name = str(choice)
    name = name if name.startswith("fmin") else f"fmin_{name}".rstrip("_")
    if not hasattr(optimize, name):
        raise ValueError(f"{choice} is not a valid optimizer")
    return getattr(optimize, name)
