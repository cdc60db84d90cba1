"""Real series of angles, and how well `smooth` predicts their unseen readings."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wrapnorm import wrapnorm_gen

from .held_out import DATA
from .tracks import apart, flagged

COMPASS = wrapnorm_gen(a=0, b=360)


def ships():
    """Return the harbour's reports, with nan for the missing-value codes."""
    codes = {"course": [360], "heading": [511]}
    return pd.read_csv(
        DATA / "harbour_ships.csv", parse_dates=["time"], na_values=codes
    )


def _wind(quarter):
    wind = pd.read_csv(DATA / "newark_wind.csv", parse_dates=["time"]).query(
        "knots > 0"
    )
    wind = wind[wind.time.dt.quarter == quarter]
    return wind.direction, wind.time, 0


def _ships(column):
    reports = ships()
    return reports[column], reports.time, reports.ship


def _compass():
    rows = pd.read_csv(DATA / "compass_gyro.csv")
    return rows.compass, rows.seconds, 0


#: Each returns the angles, their times and their tracks, in order of time.
SERIES = {
    "Newark's wind, January to March": lambda: _wind(1),
    "April to June": lambda: _wind(2),
    "July to September": lambda: _wind(3),
    "October to December": lambda: _wind(4),
    "295 ships' courses, with `groups`": lambda: _ships("course"),
    "their headings": lambda: _ships("heading"),
    "a hand-held compass, without its gyro": _compass,
}


class HeldOut(NamedTuple):
    #: of the unseen readings, in degrees
    log_density: float
    coverage: float
    #: the share of the seen rows that are taken for outliers or jumps
    flagged: float
    #: mean absolute errors: ours, and that of interpolation along the shorter arc
    error: float
    interpolated: float


def held_out(angles, times, groups, seed=0, **options):
    """Cut gaps of 1 to 6 rows, one in every 20 rows, and predict their readings."""
    rows = pd.DataFrame({"angle": angles, "time": times, "group": groups}).dropna()
    rows = rows.sort_values(["group", "time"], ignore_index=True)
    rng, is_cut = np.random.default_rng(seed), np.zeros(len(rows), bool)
    for start in range(10, len(rows) - 20, 20):
        is_cut[start : start + rng.integers(1, 7)] = True
    # Every track keeps its ends, so that there is something to interpolate.
    is_cut &= rows.group.duplicated() & rows.group.duplicated(keep="last")
    track = COMPASS.smooth(
        rows.angle.mask(is_cut), rows.time, groups=rows.group, **options
    )

    unseen, mu = rows.angle[is_cut].to_numpy(), track.mu[is_cut]
    sigma, outliers = (
        np.hypot(track.sigma, track.noise)[is_cut],
        track.parameters["outliers"],
    )
    density = (1 - outliers) * COMPASS.pdf(unseen, mu, sigma) + outliers / 360
    misses = np.abs(apart(unseen, mu))
    # A reading is covered if under 95% of its distribution lies nearer to the centre.
    nearer = (1 - outliers) * COMPASS.arc_prob(
        -misses, misses, 0, sigma
    ) + outliers * misses / 180
    return HeldOut(
        float(np.log(np.maximum(density, 1e-9)).mean()),
        float(np.mean(nearer < 0.95)),
        flagged(track),
        float(misses.mean()),
        float(np.abs(apart(unseen, _interpolated(rows, is_cut))).mean()),
    )


def _interpolated(rows, is_cut):
    elapsed = rows.time - rows.time.min()
    elapsed = elapsed / elapsed.max() + 2 * rows.group
    unwrapped = np.unwrap(rows.angle[~is_cut], period=360)
    return np.interp(elapsed[is_cut], elapsed[~is_cut], unwrapped)
