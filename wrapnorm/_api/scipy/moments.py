"""SciPy's moments and expectations, which treat [a, b) as a line."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import SHORT_BLOCK, Array, Result
from ..._circle import Circle
from ..._data.containers import keep_masks
from ..._data.values import angles
from ..._normal import expect as _expect
from ..._normal import formulas
from ..._normal import moments as _moments
from ..._normal.elementwise import Composite
from ..docstrings import documented
from ..types import Float, Real
from . import internals
from .evaluate import Method, evaluate, position, read_arguments
from .internals import circle_of, overrides


def _shape_units(y: Array, loc: Array, scale: Array) -> Array:
    return np.array(np.broadcast_arrays(y[0] * scale * scale, y[1], y[2]))


MEAN = Method(formulas.MEAN, units=position)
SHAPE = Method(formulas.SHAPE, units=_shape_units)


@documented
def stats(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
    moments: str = "mv",
) -> Result:
    """Linear moments on [a, b). See `circmean` for the circular ones.

    Parameters
    ----------
    {parameters}
    moments : str, optional
        Any of "m" (mean), "v" (variance), "s" (skewness), "k" (excess kurtosis).

    Returns
    -------
    ndarray or scalar, or a tuple of them
        Those asked for, in the order m, v, s, k.

    Examples
    --------
    >>> np.round(wrapnorm.stats(3, 0.1), 6).tolist()
    [3.0, 0.01]
    """
    args, found = read_arguments(circle_of(self), (mu, sigma, loc, scale)), {}
    if overrides(self, "_stats"):
        return keep_masks(partial(rv_continuous.stats, self, moments=moments), *args)
    if "m" in moments:
        found["m"] = evaluate(self, MEAN, *args)
    if set(moments) & set("vsk"):
        shape = evaluate(self, SHAPE, *args)
        found.update(zip("vsk", shape, strict=True))
    results = tuple(value for key, value in found.items() if key in moments)
    return results[0] if len(results) == 1 else results


@overload
def mean(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def mean(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def mean(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Linear mean on [a, b). For the mean direction see `circmean`.

    {parameters section}

    {returns} The mean. A peak on the cut has half its mass at each end.

    Examples
    --------
    >>> print(f"{wrapnorm.mean(0, 0.1):.6f}")
    3.141593
    """
    return self.stats(mu, sigma, loc, scale, "m")


@overload
def var(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def var(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def var(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Linear variance on [a, b). For the circular one see `circvar`.

    {parameters section}

    {returns} The variance, which depends on where the cut lies.

    Examples
    --------
    >>> np.round(wrapnorm.var([3, 0], 0.1), 6).tolist()
    [0.01, 9.378279]
    """
    return self.stats(mu, sigma, loc, scale, "v")


@overload
def std(
    self: rv_continuous, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
) -> Float: ...
@overload
def std(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def std(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Linear standard deviation on [a, b). See also `circstd`.

    {parameters section}

    {returns} The square root of `var`.

    Examples
    --------
    >>> print(f"{wrapnorm.std(3, 0.1):.6f}")
    0.100000
    """
    return np.sqrt(self.var(mu, sigma, loc, scale))


@overload
def moment(
    self: rv_continuous,
    order: int,
    mu: Real,
    sigma: Real,
    loc: Real = 0,
    scale: Real = 1,
) -> Float: ...
@overload
def moment(
    self: rv_continuous,
    order: int,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Array: ...
@documented
def moment(
    self: rv_continuous,
    order: int,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
) -> Result:
    """Linear raw moment on [a, b). See `trig_moment` for the circular ones.

    Parameters
    ----------
    order : int
        From 0 to 10000.
    {parameters}

    {returns} The expectation of x**order.

    Examples
    --------
    >>> print(f"{wrapnorm.moment(2, 3, 0.1):.6f}")
    9.010000
    """
    order = _moments.checked_order(order)
    mu, sigma, loc, scale = read_arguments(circle_of(self), (mu, sigma, loc, scale))

    def through_hook(
        loc: Array, scale: Array, mu: Array, sigma: Array, _: Circle
    ) -> Array:
        """Expand (loc + scale * x)**order by the binomial theorem."""
        total = loc**order
        for n in range(1, order + 1):
            term = loc ** (order - n) * scale**n * self._munp(n, mu, sigma)
            total = total + math.comb(order, n) * term
        return total

    if overrides(self, "_munp"):
        formula = Composite(through_hook, block=SHORT_BLOCK)
    elif overrides(self, "_stats"):
        scipys = partial(rv_continuous.moment, self, order)
        return keep_masks(scipys, mu, sigma, loc, scale)
    else:
        formula = formulas.raw_moment(order)
    return evaluate(self, Method(formula), loc, scale, mu, sigma, loc, scale)


def expect(
    self: rv_continuous,
    func: Callable[[float], Any] | None = None,
    args: tuple[float, ...] = (),
    loc: float = 0,
    scale: float = 1,
    lb: float | None = None,
    ub: float | None = None,
    conditional: bool = False,
    **kwds: Any,
) -> Result:
    """Expectation of a function, however narrow the peak.

    Parameters
    ----------
    func : callable, optional
        A function of one angle; by default the angle itself.
    args : tuple
        The parameters (mu, sigma), both scalars.
    loc, scale : float, optional
        The variable is loc + scale * x, where mu and sigma describe x.
    lb, ub : float, optional
        The limits of integration, on any turn and at most 1000 turns apart.
        A missing or infinite limit is that end of the support.
    conditional : bool, optional
        Whether to divide by the probability between the limits.
    **kwds : dict
        Passed to `scipy.integrate.quad`, except `weight`, which is refused.

    Returns
    -------
    scalar
        The integral of func * pdf; nan for a bad parameter.

    Examples
    --------
    >>> print(f"{wrapnorm.expect(np.cos, args=(0, 1)):.6f}")
    0.606531
    """
    if kwds.get("weight") is not None:
        raise TypeError("expect takes no weight; multiply func by it instead")
    shapes, _, _ = internals.parse_arguments(self, args, {})
    circle = circle_of(self)
    bounds = -np.inf if lb is None else lb, np.inf if ub is None else ub
    given = read_arguments(circle, (*bounds, *shapes, loc, scale), angles=2)
    if any(map(np.ma.is_masked, given)):
        return np.ma.masked
    *limits, mu, sigma, loc, scale = (float(x.item()) for x in given)
    good = self._argcheck(mu, sigma) and np.isfinite(loc) and 0 < scale < np.inf
    if not good or np.isnan(limits).any():
        return np.float64(self.badvalue)
    if overrides(self, "_pdf"):
        lb, ub = (limit if np.isfinite(limit) else None for limit in limits)
        rest = (mu, sigma), loc, scale, lb, ub, conditional
        return rv_continuous.expect(self, func, *rest, **kwds)
    points = kwds.pop("points", None)
    with np.errstate(all="ignore"):
        ends = np.clip(limits, circle.a, circle.b)
        low, high = np.where(np.isinf(limits), ends, np.subtract(limits, loc) / scale)
        marks = [] if points is None else (angles(points, circle, scale) - loc) / scale
        integrand = (lambda x: x) if func is None else func
        value = _expect.expect(
            lambda x: integrand(x * scale + loc),
            min(low, high),
            max(low, high),
            mu,
            sigma,
            circle,
            conditional,
            list(marks),
            kwds,
        )
    return np.asarray(value if conditional or low <= high else -value)[()]
