"""SciPy's hooks, `_pdf` and the rest. They go straight to the mathematics.

The public methods skip a hook, and SciPy's costly argument handling, unless a
subclass or an instance has overridden it.
"""

import math
from functools import cache, partial
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy._lib._util import check_random_state
from scipy.stats import rv_continuous
from scipy.stats._distn_infrastructure import _ShapeInfo

from ..._blocks import SHORT_BLOCK, Array, Result
from ..._circle import Circle
from ..._data.numbers import doubles, real
from ..._normal import moments, sampling
from ..._normal.elementwise import Formula, apply, is_valid

# The density outside a support that a subclass has narrowed.
NO_DENSITY = {"_pdf": 0.0, "_logpdf": -math.inf}


class OnCircle(rv_continuous):
    """An `rv_continuous` whose support is a circle."""

    _last_circle = Circle.between(0.0, 2 * np.pi)

    @property
    def _circle(self) -> Circle:
        """The circle as it is now: users may set `a` and `b` at any time."""
        ends, circle = self._get_support(0.0, 1.0), self._last_circle
        if ends[0] != circle.a or ends[1] != circle.b:
            if ends != self._get_support(1.0, 2.0):  # no one circle has that support
                ends = self.a, self.b
            circle = Circle.between(*(doubles(end).item() for end in ends))
            self._last_circle = circle
        return circle

    def _overrides(self, hook: str) -> bool:
        in_use = getattr(getattr(self, hook), "__func__", None)
        return in_use is not getattr(OnCircle, hook)

    def _plain_circle(self, hook: str | None) -> Circle | None:
        """Return the circle, if the mathematics alone gives this hook's method."""
        read_hooks, ours = _hook_reader(hook)
        circle, badvalue = self._last_circle, self.badvalue
        try:
            is_plain = read_hooks(self) == ours and badvalue != badvalue
        except AttributeError:  # a hook that is no method
            return None
        has_its_ends = self.a == circle.a and self.b == circle.b
        return circle if is_plain and has_its_ends else None

    def _apply(self, formula: Formula, *args: ArrayLike, **options: int) -> Result:
        return apply(formula, self._circle, *map(real, args), **options)

    def _shape_info(self) -> list[_ShapeInfo]:
        mu = _ShapeInfo("mu", False, (-np.inf, np.inf), (False, False))
        return [mu, _ShapeInfo("sigma", False, (0, np.inf), (False, True))]

    def _argcheck(self, mu: ArrayLike, sigma: ArrayLike) -> NDArray[np.bool_]:
        return is_valid(mu, sigma)

    def _support_mask(self, x: Array, *args: Array) -> NDArray[np.bool_]:
        return np.isfinite(x)

    def _pdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("pdf", x, mu, sigma)

    def _logpdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("logpdf", x, mu, sigma)

    def _cdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("cdf", x, mu, sigma)

    def _logcdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("logcdf", x, mu, sigma)

    def _sf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("sf", x, mu, sigma)

    def _logsf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("logsf", x, mu, sigma)

    def _ppf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("ppf", q, mu, sigma)

    def _isf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return self._apply("isf", q, mu, sigma)

    def _rvs(
        self, mu: Array, sigma: Array, size: Any = None, random_state: Any = None
    ) -> Result:
        mu, sigma = doubles(mu), doubles(sigma)
        shape = self._argcheck_rvs(mu, sigma, 0, 1, size=size)[-1]
        rng = self._generator(random_state)
        samples = sampling.draw(shape, mu, sigma, self._circle, rng)
        return np.where(is_valid(mu, sigma), samples, np.nan).reshape(shape)[()]

    def _generator(self, random_state: Any) -> Any:
        if random_state is None:
            return self.random_state
        return check_random_state(random_state)

    def _stats(self, mu: Array, sigma: Array) -> Result:
        shape = self._apply(moments.shape, mu, sigma, outputs=3, block=SHORT_BLOCK)
        return self._apply(moments.mean, mu, sigma), *shape

    def _munp(self, n: int, mu: Array, sigma: Array) -> Result:
        formula = partial(moments.raw_moment, order=moments.checked_order(n))
        return self._apply(formula, 0, 1, mu, sigma, block=SHORT_BLOCK)

    def _entropy(self, mu: Array, sigma: Array) -> Result:
        return self._apply("entropy", mu, sigma)


def hooks_followed(hook: str | None) -> list[str]:
    """Return the hooks whose overrides change the values of this hook's method."""
    names = ["_argcheck", hook] if hook else ["_argcheck"]
    return [*names, "_support_mask"] if hook in NO_DENSITY else names


@cache
def _hook_reader(hook: str | None) -> tuple[Any, tuple[Any, ...]]:
    """Return a quick reader of those hooks and of the support's, and our own."""
    names = ["_get_support", *hooks_followed(hook)]
    ours = tuple(getattr(OnCircle, name) for name in names)
    return attrgetter(*(f"{name}.__func__" for name in names)), ours
