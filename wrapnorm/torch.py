"""The wrapped normal distribution for PyTorch and Pyro."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

try:
    import torch
except ImportError as error:
    raise ImportError(
        "wrapnorm.torch needs PyTorch: install it, or the extra wrapnorm[torch]"
    ) from error
from torch import Tensor
from torch.autograd import forward_ad
from torch.distributions import biject_to, constraints, register_kl, transform_to
from torch.fx.experimental.symbolic_shapes import guard_scalar

from . import _kernels
from ._blocks import Function
from ._circle import Circle
from ._kernels.portable import density, derivatives, information, probability
from ._kernels.portable.namespace import Namespace
from ._kernels.thresholds import DOUBLE, SINGLE
from ._normal import divergence, tensors

# Pyro's base class is torch's, plus what `pyro.sample` needs. Importing Pyro turns on
# validation for all of torch, so put the user's setting back.
_validates = torch.distributions.Distribution._validate_args
try:
    from pyro.distributions import TorchDistribution as _Distribution
except ImportError:
    _Distribution = torch.distributions.Distribution
torch.distributions.Distribution.set_default_validate_args(_validates)

__all__ = ["WrappedNormal"]


class _TorchNamespace(Namespace):
    def prefers_polynomials(self) -> bool:
        return torch.compiler.is_compiling()

    def vector(self, values: Sequence[float], like: Tensor) -> Tensor:
        return torch.tensor(list(values), dtype=like.dtype, device=like.device)


class _Angle(type(constraints.real)):  # type: ignore[misc]
    """Any real number. Tools that see `real` itself shift and scale the sample."""


for _registry in biject_to, transform_to:
    _registry.register(_Angle, lambda _: torch.distributions.identity_transform)

_NAMESPACES = {
    torch.float32: _TorchNamespace(torch, SINGLE, torch.erfc, torch.detach),
    torch.float64: _TorchNamespace(torch, DOUBLE, torch.erfc, torch.detach),
}


def _circle_between(low: float, high: float) -> Circle:
    # torch.compile may make floats symbolic, but the kernels split the turn bit by bit.
    return Circle.between(guard_scalar(float(low)), guard_scalar(float(high)))


def _alike(*values: Tensor | float) -> list[Tensor]:
    """Return tensors of the floating dtype that torch's arithmetic would give."""
    given = [value for value in values if isinstance(value, Tensor)]
    if any(tensor.is_complex() for tensor in given):
        raise TypeError("wrapnorm takes real numbers, not complex ones")
    floating = [tensor for tensor in given if tensor.is_floating_point()]
    # A tensor with no dimensions gives way to one that has some.
    dtypes = [t.dtype for t in floating if t.ndim] or [t.dtype for t in floating]
    dtype = functools.reduce(torch.promote_types, dtypes or [torch.get_default_dtype()])
    # Likewise, a scalar on the CPU goes to the device of the others.
    devices = sorted((t.device for t in given), key=lambda device: device.type == "cpu")
    device = devices[0] if devices else None

    def convert(value: Tensor | float) -> Tensor:
        if isinstance(value, int | float):
            return torch.full((), value, dtype=dtype, device=device)
        if isinstance(value, Tensor) and value.ndim:
            return value.to(dtype)
        return torch.as_tensor(value, dtype=dtype, device=device)

    return [convert(value) for value in values]


def _suits_compiled_kernel(function: Callable[..., Any], args: list[Tensor]) -> bool:
    """Say whether these are CPU values that nothing traces or transforms."""
    if torch.compiler.is_compiling() or _kernels.active.name == "numpy":
        return False
    is_watched = (
        torch._C._are_functorch_transforms_active()
        or torch._C._len_torch_dispatch_stack()
        or torch.overrides.has_torch_function(args)
        or torch.jit.is_tracing()
    )
    is_plain = (type(x) in (Tensor, torch.nn.Parameter) and x.is_cpu for x in args)
    if is_watched or not hasattr(_kernels.active, function.__name__):
        return False
    has_tangent = (forward_ad.unpack_dual(x).tangent is not None for x in args)
    return all(is_plain) and not any(has_tangent)


