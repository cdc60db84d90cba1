"""New generators without SciPy's constructor, which takes as long as 160 pdf calls.

A copy of an untouched one is the same, once its bound methods are bound to the copy.
"""

from functools import lru_cache
from types import MethodType
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import rv_continuous

from .internals import check_random_state, is_ours


def new_generator(cls: type, **arguments: Any) -> rv_continuous:
    """Return `cls(**arguments)`. A subclass may do anything, so it is called."""
    if not is_ours(cls):
        return cls(**arguments)
    seed = arguments.pop("seed", None)
    try:
        template = _template(cls, **arguments)
    except TypeError:  # an argument that is no key of a cache
        return cls(**arguments, seed=seed)

    copy: rv_continuous = object.__new__(cls)
    state = dict(vars(template.generator))
    for name in template.bound:
        state[name] = _rebound(state[name], copy)
    state["_ctor_param"] = state["_ctor_param"] | {"seed": seed}
    state["_random_state"] = check_random_state(seed)
    copy.__dict__ = state
    return copy


class Template(NamedTuple):
    generator: rv_continuous
    #: the names of its attributes that are bound to it
    bound: list[str]


@lru_cache(maxsize=64, typed=True)
def _template(cls: type, **arguments: Any) -> Template:
    generator = cls(**arguments)
    kinds = MethodType, np.vectorize
    return Template(
        generator, [k for k, x in vars(generator).items() if isinstance(x, kinds)]
    )


def _rebound(method: MethodType | np.vectorize, owner: rv_continuous) -> object:
    if isinstance(method, MethodType):
        return MethodType(method.__func__, owner)
    copy = object.__new__(np.vectorize)
    bound = MethodType(method.pyfunc.__func__, owner)  # type: ignore[attr-defined]
    # `_ufunc` is a cache of functions that call the old owner.
    copy.__dict__ = vars(method) | {"pyfunc": bound, "_ufunc": {}}
    return copy
