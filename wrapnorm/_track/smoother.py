"""The two-filter smoother, at the rows and at any other times. All is in radians."""

import math
from typing import NamedTuple

import numpy as np

from .._blocks import Array, Index
from .._kernels.portable.recursion import Parameters
from . import passes
from .passes import ROWS_A_CALL, Estimates
from .series import Series
from .spells import with_known_scales


class Smoothed(NamedTuple):
    """For each row, given all rows."""

    mu: Array
    sigma: Array
    #: with any known rate
    rate: Array
    #: mu with its likeliest whole turns, from that of its track's first row
    unwrapped: Array
    outlier_prob: Array
    jump_prob: Array
    noise: Array
    #: of the readings, relative to uniform ones
    loglik: float


class Smoother(NamedTuple):
    """What it takes to smooth any stretch of a series again."""

    #: with known scales, and so with no volatility
    series: Series
    model: Parameters
    #: the scale after each track's last row
    last_scales: Array
    #: A rate that differs by this from the likeliest, in its sigmas, is an alias.
    alias_rate: float
    #: each pass's state before each block of ROWS_A_CALL rows, in the rows' order
    forward_states: Array
    backward_states: Array

    def at(self, tracks: Index, times: Array) -> Estimates:
        """Return the estimates at these times of these tracks.

        Each becomes a gap, after any row of the same time. Only the blocks from the
        first of them to the last are smoothed again.
        """
        series, order = self.series, np.lexsort((times, tracks))
        tracks, times, count = tracks[order], times[order], series.times.size
        places = _places(series, tracks, times)
        first, last = np.minimum(places[[0, -1]], count - 1) // ROWS_A_CALL
        start, stop = first * ROWS_A_CALL, min((last + 1) * ROWS_A_CALL, count)

        # The rows just outside give the first steps, and are then left out.
        before, after = int(start > 0), int(stop < count)
        stretch = series.take(slice(start - before, stop + after))
        gaps = self._gaps(places, tracks, times)
        both = _with_gaps(stretch, places - start + before, gaps)
        size = both.times.size
        backward = passes.run(
            both.backwards().rows()[after : size - before],
            self.model,
            self.backward_states[last],
            predict=True,
        )
        forward = passes.run(
            both.rows()[before : size - after],
            self.model,
            self.forward_states[first],
            estimate=True,
            later=backward.predictions[::-1],
            alias_rate=self.alias_rate,
        )
        wanted = np.empty_like(order)
        wanted[order] = places - start + np.arange(times.size)
        return Estimates(*(column[wanted] for column in forward.estimates))

    def _gaps(self, places: Index, tracks: Index, times: Array) -> Series:
        """Return rows with no reading, and with what holds over the steps they cut."""
        series = self.series
        following = np.minimum(places, series.times.size - 1)
        is_inside = (places == following) & (series.tracks[following] == tracks)
        return Series(
            tracks,
            times,
            readings=np.full(times.size, np.nan),
            noise_factors=np.ones(times.size),
            known_rates=np.where(is_inside, series.known_rates[following], 0),
            scales=np.where(
                is_inside, series.scales[following], self.last_scales[tracks]
            ),
        )


@np.errstate(all="ignore")
def smooth(series: Series, model: Parameters) -> tuple[Smoothed, Smoother]:
    """Return the estimates at the rows, and what it takes to find any others.

    The model is the same backwards in time, so the same filter serves both ways.
    """
    known, scales_after, volatile = series, series.scales, None
    if model.volatility:
        volatile = passes.run(series.rows(), model)
        known, scales_after = with_known_scales(series, model, volatile.log_scales)
    # No gyro is known before a track's first row.
    known = known._replace(known_rates=np.where(known.is_first, 0, known.known_rates))
    steady, count = model._replace(volatility=0.0), series.times.size
    _, long_step = series.typical_steps()
    alias_rate = float(np.divide(math.pi / long_step, model.rate_sigma))

    last_block = (count - 1) % ROWS_A_CALL + 1
    backward = passes.run(
        known.backwards().rows(), steady, predict=True, first_call=last_block
    )
    later = backward.predictions[::-1]
    forward = passes.run(
        known.rows(), steady, estimate=True, later=later, alias_rate=alias_rate
    )
    mu, sigma, rate, outlier_prob, log_evidence = forward.estimates
    rate = rate * model.rate_sigma

    # After a jump the earlier rows say nothing, as they do to the backward pass.
    prior = -np.expm1(-model.jumps * known.steps)
    log_jump = np.log(prior) + backward.logliks[::-1] - log_evidence
    filtered = forward if volatile is None else volatile
    smoothed = Smoothed(
        mu,
        sigma,
        rate + series.known_rates,
        mu + math.tau * _whole_turns(known, model, mu, rate),
        outlier_prob,
        jump_prob=np.exp(np.minimum(log_jump, 0)),
        noise=model.noise * known.noise_factors,
        loglik=float(filtered.logliks.sum()),
    )
    last_scales = scales_after[np.roll(series.is_first, -1)]
    states = forward.states, backward.states[::-1]
    return smoothed, Smoother(known, steady, last_scales, alias_rate, *states)


def _whole_turns(series: Series, model: Parameters, mu: Array, rate: Array) -> Array:
    """Return the turns that bring each mu nearest to where the rates lead."""
    steps = series.steps
    x = steps * series.scales**2 / model.rate_time
    # Between two known rates, an Ornstein-Uhlenbeck process sags towards 0.
    sag = np.where(x > 1e-8, np.tanh(x / 2) / (x / 2), 1)
    expected = steps * (series.known_rates + sag * (rate + np.roll(rate, 1)) / 2)
    turns = np.rint((expected - (mu - np.roll(mu, 1))) / math.tau)
    return series.sums_so_far(np.where(series.is_first, 0, turns))


def _places(series: Series, tracks: Index, times: Array) -> Index:
    """Return how many rows come before each of some times, which are in order too."""
    places = np.empty(times.size, np.intp)
    wanted, firsts = np.unique(tracks, return_index=True)
    parts = map(slice, firsts, [*firsts[1:], None])
    for track, part in zip(wanted, parts, strict=True):
        low, high = np.searchsorted(series.tracks, [track, track + 1])
        within = np.searchsorted(series.times[low:high], times[part], "right")
        places[part] = low + within
    return places


def _with_gaps(series: Series, places: Index, gaps: Series) -> Series:
    both = zip(series, gaps, strict=True)
    return Series._make(np.insert(column, places, new) for column, new in both)
