"""The wrapped normal distribution for NumPyro."""

import math
from typing import Any, ClassVar

try:
    from numpyro.distributions import Distribution, constraints
except ImportError as error:
    raise ImportError(
        "wrapnorm.numpyro needs NumPyro: install it, or the extra wrapnorm[numpyro]"
    ) from error
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike
from numpyro.distributions.util import promote_shapes

from . import jax as functions
from ._methods import tensors

__all__ = ["WrappedNormal"]


class WrappedNormal(Distribution):
    """The wrapped normal distribution on the circle [low, high).

    Parameters
    ----------
    loc : array_like
        The mode, mu: any finite angle.
    scale : array_like
        The standard deviation before wrapping, sigma: above 0, or inf for uniform.
    low, high : float, optional
        The ends of the turn, by default -π and π. `CircularReparam` needs those.
    validate_args : bool, optional
        Whether a bad parameter raises ValueError; otherwise it gives nan.

    Examples
    --------
    >>> print(f"{WrappedNormal(0.9, 0.1, low=0, high=1).score(0.0):.3f}")
    -10.000
    """

    arg_constraints: ClassVar = {"loc": constraints.real, "scale": constraints.positive}
    reparametrized_params: ClassVar = ["loc", "scale"]
    pytree_aux_fields = ("low", "high")

    def __init__(
        self,
        loc: ArrayLike,
        scale: ArrayLike,
        low: float = -math.pi,
        high: float = math.pi,
        validate_args: bool | None = None,
    ) -> None:
        self.low, self.high, _ = functions._circle(low, high)
        self.loc, self.scale = promote_shapes(loc, scale)
        shape = jnp.broadcast_shapes(jnp.shape(loc), jnp.shape(scale))
        super().__init__(shape, validate_args=validate_args)

    @constraints.dependent_property(is_discrete=False, event_dim=0)
    def support(self) -> Any:
        if (self.low, self.high) == (-math.pi, math.pi):
            return constraints.circular
        return constraints.interval(self.low, self.high)

    def sample(self, key: Any, sample_shape: tuple[int, ...] = ()) -> Array:
        """Draw angles in [low, high), differentiably in `loc` and `scale`."""
        shape = self.shape(sample_shape)
        return functions.rvs(key, self.loc, self.scale, shape, a=self.low, b=self.high)

    def log_prob(self, value: ArrayLike, intermediates: Any = None) -> Array:
        """The log density at any finite angle."""
        return functions.logpdf(value, self.loc, self.scale, a=self.low, b=self.high)

    def score(self, x: ArrayLike) -> Array:
        """The derivative of `log_prob` by the angle."""
        return functions.score(x, self.loc, self.scale, a=self.low, b=self.high)

    def cdf(self, value: ArrayLike) -> Array:
        """The probability from `low` to the value. It winds, gaining 1 a turn."""
        return functions.cdf(value, self.loc, self.scale, a=self.low, b=self.high)

    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Array:
        """The probability from start up to end. An end below start wraps round."""
        return functions.arc_prob(
            start, end, self.loc, self.scale, a=self.low, b=self.high
        )

    def entropy(self) -> Array:
        """The differential entropy, in nats."""
        return functions.entropy(self.loc, self.scale, a=self.low, b=self.high)

    def fisher_info(self) -> tuple[Array, Array]:
        """Fisher information for `loc` (the mean square of `score`) and `scale`."""
        return functions.fisher_info(self.loc, self.scale, a=self.low, b=self.high)

    @property
    def mean(self) -> Array:
        """The mean direction: `loc`, reduced to [low, high)."""
        args, circle = [self.loc, self.scale], functions._circle(self.low, self.high)
        return functions._run(
            tensors.circmean, args, circle, jnp.finfo(functions._dtype(*args))
        )

    mode = mean

    @property
    def variance(self) -> Array:
        """The circular variance, from 0 to 1 on any turn."""
        circle = functions._circle(self.low, self.high)
        return functions._run(tensors.circvar, [self.loc, self.scale], circle)
