"""The wrapped normal distribution. Start reading here.

Wrap a normal density round a circle of length 2π, and you get an infinite sum. Kurz,
Gilitschenski and Hanebeck [1] truncate it in two ways:

    f_n(x) = Σ N(x + 2πk; mu, sigma)                        for k from -n to n
    g_n(x) = (1 + 2 Σ rho^(k²) cos k(x - mu)) / 2π          for k from 1 to n

where rho = exp(-sigma² / 2). The Gaussians of f_n converge quickly when sigma is small,
and the theta series g_n when it is large. So a few terms of one of the two always do.
For an absolute error of 1e-5, 1e-10 and 1e-15, the paper changes from f to g at a sigma
of 2.28, 2.21 and 2.31 radians.

We change at 1.78, from f_2 to g_4. That is earlier because we first reduce x - mu to
half a turn, and ask for a relative error below ε even opposite the mode. These are the
fewest terms that give it. Any other turn is the same, in another unit.

    _kernels/thresholds.py             the switch, and the paper's table
    _kernels/portable/density.py       the two sums, in NumPy; read these first
    _kernels/c/density.h, spread.h     the same in C
    series.py                          f_n and g_n as printed, with their error bounds

[1] G. Kurz, I. Gilitschenski and U. D. Hanebeck, "Efficient Evaluation of the
    Probability Density Function of a Wrapped Normal Distribution", in Sensor Data
    Fusion: Trends, Solutions, Applications, IEEE, 2014.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._api.pickling import PICKLE_FORMAT, check_format
from ._api.regression import method as regression
from ._api.scipy import (
    circular,
    copies,
    density,
    estimators,
    fitting,
    information,
    internals,
    moments,
    probability,
    quantile,
    sampling,
    significance,
)
from ._api.scipy.frozen import Frozen
from ._api.track import methods as tracks
from ._api.types import Float, Real
from ._blocks import Array, Mask, Result
from ._circle import Circle
from ._data.numbers import doubles, real
from ._normal import formulas
from ._normal.elementwise import is_valid
from ._normal.sampling import draw

if TYPE_CHECKING:  # SciPy has no types, and Pyright's guesses at them would hide ours
    rv_continuous = Any
else:
    from scipy.stats import rv_continuous

__all__ = ["wrapnorm_gen"]


@internals.owns_the_hooks
class wrapnorm_gen(rv_continuous):
    r"""The wrapped normal distribution on the circle [a, b).

    `wrapnorm` is the instance for radians on [0, 2π). Make another for any other
    turn; x, mu and sigma are then all in its units.

    Parameters
    ----------
    *args : tuple
        Refused, since SciPy's first argument is not `a`.
    a, b : float, optional
        The ends of the turn, by default 0 and 2π. Keyword only.
    **kwds : dict
        `seed`, `name` and the other keywords of `scipy.stats.rv_continuous`.

    Raises
    ------
    ValueError
        Unless a and b are finite and a < b.

    See Also
    --------
    scipy.stats.vonmises : The other bell curve on a circle.
    multivariate_wrapnorm_gen : Several angles, or angles with other quantities.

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

    References
    ----------
    G. Kurz, I. Gilitschenski and U. D. Hanebeck (2014), "Efficient Evaluation of the
    Probability Density Function of a Wrapped Normal Distribution", in Sensor Data
    Fusion: Trends, Solutions, Applications, IEEE.

    Examples
    --------
    >>> from wrapnorm import wrapnorm, wrapnorm_gen
    >>> print(f"{wrapnorm.pdf(0.1, mu=0, sigma=0.5):.6f}")
    0.782085
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> print(f"{compass.arc_prob(350, 10, mu=0, sigma=15):.6f}")
    0.495015
    """

    # SciPy's hooks: the distribution itself, without loc and scale.

    def _pdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        # f_2 below a sigma of 1.78 radians, and g_4 from there.
        return formulas.PDF(self._circle, real(x), real(mu), real(sigma))

    def _cdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        # The same two series, integrated term by term from a to x.
        return formulas.CDF(self._circle, real(x), real(mu), real(sigma))

    def _rvs(
        self, mu: Array, sigma: Array, size: Any = None, random_state: Any = None
    ) -> Result:
        # Normal draws, moved by whole turns into [a, b).
        mu, sigma = doubles(mu), doubles(sigma)
        shape = self._argcheck_rvs(mu, sigma, 0, 1, size=size)[-1]
        rng = internals.generator(self, random_state)
        samples = draw(shape, mu, sigma, self._circle, rng)
        return np.where(is_valid(mu, sigma), samples, np.nan).reshape(shape)[()]

    def _stats(self, mu: Array, sigma: Array) -> Result:
        # SciPy's moments are linear ones, on [a, b).
        mu, sigma = real(mu), real(sigma)
        variance, skewness, kurtosis = formulas.SHAPE(self._circle, mu, sigma)
        return formulas.MEAN(self._circle, mu, sigma), variance, skewness, kurtosis

    def _logpdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return formulas.LOGPDF(self._circle, real(x), real(mu), real(sigma))

    def _logcdf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return formulas.LOGCDF(self._circle, real(x), real(mu), real(sigma))

    def _sf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return formulas.SF(self._circle, real(x), real(mu), real(sigma))

    def _logsf(self, x: Array, mu: Array, sigma: Array) -> Result:
        return formulas.LOGSF(self._circle, real(x), real(mu), real(sigma))

    def _ppf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return formulas.PPF(self._circle, real(q), real(mu), real(sigma))

    def _isf(self, q: Array, mu: Array, sigma: Array) -> Result:
        return formulas.ISF(self._circle, real(q), real(mu), real(sigma))

    def _munp(self, n: int, mu: Array, sigma: Array) -> Result:
        return formulas.raw_moment(n)(self._circle, 0, 1, real(mu), real(sigma))

    def _entropy(self, mu: Array, sigma: Array) -> Result:
        return formulas.ENTROPY(self._circle, real(mu), real(sigma))

    def _argcheck(self, mu: ArrayLike, sigma: ArrayLike) -> Mask:
        return is_valid(mu, sigma)

    def _support_mask(self, x: Array, *args: Array) -> Mask:
        return np.isfinite(x)  # the density is periodic

    def _shape_info(self) -> list[Any]:
        return internals.shape_info()

    # The public methods, and the file in `_api` that holds each. They skip
    # SciPy's slow handling of arguments, unless a subclass overrides a hook.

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

    smooth = tracks.smooth
    tracker = tracks.tracker

    regress = regression.regress
    uniformity_test = significance.uniformity_test
    goodness_of_fit = significance.goodness_of_fit

    _last_circle = Circle.between(0.0, 2 * math.pi)
    _circle = property(internals.circle_of)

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
            internals.use_scipys_methods(self)

    @staticmethod
    def _plain(circle: Circle) -> wrapnorm_gen:
        """Return a distribution of no subclass, for a result's pickle to name."""
        return copies.new_generator(wrapnorm_gen, a=circle.a, b=circle.b, seed=0)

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

    if TYPE_CHECKING:  # SciPy's own __call__ goes to `freeze`

        @overload
        def __call__(
            self, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
        ) -> Frozen[Float]: ...
        @overload
        def __call__(
            self,
            mu: ArrayLike,
            sigma: ArrayLike,
            loc: ArrayLike = 0,
            scale: ArrayLike = 1,
        ) -> Frozen[Array]: ...
        def __call__(self, *args: Any, **kwds: Any) -> Frozen: ...

    @overload
    def freeze(
        self, mu: Real, sigma: Real, loc: Real = 0, scale: Real = 1
    ) -> Frozen[Float]: ...
    @overload
    def freeze(
        self, mu: ArrayLike, sigma: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Frozen[Array]: ...
    def freeze(self, *args: Any, **kwds: Any) -> Frozen:
        """Fix the parameters. Calling the distribution does the same.

        Parameters
        ----------
        *args : array_like
            The parameters mu and sigma, and then any loc and scale.
        **kwds : array_like
            The same, by name.

        Returns
        -------
        results.Frozen
            It has the same methods, without these arguments.

        Examples
        --------
        >>> print(f"{wrapnorm.freeze(0, 0.5).pdf(0):.6f}")
        0.797885
        """
        return Frozen(self, *args, **kwds)
