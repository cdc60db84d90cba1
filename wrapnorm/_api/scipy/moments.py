"""SciPy's moments and expectations, which treat [a, b) as a line."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import SHORT_BLOCK, Array, Result
from ..._circle import Circle
from ..._data.containers import keep_masks
from ..._data.values import angles
from ..._normal import expect as _expect
from ..._normal import moments as _moments
from ..._normal.elementwise import Formula
from .docstrings import documented
from .evaluate import evaluate, position, read_arguments
from .hooks import OnCircle


def _shape_units(y: Array, loc: Array, scale: Array) -> Array:
    return np.array(np.broadcast_arrays(y[0] * scale * scale, y[1], y[2]))


@documented
def stats(
    self: OnCircle,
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
    args, found = read_arguments(self._circle, (mu, sigma, loc, scale)), {}
    if self._overrides("_stats"):
        return keep_masks(partial(rv_continuous.stats, self, moments=moments), *args)
    if "m" in moments:
        found["m"] = evaluate(self, _moments.mean, args, units=position)
    if set(moments) & set("vsk"):
        in_blocks = partial(evaluate, outputs=3, block=SHORT_BLOCK)
        shape = in_blocks(self, _moments.shape, args, units=_shape_units)
        found.update(zip("vsk", shape, strict=True))
    results = tuple(value for key, value in found.items() if key in moments)
    return results[0] if len(results) == 1 else results


@documented
def mean(
    self: OnCircle,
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


@documented
def var(
    self: OnCircle,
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


@documented
def std(
    self: OnCircle,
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


@documented
def moment(
    self: OnCircle,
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
    mu, sigma, loc, scale = read_arguments(self._circle, (mu, sigma, loc, scale))

    def through_hook(
        loc: Array, scale: Array, mu: Array, sigma: Array, _: Circle
    ) -> Array:
        raw = [1.0, *(self._munp(n, mu, sigma) for n in range(1, order + 1))]
        factors = (loc ** (order - n) * scale**n * x for n, x in enumerate(raw))
        return np.asarray(sum(math.comb(order, n) * x for n, x in enumerate(factors)))

    if self._overrides("_munp"):
        formula: Formula = through_hook
    elif self._overrides("_stats"):
        scipys = partial(rv_continuous.moment, self, order)
        return keep_masks(scipys, mu, sigma, loc, scale)
    else:
        formula = partial(_moments.raw_moment, order=order)
    args = (loc, scale, mu, sigma, loc, scale)
    return evaluate(self, formula, args, block=SHORT_BLOCK)


def expect(
    self: OnCircle,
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
        (mu, sigma), both scalars.
    loc, scale : float, optional
        The variable is loc + scale * x, where mu and sigma describe x.
    lb, ub : float, optional
        The limits of integration, on any turn and at most 1000 turns apart.
        A missing or infinite limit is that end of the support.
    conditional : bool, optional
        Whether to divide by the probability between the limits.
    **kwds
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
    shapes, _, _ = self._parse_args(*args)
    circle = self._circle
    bounds = -np.inf if lb is None else lb, np.inf if ub is None else ub
    given = read_arguments(circle, (*bounds, *shapes, loc, scale), angles=2)
    if any(map(np.ma.is_masked, given)):
        return np.ma.masked
    *limits, mu, sigma, loc, scale = (float(x.item()) for x in given)
    good = self._argcheck(mu, sigma) and np.isfinite(loc) and 0 < scale < np.inf
    if not good or np.isnan(limits).any():
        return np.float64(self.badvalue)
    if self._overrides("_pdf"):
        lb, ub = (limit if np.isfinite(limit) else None for limit in limits)
        rest = (mu, sigma), loc, scale, lb, ub, conditional
        return rv_continuous.expect(self, func, *rest, **kwds)
    points = kwds.pop("points", None)
    with np.errstate(all="ignore"):
        ends = np.clip(limits, circle.a, circle.b)
        low, high = np.where(np.isinf(limits), ends, np.subtract(limits, loc) / scale)
        marks = [] if points is None else (angles(points, circle, scale) - loc) / scale
        integrand = (lambda x: x) if func is None else func
        where = min(low, high), max(low, high), mu, sigma, circle
        options = conditional, list(marks), kwds
        value = _expect.expect(lambda x: integrand(x * scale + loc), *where, *options)
    return np.asarray(value if conditional or low <= high else -value)[()]
