"""Random angles."""

from __future__ import annotations

from functools import partial
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._blocks import Array, Result
from ..._data.containers import keep_masks
from ..._data.numbers import NUMBERS, doubles
from ..._normal import sampling
from ..docstrings import documented
from ..types import Float, Real, Seed, Size
from . import internals
from .evaluate import is_plain, is_standard, read_arguments
from .internals import circle_of, overrides


def _are_valid_numbers(mu: Any, sigma: Any) -> bool:
    are_numbers = type(mu) in NUMBERS and type(sigma) in NUMBERS
    return are_numbers and abs(mu) < 2**63 and sigma > 0


@overload
def rvs(
    self: rv_continuous,
    mu: Real,
    sigma: Real,
    loc: Real = 0,
    scale: Real = 1,
    size: None = None,
    random_state: Seed = None,
) -> Float: ...
@overload
def rvs(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
    size: Size | None = None,
    random_state: Seed = None,
) -> Array: ...
@documented
def rvs(
    self: rv_continuous,
    mu: ArrayLike,
    sigma: ArrayLike,
    loc: ArrayLike = 0,
    scale: ArrayLike = 1,
    size: Size | None = None,
    random_state: Seed = None,
) -> Result:
    """Random angles.

    Parameters
    ----------
    {parameters}
    size : int or tuple of ints, optional
        The result's shape; by default that of the parameters.
    random_state : int, Generator or RandomState, optional
        By default the distribution's own `random_state`.

    {returns} Samples in [a, b) * scale + loc, never on the upper end.

    Raises
    ------
    ValueError
        For a bad parameter.

    Examples
    --------
    >>> x = wrapnorm.rvs(0, 1, size=1000, random_state=1)
    >>> bool(((0 <= x) & (x < 2 * np.pi)).all())
    True
    """
    args = mu, sigma, loc, scale
    is_simple = is_standard(loc, scale) and _are_valid_numbers(mu, sigma)
    if is_simple and (circle := internals.plain_circle(self, internals.RVS_HOOK)):
        return sampling.draw(
            size, mu, sigma, circle, internals.generator(self, random_state)
        )
    if not all(map(is_plain, args)):
        args = read_arguments(circle_of(self), args)
    if any(map(np.ma.isMaskedArray, args)):
        # Whatever lies under a mask, draw for it, so that the others keep their draws.
        mu, sigma, loc, scale = (np.ma.filled(x, 1) for x in args)
        samples = rvs(self, mu, sigma, loc, scale, size, random_state)
        return keep_masks(lambda *_: samples, *args)
    mu, sigma, loc, scale = map(doubles, args)
    shape = self._argcheck_rvs(mu, sigma, loc, scale, size=size)[-1]
    finite = np.isfinite(loc) & np.isfinite(scale)
    if not (self._argcheck(mu, sigma) & finite & (scale >= 0)).all():
        raise ValueError(
            "Domain error in arguments: sigma and scale must be positive, "
            "and mu, loc and scale finite."
        )
    if overrides(self, "_rvs"):
        scipys = partial(rv_continuous.rvs, self, size=size, random_state=random_state)
        return scipys(mu, sigma, loc, scale)
    rng = internals.generator(self, random_state)
    if is_standard(*args[2:]):
        samples = sampling.draw(shape, mu, sigma, circle_of(self), rng)
    else:
        samples = sampling.draw_moved(
            shape, [mu, sigma, loc, scale], circle_of(self), rng
        )
    return samples.reshape(shape)[()]
