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
import numpyro
from jax import Array
from jax.typing import ArrayLike
from numpyro.distributions import biject_to, kl_divergence
from numpyro.distributions.util import promote_shapes
from numpyro.infer.reparam import Reparam

from . import jax as functions
from ._data.numbers import warn
from ._normal import divergence, tensors

__all__ = ["CircularReparam", "WrappedNormal"]


class _Turn(constraints.interval, constraints.ParameterFreeConstraint):
    """An interval with its ends joined. They are static, so mixtures accept it."""

    def __call__(self, x: ArrayLike) -> Array:
        return jnp.isfinite(x)  # an angle on any turn

    def tree_flatten(self) -> tuple[Any, Any]:
        ends = {"lower_bound": self.lower_bound, "upper_bound": self.upper_bound}
        return (), ((), ends)


@biject_to.register(_Turn)
def _cut_open(turn: _Turn) -> Any:
    """Inference asks for this at each latent site, which is our chance to warn."""
    warn(
        f"a latent direction cannot cross the cut at {turn.lower_bound:g} and "
        f"{turn.upper_bound:g}, so a posterior near it will be one-sided. Use "
        "numpyro.handlers.reparam with wrapnorm.numpyro.CircularReparam()"
    )
    return biject_to(constraints.interval(turn.lower_bound, turn.upper_bound))


class WrappedNormal(Distribution):
    """The wrapped normal distribution on the circle [low, high).

    Parameters
    ----------
    loc : array_like
        The mode, mu: any finite angle.
    scale : array_like
        The standard deviation before wrapping, sigma: above 0, or inf for uniform.
    low, high : float, optional
        The ends of the turn, by default -π and π.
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
        return _Turn(self.low, self.high)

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
        parameters = self.loc, self.scale
        return functions.arc_prob(start, end, *parameters, a=self.low, b=self.high)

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
        precision = jnp.finfo(functions._dtype(*args))
        return functions._run(tensors.circmean, args, circle, precision)

    mode = mean

    @property
    def variance(self) -> Array:
        """The circular variance, from 0 to 1 on any turn."""
        circle = functions._circle(self.low, self.high)
        return functions._run(tensors.circvar, [self.loc, self.scale], circle)


@kl_divergence.register(WrappedNormal, WrappedNormal)
def _kl_divergence(p: WrappedNormal, q: WrappedNormal) -> Array:
    divergence.check_turns(p.high - p.low, q.high - q.low)
    args = [p.loc, p.scale, q.loc, q.scale]
    return functions._run(divergence.kl_divergence, args, p.high - p.low)


class _Unwrapped(Distribution):
    """A direction as radians on the whole line, where its density repeats."""

    pytree_data_fields = ("direction",)
    pytree_aux_fields = ("low", "turn")

    def __init__(self, direction: Distribution, low: float, high: float) -> None:
        self.direction, self.low, self.turn = direction, low, high - low
        super().__init__(direction.batch_shape, direction.event_shape)

    @constraints.dependent_property(is_discrete=False)
    def support(self) -> Any:
        return constraints.independent(constraints.real, self.event_dim)

    def wrapped(self, radians: ArrayLike) -> Array:
        angles = radians * (self.turn / math.tau)
        return self.low + jnp.mod(angles - self.low, self.turn)

    def sample(self, key: Any, sample_shape: tuple[int, ...] = ()) -> Array:
        return self.direction.sample(key, sample_shape) * (math.tau / self.turn)

    def log_prob(self, value: ArrayLike, intermediates: Any = None) -> Array:
        log_jacobian = math.prod(self.event_shape) * math.log(self.turn / math.tau)
        return self.direction.log_prob(self.wrapped(value)) + log_jacobian


class CircularReparam(Reparam):
    """Let a latent direction cross the cut, on any turn.

    The sampler moves a new site, "<name>_unwrapped", which is in radians on the whole
    line. The named site is that angle on its own turn. It serves `WrappedNormal`,
    `VonMises` and mixtures of them, and leaves an observed site as it is.

    Examples
    --------
    >>> @numpyro.handlers.reparam(config={"heading": CircularReparam()})
    ... def model():
    ...     return numpyro.sample("heading", WrappedNormal(0, 90, low=0, high=360))
    >>> at = {"heading_unwrapped": -math.pi / 2}
    >>> print(f"{numpyro.handlers.substitute(model, at)():.0f}")
    270
    """

    def __call__(self, name: str, fn: Distribution, obs: Any) -> tuple[Any, Any]:
        support = fn.support
        while isinstance(support, constraints.independent):
            support = support.base_constraint
        if not (isinstance(support, _Turn) or support is constraints.circular):
            raise ValueError(
                f"CircularReparam needs a direction, but {name!r} lies in {support}"
            )
        if obs is not None:
            return fn, obs
        line = _Unwrapped(fn, support.lower_bound, support.upper_bound)
        return None, line.wrapped(numpyro.sample(f"{name}_unwrapped", line))
