"""What every method shares: the circle, loc and scale, bad parameters, pickling."""

import inspect
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rv_continuous

from .. import _kernels
from .._blocks import BLOCK, Array, Result, blockwise
from .._circle import Circle
from .._input import doubles, real

PICKLE_FORMAT = 1

Method = TypeVar("Method", bound=Callable[..., Any])
# Takes a result for loc=0 and scale=1, then loc and scale.
Units = Callable[[Array, Array, Array], Array]

_PARAMETERS = """\
mu : array_like
    The mode: any finite angle.
sigma : array_like
    The standard deviation before wrapping: above 0, or inf for uniform.
loc, scale : array_like, optional
    The variable is loc + scale * x, where mu and sigma describe x."""


def documented(method: Method) -> Method:
    """Fill in the parameters that nearly every docstring lists."""
    if method.__doc__:
        text = inspect.cleandoc(method.__doc__)
        method.__doc__ = text.replace("{parameters}", _PARAMETERS)
    return method


def unitless(y: Array, loc: Array, scale: Array) -> Array:
    return y


def position(y: Array, loc: Array, scale: Array) -> Array:
    return y * scale + loc


def per_length(y: Array, loc: Array, scale: Array) -> Array:
    return y / scale


class OnCircle(rv_continuous):
    """An `rv_continuous` whose support is a circle."""

    def __init__(
        self, *, a: float | None = None, b: float | None = None, **kwds: Any
    ) -> None:
        a = 0.0 if a is None else doubles(a).item()
        b = 2 * math.pi if b is None else doubles(b).item()
        self._circle = Circle.between(a, b)
        super().__init__(a=a, b=b, **{"name": "wrapnorm", **kwds})
        self._bad_is_nan = math.isnan(self.badvalue)

    def __getstate__(self) -> dict[str, Any]:
        # Only public facts: SciPy's attributes and ours may change between releases.
        arguments = self._updated_ctor_param()
        return {
            "format": PICKLE_FORMAT,
            "arguments": {
                key: arguments[key] for key in ("a", "b", "name", "badvalue", "seed")
            },
            "random_state": self.random_state,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError(
                "this pickle comes from a later wrapnorm; upgrade to open it"
            )
        OnCircle.__init__(self, **state["arguments"])
        self.random_state = state["random_state"]

    def _argcheck(self, mu: ArrayLike, sigma: ArrayLike) -> NDArray[np.bool_]:
        return np.isfinite(mu) & np.greater(sigma, 0)

    def _support_mask(self, x: Array, *args: Array) -> NDArray[np.bool_]:
        return np.isfinite(x)

    @staticmethod
    def _confidence(confidence: ArrayLike) -> Array:
        confidence = doubles(confidence)
        if ((confidence < 0) | (confidence > 1)).any():
            raise ValueError("confidence must be between 0 and 1 inclusive")
        return confidence

    def _map(
        self,
        function: Callable[..., Any],
        args: tuple[ArrayLike, ...],
        *,
        angles: int = 0,
        units: Units = unitless,
        outputs: int = 1,
        block: int = BLOCK,
    ) -> Result:
        """Broadcast function(..., mu, sigma, circle) with SciPy's conventions.

        `args` end with mu, sigma, loc and scale. The first `angles` of them are
        standardised on the way in, and `units` restores the result. The function
        never sees a bad mu or sigma.
        """

        def on_block(*blocks: Array) -> Any:
            *values, mu, sigma, loc, scale = blocks
            standard = loc.size == scale.size == 1 and loc[0] == 0 and scale[0] == 1
            good = self._argcheck(mu, sigma)
            if not standard:
                values[:angles] = [(x - loc) / scale for x in values[:angles]]
                good = good & (scale > 0) & ~np.isnan(loc)
            if not (all_good := good.all()):
                mu, sigma = np.where(good, mu, 0), np.where(good, sigma, 1)
            y = function(*values, mu, sigma, self._circle)
            if not standard:
                y = units(y, loc, scale)
            if not all_good:
                y = np.where(good, y, np.nan)
            return y if self._bad_is_nan else np.where(np.isnan(y), self.badvalue, y)

        return blockwise(on_block, *map(real, args), outputs=outputs, block=block)

    def _primitive(
        self,
        name: str,
        units: Units,
        x: Any,
        mu: Any,
        sigma: Any,
        loc: Any,
        scale: Any,
    ) -> Result:
        """Evaluate a back end's primitive, directly if there is nothing to convert."""
        primitive, turn = getattr(_kernels.active, name), self._circle.turn
        if (
            isinstance(loc, (int, float))
            and isinstance(scale, (int, float))
            and loc == 0
            and scale == 1
            and self._bad_is_nan
        ):
            y = _kernels.at_point(primitive, x, mu, sigma, turn)
            return primitive(real(x), real(mu), real(sigma), turn) if y is None else y
        return self._map(
            lambda x, mu, sigma, _: primitive(x, mu, sigma, turn),
            (x, mu, sigma, loc, scale),
            angles=1,
            units=units,
        )
