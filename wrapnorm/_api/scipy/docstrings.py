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
_FIRST = {
    "x": "An angle on any turn.",
    "q": "A probability; outside [0, 1] the result is nan.",
    "confidence": "A probability; outside [0, 1] it raises ValueError.",
}


def documented(method: Method) -> Method:
    """Fill in `{parameters}`, a whole `{parameters section}`, and `{returns}`."""
    first = list(inspect.signature(method).parameters)[1]
    own = f"{first} : array_like\n    {_FIRST[first]}\n" if first in _FIRST else ""
    if method.__doc__:
        section = f"Parameters\n----------\n{own}{{parameters}}"
        text = inspect.cleandoc(method.__doc__).replace("{parameters section}", section)
        text = text.replace("{returns}", "Returns\n-------\nndarray or scalar\n   ")
        method.__doc__ = text.replace("{parameters}", _PARAMETERS)
    return method
