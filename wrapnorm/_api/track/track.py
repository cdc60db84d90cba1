"""The object that `smooth` returns."""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import Any, overload

import numpy as np

from ..._blocks import Array, Index, Mask
from ..._data.beside.align import all_aligned
from ..._data.beside.kinds import stored_clock
from ..._data.beside.labels import Labels
from ..._data.beside.split import one_field
from ..._kernels.portable.recursion import Parameters
from ..._plot import over_time
from ..._track import flips, passes
from ..._track.series import Series
from ..._track.smoother import Smoothed, Smoother, smooth
from ..fractions import one_confidence
from ..pickling import PICKLE_FORMAT, check_format
from ..results import brief, read_only
from ..scipy.frozen import Frozen
from ..scipy.internals import Parent
from ..types import Float, Real
from .arguments import Recorded, checked_times, in_radians

#: What a pickle stores for each row.
COLUMNS = "mu", "sigma", "rate", "unwrapped", "outlier_prob", "jump_prob", "noise"


class Track:
    """A series of angles that `smooth` has smoothed.

    Its arrays are read-only, and in the order of the rows that were passed.

    Attributes
    ----------
    mu : ndarray
        The true angle's circular mean at each row, in [a, b), given all rows.
    sigma : ndarray
        Its circular standard deviation.
    rate : ndarray
        Its mean rate of turning, with any `known_rate`. Of rates that differ by a
        whole turn a step, it takes the likeliest.
    unwrapped : ndarray
        `mu` with its likeliest whole turns restored, from its track's earliest row's.
    noise : ndarray
        The sigma of each reading's error, which with `volatility` follows the spells.
    outlier_prob : ndarray
        The probability that each reading is nonsense; 0 in a gap.
    jump_prob : ndarray
        The probability of a jump in the step that ends at each row.
    flip_prob : ndarray
        The probability that each reading is half a turn off; 0 without `flips`.
    is_stale : ndarray of bool
        Whether each reading was taken as a mere copy, and so as a gap.
    log_likelihood : float
        That of the readings, as a density in the turn's unit, with any flips undone.

    See Also
    --------
    wrapnorm.smooth : Makes one.
    Tracker : The same filter, a reading at a time.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> track = compass.smooth(np.arange(300, 420, 10) % 360, noise=1)
    >>> track.unwrapped[[0, -1]].round().tolist(), track.rate[0].round().item()
    ([300.0, 410.0], 10.0)
    """

    mu: Array
    sigma: Array
    rate: Array
    unwrapped: Array
    noise: Array
    outlier_prob: Array
    jump_prob: Array
    flip_prob: Array
    is_stale: Mask
    log_likelihood: float

    def __init__(
        self,
        parent: Parent,
        rows: Recorded,
        parameters: dict[str, Any],
        is_stale: Mask,
        flip_prob: Array,
        may_warn: bool,
    ) -> None:
        self._parent, self._rows, self._parameters = parent, rows, parameters
        self.is_stale, self.flip_prob = read_only(is_stale), read_only(flip_prob)
        series = self._series()
        smoothed, self._smoother = smooth(series, self._model)
        self._publish(smoothed)
        if may_warn:
            flips.warn_of_flips(series, smoothed)

    def _series(self) -> Series:
        """Return the rows to smooth: without copies, and with flips undone."""
        rows = self._rows
        angles = np.where(self.is_stale, np.nan, rows.angles)
        angles[self.flip_prob > 0.5] += rows.circle.turn / 2
        return rows._replace(angles=angles).series(self._parameters["noise"])

    @property
    def _model(self) -> Parameters:
        return Parameters(**in_radians(self._parameters, self._rows.circle))

    @cached_property
    def _smoother(self) -> Smoother:
        """A pickle does not hold it."""
        return smooth(self._series(), self._model)[1]

    def _publish(self, smoothed: Smoothed) -> None:
        circle, starts = self._rows.circle, self._smoother.series.track_starts()
        mu = circle.principal(smoothed.mu * circle.radian)
        turns = np.rint((smoothed.unwrapped * circle.radian - mu) / circle.turn)
        columns = {
            "mu": mu,
            "unwrapped": mu + (turns - turns[starts]) * circle.turn,
            "sigma": smoothed.sigma * circle.radian,
            "rate": smoothed.rate * circle.radian,
            "noise": smoothed.noise * circle.radian,
            "outlier_prob": smoothed.outlier_prob,
            "jump_prob": smoothed.jump_prob,
        }
        in_rows_order = self._in_rows_order(*columns.values())
        vars(self).update(zip(columns, in_rows_order, strict=True))
        if not self._parameters["volatility"]:  # as it was given, to the last digit
            self.noise = read_only(np.full(mu.size, self._parameters["noise"], float))
        readings = np.count_nonzero(~np.isnan(self._smoother.series.readings))
        self.log_likelihood = smoothed.loglik - readings * math.log(circle.turn)

    def _in_rows_order(self, *in_time_order: Array) -> list[Array]:
        order = self._rows.order()
        places = order if isinstance(order, slice) else np.argsort(order)
        return [read_only(np.ascontiguousarray(x[places])) for x in in_time_order]

    def _frozen(self, mu: Array, sigma: Array) -> Frozen:
        """Take them in radians."""
        circle = self._rows.circle
        dist = self._parent.on(circle)
        return dist(circle.principal(mu * circle.radian)[()], sigma[()] * circle.radian)

    @property
    def parameters(self) -> dict[str, Any]:
        """The seven, given or estimated, as `smooth` and `tracker` take them."""
        return {
            name: value.copy() if np.ndim(value) else value
            for name, value in self._parameters.items()
        }

    @cached_property
    def filtered(self) -> Frozen[Array]:
        """The true angle at each row, given only the rows up to it in time."""
        found = passes.run(self._series().rows(), self._model, estimate=True).estimates
        return self._frozen(*self._in_rows_order(found.mu, found.sigma))

    @overload
    def at(self, times: Real, groups: str | int | None = None) -> Frozen[Float]: ...
    @overload
    def at(self, times: Any, groups: Any = None) -> Frozen: ...
    def at(self, times: Any, groups: Any = None) -> Frozen:
        """The true angle at any times, given all rows: to fill, resample or forecast.

        Parameters
        ----------
        times : array_like
            Of the same kind as the series's, or text such as "2024-06-01 08:00", in any
            shape and order. Outside a track's rows, no `known_rate` applies.
        groups : array_like, optional
            If there are several tracks: a label for each time, or one for all.

        Returns
        -------
        results.Frozen
            The wrapped normal with the angle's circular mean and standard deviation.

        Examples
        --------
        >>> compass = wrapnorm_gen(a=0, b=360)
        >>> track = compass.smooth(np.arange(300, 420, 10) % 360, noise=1)
        >>> track.at([5.5, 13]).mu.round().tolist()
        [355.0, 70.0]
        """
        fields = [one_field(times, "times")]
        fields += [] if groups is None else [one_field(groups, "groups")]
        when, *which = all_aligned(fields)
        seconds = checked_times(self._rows.clock.read(when))
        tracks = self._rows.tracks_of(which[0] if which else None, "groups")
        try:
            tracks, seconds = np.broadcast_arrays(tracks, seconds)
        except ValueError:
            raise ValueError(
                f"groups has the shape {tracks.shape}, but times {seconds.shape}"
            ) from None
        return self._at(tracks, seconds)

    def _at(self, tracks: Index, seconds: Array) -> Frozen:
        if not seconds.size:
            return self._frozen(seconds, seconds)
        found = self._smoother.at(tracks.ravel(), seconds.ravel())
        return self._frozen(
            *(x.reshape(seconds.shape) for x in (found.mu, found.sigma))
        )

    def plot(
        self, ax: Any = None, confidence: float | None = 0.95, *, group: Any = None
    ) -> Any:
        """Draw the readings, the smoothed angle and its band against time.

        Parameters
        ----------
        ax : matplotlib axes, optional
            By default new ones.
        confidence : float or None, optional
            The band's probability at each time, or None for no band.
        group : label, optional
            Which track to draw, if there are several.

        Returns
        -------
        matplotlib axes
            Where the line crosses the cut, it leaves by one edge and enters by the
            other. Outliers, and stale and flipped readings, are marked.

        Examples
        --------
        >>> track = wrapnorm.smooth(wrapnorm.rvs(0, 0.3, size=50, random_state=0))
        >>> track.plot().get_xlabel()
        'time'
        """
        rows = self._rows
        track = rows.tracks_of(
            None if group is None else one_field(group, "group"), "group"
        )
        if track.size != 1:
            raise ValueError(f"group must be one label, not {group!r}")
        own = rows.tracks == track
        # A pause gets points of its own, to show the band swell.
        times = rows.times[own]
        times = np.union1d(times, np.linspace(times.min(), times.max(), 500))
        line = self._at(np.full(times.size, track), times)
        level = None if confidence is None else one_confidence(confidence)
        band = None if level is None else line.circinterval(level)

        marks = {
            "outlier": self.outlier_prob[own] > 0.5,
            "stale": self.is_stale[own],
            "flipped": self.flip_prob[own] > 0.5,
        }
        dots = over_time.Dots(rows.times[own], rows.angles[own], marks)
        curve = over_time.Curve(times, line.mu, band)
        return over_time.draw(rows.circle, dots, curve, rows.clock, ax)

    def __repr__(self) -> str:
        listed = ", ".join(
            f"{name}={brief(value) if np.ndim(value) else format(value, '.4g')}"
            for name, value in self._parameters.items()
        )
        labels = self._rows.labels
        groups = f" in {len(labels.levels)} groups" if labels else ""
        return f"<Track of {self.mu.size} rows{groups}: {listed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store a public call that makes some track, so that no private name is stored.
        rows = self._rows
        ones = dict.fromkeys(Parameters._fields, 1.0)
        make = partial(self._parent.plain(rows.circle).smooth, **ones)
        state = {name: getattr(self, name) for name in (*COLUMNS, "log_likelihood")}
        state |= {
            "format": PICKLE_FORMAT,
            "parameters": self._parameters,
            "clock": rows.clock._asdict(),
            "times": rows.times,
            "angles": rows.angles,
            "known_rates": rows.known_rates,
            "tracks": rows.tracks,
            "labels": rows.labels and rows.labels.levels,
            "is_stale": self.is_stale,
            "flip_prob": self.flip_prob,
            "random_state": self._parent.random_state,
        }
        return make, ([0.0],), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        count, labels = state["times"].size, state.get("labels")
        self._rows = Recorded(
            self._rows.circle,
            stored_clock(state),
            state["times"],
            state["angles"],
            state["known_rates"],
            state.get("tracks", np.zeros(count, np.intp)),
            labels and Labels(labels),
        )
        self._parent = self._parent._replace(random_state=state["random_state"])
        self._parameters = state["parameters"] | {
            "volatility": state["parameters"].get("volatility", 0.0)
        }
        self.is_stale = read_only(state.get("is_stale", np.zeros(count, bool)))
        self.flip_prob = read_only(state.get("flip_prob", np.zeros(count)))
        del self._smoother
        if "jump_prob" not in state:  # 0.5 stored neither that nor each row's noise
            smoothed, self._smoother = smooth(self._series(), self._model)
            self._publish(smoothed)
        self.log_likelihood = state["log_likelihood"]
        for name in state.keys() & COLUMNS:
            setattr(self, name, read_only(state[name]))
