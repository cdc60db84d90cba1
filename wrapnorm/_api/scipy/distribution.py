"""The SciPy class. Its body says which file holds each method."""

import math
from types import MethodType
from typing import Any

from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._circle import Circle
from ..._data.numbers import doubles
from ..pickling import PICKLE_FORMAT, check_format
from . import (
    circular,
    density,
    estimators,
    fitting,
    information,
    moments,
    probability,
    quantile,
    sampling,
)
from .docstrings import documented
from .frozen import wrapnorm_frozen
from .hooks import OnCircle


class wrapnorm_gen(OnCircle):
    r"""The wrapped normal distribution on the circle [a, b).

    `wrapnorm` is the instance for radians on [0, 2π). Make another for any other
    turn; x, mu and sigma are then all in its units.

    Parameters
    ----------
    a, b : float, optional
        The ends of the turn, by default 0 and 2π. Keyword only.
    **kwds
        `seed`, `name` and the other keywords of `scipy.stats.rv_continuous`.

    Raises
    ------
    ValueError
        Unless a and b are finite and a < b.

    Notes
    -----
    With the turn T = b - a, the density is

    .. math::

        f(x; \mu, \sigma) = \frac{1}{\sigma \sqrt{2 \pi}} \sum_{k=-\infty}^\infty
            \exp\left(-\frac{(x - \mu + k T)^2}{2 \sigma^2}\right)

    for any finite x and mu, and sigma above 0. An infinite sigma is the uniform
    distribution. The cdf starts at a and gains 1 a turn.

    `mean`, `var`, `stats`, `median` and `interval` are linear statistics on [a, b).
    For directions use `circmean`, `circvar`, `circstd` and `circinterval`.

    Examples
    --------
    >>> from wrapnorm import wrapnorm, wrapnorm_gen
    >>> print(f"{wrapnorm.pdf(0.1, mu=0, sigma=0.5):.6f}")
    0.782085
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> print(f"{compass.arc_prob(350, 10, mu=0, sigma=15):.6f}")
    0.495015
    """

    # Pickles name the class by its public path.
    __module__ = "wrapnorm"

    pdf = density.pdf
    logpdf = density.logpdf
    score = density.score
    logpdf_grad = density.logpdf_grad

    cdf = probability.cdf
    sf = probability.sf
    logcdf = probability.logcdf
    logsf = probability.logsf
    arc_prob = probability.arc_prob

    ppf = quantile.ppf
    isf = quantile.isf
    median = quantile.median
    interval = quantile.interval
    circinterval = quantile.circinterval
    support = quantile.support

    stats = moments.stats
    mean = moments.mean
    var = moments.var
    std = moments.std
    moment = moments.moment
    expect = moments.expect

    trig_moment = circular.trig_moment
    circmean = circular.circmean
    circvar = circular.circvar
    circstd = circular.circstd

    entropy = information.entropy
    fisher_info = information.fisher_info

    rvs = sampling.rvs

    fit = fitting.fit
    fit_interval = fitting.fit_interval
    nnlf = fitting.nnlf
    fit_loc_scale = fitting.fit_loc_scale

    mixture = estimators.mixture
    fit_mixture = estimators.fit_mixture
    kde = estimators.kde

    def __init__(
        self, *args: Any, a: float | None = None, b: float | None = None, **kwds: Any
    ) -> None:
        if args:
            low, high = args if len(args) == 2 else (0, args[0])
            raise TypeError(
                "wrapnorm_gen takes the ends of the turn as keywords: write "
                f"wrapnorm_gen(a={low}, b={high})"
            )
        a = 0.0 if a is None else doubles(a).item()
        b = 2 * math.pi if b is None else doubles(b).item()
        self._last_circle = Circle.between(a, b)
        super().__init__(a=a, b=b, **{"name": "wrapnorm", **kwds})
        if self.numargs != 2:
            self._use_scipys_methods()

    def _use_scipys_methods(self) -> None:
        """Serve a subclass with other shape parameters, which ours would misread."""
        for name in vars(wrapnorm_gen).keys() & dir(rv_continuous):
            inherited = getattr(type(self), name) is getattr(wrapnorm_gen, name)
            if inherited and not name.startswith("_"):
                setattr(self, name, MethodType(getattr(rv_continuous, name), self))

    @staticmethod
    def _plain_twin(circle: Circle) -> "wrapnorm_gen":
        """Return a distribution of no subclass, for a mixture's pickle to name."""
        return wrapnorm_gen(a=circle.a, b=circle.b, seed=0)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(a={self.a}, b={self.b})"

    def __getstate__(self) -> dict[str, Any]:
        # Only public facts: SciPy's attributes and ours may change between releases.
        arguments = self._updated_ctor_param()
        kept = {key: arguments[key] for key in ("a", "b", "name", "badvalue", "seed")}
        state = {"arguments": kept, "random_state": self.random_state}
        return {"format": PICKLE_FORMAT, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        wrapnorm_gen.__init__(self, **state["arguments"])
        self.random_state = state["random_state"]

    @documented
    def freeze(self, *args: ArrayLike, **kwds: ArrayLike) -> wrapnorm_frozen:
        """Fix the parameters. Calling the distribution does the same.

        {parameters section}

        Returns
        -------
        frozen distribution
            It has the same methods, without these arguments.

        Examples
        --------
        >>> print(f"{wrapnorm.freeze(0, 0.5).pdf(0):.6f}")
        0.797885
        """
        return wrapnorm_frozen(self, *args, **kwds)
