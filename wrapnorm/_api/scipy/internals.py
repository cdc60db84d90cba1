"""What we know of SciPy's insides: its private names, and its hooks such as `_pdf`.

SciPy's public methods spend most of their time on their arguments, and then call a
hook. Ours skip both and go straight to the mathematics, unless a subclass or an
instance has overridden the hook. This file tells whether one has.
"""

import math
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from types import MethodType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy._lib._util import check_random_state as check_random_state
from scipy.stats import rv_continuous
from scipy.stats._distn_infrastructure import _ShapeInfo
from scipy.stats._distn_infrastructure import (
    rv_continuous_frozen as rv_continuous_frozen,
)

from ..._blocks import Array, Mask
from ..._circle import Circle
from ..._data.numbers import doubles

Class = TypeVar("Class", bound=type)

#: The class that holds the hooks which the public methods may skip.
_OWNER: list[type] = []


def owns_the_hooks(cls: Class) -> Class:
    _OWNER.append(cls)
    return cls


def is_ours(cls: type) -> bool:
    """Say whether it is that class itself, and no subclass."""
    return cls is _OWNER[0]


def _is_probability(q: Array) -> Mask:
    return (q > 0) & (q < 1)


class Hook(NamedTuple):
    name: str
    #: says which of its first arguments SciPy would pass to it, and not answer itself
    is_asked: Callable[[Array], Mask] = np.isfinite
    #: a density's value outside a support that a subclass has narrowed
    outside: float | None = None
    takes_scalars: bool = False


PDF_HOOK = Hook("_pdf", outside=0.0)
LOGPDF_HOOK = Hook("_logpdf", outside=-math.inf)
PPF_HOOK = Hook("_ppf", _is_probability)
ISF_HOOK = Hook("_isf", _is_probability)
RVS_HOOK = Hook("_rvs")
ENTROPY_HOOK = Hook("_entropy", lambda mu: np.ones_like(mu, bool), takes_scalars=True)


def circle_of(dist: rv_continuous) -> Circle:
    """Return the circle as it is now: users may set `a` and `b` at any time."""
    ends, circle = dist._get_support(0.0, 1.0), dist._last_circle
    if ends[0] != circle.a or ends[1] != circle.b:
        if ends != dist._get_support(1.0, 2.0):  # no one circle has that support
            ends = dist.a, dist.b
        circle = Circle.between(*(doubles(end).item() for end in ends))
        dist._last_circle = circle
    return circle


def overrides(dist: rv_continuous, name: str) -> bool:
    in_use = getattr(getattr(dist, name), "__func__", None)
    return in_use is not getattr(_OWNER[0], name)


def follows_overrides(dist: rv_continuous, hook: Hook | None) -> bool:
    """Say whether any override changes the values of this hook's method."""
    return any(overrides(dist, name) for name in _names_followed(hook))


def plain_circle(dist: rv_continuous, hook: Hook | None) -> Circle | None:
    """Return the circle, if the mathematics alone gives this hook's method.

    This is `follows_overrides` and `circle_of` in a fraction of their time.
    """
    read_hooks, ours = _hook_reader(hook)
    circle, badvalue = dist._last_circle, dist.badvalue
    try:
        is_plain = read_hooks(dist) == ours and badvalue != badvalue
    except AttributeError:  # a hook that is no method
        return None
    has_its_ends = dist.a == circle.a and dist.b == circle.b
    return circle if is_plain and has_its_ends else None


def _names_followed(hook: Hook | None) -> list[str]:
    if hook is None:
        return ["_argcheck"]
    if hook.outside is None:
        return ["_argcheck", hook.name]
    return ["_argcheck", hook.name, "_support_mask"]


@cache
def _hook_reader(hook: Hook | None) -> tuple[Any, tuple[Any, ...]]:
    """Return a quick reader of the hooks in use, and what it gives if they are ours."""
    names = ["_get_support", *_names_followed(hook)]
    ours = tuple(getattr(_OWNER[0], name) for name in names)
    return attrgetter(*(f"{name}.__func__" for name in names)), ours


def use_scipys_methods(dist: rv_continuous) -> None:
    """Serve a subclass with other shape parameters, which our methods would misread."""
    for name in vars(_OWNER[0]).keys() & dir(rv_continuous):
        is_inherited = getattr(type(dist), name) is getattr(_OWNER[0], name)
        if is_inherited and not name.startswith("_"):
            setattr(dist, name, MethodType(getattr(rv_continuous, name), dist))


class Parent(NamedTuple):
    """What a result keeps of the distribution that made it."""

    #: makes a distribution of no subclass on a circle, for a pickle to name
    plain: Callable[[Circle], rv_continuous]
    random_state: Any

    @classmethod
    def of(cls, dist: rv_continuous) -> "Parent":
        return cls(dist._plain, dist.random_state)

    def on(self, circle: Circle) -> Any:
        """Return a distribution of no subclass that draws as the parent does."""
        dist = self.plain(circle)
        dist.random_state = self.random_state
        return dist


def shape_info() -> list[Any]:
    """Describe the ranges of mu and sigma, for `scipy.stats.fit` and the like."""
    mu = _ShapeInfo("mu", False, (-np.inf, np.inf), (False, False))
    return [mu, _ShapeInfo("sigma", False, (0, np.inf), (False, True))]


def generator(dist: rv_continuous, random_state: Any) -> Any:
    if random_state is None:
        return dist.random_state
    return check_random_state(random_state)


def parse_arguments(
    dist: rv_continuous, args: Any, kwds: dict[str, Any]
) -> tuple[tuple[Any, ...], Any, Any]:
    """Return the shape parameters, loc and scale."""
    return dist._parse_args(*args, **kwds)
