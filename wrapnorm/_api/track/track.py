"""The object that `smooth` returns."""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import Any, overload

import numpy as np

from ..._blocks import Array
from ..._data.beside.kinds import stored_clock
from ..._data.beside.split import one_field
from ..._kernels.portable.recursion import Parameters
from ..._plot import over_time
from ..._track import passes
from ..fractions import one_confidence
from ..pickling import PICKLE_FORMAT, check_format
from ..results import brief, read_only
from ..scipy.frozen import Frozen
from ..scipy.internals import Maker
from ..types import Float, Real
from .arguments import Recorded, checked_times, in_radians

COLUMNS = "mu", "sigma", "rate", "unwrapped", "outlier_prob"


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
        `mu` with its likeliest whole turns restored, from the earliest row's.
    outlier_prob : ndarray
        The probability that each reading is nonsense; 0 in a gap.
    log_likelihood : float
        That of the readings, as a density in the turn's unit.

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
    outlier_prob: Array
    log_likelihood: float

    def __init__(
        self, maker: Maker, rows: Recorded, parameters: dict[str, Any]
    ) -> None:
        self._maker, self._rows, self._parameters = maker, rows, parameters
        circle, series, model = rows.circle, self._series, self._model
        found = passes.smoothed(series, model)

        mu = circle.principal(found.mu * circle.radian)
        turns = passes.whole_turns(series, model, mu / circle.radian, found.rate)
        self.mu = self._in_rows_order(mu)
        self.unwrapped = self._in_rows_order(mu + turns * circle.turn)
        self.sigma = self._in_rows_order(found.sigma * circle.radian)
        self.rate = self._in_rows_order(
            (found.rate + series.known_rates) * circle.radian
        )
        self.outlier_prob = self._in_rows_order(found.outlier_prob)

        readings = np.count_nonzero(~np.isnan(rows.angles))
        self.log_likelihood = float(
            found.logliks.sum() - readings * math.log(circle.turn)
        )

    @property
    def _series(self) -> passes.Series:
        return self._rows.series(self._parameters["noise"])

    @property
    def _model(self) -> Parameters:
        return Parameters(**in_radians(self._parameters, self._rows.circle))

    def _in_rows_order(self, in_time_order: Array) -> Array:
        values = np.empty(in_time_order.size)
        values[self._rows.order()] = in_time_order
        return read_only(values)

    def _frozen(self, mu: Array, sigma: Array) -> Frozen:
        """Take them in radians."""
        circle = self._rows.circle
        dist = self._maker.on(circle)
        return dist(circle.principal(mu * circle.radian)[()], sigma[()] * circle.radian)

    @property
    def parameters(self) -> dict[str, Any]:
        """The six, given or estimated, as `smooth` and `tracker` take them."""
        return {
            name: value.copy() if np.ndim(value) else value
            for name, value in self._parameters.items()
        }

    @cached_property
    def filtered(self) -> Frozen[Array]:
        """The true angle at each row, given only the rows up to it in time."""
        found = passes.filtered(self._series, self._model)
        return self._frozen(*map(self._in_rows_order, (found.mu, found.sigma)))

    @overload
    def at(self, times: Real) -> Frozen[Float]: ...
    @overload
    def at(self, times: Any) -> Frozen: ...
    def at(self, times: Any) -> Frozen:
        """The true angle at any times, given all rows: to fill, resample or forecast.

        Each call smooths the series again, so ask for many times at once.

        Parameters
        ----------
        times : array_like
            Of the same kind as the series's, in any shape and order. Before the first
            row and after the last, no `known_rate` applies.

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
        seconds = checked_times(self._rows.clock.read(one_field(times, "times")))
        if not seconds.size:
            return self._frozen(seconds, seconds)
        found = passes.smoothed_at(self._series, self._model, seconds.ravel())
        return self._frozen(
            *(x.reshape(seconds.shape) for x in (found.mu, found.sigma))
        )

    def plot(self, ax: Any = None, confidence: float | None = 0.95) -> Any:
        """Draw the readings, the smoothed angle and its band against time.

        Parameters
        ----------
        ax : matplotlib axes, optional
            By default new ones.
        confidence : float or None, optional
            The band's probability at each time, or None for no band.

        Returns
        -------
        matplotlib axes
            Where the line crosses the cut, it leaves by one edge and enters by the
            other.

        Examples
        --------
        >>> track = wrapnorm.smooth(wrapnorm.rvs(0, 0.3, size=50, random_state=0))
        >>> track.plot().get_xlabel()
        'time'
        """
        rows = self._rows
        level = None if confidence is None else one_confidence(confidence)
        # A pause gets points of its own, to show the band swell.
        times = np.union1d(
            rows.times, np.linspace(rows.times.min(), rows.times.max(), 500)
        )
        found = passes.smoothed_at(self._series, self._model, times)
        line = self._frozen(found.mu, found.sigma)
        band = None if level is None else line.circinterval(level)
        curve = over_time.Curve(times, line.mu, band)
        return over_time.draw(
            rows.circle, rows.times, rows.angles, curve, ax, rows.clock
        )

    def __repr__(self) -> str:
        listed = ", ".join(
            f"{name}={brief(value) if np.ndim(value) else format(value, '.4g')}"
            for name, value in self._parameters.items()
        )
        return f"<Track of {self.mu.size} rows: {listed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store a public call that makes some track, so that no private name is stored.
        rows = self._rows
        ones = dict.fromkeys(Parameters._fields, 1.0)
        make = partial(self._maker.plain(rows.circle).smooth, **ones)
        state = {name: getattr(self, name) for name in (*COLUMNS, "log_likelihood")}
        state |= {
            "format": PICKLE_FORMAT,
            "parameters": self._parameters,
            "clock": rows.clock._asdict(),
            "times": rows.times,
            "angles": rows.angles,
            "known_rates": rows.known_rates,
            "random_state": self._maker.random_state,
        }
        return make, ([0.0],), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        columns = state["times"], state["angles"], state["known_rates"]
        self._rows = Recorded(self._rows.circle, stored_clock(state), *columns)
        self._maker = self._maker._replace(random_state=state["random_state"])
        self._parameters, self.log_likelihood = (
            state["parameters"],
            state["log_likelihood"],
        )
        for name in COLUMNS:
            setattr(self, name, read_only(state[name]))
