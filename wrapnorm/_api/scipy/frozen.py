"""A distribution with its parameters fixed."""

import operator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats._distn_infrastructure import rv_continuous_frozen

from ..._blocks import Result
from ..._circle import Circle
from ..._mixture.density import Components
from ..results import brief
from .evaluate import read_arguments
from .summaries import Summaries


class wrapnorm_frozen(rv_continuous_frozen, Summaries):
    """SciPy's frozen distribution, with the circular methods added.

    It also has `pdf`, `cdf`, `rvs` and SciPy's other methods, without the parameters.
    """

    def __repr__(self) -> str:
        shapes, loc, scale = self.dist._parse_args(*self.args, **self.kwds)
        given = dict(zip(self.dist.shapes.split(", "), shapes, strict=True))
        for name, value, default in ("loc", loc, 0), ("scale", scale, 1):
            if np.any(value != default):
                given[name] = value
        listed = ", ".join(f"{name}={brief(value)}" for name, value in given.items())
        return f"{self.dist!r}({listed})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store the public call that makes this object, so that no pickle names a
        # private class, and then set random_state.
        make = partial(self.dist, *self.args, **self.kwds)
        return operator.call, (make,), (None, {"random_state": self.random_state})

    @cached_property
    def mu(self) -> Result:
        """The mode as it was given, in the turn's unit and before any loc and scale."""
        return self._parameters()[0].astype(float)[()]

    @cached_property
    def sigma(self) -> Result:
        """The standard deviation before wrapping, likewise."""
        return self._parameters()[1].astype(float)[()]

    def _parameters(self) -> tuple[Any, ...]:
        shapes, loc, scale = self.dist._parse_args(*self.args, **self.kwds)
        return read_arguments(self.dist._circle, (*shapes, loc, scale))

    def arc_prob(self, start: ArrayLike, end: ArrayLike) -> Result:
        """See `wrapnorm.arc_prob`."""
        return self.dist.arc_prob(start, end, *self.args, **self.kwds)

    def circinterval(self, confidence: ArrayLike) -> Result:
        """See `wrapnorm.circinterval`."""
        return self.dist.circinterval(confidence, *self.args, **self.kwds)

    def trig_moment(self, n: ArrayLike) -> Result:
        """See `wrapnorm.trig_moment`."""
        return self.dist.trig_moment(n, *self.args, **self.kwds)

    def circmean(self) -> Result:
        """See `wrapnorm.circmean`."""
        return self.dist.circmean(*self.args, **self.kwds)

    def circvar(self) -> Result:
        """See `wrapnorm.circvar`."""
        return self.dist.circvar(*self.args, **self.kwds)

    def circstd(self) -> Result:
        """See `wrapnorm.circstd`."""
        return self.dist.circstd(*self.args, **self.kwds)

    def score(self, x: ArrayLike) -> Result:
        """See `wrapnorm.score`."""
        return self.dist.score(x, *self.args, **self.kwds)

    def logpdf_grad(self, x: ArrayLike) -> Result:
        """See `wrapnorm.logpdf_grad`."""
        return self.dist.logpdf_grad(x, *self.args, **self.kwds)

    def fisher_info(self) -> Result:
        """See `wrapnorm.fisher_info`."""
        return self.dist.fisher_info(*self.args, **self.kwds)

    def _as_mixture(self) -> Components:
        circle, given = self.dist._circle, self._parameters()
        if any(x.size != 1 for x in given) or np.isnan(self.support()).any():
            raise ValueError("this needs one valid value of each parameter")
        mu, sigma, loc, scale = (float(x.item()) for x in given)
        moved = Circle.between(circle.a * scale + loc, circle.b * scale + loc)
        centre, spread = np.array([[mu * scale + loc], [sigma * scale]])
        return Components(centre, spread, np.ones(1), moved)
