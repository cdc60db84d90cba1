"""The text that docstrings share."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])

_PARAMETERS = """\
mu : array_like
    The mode: any finite angle.
sigma : array_like
    The standard deviation before wrapping: above 0, or inf for uniform.
loc, scale : array_like, optional
    The variable is loc + scale * x, where mu and sigma describe x."""


def documented(method: Method) -> Method:
    """Fill in the parameters that nearly every docstring lists."""
    if method.__doc__:
        text = inspect.cleandoc(method.__doc__)
        method.__doc__ = text.replace("{parameters}", _PARAMETERS)
    return method
