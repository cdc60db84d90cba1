"""A mixture's values, as direct sums over its components in bounded memory."""

from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ..._blocks import EPS, Array, Result, blockwise
from ..._circle import Circle
from .. import circular, sampling
from ..elementwise import Formula, apply

# Components by points in one table.
MOST_ENTRIES = 2**16


def log_sum_exp(logs: Array, axis: int = 0) -> Array:
    """Like SciPy's logsumexp, which costs 100 µs a call."""
    top = np.maximum(logs.max(axis, keepdims=True), np.finfo(float).min)
    return np.log(np.exp(logs - top).sum(axis)) + top.squeeze(axis)


class Components:
    """The methods take real arrays of any shape. The weights sum to 1."""

    def __init__(self, mu: Array, sigma: Array, weights: Array, circle: Circle) -> None:
        self.mu, self.sigma, self.weights, self.circle = mu, sigma, weights, circle

    def _blockwise(
        self, function: Callable[..., Any], *args: Array, outputs: int = 1
    ) -> Any:
        block = MOST_ENTRIES // min(self.mu.size, 128)
        return blockwise(function, *args, outputs=outputs, block=block)

    def _tables(
        self, formula: Formula, *blocks: Array, outputs: int = 1
    ) -> Iterator[tuple[Array, Any]]:
        """Yield some components' weights, and their values with a row for each."""
        rows = max(1, MOST_ENTRIES // max(block.size for block in blocks))
        for start in range(0, self.mu.size, rows):
            part = slice(start, start + rows)
            parameters = self.mu[part, None], self.sigma[part, None]
            yield (
                self.weights[part],
                apply(formula, self.circle, *blocks, *parameters, outputs=outputs),
            )

    def _sum(self, formula: Formula, *args: Array, outputs: int = 1) -> Any:
        def on_block(*blocks: Array) -> Any:
            tables = self._tables(formula, *blocks, outputs=outputs)
            return sum((np.asarray(table) * w[:, None]).sum(-2) for w, table in tables)

        return self._blockwise(on_block, *args, outputs=outputs)

    def _log_terms(self, x: Array) -> Iterator[Array]:
        return (table + np.log(w)[:, None] for w, table in self._tables("logpdf", x))

    def _log_density(self, x: Array) -> Array:
        return reduce(np.logaddexp, map(log_sum_exp, self._log_terms(x)))

    def pdf(self, x: Array) -> Result:
        return self._sum("pdf", x)

    def logpdf(self, x: Array) -> Result:
        return self._blockwise(self._log_density, x)

    def slope(self, x: Array) -> tuple[Array, Array]:
        """Return the score, and a bound on its rounding error."""

        def on_block(x: Array) -> Array:
            log_density, total = self._log_density(x), np.zeros((2, x.size))
            for logs, (_, scores) in zip(
                self._log_terms(x), self._tables("score", x), strict=True
            ):
                shares = np.exp(logs - log_density)
                terms = np.where(shares > 0, shares * scores, 0)
                total += terms.sum(0), 256 * EPS * np.abs(terms).sum(0)
            return total

        return self._blockwise(on_block, x, outputs=2)

    def _unrounded(self, name: str, *args: Array) -> Result:
        """Return a probability that may stray outside [0, 1] by its rounding."""
        return self._sum(name, *args)

    def cdf(self, x: Array) -> Result:
        a, b, _ = self.circle

        def rounded(x: Array, p: Array) -> Array:
            p = np.where((a <= x) & (x <= b), np.clip(p, 0, 1), p)
            return np.where(((x == b) | (x == np.inf)) & ~np.isnan(p), 1.0, p)

        return blockwise(rounded, x, self._unrounded("cdf", x))

    def arc_prob(self, start: Array, end: Array) -> Result:
        def rounded(start: Array, end: Array, p: Array) -> Array:
            is_whole = (end - start > self.circle.turn) & ~np.isnan(p)
            return np.where(is_whole, 1.0, np.clip(p, 0, 1))

        return blockwise(rounded, start, end, self._unrounded("arc_prob", start, end))

    def trig_moment(self, n: Array) -> Result:
        standard = np.array(0.0), np.array(1.0)
        cosine, sine = self._sum(circular.trig_moment, n, *standard, outputs=2)
        return np.add(cosine, 1j * sine)

    @np.errstate(all="ignore")
    def responsibilities(self, x: Array) -> Array:
        result, flat = np.empty((x.size, self.mu.size)), x.reshape(-1)
        step = max(1, MOST_ENTRIES // self.mu.size)
        for start in range(0, x.size, step):
            logs = np.concatenate(list(self._log_terms(flat[start : start + step])))
            shares = np.exp(logs - logs.max(0))
            result[start : start + step] = (shares / shares.sum(0)).T
        return result.reshape(*x.shape, self.mu.size)

    @cached_property
    def _cumulative_weights(self) -> Array:
        sums = np.cumsum(self.weights)
        return sums / sums[-1]

    def draw(self, shape: tuple[int, ...], rng: Any) -> Array:
        # The last sum is left out, so that no choice can pass the last component.
        which = np.searchsorted(
            self._cumulative_weights[:-1], rng.random(shape), "right"
        )
        return sampling.draw(shape, self.mu[which], self.sigma[which], self.circle, rng)
