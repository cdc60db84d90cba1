"""The two series of Kurz, Gilitschenski and Hanebeck, with their error bounds.

Read this beside "Efficient Evaluation of the Probability Density Function of a
Wrapped Normal Distribution" (2014). Angles are in radians and errors are
absolute. As in the paper, "f" names the sum of Gaussians and "g" the theta series.

Notes
-----
The propositions hold. We depart from the printed text in four places:

1. Every f row of Table 1 takes one more term. At the paper's worst point, mu = 0
   and x near 2π, the printed f0 misses the mode altogether, and f1 at
   sigma = 2.28 is off by 3.9e-3 where 1e-5 is claimed.
2. The table's last row prints g1 for g0, and g0 needs sigma >= 8.18: at the
   printed 8.17 it is off by 1.02e-15.
3. Solving Proposition 1 for n gives the factor sigma/(2π). The printed sigma/π is
   safe but asks for more terms than it need.
4. The logarithms in n_f and n_g change sign for a large sigma or tolerance. Any n
   that meets the precondition is then enough, so we clamp them.

Examples
--------
>>> from wrapnorm import series
>>> series.select(2.0, tol=1e-10)
('f', 3)
>>> print(f"{series.pdf(1.0, 0.0, 2.0, tol=1e-10):.10f}")
0.1823859462
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from . import _kernels
from ._api.types import Float, Real
from ._blocks import Array, Result, blockwise
from ._circle import Circle
from ._data.containers import keep_masks
from ._data.numbers import doubles
from ._data.values import angles
from ._kernels import thresholds

_RADIANS = Circle.between(0, math.tau)

__all__ = [
    "gaussian_bound",
    "gaussian_sum",
    "pdf",
    "proven_terms",
    "select",
    "theta_bound",
    "theta_sum",
]

_G0_FROM = 8.18

_TABLE = {
    accuracy: [(below, name, n + (name == "f")) for below, name, n in rows]
    for accuracy, rows in thresholds.PRINTED_TABLE.items()
}
_TABLE[1e-15][-2:] = [(_G0_FROM, "g", 1), (math.inf, "g", 0)]


@overload
def gaussian_sum(x: Real, mu: Real, sigma: Real, n: int) -> Float: ...
@overload
def gaussian_sum(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, n: int) -> Array: ...
def gaussian_sum(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, n: int) -> Result:
    """The paper's f_n: the sum of N(x + 2πk; mu, sigma) for k from -n to n.

    Parameters
    ----------
    x, mu, sigma : array_like
        Angle, mode and spread. x - mu is not reduced.
    n : int
        Images on each side, 0 or more.

    Returns
    -------
    ndarray or scalar
        The sum f_n; nan for a bad sigma or a non-finite angle.

    Examples
    --------
    >>> print(f"{series.gaussian_sum(6.0, 0.0, 1.0, n=1):.6f}")
    0.383262
    """
    n = _count(n)

    def f(x: Array, mu: Array, sigma: Array) -> Array:
        images = sorted(range(-n, n + 1), key=abs, reverse=True)  # small terms first
        standardised = ((x - mu + 2 * np.pi * k) / sigma for k in images)
        total = sum(np.exp(-(z**2) / 2) for z in standardised)
        density = total / math.sqrt(2 * np.pi) / sigma
        return np.where((sigma > 0) & np.isfinite(x - mu), density, np.nan)

    return _elementwise(f, x, mu, sigma)


@overload
def theta_sum(x: Real, mu: Real, sigma: Real, n: int) -> Float: ...
@overload
def theta_sum(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, n: int) -> Array: ...
def theta_sum(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, n: int) -> Result:
    """The paper's g_n: (1 + 2 Σ rho^(k²) cos k(x - mu)) / 2π for k from 1 to n.

    Parameters
    ----------
    x, mu, sigma : array_like
        Angle, mode and spread; rho is exp(-sigma²/2).
    n : int
        Harmonics, 0 or more.

    Returns
    -------
    ndarray or scalar
        The sum g_n; nan for a bad sigma or a non-finite angle.

    Examples
    --------
    >>> print(f"{series.theta_sum(6.0, 0.0, 1.0, n=6):.6f}")
    0.383262
    """
    n = _count(n)

    def g(x: Array, mu: Array, sigma: Array) -> Array:
        amplitudes = ((k, np.exp(-((k * sigma) ** 2) / 2)) for k in range(n, 0, -1))
        total = sum(a * np.cos(k * (x - mu)) for k, a in amplitudes)
        density = (1 + 2 * total) / (2 * np.pi)
        return np.where((sigma > 0) & np.isfinite(x - mu), density, np.nan)

    return _elementwise(g, x, mu, sigma)


@overload
def gaussian_bound(sigma: Real, n: Real) -> Float: ...
@overload
def gaussian_bound(sigma: ArrayLike, n: ArrayLike) -> Array: ...
def gaussian_bound(sigma: ArrayLike, n: ArrayLike) -> Result:
    """Proposition 1: a bound on the error of f_n for x and mu in [0, 2π).

    Parameters
    ----------
    sigma, n : array_like
        Spread, and images on each side.

    Returns
    -------
    ndarray or scalar
        The bound; inf unless n > 1 + sigma/(√2 π); nan for a bad sigma.

    Examples
    --------
    >>> print(f"{series.gaussian_bound(2.0, n=3):.2e}")
    2.40e-10
    """

    def bound(sigma: Array, n: Array) -> Array:
        t = math.sqrt(2) * np.pi * (n - 1) / sigma
        return _where_proven(np.exp(-t * t) / (2 * np.pi**1.5), t, sigma)

    return _elementwise(bound, sigma, n)


@overload
def theta_bound(sigma: Real, n: Real) -> Float: ...
@overload
def theta_bound(sigma: ArrayLike, n: ArrayLike) -> Array: ...
def theta_bound(sigma: ArrayLike, n: ArrayLike) -> Result:
    """Proposition 2: a bound on the error of g_n.

    Parameters
    ----------
    sigma, n : array_like
        Spread, and harmonics.

    Returns
    -------
    ndarray or scalar
        The bound; inf unless n > √2/sigma; nan for a bad sigma.

    Examples
    --------
    >>> print(f"{series.theta_bound(2.0, n=3):.2e}")
    1.71e-09
    """

    def bound(sigma: Array, n: Array) -> Array:
        t = n * sigma / math.sqrt(2)
        return _where_proven(np.exp(-t * t) / (math.sqrt(2) * np.pi * sigma), t, sigma)

    return _elementwise(bound, sigma, n)


@overload
def select(sigma: Real, tol: float) -> tuple[Float, Float]: ...
@overload
def select(sigma: ArrayLike, tol: float) -> tuple[Array, Array]: ...
def select(sigma: ArrayLike, tol: float) -> tuple[Result, Result]:
    """Look up the series and n in the corrected Table 1.

    Parameters
    ----------
    sigma : array_like
        Spread, above 0.
    tol : float
        Largest error, 1e-15 or more. The loosest column that meets it is used.

    Returns
    -------
    series : {"f", "g"} or ndarray
        Which series to sum.
    n : int or ndarray
        Where to truncate it.

    Raises
    ------
    ValueError
        For a bad sigma, or a tol below 1e-15.

    Examples
    --------
    >>> series.select(3.0, tol=1e-5)
    ('g', 1)
    """
    below, names, terms = map(np.array, zip(*_column(tol), strict=True))
    row = np.searchsorted(below[:-1], _positive(sigma), side="right")
    return _choice(names[row], terms[row])


@overload
def proven_terms(sigma: Real, tol: float) -> tuple[Float, Float]: ...
@overload
def proven_terms(sigma: ArrayLike, tol: float) -> tuple[Array, Array]: ...
def proven_terms(sigma: ArrayLike, tol: float) -> tuple[Result, Result]:
    """Find the series and the least n that the propositions guarantee.

    Parameters
    ----------
    sigma : array_like
        Spread, above 0.
    tol : float
        Largest error, above 0.

    Returns
    -------
    series : {"f", "g"} or ndarray
        Which series to sum.
    n : int or ndarray
        Where to truncate it.

    Raises
    ------
    ValueError
        Unless sigma and tol are above 0.

    Examples
    --------
    >>> series.proven_terms(1.0, tol=1e-30)
    ('f', 3)
    """
    if not tol > 0:
        raise ValueError(f"tol must be above 0, not {tol}")
    sigma = _positive(sigma)
    with np.errstate(all="ignore"):
        # Section 3.3, with sums of logarithms because tol**2 may underflow.
        log_f = math.log(4 * np.pi**3) + 2 * math.log(tol)
        log_g = math.log(2 * np.pi**2) + 2 * math.log(tol) + 2 * np.log(sigma)
        n_f = 1 + sigma / (2 * np.pi) * math.sqrt(max(-log_f, 0))
        n_g = np.sqrt(np.maximum(-log_g, 0)) / sigma
        # The preconditions are strict inequalities.
        whole_f = np.fmax(np.ceil(n_f), 2 + np.floor(sigma / (math.sqrt(2) * np.pi)))
        whole_g = np.fmax(np.ceil(n_g), 1 + np.floor(math.sqrt(2) / sigma))
    use_f = np.where(whole_f == whole_g, n_f <= n_g, whole_f < whole_g)
    return _choice(np.where(use_f, "f", "g"), np.minimum(whole_f, whole_g))


@overload
def pdf(x: Real, mu: Real, sigma: Real, tol: float) -> Float: ...
@overload
def pdf(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, tol: float) -> Array: ...
def pdf(x: ArrayLike, mu: ArrayLike, sigma: ArrayLike, tol: float) -> Result:
    """The density by the series that `select` chooses for each sigma.

    Parameters
    ----------
    x, mu, sigma : array_like
        Angle and mode, on any turn, and spread.
    tol : float
        Largest truncation error, 1e-15 or more. Rounding comes on top.

    Returns
    -------
    ndarray or scalar
        The density; nan for a bad sigma or a non-finite angle.

    Examples
    --------
    >>> print(f"{series.pdf(-0.1, 0.0, 0.5, tol=1e-5):.5f}")
    0.78209
    """
    _column(tol)  # a bad tol is an error even for empty input

    def density(x: Array, mu: Array, sigma: Array) -> Array:
        d, sigma = np.broadcast_arrays(_kernels.active.offset(x, mu, 2 * np.pi), sigma)
        names, terms = select(np.where(sigma > 0, sigma, np.inf), tol)
        result = np.empty(d.shape)
        for _, name, n in _column(tol):
            row = (names == name) & (terms == n)
            truncated = gaussian_sum if name == "f" else theta_sum
            result[row] = truncated(d[row], 0, sigma[row], n)
        return result

    return _elementwise(density, x, mu, sigma)


def _where_proven(bound: Array, t: Array, sigma: Array) -> Array:
    """Both proofs bound erfc(t) by Lemma 1, which needs t > 1."""
    return np.where(sigma > 0, np.where(t > 1, bound, np.inf), np.nan)


def _column(tol: float) -> list[tuple[float, str, int]]:
    if not tol >= min(_TABLE):
        raise ValueError(
            f"the table needs tol >= {min(_TABLE)}, not {tol}; "
            "proven_terms takes any tol above 0"
        )
    return _TABLE[max(accuracy for accuracy in _TABLE if accuracy <= tol)]


def _choice(names: Result, terms: Result) -> tuple[Result, Result]:
    return (names, terms.astype(int)) if terms.ndim else (str(names), int(terms))


def _count(n: int) -> int:
    if operator.index(n) < 0:
        raise ValueError(f"n must be 0 or more, not {n}")
    return operator.index(n)


def _positive(sigma: ArrayLike) -> Array:
    sigma = doubles(angles(sigma, _RADIANS))
    if not (sigma > 0).all():
        raise ValueError("sigma must be above 0")
    return sigma


def _elementwise(function: Callable[..., Array], *args: ArrayLike) -> Result:
    radians = (angles(x, _RADIANS) for x in args)
    return keep_masks(partial(blockwise, function), *radians)