def _on_compiled_kernel(
    function: Callable[..., Any], args: list[Tensor], rest: tuple[float, ...]
) -> Any:
    """Call the C twin of a portable function. It returns doubles."""
    arrays = (x.numpy(force=True) for x in args)
    result = _kernels.call(function.__name__, *arrays, *rest)
    if isinstance(result, tuple):
        return tuple(map(torch.as_tensor, result))
    return torch.as_tensor(result)


class _LogDensity(torch.autograd.Function):
    """The log density and its first derivatives from the C kernel."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, mu: Tensor, sigma: Tensor, turn: float) -> Tensor:
        arrays = [y.numpy(force=True) for y in (x, mu, sigma)]
        results = tensors.logpdf_with_slopes(arrays, turn)
        value, *ctx.slopes = map(torch.from_numpy, results)
        ctx.save_for_backward(x, mu, sigma)
        ctx.turn = turn
        return value

    @staticmethod
    def backward(ctx: Any, upstream: Tensor) -> tuple[Tensor | None, ...]:
        wanted = ctx.needs_input_grad
        if torch.is_grad_enabled():  # higher derivatives need a graph
            # Views keep the arguments apart, even if two are the same tensor.
            x, mu, sigma = args = [y.view_as(y) for y in ctx.saved_tensors]
            value = density.logpdf(_NAMESPACES[x.dtype], x, mu, sigma, ctx.turn)
            inputs = list(itertools.compress(args, wanted))
            found = torch.autograd.grad(value, inputs, upstream, create_graph=True)
            slopes = iter(found)
            return tuple(next(slopes) if is_wanted else None for is_wanted in wanted)
        by_mu = upstream * ctx.slopes[0] if wanted[0] or wanted[1] else None
        by_sigma = upstream * ctx.slopes[1] if wanted[2] else None
        by_x = -by_mu if by_mu is not None and wanted[0] else None
        return by_x, by_mu, by_sigma, None


def _evaluate(function: Function, args: list[Tensor], rest: tuple[Any, ...]) -> Any:
    """Call function(xp, *args, *rest) in float32 or float64, by the quickest way."""
    dtype = args[0].dtype
    working = torch.promote_types(dtype, torch.float32)
    args = [x.to(working) for x in args]
    is_compiled = _suits_compiled_kernel(function, args)
    needs_slopes = torch.is_grad_enabled() and any(x.requires_grad for x in args)
    if needs_slopes and not torch.compiler.is_compiling():
        # A graph cannot keep a tensor that was made in inference mode.
        args = [x.clone() if x.is_inference() else x for x in args]
    if is_compiled and not needs_slopes:
        result = _on_compiled_kernel(function, args, rest)
    elif is_compiled and function is density.logpdf:
        result = _LogDensity.apply(*args, *rest)
    else:
        result = function(_NAMESPACES[working], *args, *rest)
    if isinstance(result, tuple):
        return tuple(y.to(dtype) for y in result)
    return result.to(dtype)


class WrappedNormal(_Distribution):
    """The wrapped normal distribution on the circle [low, high).

    Parameters
    ----------
    loc : Tensor or float
        The mode, mu: any finite angle.
    scale : Tensor or float
        The standard deviation before wrapping, sigma: above 0, or inf for uniform.
    low, high : float, optional
        The ends of the turn, by default -π and π.
    validate_args : bool, optional
        Whether a bad parameter raises ValueError; otherwise it gives nan. Nothing is
        checked under `torch.compile` or on the meta device.

    Examples
    --------
    >>> noise = WrappedNormal(torch.tensor([0.0, 0.9]), 0.1, low=0, high=1)
    >>> noise.score(torch.tensor(0.95))
    tensor([ 5.0000, -5.0000])
    """

    arg_constraints: ClassVar = {"loc": constraints.real, "scale": constraints.positive}
    support = _Angle()
    has_rsample = True

    def __init__(
        self,
        loc: Tensor | float,
        scale: Tensor | float,
        low: float = -math.pi,
        high: float = math.pi,
        validate_args: bool | None = None,
    ) -> None:
        self.low, self.high, _ = _circle_between(low, high)
        self.loc, self.scale = torch.broadcast_tensors(*_alike(loc, scale))
        if torch.compiler.is_compiling() or self.loc.is_meta:
            validate_args = False
        super().__init__(self.loc.shape, validate_args=validate_args)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, low: {self.low}, high: {self.high})"

    def expand(
        self, batch_shape: Sequence[int], _instance: Any = None
    ) -> "WrappedNormal":
        new = self._get_checked_instance(WrappedNormal, _instance)
        shape = torch.Size(batch_shape)
        new.loc, new.scale = self.loc.expand(shape), self.scale.expand(shape)
        new.low, new.high = self.low, self.high
        super(WrappedNormal, new).__init__(shape, validate_args=False)
        new._validate_args = self._validate_args
        return new

    @property
    def _circle(self) -> Circle:
        return _circle_between(self.low, self.high)

    def _run(self, function: Function, angles: Sequence[Tensor], *rest: Any) -> Any:
        """Call function(xp, *angles, loc, scale, *rest)."""
        args = _alike(*angles, self.loc, self.scale)
        if self._validate_args and not torch.compiler.is_compiling():
            for angle in args[:-2]:
                if not angle.is_meta:
                    self._validate_sample(angle)
        return _evaluate(function, args, rest)

    @property
    def mean(self) -> Tensor:
        """The mean direction: `loc`, reduced to [low, high)."""
        precision = torch.finfo(self.loc.dtype)
        return self._run(tensors.circmean, [], self._circle, precision)

    mode = mean

    @property
    def variance(self) -> Tensor:
        """The circular variance, from 0 to 1 on any turn."""
        return self._run(tensors.circvar, [], self._circle)

    @property
    def stddev(self) -> Tensor:
        """The root of `variance`, so it has no unit. The spread in angle is `scale`."""
        return self.variance.sqrt()

    def rsample(self, sample_shape: Sequence[int] = ()) -> Tensor:
        """Draw angles in [low, high), differentiably in `loc` and `scale`."""
        shape = self._extended_shape(torch.Size(sample_shape))
        finfo = torch.finfo(self.loc.dtype)

        def draw(xp: Namespace, mu: Tensor, sigma: Tensor) -> Tensor:
            z = torch.randn(shape, dtype=mu.dtype, device=mu.device)
            return tensors.draw(xp, z, mu, sigma, self._circle, finfo)

        return self._run(draw, [])

    def log_prob(self, value: Tensor) -> Tensor:
        """The log density at any finite angle."""
        return self._run(density.logpdf, [value], self._circle.turn)

    def score(self, x: Tensor) -> Tensor:
        """The derivative of `log_prob` by the angle."""
        return self._run(derivatives.score, [x], self._circle.turn)

    def cdf(self, value: Tensor) -> Tensor:
        """The probability from `low` to the value. It winds, gaining 1 a turn."""
        return self._run(probability.cdf, [value], *self._circle)

    def arc_prob(self, start: Tensor, end: Tensor) -> Tensor:
        """The probability from start up to end. An end below start wraps round."""
        return self._run(probability.arc_prob, [start, end], self._circle.turn)

    def entropy(self) -> Tensor:
        """The differential entropy, in nats."""
        return self._run(information.entropy, [], self._circle.turn)

    def fisher_info(self) -> tuple[Tensor, Tensor]:
        """Fisher information for `loc` (the mean square of `score`) and `scale`."""
        return self._run(information.fisher_info, [], self._circle.turn)


@register_kl(WrappedNormal, WrappedNormal)
def _kl_divergence(p: WrappedNormal, q: WrappedNormal) -> Tensor:
    turn = p._circle.turn
    divergence.check_turns(turn, q._circle.turn)
    args = _alike(p.loc, p.scale, q.loc, q.scale)
    return _evaluate(divergence.kl_divergence, args, (turn,))
