"""Arguments that lie from 0 to 1."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._blocks import Array
from .._data.numbers import filled
from .._data.values import numbers


def checked_confidence(confidence: ArrayLike, name: str = "confidence") -> Array:
    confidence = numbers(confidence).astype(float, copy=False)
    if ((confidence < 0) | (confidence > 1)).any():
        raise ValueError(f"{name} must be between 0 and 1 inclusive")
    return confidence


def one_confidence(confidence: Any) -> float:
    level = checked_confidence(confidence)
    if level.size != 1 or np.isnan(level):
        raise ValueError(f"confidence must be one number, not {confidence}")
    return level.item()


def checked_fraction(value: Any, name: str) -> float:
    fraction = filled(numbers(value))
    if fraction.size != 1 or not 0 <= fraction.item() <= 1:
        raise ValueError(f"{name} must be one number from 0 to 1, not {value}")
    return fraction.item()
