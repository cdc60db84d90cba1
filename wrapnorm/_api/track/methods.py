"""The two methods of `wrapnorm_gen` for a series of angles."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from ..._data.options import is_true
from ..._kernels.portable.recursion import Parameters
from ..._track import sensor
from ..._track.estimate import estimate
from ..._track.flips import estimate_with_flips
from ..._track.starts import ANGULAR
from ..docstrings import documented
from ..scipy.internals import Parent, circle_of
from .arguments import in_radians, read_parameters, read_series
from .track import Track
from .tracker import Tracker


@documented
def smooth(
    self: rv_continuous,
    angles: ArrayLike,
    times: Any = None,
    *,
    groups: Any = None,
    flips: bool = False,
    known_rate: ArrayLike | None = None,
    noise: ArrayLike | None = None,
    drift: float | None = None,
    rate_sigma: float | None = None,
    rate_time: Any = None,
    outliers: float | None = None,
    jumps: float | None = None,
    volatility: float | None = None,
) -> Track:
    """Smooth a series of angles, with nothing to tune.

    The true angle turns at a rate that comes and goes, and also diffuses. Each
    parameter that is None is estimated by maximum likelihood, as is `outliers=True`. A
    rate and volatility are kept only if BIC keeps them.

    Parameters
    ----------
    angles : array_like
        The readings. A nan or a masked value is a gap, and gets an estimate too.
    times : array_like, optional
        Numbers, or timestamps or durations, which count in seconds. They may be uneven,
        repeated or out of order. By default a pandas or xarray time index, or else the
        row numbers within each track.
    groups : array_like, optional
        A label for each row, of its track. The tracks share only their parameters.
    flips : bool, optional
        Whether some readings are half a turn off, alone or in runs. They must be the
        minority, and are turned back before smoothing.
    known_rate : array_like, optional
        A gyro's reading for each row, held over the step that ends there; a missing one
        counts as 0. The model's own rate is then minus the gyro's bias.
    noise : float or array_like, optional
        The sigma of a reading's error, or of each row's.
    {motion}

    Returns
    -------
    results.Track
        It has `mu`, `sigma`, `rate` and `unwrapped` for each row, `at` for any other
        time, the `parameters`, and `plot`.

    Raises
    ------
    ValueError
        For a missing time, a parameter out of its range, or too few rows to estimate
        the others.

    Warns
    -----
    UserWarning
        If, without `flips`, changes of half a turn are far commoner than chance.

    See Also
    --------
    tracker : The same filter, a reading at a time.
    regress : A steady trend, with an interval for its slope.

    Notes
    -----
    A sensor's slowly changing error looks like motion, and no likelihood can tell them
    apart. For such a sensor, give the parameters yourself.

    If `noise` is estimated, copies of a value that the sensor holds are taken as gaps.
    And where the angle creeps through a coarse rounding, so that runs of k rows share
    an error, the estimate is from every k-th row, and `noise` is √k times that.

    `volatility` is estimated only if `noise` and `drift` both are, and is otherwise 0.

    Examples
    --------
    >>> compass = wrapnorm_gen(a=0, b=360)
    >>> readings = compass.rvs(7 * np.arange(200), 20, random_state=0)
    >>> track = compass.smooth(readings)
    >>> print(f"noise {track.parameters['noise']:.0f}, rate {track.rate[100]:.1f}")
    noise 20, rate 7.2
    """
    circle = circle_of(self)
    if not isinstance(flips, bool | np.bool_):
        raise ValueError(f"flips must be True or False, not {flips!r}")
    rows = read_series(angles, times, known_rate, groups, circle)
    outliers = None if is_true(outliers) else outliers
    passed = noise, drift, rate_sigma, rate_time, outliers, jumps, volatility
    given = read_parameters(circle, _by_name(passed), angles, rows)

    series, order = rows.series(given.get("noise")), rows.order()
    is_stale, flip_prob = np.zeros(rows.times.size, bool), np.zeros(rows.times.size)
    known = in_radians(given, circle)
    with np.errstate(all="ignore"):
        if noise is None:
            is_stale[order] = sensor.stale_copies(series)
            series.readings[is_stale[order]] = np.nan
        if flips:
            model, flip_prob[order] = estimate_with_flips(series, known)
        else:
            model = estimate(series, known)
    found = {
        name: value * circle.radian if name in ANGULAR else value
        for name, value in model._asdict().items()
    }
    return Track(
        Parent.of(self), rows, found | given, is_stale, flip_prob, may_warn=not flips
    )


@documented
def tracker(
    self: rv_continuous,
    noise: float,
    drift: float,
    rate_sigma: float = 0,
    rate_time: Any = math.inf,
    outliers: float = 0,
    jumps: float = 0,
    volatility: float = 0,
) -> Tracker:
    """Start a filter that takes a reading at a time. At first the angle is uniform.

    Parameters
    ----------
    noise : float
        The sigma of a reading's error.
    {motion}

    Returns
    -------
    results.Tracker
        It has `update` and `predict`.

    See Also
    --------
    smooth : Estimates these parameters from a recording.

    Examples
    --------
    >>> live = wrapnorm_gen(a=0, b=360).tracker(noise=5, drift=2, outliers=0.05)
    >>> [round(live.update(heading)[0]) for heading in (350, 356, 170, 2)]
    [350, 353, 353, 357]
    """
    circle = circle_of(self)
    passed = _by_name(
        (noise, drift, rate_sigma, rate_time, outliers, jumps, volatility)
    )
    if missing := [name for name, value in passed.items() if value is None]:
        raise ValueError(
            f"a tracker estimates nothing, so give {', '.join(missing)}; or take them "
            "from smooth(recording).parameters"
        )
    return Tracker(Parent.of(self), circle, read_parameters(circle, passed))


def _by_name(values: tuple[Any, ...]) -> dict[str, Any]:
    return dict(zip(Parameters._fields, values, strict=True))
