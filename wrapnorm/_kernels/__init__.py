"""The hot primitives, and the choice of the back end that computes them."""

import importlib
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy._core import multiarray

from .portable import on_numpy

Primitive = Callable[..., Any]

# NumPy would loop over a last axis this short a few points at a time.
SHORT_AXIS = 16
# A result of so many doubles fills a huge page.
LONG_RESULT = 2**18


@dataclass(frozen=True, slots=True)
class Backend:
    """Primitives that broadcast like ufuncs. Each takes the turn last.

    A sigma that is not above 0, or an angle that is not finite, gives nan.
    """

    name: str
    #: (x, mu): x - mu reduced to half a turn either way
    offset: Primitive
    #: (x, anchor, a, b): x moved by whole turns into [a, b), onto b only by
    #: rounding; the anchor is the point of [a, b] nearest to 0
    wrap: Primitive
    #: (z, mode, sigma, anchor, a, b): anchor + mode + z * sigma, wrapped likewise;
    #: the last two terms may come to a few turns only
    wrap_draws: Primitive
    #: (offset): the sine and cosine of half that angle
    half_angle: Primitive
    #: (x, mu, sigma)
    pdf: Primitive
    logpdf: Primitive
    score: Primitive
    #: (x, mu, sigma): sigma^j (d/dmu)^j pdf / pdf for j = 1 to 4
    hermite: Primitive
    #: (start, end, width, mu, sigma): the integral of the pdf over the signed
    #: width, which must be end - start give or take whole turns
    arc: Primitive
    #: the logarithm of that, for a width above 0
    log_arc: Primitive
    #: The rest are the methods of these names. (start, end, mu, sigma)
    arc_prob: Primitive
    #: (x or q, mu, sigma, a, b)
    cdf: Primitive
    sf: Primitive
    logcdf: Primitive
    logsf: Primitive
    ppf: Primitive
    isf: Primitive
    #: (mu, sigma)
    entropy: Primitive
    fisher_info: Primitive
    #: These take whole contiguous arrays, and may return scratch after the results.
    #: (x, mu, turns, lower triangle): -|triangle @ offset|² / 2, on FEW_AXES at most
    normal_exponent: Primitive
    #: see `_normal.lattice.plane_table`
    plane_sum: Primitive
    #: see `_kde.leaves`
    kernel_sum: Primitive
    #: see `_mixture.maximisation_nd`
    e_step: Primitive
    #: see `portable.recursion`; it needs `out`
    recursion: Primitive


def _choose(name: str | None) -> Backend:
    if not name:
        return next(iter(available.values()))
    if name not in available:
        raise ImportError(
            f"WRAPNORM_BACKEND={name!r} is unknown or unavailable here; "
            f"these work: {', '.join(available)}"
        )
    return available[name]


try:
    _compiled = importlib.import_module("._compiled", __name__)
    _sets, direct = _compiled.sets, _compiled.direct
except ImportError:
    _sets, direct = {}, lambda *_: None

#: The back ends that work here, fastest first.
available = {
    name: Backend(name, **primitives)
    for name, primitives in {**_sets, "numpy": on_numpy.PRIMITIVES}.items()
}
active = _choose(os.environ.get("WRAPNORM_BACKEND"))


def call(name: str, *args: Any) -> Any:
    """Run a primitive of the active back end by the quickest way."""
    primitive = getattr(active, name)
    result = direct(primitive, *args)
    if result is not None:
        return result
    if not isinstance(primitive, np.ufunc):
        return primitive(*args)

    shape = np.broadcast(*args).shape
    is_narrow = len(shape) > 1 and shape[-1] < SHORT_AXIS <= shape[-2]
    if is_narrow and np.shape(args[0])[-1:] == (1,):
        primitive = partial(_along_columns, primitive, shape)
    if math.prod(shape) >= LONG_RESULT and _wants_huge_pages():
        return _compiled.on_huge_pages(primitive, args)
    return primitive(*args)


def _wants_huge_pages() -> bool:
    """Follow NumPy's own switch, which NUMPY_MADVISE_HUGEPAGE sets."""
    is_on = getattr(multiarray, "_get_madvise_hugepage", None)
    return is_on is not None and is_on()


def _along_columns(primitive: np.ufunc, shape: tuple[int, ...], *args: Any) -> Any:
    """Run along the long axis, where the parameters stay fixed."""
    results = tuple(np.empty(shape) for _ in range(primitive.nout))
    out = tuple(map(_transposed, results))
    primitive(*map(_transposed, args), out=out, order="C")
    return results if primitive.nout > 1 else results[0]


def _transposed(x: Any) -> Any:
    return np.atleast_2d(x).swapaxes(-1, -2)
