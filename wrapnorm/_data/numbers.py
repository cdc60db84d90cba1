"""Real numbers of any dtype, and the warnings that reading gives."""

import inspect
import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._blocks import Array

NULL_TYPES = "NAType", "NaTType", "MaskedConstant"
NUMBERS = frozenset({int, float, np.float64})
# The modules between a user's line and a warning. NumPy's wraps `errstate`.
NOT_THE_USER = (
    "wrapnorm.",
    "scipy.stats._distn",
    "numpyro.",
    "numpy._core._ufunc",
    "functools",
)


def warn(message: str) -> None:
    """Give a UserWarning at the line that called wrapnorm."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(NOT_THE_USER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def real(value: ArrayLike) -> NDArray[Any]:
    """Return an array that casts safely to float64, copying as seldom as possible."""
    array = np.asarray(value)
    kind = array.dtype.kind
    if kind in "fiub" and array.itemsize <= 8:
        return array
    if kind == "f":
        with np.errstate(all="ignore"):
            return array.astype(np.float64)
    if kind == "O":
        flat = np.array([number(item) for item in array.flat], float)
        return flat.reshape(array.shape)
    if kind in "UST" and array.size:
        raise _text_error(array.flat[0])
    raise TypeError(f"wrapnorm takes real numbers, not {array.dtype} values")


def doubles(value: ArrayLike) -> Array:
    """Return real input as a float64 array."""
    return real(value).astype(np.float64, copy=False)


def filled(values: ArrayLike, missing: float = math.nan) -> Array:
    """Return real input as a float64 array, with `missing` for what is masked."""
    if not np.ma.isMaskedArray(values):
        return doubles(values)
    return np.where(np.ma.getmaskarray(values), missing, doubles(values))


def is_missing(item: Any) -> bool:
    return item is None or type(item).__name__ in NULL_TYPES


def number(item: Any) -> float:
    if is_missing(item):
        return math.nan
    if isinstance(item, str | bytes):
        try:
            return float(item)
        except ValueError:
            raise _text_error(item) from None
    if isinstance(item, complex | np.complexfloating) or not hasattr(item, "__float__"):
        raise TypeError(f"wrapnorm takes real numbers, not {item!r}")
    return float(item)


def _text_error(text: Any) -> TypeError:
    return TypeError(
        f"wrapnorm takes real numbers, not text such as {str(text)!r}. Map compass "
        "points to degrees, or parse numbers and times, first"
    )
