"""The wrapped normal distribution for JAX, as functions like `jax.scipy.stats`.

The arguments are those of the `wrapnorm` function of the same name, without `loc` and
`scale`. The keywords `a` and `b` are the ends of the turn, and must be plain numbers.
A bad parameter gives nan.

Examples
--------
>>> import wrapnorm.jax as wn
>>> print(f"{wn.arc_prob(350, 10, 0, 15, a=0, b=360):.4f}")
0.4950
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

try:
    import jax
except ImportError as error:
    raise ImportError(
        "wrapnorm.jax needs JAX: install it, or the extra wrapnorm[jax]"
    ) from error
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from ._circle import Circle
from ._kernels.portable import density, derivatives, information, probability
from ._kernels.portable.namespace import Namespace, Tensor
from ._kernels.thresholds import DOUBLE, SINGLE
from ._normal import tensors

__all__ = ["arc_prob", "cdf", "entropy", "fisher_info", "logpdf", "pdf", "rvs", "score"]


class _JaxNamespace(Namespace):
    def opaque(self, x: Tensor) -> Tensor:
        return lax.optimization_barrier(x)

    def nan_unless(self, condition: Tensor, x: Tensor) -> Tensor:
        # A constant nan would trip jax.debug_nans, even where it is not chosen.
        # XLA may fold 0 / condition to 0, so make it from bits: all ones are a nan.
        zero_or_nan = (condition.astype(jnp.int32) - 1).view(jnp.float32)
        return jnp.where(condition, x, zero_or_nan.astype(x.dtype))

    def zero_where(self, condition: Tensor, x: Tensor) -> Tensor:
        return x * (~condition).astype(x.dtype)  # strict promotion needs the cast

    def per_sigma(self, x: Tensor, sigma: Tensor) -> Tensor:
        # JAX differentiates a quotient through sigma**-2, which may overflow.
        unit = self.constant(sigma)
        return x / unit / ((sigma - unit) / unit + 1)


_SINGLE = _JaxNamespace(jnp, SINGLE, lax.erfc, lax.stop_gradient)
_DOUBLE = _JaxNamespace(jnp, DOUBLE, lax.erfc, lax.stop_gradient)


def _circle(a: float, b: float) -> Circle:
    if isinstance(a, jax.core.Tracer) or isinstance(b, jax.core.Tracer):
        raise TypeError(
            "the ends of the turn must be plain numbers; under jit, make them static"
        )
    return Circle.between(float(a), float(b))


def _dtype(*values: ArrayLike) -> Any:
    with jax.numpy_dtype_promotion("standard"):  # we cast each argument ourselves
        dtype = jnp.result_type(*map(jnp.asarray, values), float)
    if jnp.issubdtype(dtype, jnp.complexfloating):
        raise TypeError("wrapnorm takes real numbers, not complex ones")
    return dtype


@partial(jax.jit, static_argnums=(0, 2, 3))
def _compiled(
    function: Callable[..., Any], args: list[Array], dtype: Any, rest: tuple[Any, ...]
) -> Any:
    xp, working = (_DOUBLE, dtype) if dtype == jnp.float64 else (_SINGLE, jnp.float32)
    result = function(xp, *(x.astype(working) for x in args), *rest)
    return jax.tree.map(lambda y: y.astype(dtype), result)


def _run(function: Callable[..., Any], args: Sequence[ArrayLike], *rest: Any) -> Any:
    """Call function(xp, *args, *rest) in float32 or float64."""
    arrays = [jnp.asarray(x) for x in args]
    return _compiled(function, arrays, _dtype(*arrays), rest)


def pdf(
    x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> Array:
    """Probability density, periodic in x."""
    return _run(density.pdf, [x, mu, sigma], _circle(a, b).turn)


def logpdf(
    x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> Array:
    """Logarithm of the density, finite far into the tail."""
    return _run(density.logpdf, [x, mu, sigma], _circle(a, b).turn)


def score(
    x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> Array:
    """Derivative of `logpdf` by x."""
    return _run(derivatives.score, [x, mu, sigma], _circle(a, b).turn)


def cdf(
    x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> Array:
    """Probability of the arc from a to x. It winds, gaining 1 a turn."""
    return _run(probability.cdf, [x, mu, sigma], *_circle(a, b))


def arc_prob(
    start: ArrayLike,
    end: ArrayLike,
    mu: ArrayLike,
    sigma: ArrayLike,
    *,
    a: float = 0,
    b: float = math.tau,
) -> Array:
    """Probability of the arc from start up to end. An end below start wraps round."""
    return _run(probability.arc_prob, [start, end, mu, sigma], _circle(a, b).turn)


def entropy(
    mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> Array:
    """Differential entropy, in nats."""
    return _run(information.entropy, [mu, sigma], _circle(a, b).turn)


def fisher_info(
    mu: ArrayLike, sigma: ArrayLike, *, a: float = 0, b: float = math.tau
) -> tuple[Array, Array]:
    """Fisher information for mu, the mean square of `score`, and for sigma."""
    return _run(information.fisher_info, [mu, sigma], _circle(a, b).turn)


def rvs(
    key: Array,
    mu: ArrayLike,
    sigma: ArrayLike,
    shape: int | Sequence[int] | None = None,
    *,
    a: float = 0,
    b: float = math.tau,
) -> Array:
    """Random angles in [a, b), differentiable in mu and sigma.

    The parameters must broadcast to `shape`, which is theirs by default.
    """
    mu, sigma = jnp.broadcast_arrays(jnp.asarray(mu), jnp.asarray(sigma))
    size = mu.shape if shape is None else jnp.broadcast_to(mu, shape).shape
    dtype = _dtype(mu, sigma)
    z = jax.random.normal(key, size, dtype if dtype == jnp.float64 else jnp.float32)
    constants = _circle(a, b), jnp.finfo(dtype)
    return _compiled(tensors.draw, [z, mu, sigma], dtype, constants)
