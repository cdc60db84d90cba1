"""A mixture's values, as direct sums over its components in bounded memory."""

from collections.abc import Iterator
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np

from .. import _blocks
from .._blocks import (
    BLOCK,
    EPS,
    MOST_ENTRIES,
    Array,
    Function,
    Index,
    Outputs,
    Result,
    blockwise,
    log_sum_exp,
    slices,
)
from .._circle import Axes, Circle
from .._normal import formulas, sampling
from .._normal.elementwise import Formula
from .._normal.sampling import Generator
from . import quantile

# A resultant this short beside its terms is their rounding.
NO_RESULTANT = 64 * EPS
# A smaller tail is summed in logarithms, since a kernel density gives it few digits.
SMALL_TAIL = 1e-4


class Tail(NamedTuple):
    """The probability between an angle and one end of the turn."""

    probability: Formula
    logarithm: Formula
    is_lower: bool

    def ends(self, circle: Circle) -> tuple[float, float]:
        """Return where it is 0, and where it is 1."""
        return (circle.a, circle.b) if self.is_lower else (circle.b, circle.a)


LOWER = Tail(formulas.CDF, formulas.LOGCDF, is_lower=True)
UPPER = Tail(formulas.SF, formulas.LOGSF, is_lower=False)


class Components:
    """The methods take real arrays of any shape. The weights sum to 1."""

    #: the sigma of the kernel, if this is a kernel density
    bandwidth: float | None = None
    is_unknown = False

    def __init__(self, mu: Array, sigma: Array, weights: Array, circle: Circle) -> None:
        self.mu, self.sigma, self.weights, self.circle = mu, sigma, weights, circle
        self.axes: Axes = (circle,)

    def _blockwise(
        self, function: Function, *args: Array, outputs: Outputs = 1
    ) -> Result:
        block = MOST_ENTRIES // min(self.mu.size, 128)
        return blockwise(function, *args, outputs=outputs, block=block)

    def _tables(
        self, formula: Formula, *blocks: Array
    ) -> Iterator[tuple[Array, Array]]:
        """Yield some components' weights, and their values with a row for each."""
        rows = MOST_ENTRIES // max(block.size for block in blocks)
        for part in slices(self.mu.size, rows):
            parameters = self.mu[part, None], self.sigma[part, None]
            table = formula(self.circle, *blocks, *parameters)
            yield self.weights[part], table

    def _sum(self, formula: Formula, *args: Array) -> Result:
        def on_block(*blocks: Array) -> Result:
            tables = self._tables(formula, *blocks)
            return sum((np.asarray(table) * w[:, None]).sum(-2) for w, table in tables)

        return self._blockwise(on_block, *args, outputs=formula.outputs)

    def _log_terms(
        self, x: Array, formula: Formula = formulas.LOGPDF
    ) -> Iterator[Array]:
        for weights, table in self._tables(formula, x):
            yield table + np.log(weights)[:, None]

    def _log_sum(self, x: Array, formula: Formula = formulas.LOGPDF) -> Array:
        return reduce(np.logaddexp, map(log_sum_exp, self._log_terms(x, formula)))

    def pdf(self, x: Array) -> Result:
        return self._sum(formulas.PDF, x)

    def logpdf(self, x: Array) -> Result:
        return self._blockwise(self._log_sum, x)

    def slope(self, x: Array) -> tuple[Array, Array]:
        """Return the score, and a bound on its rounding error."""

        def on_block(x: Array) -> Array:
            log_density, total = self._log_sum(x), np.zeros((2, x.size))
            tables = self._tables(formulas.SCORE, x)
            for logs, (_, scores) in zip(self._log_terms(x), tables, strict=True):
                responsibility = np.exp(logs - log_density)
                terms = np.where(responsibility > 0, responsibility * scores, 0)
                total += terms.sum(0), 256 * EPS * np.abs(terms).sum(0)
            return np.where(np.isnan(log_density), np.nan, total)

        return self._blockwise(on_block, x, outputs=2)

    def _unrounded_tail(self, tail: Tail, x: Array) -> Result:
        """Return a probability that may stray outside [0, 1] by its rounding."""
        return self._sum(tail.probability, x)

    def _unrounded_arc(self, start: Array, end: Array) -> Result:
        return self._sum(formulas.ARC_PROB, start, end)

    def tail(self, tail: Tail, x: Array) -> Result:
        """Return the cdf or the sf, which are exactly 0 and 1 at the ends."""
        a, b, _ = self.circle
        near, far = tail.ends(self.circle)
        beyond = np.inf if tail.is_lower else -np.inf

        def rounded(x: Array, p: Array) -> Array:
            p = np.where((a <= x) & (x <= b), np.clip(p, 0, 1), p)
            p = np.where((x == near) & ~np.isnan(p), 0.0, p)
            return np.where(((x == far) | (x == beyond)) & ~np.isnan(p), 1.0, p)

        return blockwise(rounded, x, self._unrounded_tail(tail, x))

    def cdf(self, x: Array) -> Result:
        return self.tail(LOWER, x)

    def sf(self, x: Array) -> Result:
        return self.tail(UPPER, x)

    def log_tail(self, tail: Tail, x: Array) -> Result:
        """Return the logarithm of the cdf or the sf."""
        other = UPPER if tail.is_lower else LOWER
        from_logs = partial(self._log_sum, formula=tail.logarithm)

        def on_block(x: Array) -> Array:
            p = self.tail(tail, x)
            logs = np.where(p > 0.5, np.log1p(-self.tail(other, x)), np.log(p))
            return _blocks.replace_where(logs, np.abs(p) < SMALL_TAIL, from_logs, x)

        return self._blockwise(on_block, x)

    def ppf(self, q: Array) -> Result:
        return blockwise(lambda q: self._quantile(q, 1 - q), q)

    def isf(self, q: Array) -> Result:
        return blockwise(lambda q: self._quantile(1 - q, q), q)

    def _quantile(self, below: Array, above: Array) -> Array:
        """Return the angle with these two tails, by the smaller, which has digits."""
        smaller = np.minimum(below, above)
        if self.is_unknown:
            return smaller * np.nan
        of_cdf, of_sf = self._inverses
        is_valid = smaller >= 0
        q = np.where(is_valid, smaller, 0)
        x = _blocks.branch(
            below <= above, of_cdf.solve, lambda q: 0 - of_sf.solve(q), q
        )
        return np.where(is_valid, x, np.nan)

    @cached_property
    def _inverses(self) -> list[quantile.Inverse]:
        """Those of the cdf, and of the sf as a function of -x."""
        x = quantile.nodes(self.mu, self.sigma, self.weights, self.circle)
        densities, narrowest = self.pdf(x), min(self.sigma.min(), self.circle.radian)

        def inverse(tail: Tail, sign: int) -> quantile.Inverse:
            return quantile.Inverse(
                lambda y: self._unrounded_tail(tail, sign * y),
                lambda y: self.pdf(sign * y),
                nodes=sign * x[::sign],
                levels=np.maximum.accumulate(self.tail(tail, x[::sign])),
                densities=densities[::sign],
                narrowest=narrowest,
            )

        return [inverse(LOWER, 1), inverse(UPPER, -1)]

    def turned(self, origin: float) -> "Components":
        """Return the same density as a function of the offset from an origin."""
        mu = self.circle.offset(self.mu, origin)
        return Components(mu, self.sigma, self.weights, self.circle)

    @np.errstate(all="ignore")
    def circular_moments(self) -> tuple[float, float]:
        """Return the mean direction, and the log of the mean resultant length."""
        circle, weights = self.circle, self.weights
        log_rho = -0.5 * (self.sigma / circle.radian) ** 2
        logs = np.log(weights) + log_rho
        # About the strongest one, nothing underflows and a narrow peak keeps digits.
        origin, lengths = self.mu[logs.argmax()], np.exp(logs - logs.max())
        angles = circle.offset(self.mu, origin) / circle.radian
        resultant = (lengths * np.exp(1j * angles)).sum()
        if not abs(resultant) > NO_RESULTANT * lengths.sum():
            return np.nan, np.nan if self.is_unknown else -np.inf
        turned = np.angle(resultant)
        # Each component's 1 - rho cos(angle), written so that it cannot cancel.
        versines = 2 * np.sin((angles - turned) / 2) ** 2
        variance = weights.dot(np.exp(log_rho) * versines - np.expm1(log_rho))
        if variance < 0.5:
            log_length = np.log1p(-variance)
        else:
            log_length = logs.max() + np.log(abs(resultant))
        mean = circle.principal(circle.principal(origin) + turned * circle.radian)
        return float(mean), float(log_length)

    def arc_prob(self, start: Array, end: Array) -> Result:
        def rounded(start: Array, end: Array, p: Array) -> Array:
            is_whole = (end - start > self.circle.turn) & ~np.isnan(p)
            return np.where(is_whole, 1.0, np.clip(p, 0, 1))

        return blockwise(rounded, start, end, self._unrounded_arc(start, end))

    def trig_moment(self, n: Array) -> Result:
        standard = np.array(0.0), np.array(1.0)
        cosine, sine = self._sum(formulas.TRIG_MOMENT_PARTS, n, *standard)
        return np.add(cosine, 1j * sine)

    @np.errstate(all="ignore")
    def responsibilities(self, x: Array) -> Array:
        result, flat = np.empty((x.size, self.mu.size)), x.reshape(-1)
        for part in slices(x.size, MOST_ENTRIES // self.mu.size):
            logs = np.concatenate(list(self._log_terms(flat[part])))
            terms = np.exp(logs - logs.max(0))
            result[part] = (terms / terms.sum(0)).T
        return result.reshape(*x.shape, self.mu.size)

    @cached_property
    def _chooser(self) -> "Chooser":
        return Chooser(self.weights)

    def draw(self, shape: tuple[int, ...], rng: Generator) -> Array:
        which = self._chooser(shape, rng)
        return sampling.draw(shape, self.mu[which], self.sigma[which], self.circle, rng)


class Unknown(Components):
    """What nan_policy="propagate" makes of data with a nan."""

    is_unknown = True

    def __init__(self, count: int, circle: Circle, is_kde: bool = False) -> None:
        mu, sigma, weights = np.full((3, count), np.nan)
        super().__init__(mu, sigma, weights, circle)
        self.bandwidth = np.nan if is_kde else None

    def draw(self, shape: tuple[int, ...], rng: Generator) -> Array:
        raise ValueError("Domain error in arguments: the parameters are nan.")


class Chooser:
    """Draws components in proportion to their weights."""

    def __init__(self, weights: Array) -> None:
        sums = np.cumsum(weights)
        # The last bound is left open, so that no choice can pass the last component.
        self.bounds = np.append(sums[:-1] / sums[-1], np.inf)

    @cached_property
    def guide(self) -> Index:
        """The choice at the start of each of many equal cells (Chen and Asau, 1974).

        Their number is a power of 2, so that a draw's cell is found without rounding.
        """
        cells = 2 ** self.bounds.size.bit_length()
        return np.searchsorted(self.bounds, np.arange(cells) / cells, "right")

    def __call__(self, shape: tuple[int, ...] | int, rng: Generator) -> Index:
        uniform = rng.random(shape)
        if np.size(uniform) < max(self.bounds.size // 8, BLOCK):
            return np.searchsorted(self.bounds, uniform, "right")
        chosen = self.guide[(uniform * self.guide.size).astype(np.intp)]
        chosen += self.bounds[chosen] <= uniform
        is_further = self.bounds[chosen] <= uniform
        chosen[is_further] = np.searchsorted(self.bounds, uniform[is_further], "right")
        return chosen
