"""SciPy's moments and expectations, which treat [a, b) as a line."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._blocks import SHORT_BLOCK, Array, Result
from .._input import doubles
from .._methods import expect as _expect
from .._methods import moments as _moments
from .base import OnCircle, documented, position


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
    args, found = (mu, sigma, loc, scale), {}
    if "m" in moments:
        found["m"] = self._map(_moments.mean, args, units=position)
    if set(moments) & set("vsk"):
        shape = self._map(
            _moments.shape, args, units=_shape_units, outputs=3, block=SHORT_BLOCK
        )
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

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ndarray or scalar
        The mean. A peak on the cut has half its mass at each end.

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

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ndarray or scalar
        The variance, which depends on where the cut lies.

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

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ndarray or scalar
        The square root of `var`.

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

    Returns
    -------
    ndarray or scalar
        The expectation of x**order.

    Examples
    --------
    >>> print(f"{wrapnorm.moment(2, 3, 0.1):.6f}")
    9.010000
    """
    if not (0 <= order <= _moments.HIGHEST_ORDER and order == int(order)):
        raise ValueError(f"order must be an integer from 0 to {_moments.HIGHEST_ORDER}")
    function = partial(_moments.raw_moment, order=int(order))
    args = (loc, scale, mu, sigma, loc, scale)
    return self._map(function, args, block=SHORT_BLOCK)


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
    mu, sigma, loc, scale = (doubles(x).item() for x in (*shapes, loc, scale))
    limits = doubles([-np.inf if lb is None else lb, np.inf if ub is None else ub])
    good = self._argcheck(mu, sigma) and np.isfinite(loc) and 0 < scale < np.inf
    if not good or np.isnan(limits).any():
        return np.float64(self.badvalue)
    points = kwds.pop("points", None)
    with np.errstate(all="ignore"):
        ends = np.clip(limits, self.a, self.b)
        low, high = np.where(np.isinf(limits), ends, (limits - loc) / scale)
        value = _expect.expect(
            lambda x: func(x * scale + loc) if func else x * scale + loc,
            min(low, high),
            max(low, high),
            mu,
            sigma,
            self._circle,
            conditional,
            [] if points is None else [(x - loc) / scale for x in points],
            kwds,
        )
    return np.asarray(value if conditional or low <= high else -value)[()]
