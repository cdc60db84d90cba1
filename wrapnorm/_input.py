"""What users pass in, checked and made into arrays of numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._blocks import Array


def real(value: ArrayLike) -> NDArray[Any]:
    """Return an array that casts safely to float64, copying as seldom as possible."""
    array = np.asarray(value)
    if array.dtype.kind in "fiub" and array.itemsize <= 8:
        return array
    if array.dtype.kind == "f" or (
        array.dtype.kind == "O" and not any(map(np.iscomplexobj, array.flat))
    ):
        with np.errstate(all="ignore"):
            return array.astype(np.float64)
    raise TypeError(f"wrapnorm takes real numbers, not {array.dtype} values")


def doubles(value: ArrayLike) -> Array:
    """Return real input as a float64 array."""
    return real(value).astype(np.float64, copy=False)
