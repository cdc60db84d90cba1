"""The maximum likelihood of many samples at once, each in a row of one array."""

from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array, Index
from .._circle import Circle
from .._data.column import Column
from .._kernels.thresholds import UNIFORM_FROM
from .centred import Centred, Pair, arcs_around
from .likelihood import arc_hermite, moment_estimate
from .newton import local_maximum

MOST_STEPS = 8
# In sigmas. The error after a step this short is about its square.
LAST_STEP = 3e-4
# In radians. Narrower values hardly wrap, so their plain moments are the best start.
NARROW = 0.7


class Tallies(NamedTuple):
    """Samples of one size, as their distinct values and how often each was seen."""

    values: Array
    #: None if each was seen once
    counts: Array | None

    def take(self, samples: Index) -> "Tallies":
        counts = None if self.counts is None else self.counts[samples]
        return Tallies(self.values[samples], counts)

    def mean(self, *factors: Array) -> Array:
        """Return each sample's mean of a product."""
        if self.counts is None:
            size = float(self.values.shape[1])
        else:
            factors, size = (*factors, self.counts), self.counts[0].sum()
        return np.einsum(",".join(["ij"] * len(factors)) + "->i", *factors) / size


def fit_each(samples: Tallies, circle: Circle, step: float) -> tuple[Array, Array]:
    """Return mu and sigma of samples about 0, whose values were rounded to any step.

    Newton's method runs from the moments with no safeguard. A sample that needs one,
    being nearly uniform or nearly all one value, is then fitted by itself.
    """
    mu, sigma = _moments(samples, circle, step)
    active, astray = np.arange(mu.size), []
    for _ in range(MOST_STEPS):
        by_mu, by_log_sigma = _newton_step(
            samples.take(active), mu[active], sigma[active], circle, step
        )
        mu[active] += sigma[active] * by_mu
        sigma[active] *= np.exp(by_log_sigma)
        lengths = np.hypot(by_mu, by_log_sigma)
        astray.append(active[~(lengths < 0.5)])
        active = active[(lengths >= LAST_STEP) & (lengths < 0.5)]
        if not active.size:
            break

    known: dict[bytes, Pair] = {}  # coarse rounding makes the same few samples
    for i in np.concatenate([*astray, active]):
        counts = None if samples.counts is None else samples.counts[i]
        key = samples.values[i].tobytes() + np.asarray(counts, float).tobytes()
        if key not in known:
            column = Column(circle, samples.values[i], counts).without_empty_rows()
            known[key] = _fit_one(column.as_arcs(step))
        mu[i], sigma[i] = known[key]
    return mu, sigma


def _moments(samples: Tallies, circle: Circle, step: float) -> tuple[Array, Array]:
    """Return their estimates, with Sheppard's correction for the rounding."""
    x = samples.values
    mu = samples.mean(x)
    variance = samples.mean(x, x) - mu**2
    if np.median(variance) > (NARROW * circle.radian) ** 2:
        half_sin, half_cos = _kernels.active.half_angle(x, circle.turn)
        sine = 2 * samples.mean(half_sin, half_cos)
        cosine = 1 - 2 * samples.mean(half_sin, half_sin)
        mu = np.arctan2(sine, cosine) * circle.radian
        variance = -np.log(sine**2 + cosine**2) * circle.radian**2
    return mu, np.sqrt(variance - step**2 / 12)


def _newton_step(
    samples: Tallies, mu: Array, sigma: Array, circle: Circle, step: float
) -> tuple[Array, Array]:
    """Return it for mu, in sigmas, and for log sigma; or nan far from a maximum."""
    x, mu, sigma = samples.values, mu[:, None], sigma[:, None]
    if step:
        each = arc_hermite(arcs_around(x, step), mu, sigma, circle)
        h1, h2, h3, h4 = np.where(np.asarray(samples.counts) > 0, each, 0)
    else:
        h1, h2, h3, h4 = _kernels.active.hermite(x, mu, sigma, circle.turn)
    # The heat equation turns derivatives by sigma into higher ones by mu.
    by_mu, by_sigma = samples.mean(h1), samples.mean(h2)
    of_mu = samples.mean(h1, h1) - by_sigma
    mixed = samples.mean(h1, h2) - samples.mean(h3)
    of_sigma = samples.mean(h2, h2) - 2 * by_sigma - samples.mean(h4)

    determinant = of_mu * of_sigma - mixed**2
    determinant[~((determinant > 0) & (of_mu > 0))] = np.nan
    return (
        (of_sigma * by_mu - mixed * by_sigma) / determinant,
        (of_mu * by_sigma - mixed * by_mu) / determinant,
    )


def _fit_one(column: Column) -> Pair:
    """Return mu and sigma by the safeguarded Newton, from the moments."""
    sample = Centred(column)
    mu, sigma = moment_estimate(sample, mu_is_fixed=False)
    sigma = max(sigma, (column.resolution or 0) / 10)
    if sigma < UNIFORM_FROM * column.circle.radian:
        mu, sigma, _ = local_maximum(sample, mu, sigma, free_mu=True, free_sigma=True)
    return sample.origin + mu, sigma
