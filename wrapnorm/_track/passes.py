"""Passes of the recursion over a series, forwards and backwards. All is in radians."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array, slices
from .._kernels.portable.hypotheses import UNIFORM
from .._kernels.portable.recursion import BELIEF_SHAPE, Parameters, store

# Rows in one call, which cannot be interrupted. Their beliefs fit in the cache.
ROWS_A_CALL = 2**11
NO_BELIEFS, NO_ESTIMATES = np.empty((0, *BELIEF_SHAPE)), np.empty((0, 4))


class Series(NamedTuple):
    """Rows in order of time."""

    times: Array
    #: nan in a gap
    readings: Array
    #: each multiplies the parameter `noise`
    noise_factors: Array
    #: each is held over the step that ends at its row
    known_rates: Array

    def take(self, which: Any) -> "Series":
        return Series(*(column[which] for column in self))

    def rows(self) -> Array:
        """Return the table that the recursion reads: a `Row` for each."""
        steps = np.diff(self.times, prepend=self.times[:1])
        columns = self.readings, self.noise_factors, steps, self.known_rates * steps
        return np.column_stack(columns)

    def backwards(self) -> "Series":
        """A step then ends at the row where it began, and turns the other way."""
        times, readings, noise_factors, known_rates = self.take(slice(None, None, -1))
        return Series(-times, readings, noise_factors, -np.roll(known_rates, 1))


class Estimates(NamedTuple):
    mu: Array
    sigma: Array
    #: without any known rate
    rate: Array
    outlier_prob: Array
    #: of each reading given the earlier ones, relative to a uniform reading's
    logliks: Array


def ignorance() -> Array:
    """Return the stored belief from before any reading."""
    stored = np.empty(BELIEF_SHAPE)
    store([UNIFORM], stored)
    return stored


def _run(
    rows: Array,
    model: Parameters,
    later: Array = NO_BELIEFS,
    predictions: Array = NO_BELIEFS,
    estimates: Array = NO_ESTIMATES,
) -> Array:
    """Fill the arrays that are given, and return each row's log-likelihood."""
    belief, parameters, logliks = ignorance(), np.array(model), np.empty(len(rows))
    for part in slices(len(rows), ROWS_A_CALL):
        start, belief = belief, np.empty(BELIEF_SHAPE)
        out = belief, logliks[part], predictions[part], estimates[part]
        later_part = np.ascontiguousarray(later[part])
        _kernels.active.recursion(rows[part], parameters, start, later_part, out=out)
    return logliks


def log_likelihoods(rows: Array, model: Parameters) -> Array:
    return _run(rows, model)


def filtered(series: Series, model: Parameters, later: Array = NO_BELIEFS) -> Estimates:
    estimates = np.empty((series.times.size, 4))
    logliks = _run(series.rows(), model, later, estimates=estimates)
    mu, sigma, rate, outlier_prob = estimates.T
    return Estimates(mu, sigma, rate * model.rate_sigma, outlier_prob, logliks)


def smoothed(series: Series, model: Parameters) -> Estimates:
    """The model is the same backwards in time, so the same filter serves both ways."""
    predictions = np.empty((series.times.size, *BELIEF_SHAPE))
    _run(series.backwards().rows(), model, predictions=predictions)
    return filtered(series, model, later=predictions[::-1])


def smoothed_at(series: Series, model: Parameters, times: Array) -> Estimates:
    """Smooth with a gap at each of these times, after any row of the same time."""
    order = np.argsort(times)
    places = np.searchsorted(series.times, times[order], side="right")
    # No gyro is known before the first row, or after the last.
    known_rates = np.concatenate([[0], series.known_rates[1:], [0]])
    gaps: tuple[Any, ...] = times[order], math.nan, 1, known_rates[places]
    known = series._replace(known_rates=known_rates[:-1])
    both = Series(
        *(np.insert(x, places, new) for x, new in zip(known, gaps, strict=True))
    )

    wanted = np.empty_like(order)
    wanted[order] = places + np.arange(times.size)
    return Estimates(*(column[wanted] for column in smoothed(both, model)))


@np.errstate(all="ignore")
def whole_turns(series: Series, model: Parameters, mu: Array, rate: Array) -> Array:
    """Count the turns that bring each mu nearest to where the rates lead."""
    steps = np.diff(series.times)
    x = steps / model.rate_time
    # Between two known rates, an Ornstein-Uhlenbeck process sags towards 0.
    sag = np.where(x > 1e-8, np.tanh(x / 2) / (x / 2), 1)
    expected = steps * (series.known_rates[1:] + sag * (rate[1:] + rate[:-1]) / 2)
    return np.cumsum(np.append(0, np.rint((expected - np.diff(mu)) / math.tau)))
