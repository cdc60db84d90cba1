"""The types in public signatures. A scalar argument gives a scalar result."""

from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

Real = float | np.floating[Any] | np.integer[Any]
Float = np.float64
Size = int | tuple[int, ...]
Seed = int | np.random.Generator | np.random.RandomState | None

#: What a frozen distribution's summaries are: `Float`, or for array parameters `Array`.
if TYPE_CHECKING:  # a default needs Python 3.13, or a type checker
    import typing_extensions

    Value = typing_extensions.TypeVar("Value", covariant=True, default=Any)
else:
    Value = TypeVar("Value", covariant=True)
