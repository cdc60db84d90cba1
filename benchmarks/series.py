"""The smoother and the regression, beside their peers: python -m benchmarks.series

With `errors`, the smoother's errors on simulated and real series instead.
"""

import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from tests.simulations import real_tracks
from tests.simulations.tracks import (
    DESIGNS,
    RECORDINGS,
    coverage,
    flagged,
    rms_error,
    turning,
)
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
# Of the Fourier filter: enough for a belief 3° wide.
HARMONICS = 100


def trend_model(readings: Any) -> Any:
    is_read = ~np.isnan(readings)
    unwrapped = readings.copy()
    unwrapped[is_read] = np.unwrap(readings[is_read], period=360)
    return sm.tsa.UnobservedComponents(unwrapped, "local linear trend")


def turning_readings(rows: int, seed: int = 0) -> Any:
    rng = np.random.default_rng(seed)
    return rng.normal(turning(rng, rows), 12) % 360


def time_smooth() -> None:
    x = turning_readings(10**5)
    theirs = partial(trend_model(x).smooth, [144, 1, 1])
    for name, given in ("no outliers or jumps", PLAIN), ("with both", ROBUST):
        pair = partial(COMPASS.smooth, x, **given), theirs
        report(f"`smooth`, parameters given, {name}", "`smooth`", [pair], x.size, 5)

    for name, draw in list(DESIGNS.items())[:7]:
        x = draw(np.random.default_rng(0)).readings
        pair = partial(COMPASS.smooth, x), partial(trend_model(x).fit, disp=0)
        report(f"`smooth`, estimated: {name}", "`fit`", [pair], x.size, 3)


def time_many_tracks() -> None:
    x = np.array([turning_readings(100, seed) for seed in range(1000)])
    together = partial(COMPASS.smooth, x.ravel(), groups=np.arange(1000).repeat(100))
    pair = together, lambda: [COMPASS.smooth(each) for each in x]
    report("`smooth`, 1,000 tracks, with `groups`", "a loop", [pair], x.size, 1)

    x = turning_readings(2 * 10**5)
    for name, given in ("no outliers or jumps", PLAIN), ("with both", ROBUST):
        again = partial(COMPASS.smooth, x, **given)
        pair = partial(again().at, 1000.5), again
        report(f"`Track.at` of one time, {name}", "the `smooth`", [pair], x.size, 5)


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


