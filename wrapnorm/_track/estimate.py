"""The parameters of highest likelihood. A rate and volatility must satisfy BIC."""

import math

import numpy as np

from .._circle import RADIANS
from .._kernels.portable.recursion import Parameters
from .._kernels.thresholds import SAME_READING
from . import sensor
from .likelihood import Fit, SeriesLikelihood
from .series import Series
from .starts import NO_RATE, Values

READINGS_A_PARAMETER = 2
STEADY = {"volatility": 0.0}


def estimate(series: Series, given: Values) -> Parameters:
    """Return the parameters, with those that are not given estimated."""
    if given.get("rate_sigma") == 0:
        given = NO_RATE | given
    if "noise" in given or "drift" in given:
        given = STEADY | given
    missing = [name for name in Parameters._fields if name not in given]
    if not missing:
        return Parameters(**given)

    read = series.without_gaps()
    _check_enough(read, [name for name in missing if name not in STEADY])
    rounding, stride = 0.0, 1
    if "noise" in missing:
        rounding = sensor.rounding(read)
        stride = sensor.rows_an_error(read, rounding)
    # Rows that share an error count for one. So the parameters are those of one row in
    # so many, and `noise` is then raised until all of them weigh as much as those.
    likelihood = SeriesLikelihood(
        _unaided(series).without_gaps().take(slice(None, None, stride)), rounding
    )
    fits = _steady_fits(likelihood, STEADY | given)
    if "volatility" in missing and stride == 1:
        fits += _volatile_fits(likelihood, fits, given)

    best = min(fits, key=lambda fit: likelihood.bic(fit, given))
    values = likelihood.simplified(best, missing)
    return Parameters(**values | {"noise": values["noise"] * math.sqrt(stride)})


def _steady_fits(likelihood: SeriesLikelihood, given: Values) -> list[Fit]:
    """Return the maximum without a rate and that with one, as far as `given` allows."""

    def first_start(given: Values, plain: Values | None = None) -> Fit:
        return likelihood.best_of(likelihood.sizes.starts(given, plain), given)

    if "rate_sigma" in given:
        return [likelihood.maximum(first_start(given).values, given)]
    no_rate = NO_RATE | given
    plain = likelihood.maximum(first_start(no_rate).values, no_rate)
    start = first_start(given, plain.values)
    turning = likelihood.maximum(start.values, given)

    # Under much noise the changes show no rate, but the drift that stands in for it
    # does.
    if likelihood.bic(plain, given) < likelihood.bic(turning, given):
        other = likelihood.best_of(likelihood.sizes.for_drift(plain.values), given)
        if other.loglik > start.loglik:
            second = likelihood.maximum(other.values, given)
            turning = max(turning, second, key=lambda fit: fit.loglik)
    return [plain, turning]


def _volatile_fits(
    likelihood: SeriesLikelihood, steady: list[Fit], given: Values
) -> list[Fit]:
    """Return the same with volatility, unless no start with any does better."""
    starts = [likelihood.sizes.with_spells(fit.values) for fit in steady]
    top = max(range(len(steady)), key=lambda j: steady[j].loglik)
    if likelihood.best_of(starts[top], given).loglik < steady[top].loglik:
        return []
    found = []
    for fit, each in zip(steady, starts, strict=True):
        held = given if fit.values["rate_sigma"] else NO_RATE | given
        found.append(likelihood.maximum(likelihood.best_of(each, held).values, held))
    return found


def _check_enough(read: Series, missing: list[str]) -> None:
    """Refuse a series that cannot give these parameters.

    A track's first reading says nothing of the parameters, so only one counts.
    """
    needed = READINGS_A_PARAMETER * min(len(missing), 5)
    changes = read.changes()[~read.is_first]
    if (count := changes.size + bool(read.times.size)) < needed:
        raise ValueError(
            f"too few rows: it takes {needed} readings to estimate "
            f"{', '.join(missing)}, but there are {count}. Give those "
            "parameters; rate_sigma=0, outliers=0 and jumps=0 leave a plain random walk"
        )
    if "noise" in missing and (np.abs(changes) <= SAME_READING).all():
        raise ValueError(
            "all readings are the same direction, so no noise can be estimated from "
            "them; give noise, which should be at least 0.3 of their rounding"
        )


def _unaided(series: Series) -> Series:
    """Return the series less its gyro's turns, so that any rows may be left out."""
    known_turns = np.cumsum(series.known_rates * series.steps)
    readings = RADIANS.offset(series.readings, known_turns)
    return series._replace(readings=readings, known_rates=np.zeros(readings.size))
