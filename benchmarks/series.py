"""The smoother and the regression, beside their peers: python -m benchmarks.series

With `errors`, the smoother's errors on simulated and real series instead.
"""

import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from tests.simulations.held_out import DATA
from tests.simulations.tracks import DESIGNS, apart, rms_error, turning
from wrapnorm import wrapnorm_gen

from .common import (
    backend,
    machine,
    peak_memory,
    report,
    row,
    seconds,
    start_report,
    table,
)

COMPASS = wrapnorm_gen(a=0, b=360)
PLAIN = {
    "noise": 12,
    "drift": 1,
    "rate_sigma": 5,
    "rate_time": 50,
    "outliers": 0,
    "jumps": 0,
}
ROBUST = PLAIN | {"outliers": 0.05, "jumps": 0.002}
SEEDS = range(10)


def trend_model(readings: Any) -> Any:
    is_read = ~np.isnan(readings)
    unwrapped = readings.copy()
    unwrapped[is_read] = np.unwrap(readings[is_read], period=360)
    return sm.tsa.UnobservedComponents(unwrapped, "local linear trend")


def turning_readings(rows: int) -> Any:
    rng = np.random.default_rng(0)
    return rng.normal(turning(rng, rows), 12) % 360


def time_smooth() -> None:
    x = turning_readings(10**5)
    theirs = partial(trend_model(x).smooth, [144, 1, 1])
    for name, given in ("no outliers or jumps", PLAIN), ("with both", ROBUST):
        pair = partial(COMPASS.smooth, x, **given), theirs
        report(f"`smooth`, six parameters given, {name}", "`smooth`", [pair], x.size, 5)

    for name, draw in list(DESIGNS.items())[:7]:
        x = draw(np.random.default_rng(0)).readings
        pair = partial(COMPASS.smooth, x), partial(trend_model(x).fit, disp=0)
        report(f"`smooth`, estimated: {name}", "`fit`", [pair], x.size, 3)


def time_tracker() -> None:
    from filterpy.kalman import KalmanFilter

    readings = turning_readings(1000).tolist()

    def ours() -> None:
        live = COMPASS.tracker(**ROBUST)
        for reading in readings:
            live.update(reading)

    def theirs() -> None:
        live = KalmanFilter(dim_x=2, dim_z=1)
        live.F, live.H = np.array([[1.0, 1], [0, 1]]), np.array([[1.0, 0]])
        for reading in readings:
            live.predict()
            live.update(reading)

    report("`Tracker.update`", "filterpy", [(ours, theirs)], len(readings))


def time_regress() -> None:
    rng = np.random.default_rng(0)
    x = rng.random((10**5, 5))
    y = rng.normal(x @ [600, -300, 100, 0, 20], 30)

    def ours() -> None:
        COMPASS.regress(y % 360, x).confidence_interval(lambda fit: fit.coef)

    def theirs() -> None:
        sm.OLS(y, sm.add_constant(x)).fit(cov_type="HC3").conf_int()

    report(
        "`regress` with intervals, 5 columns", "`OLS`, HC3", [(ours, theirs)], y.size, 7
    )


def scaling() -> None:
    table("Rows", "Seconds to smooth", "Bytes a row", "Seconds to estimate too")
    for rows in 10**4, 10**5, 10**6:
        x = turning_readings(rows)
        calls = partial(COMPASS.smooth, x, **ROBUST), partial(COMPASS.smooth, x)
        given, estimated = seconds(*calls, rounds=1)
        row(
            f"{rows:,}",
            f"{given:.2g}",
            peak_memory(calls[0]) // rows,
            f"{estimated:.2g}",
        )
    with backend("numpy"):
        x = turning_readings(200)
        calls = partial(COMPASS.smooth, x, **ROBUST), partial(COMPASS.smooth, x)
        given, estimated = seconds(*calls, rounds=1)
        row("200, with no compiler", f"{given:.2g}", "", f"{estimated:.2g}")


def averaged(readings: Any, truth: Any) -> float:
    """Return the error of averaged sines and cosines, with the best window."""
    from scipy.ndimage import gaussian_filter1d

    phasors = np.nan_to_num(np.exp(1j * np.radians(readings)))
    means = (gaussian_filter1d(phasors, width) for width in np.geomspace(0.3, 60, 24))
    return min(rms_error(np.angle(mean, deg=True), truth) for mean in means)


def errors() -> None:
    table(
        "Series",
        "Readings",
        "Unwrapped trend",
        "Averaged",
        "`smooth`",
        "Its band covers",
    )
    for name, draw in DESIGNS.items():
        found = []
        for truth, readings, _ in map(draw, map(np.random.default_rng, SEEDS)):
            track = COMPASS.smooth(readings)
            trend = trend_model(readings).fit(disp=0).smoothed_state[0]
            raw, by_trend, ours = (
                rms_error(x, truth) for x in (readings, trend, track.mu)
            )
            covers = np.mean(np.abs(apart(track.mu, truth)) < 1.96 * track.sigma)
            found.append([raw, by_trend, averaged(readings, truth), ours, covers])
        *means, covers = np.mean(found, axis=0)
        row(name, *(f"{x:.1f}" for x in means), f"{covers:.0%}")

    wind = pd.read_csv(DATA / "newark_wind.csv", parse_dates=["time"], index_col="time")
    directions = wind.dropna().query("knots > 0").direction
    table("Mean error in gaps of the wind", "`smooth`", "Along the shorter arc")
    means = np.mean([filled_gaps(directions, seed) for seed in SEEDS], axis=0)
    row("1 to 6 hours", *(f"{x:.1f}" for x in means))


def filter_errors() -> None:
    """pyRecEst's filter has no rate, so both get a walk and its true parameters."""
    from pyrecest.distributions import WrappedNormalDistribution as Wrapped
    from pyrecest.filters import WrappedNormalFilter

    def theirs(readings: Any, noise: float, drift: float) -> Any:
        live = WrappedNormalFilter(Wrapped(np.array(0.0), np.array(3.0)))
        step, error = (
            Wrapped(np.array(0.0), np.radians([x])[0]) for x in (drift, noise)
        )
        for reading in np.radians(readings):
            live.predict_identity(step)
            live.update_identity(error, np.array(reading))
            yield np.degrees(np.ravel(live.filter_state.mu)[0])

    table("Filtering a walk", "`tracker`", "pyRecEst")
    for drift, noise, outliers in (1, 12, 0), (6, 70, 0), (3, 12, 0.2):
        rng = np.random.default_rng(0)
        truth = np.cumsum(rng.normal(0, drift, 2000))
        is_outlier = rng.random(2000) < outliers
        x = (
            np.where(is_outlier, rng.uniform(0, 360, 2000), rng.normal(truth, noise))
            % 360
        )
        live = COMPASS.tracker(noise, drift, outliers=outliers)
        both = [live.update(reading)[0] for reading in x], list(theirs(x, noise, drift))
        name = f"drift {drift}°, noise {noise}°, {outliers:.0%} outliers"
        row(name, *(f"{rms_error(np.array(mu), truth):.1f}" for mu in both))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # statsmodels', of convergence
    print(machine())
    with threadpool_limits(1):
        if "errors" in sys.argv:
            errors()
            filter_errors()
        else:
            start_report()
            time_smooth()
            time_tracker()
            time_regress()
            scaling()