def time_dependent_regress() -> None:
    rng = np.random.default_rng(0)
    x, groups = rng.random((10**4, 3)), np.arange(10**4) % 100
    y = rng.normal(x @ [60, 0, 5] + rng.normal(0, 30, 100)[groups], 20)
    pair = (
        lambda: COMPASS.regress(y % 360, x, groups=groups).pvalues,
        lambda: sm.MixedLM(y, sm.add_constant(x), groups).fit().pvalues,
    )
    report(
        "`regress` with p-values, 100 groups, 3 columns", "`MixedLM`", [pair], y.size, 7
    )

    codes = rng.integers(0, 100, 5000)
    angles, labels = rng.normal(codes, 20), codes.astype(str)
    dummies = sm.add_constant(1.0 * (codes[:, None] == np.arange(1, 100)))

    def ours() -> None:
        fit = COMPASS.regress(angles % 360, labels, time_series=True)
        fit.confidence_interval(lambda fit: fit.coef)

    def theirs() -> None:
        sm.OLS(angles, dummies).fit(cov_type="HAC", cov_kwds={"maxlags": 10}).conf_int()

    report(
        "`regress` with intervals, a series of 100 levels",
        "`OLS`, HAC",
        [(ours, theirs)],
        angles.size,
        7,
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
            covers = coverage(track, truth)
            found.append([raw, by_trend, averaged(readings, truth), ours, covers])
        *means, covers = np.mean(found, axis=0)
        row(name, *(f"{x:.1f}" for x in means), f"{covers:.0%}")


def recordings() -> None:
    table("Recording", "Readings", "`smooth`", "Its band covers", "Flagged", "Stale")
    for name, draw in RECORDINGS.items():
        found = []
        for truth, readings, options in map(draw, map(np.random.default_rng, SEEDS)):
            track = COMPASS.smooth(readings, **options)
            errors = rms_error(readings, truth), rms_error(track.mu, truth)
            found.append(
                [*errors, coverage(track, truth), flagged(track), track.is_stale.mean()]
            )
        means = np.mean(found, axis=0)
        row(name, *(f"{x:.1f}" for x in means[:2]), *(f"{x:.0%}" for x in means[2:]))


def real_series() -> None:
    table("Real series", "Log density", "Covers", "Flagged", "Error", "Interpolation's")
    for name, load in real_tracks.SERIES.items():
        rows = load()
        ours, steady = (
            real_tracks.HeldOut(
                *np.mean(
                    [real_tracks.held_out(*rows, seed, **x) for seed in range(5)],
                    axis=0,
                )
            )
            for x in ({}, {"volatility": 0})
        )
        row(
            name,
            f"{ours.log_density:.2f} ({steady.log_density:.2f})",
            f"{ours.coverage:.0%} ({steady.coverage:.0%})",
            f"{ours.flagged:.1%} ({steady.flagged:.1%})",
            f"{ours.error:.1f} ({steady.error:.1f})",
            f"{ours.interpolated:.1f}",
        )


def pyrecest_filters(
    readings: Any, noise: float, drift: float, outliers: float
) -> dict[str, Any]:
    """Return the means of three of its filters, in degrees.

    The Fourier filter takes any likelihood, and so is told of the outliers too.
    """
    from pyrecest import distributions, filters

    def wrapped(sigma: float) -> Any:
        return distributions.WrappedNormalDistribution(
            np.array(0.0), np.radians([sigma])[0]
        )

    def means(live: Any, step: Any, error: Any, shape: tuple[int, ...] = ()) -> Any:
        found = []
        for reading in np.radians(readings):
            live.predict_identity(step)
            live.update_identity(error, np.full(shape, reading))
            found.append(np.ravel(live.filter_state.mean_direction())[0])
        return np.degrees(found)

    def von_mises(sigma: float) -> Any:
        moment = np.exp(-(np.radians(sigma) ** 2) / 2)
        return distributions.VonMisesDistribution.from_moment(np.array(moment + 0j))

    def fourier(sigma: float, share: float = 0) -> Any:
        k = np.arange(-HARMONICS, HARMONICS + 1)
        moments = (1 - share) * np.exp(-((k * np.radians(sigma)) ** 2) / 2) + share * (
            k == 0
        )
        return distributions.HypertoroidalFourierDistribution(
            moments / (2 * np.pi) + 0j, "identity"
        )

    by_fourier = filters.HypertoroidalFourierFilter((2 * HARMONICS + 1,), "identity")
    return {
        "wrapped normal": means(
            filters.WrappedNormalFilter(wrapped(172)), wrapped(drift), wrapped(noise)
        ),
        "von Mises": means(
            filters.VonMisesFilter(), von_mises(drift), von_mises(noise)
        ),
        "Fourier": means(by_fourier, fourier(drift), fourier(noise, outliers), (1,)),
    }


def filter_errors() -> None:
    """pyRecEst's filters have no rate, so all get a walk and its true parameters."""
    table("Filtering a walk", "`tracker`", "Wrapped normal", "Von Mises", "Fourier")
    for drift, noise, outliers in (1, 12, 0), (6, 70, 0), (3, 12, 0.2):
        rng = np.random.default_rng(0)
        truth = np.cumsum(rng.normal(0, drift, 2000))
        is_outlier = rng.random(2000) < outliers
        x = (
            np.where(is_outlier, rng.uniform(0, 360, 2000), rng.normal(truth, noise))
            % 360
        )
        live = COMPASS.tracker(noise, drift, outliers=outliers)
        ours = np.array([live.update(reading)[0] for reading in x])
        theirs = pyrecest_filters(x, noise, drift, outliers).values()
        name = f"drift {drift}°, noise {noise}°, {outliers:.0%} outliers"
        row(name, *(f"{rms_error(mu, truth):.1f}" for mu in (ours, *theirs)))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # statsmodels', of convergence
    print(machine())
    with threadpool_limits(1):
        if "errors" in sys.argv:
            errors()
            recordings()
            real_series()
            filter_errors()
        else:
            start_report()
            time_smooth()
            time_many_tracks()
            time_tracker()
            time_regress()
            time_dependent_regress()
            scaling()
