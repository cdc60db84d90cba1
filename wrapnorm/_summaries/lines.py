"""One linear axis as a circle so long that nothing wraps, for the one-axis methods."""

import math

import numpy as np

from .._blocks import Array, Result
from .._circle import Circle
from .._mixture.density import Components, Tail
from .._mixture.density_nd import Mixture
from . import regions

# In sigmas. Further out, a normal density underflows.
REACH = 40


def on_one_circle(*mixtures: Mixture) -> list[Components]:
    """Return mixtures on one axis as one-axis mixtures, on a turn that holds all."""
    if not (circle := mixtures[0].axes[0]):
        mu = np.nan_to_num(np.concatenate([m.mu for m in mixtures]))
        reach = REACH * np.sqrt(np.concatenate([m.variances for m in mixtures]))
        reach = np.nan_to_num(reach, nan=1) + np.spacing(np.abs(mu))
        circle = Circle.between((mu - reach).min(), (mu + reach).max())
    return [m.on_circle(circle) for m in mixtures]


def tail(which: Tail, line: Components, x: Array) -> Array:
    """Return the cdf or the sf. By its logarithm, a small one keeps its digits."""
    return np.exp(line.log_tail(which, np.clip(x, line.circle.a, line.circle.b)))


@np.errstate(all="ignore")
def moments(mixture: Mixture, start: float) -> tuple[Result, Result]:
    """Return the mean and the standard deviation, on an axis that begins at `start`."""
    means, variances = mixture.mu[:, 0], mixture.variances[:, 0]
    if is_positive := start > -math.inf:  # the components are lognormal
        means = np.exp(means + variances / 2)
        variances = means**2 * np.expm1(variances)
    mean = mixture.weights @ means
    variance = mixture.weights @ (variances + (means - mean) ** 2)
    return mean + start if is_positive else mean, np.sqrt(variance)


class Contours:
    """Those of a mixture on one axis times exp(slopes · x), as on several axes."""

    def __init__(self, mixture: Mixture, slopes: Array) -> None:
        self.line, shape = on_one_circle(mixture, mixture.tilted(slopes))
        self.slope, self.is_periodic = slopes[0], bool(mixture.axes[0])
        self.contours = regions.Contours(self.line, shape if self.slope else None)

    def probability(self, x: Array) -> Array:
        a, b, _ = self.line.circle
        return self.contours.probability(x[0] if self.is_periodic else x[0].clip(a, b))

    @np.errstate(all="ignore")
    def level(self, probability: Array) -> Array:
        x = self.line.circle.wrap(self.contours.point(probability))
        level = np.exp(self.line.logpdf(x) + self.slope * x)
        is_finite = (probability < 1) | self.is_periodic
        return np.where(is_finite, level, 0 * probability)[()]
