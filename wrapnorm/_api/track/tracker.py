"""The object that `tracker` returns."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ... import _kernels
from ..._blocks import Array
from ..._circle import Circle
from ..._data.beside.kinds import SECONDS, Clock, stored_clock, timed
from ..._data.beside.split import one_field
from ..._data.numbers import NUMBERS, filled
from ..._data.values import angles
from ..._kernels.portable.hypotheses import Hypothesis
from ..._kernels.portable.recursion import (
    BELIEF_SHAPE,
    Parameters,
    State,
    loaded,
    stored,
)
from ..._kernels.portable.scale import Scale
from ..._mixture.density import Components
from ..._track.passes import IGNORANCE, NO_BELIEFS
from ..pickling import PICKLE_FORMAT, check_format
from ..scipy.internals import Parent
from ..scipy.mixture import Mixture
from .arguments import HUGE, checked_times, in_radians, read_known_rate, read_parameters


class Tracker:
    """The filter of `smooth`, for a reading at a time, in constant memory.

    See Also
    --------
    wrapnorm.tracker : Makes one.
    Track : A whole series, given all its rows.

    Examples
    --------
    >>> live = wrapnorm_gen(a=0, b=360).tracker(noise=5, drift=2)
    >>> for heading in 355, 2, 8:
    ...     mu, sigma = live.update(heading)
    >>> print(f"{mu:.1f} ± {sigma:.1f}")
    2.6 ± 3.2
    """

    def __init__(
        self, parent: Parent, circle: Circle, parameters: dict[str, float]
    ) -> None:
        self._parent, self._circle, self._parameters = parent, circle, parameters
        self._radian = circle.radian
        model = Parameters(**in_radians(parameters, circle))
        # Each row carries its own noise.
        self._noise = model.noise
        self._settings = np.array([*model._replace(noise=1), math.inf])
        self._state = IGNORANCE.copy()
        # Making arrays would take longer than the filter, so these serve every call.
        self._row, self._next = np.empty((1, 5)), IGNORANCE.copy()
        self._estimate = np.empty((1, 5))
        self._unread = np.empty((1, 2)), np.empty((1, *BELIEF_SHAPE))
        #: the time of the last update, if there has been one
        self._time = math.nan
        self._clock: Clock = SECONDS

    @property
    def parameters(self) -> dict[str, float]:
        """The seven, as `smooth` and `tracker` take them."""
        return dict(self._parameters)

    def update(
        self, angle: Any, time: Any = None, *, noise: Any = None, known_rate: Any = 0
    ) -> tuple[float, float]:
        """Take in one reading.

        Parameters
        ----------
        angle : float
            The reading, on any turn. With nan or None, only time passes.
        time : float, timestamp or duration, optional
            By default one more than the last, from 0.
        noise : float, optional
            The sigma of this reading's error, in place of the tracker's.
        known_rate : float, optional
            A gyro's reading, held since the last time. A nan counts as 0.

        Returns
        -------
        mu, sigma : float
            The true angle's circular mean in [a, b), and circular standard deviation.

        Raises
        ------
        ValueError
            For a time before the last. After any error, the tracker is as it was.

        Examples
        --------
        >>> live = wrapnorm_gen(a=0, b=360).tracker(noise=5, drift=0.1)
        >>> _ = live.update(350, time=0)
        >>> mu, sigma = live.update(None, time=2, known_rate=10)
        >>> print(f"{mu:.1f} ± {sigma:.1f}")
        10.0 ± 5.0
        """
        reading, (clock, now, step) = self._reading(angle), self._step_to(time)
        factor = self._noise
        if noise is not None and not math.isnan(reading):
            given = read_parameters(self._circle, {"noise": noise})
            factor = in_radians(given, self._circle)["noise"]
        if not (type(known_rate) in NUMBERS and abs(known_rate) < HUGE * self._radian):
            field = one_field(0 if known_rate is None else known_rate, "known_rate")
            known_rate = _one(read_known_rate(field, self._circle), "known_rate")

        known_turn = known_rate / self._radian * step
        self._advance(reading, factor, step, known_turn, 1.0)
        self._state, self._next = self._next, self._state
        self._clock, self._time = clock, now
        [[mu, sigma, *_]] = self._estimate.tolist()
        return self._circle.principal_of_one(mu * self._radian), sigma * self._radian

    def predict(self, time: Any = None) -> Mixture:
        """The true angle's distribution at a time, given the readings so far.

        Parameters
        ----------
        time : float, timestamp or duration, optional
            The last update's, or a later one; by default one more than the last.

        Returns
        -------
        results.Mixture
            With a component for each hypothesis. The tracker does not change.

        Examples
        --------
        >>> live = wrapnorm_gen(a=0, b=360).tracker(noise=3, drift=2)
        >>> _ = live.update(350, time=0)
        >>> print(f"{live.predict(4).circstd():.1f}")
        5.0
        """
        _, _, step = self._step_to(time)
        self._advance(math.nan, 1, step, 0, 1)
        uniform, *peaks = loaded(self._next).belief
        listed = [h for h in (*peaks, uniform) if h.weight > 0]
        mu = self._circle.principal(np.array([h.angle for h in listed]) * self._radian)
        sigma = np.sqrt([h.angle_variance for h in listed]) * self._radian
        weights = np.array([h.weight for h in listed])
        density = Components(mu, sigma, weights / weights.sum(), self._circle)
        return Mixture(self._parent, density)

    def _advance(self, *row: float) -> None:
        """Find the next state, and its estimate, after one `Row`."""
        self._row[0] = row
        out = self._next, *self._unread, self._estimate
        recursion = _kernels.active.recursion
        recursion(self._row, self._settings, self._state, NO_BELIEFS, out=out)

    def _reading(self, angle: Any) -> float:
        if type(angle) not in NUMBERS:
            angle = _one(filled(angles(angle, self._circle)), "angle")
        if math.isinf(angle):
            raise ValueError("the angle is infinite; mark a gap with nan")
        return math.remainder(angle, self._circle.turn) / self._radian

    def _step_to(self, time: Any) -> tuple[Clock, float, float]:
        """Return the clock, the time on it, and the time since the last update."""
        clock, is_first = self._clock, math.isnan(self._time)
        if time is None:
            now = 0.0 if is_first else self._time + 1
        elif type(time) in NUMBERS and clock == SECONDS and abs(time) <= HUGE:
            now = float(time)
        else:
            field = one_field(time, "time")
            clock, seconds = timed(field) if is_first else (clock, clock.read(field))
            now = _one(checked_times(seconds), "time")
        if now < self._time:
            raise ValueError(
                f"the time {time} is earlier than the last update's, by "
                f"{self._time - now:g}. For readings out of order, use smooth"
            )
        return clock, now, 0.0 if is_first else now - self._time

    def __repr__(self) -> str:
        a, b, _ = self._circle
        listed = ", ".join(f"{name}={x:.6g}" for name, x in self._parameters.items())
        return f"wrapnorm_gen(a={a}, b={b}).tracker({listed})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Store the public call, and each hypothesis by its fields' names, in radians.
        belief, scale = loaded(self._state)
        state = {
            "format": PICKLE_FORMAT,
            "hypotheses": [h._asdict() for h in belief],
            "scale": scale._asdict(),
            "clock": self._clock._asdict(),
            "time": self._time,
            "random_state": self._parent.random_state,
        }
        make = self._parent.plain(self._circle).tracker
        return make, tuple(self._parameters.values()), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        belief = [Hypothesis(**h) for h in state["hypotheses"]]
        self._state = stored(State(belief, Scale(**state.get("scale", {}))))
        self._clock, self._time = stored_clock(state), state["time"]
        self._parent = self._parent._replace(random_state=state["random_state"])


def _one(values: Array, name: str) -> float:
    if values.size != 1:
        raise ValueError(
            f"{name} must be one value, not of shape {values.shape}. For a whole "
            "series, use smooth"
        )
    return float(values.item())
