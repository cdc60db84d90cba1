"""Kernel densities on rows that they have not seen: python -m benchmarks.held_out

Each cell is the mean log density of the test rows in nats, with the per cent of them
inside the 95% contour. "Best fixed" is the best bandwidth for those very rows,
above the floor for rounding. Pass a CSV file of torsions to replace the example's.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from tests.simulations.dependent import series
from tests.simulations.held_out import CYLINDER, DATA, POSITIVE, TORSIONS, best_fixed

from .common import row, table


def simulated(rng: Any) -> Iterator[tuple[Any, ...]]:
    """Yield a name, a distribution, rows to fit, rows to test, and the arguments."""
    in_time = {"time_series": True}
    for dim in 2, 4:
        rows = rng.normal(0, 30, (2, 3000, dim))
        yield f"independent normal rows, {dim} axes", TORSIONS, *rows, {}
    for correlation in 0.9, 0.999:
        rows = 30 * series(rng, correlation, (10_000, 2)), rng.normal(0, 30, (3000, 2))
        yield f"a series with correlation {correlation}", TORSIONS, *rows, in_time
    groups = np.arange(3000) // 150
    centres = rng.normal(0, 30, (20, 2))[groups], rng.normal(0, 30, (3000, 2))
    rows = centres + rng.normal(0, 8, (2, 3000, 2))
    yield "20 groups of 150", TORSIONS, *rows, {"groups": groups}
    rows = np.stack([rng.uniform(0, 360, 3700), rng.lognormal(-1, 1.7, 3700)], -1)
    yield "skewed lengths, positive axis", POSITIVE, rows[:700], rows[700:], {}
    yield "the same on a linear axis", CYLINDER, rows[:700], rows[700:], {}
    rows = TORSIONS.mixture([[0, 0], [60, 90]], [np.eye(2) * 9, np.eye(2) * 900]).rvs(
        4000, rng
    )
    yield (
        "a bootstrap of two unlike peaks",
        TORSIONS,
        rng.choice(rows[:1000], 1000),
        rows[1000:],
        {},
    )


def real(rng: Any, torsions: Path) -> Iterator[tuple[Any, ...]]:
    residues = rng.permutation(pd.read_csv(torsions).to_numpy())
    train, test = np.split(residues, [min(6000, len(residues) // 2)])
    for name, axes in (
        ("(phi, psi)", [0, 1]),
        ("(chi1, chi2)", [2, 3]),
        ("four torsions", [0, 1, 2, 3]),
    ):
        yield (
            f"{name}, {len(train):,} rows",
            TORSIONS,
            train[:, axes],
            test[:6000, axes],
            {},
        )
    wind = pd.read_csv(DATA / "newark_wind.csv", parse_dates=["time"]).dropna()
    rows, is_odd = wind[["direction", "knots"]].to_numpy(), wind.time.dt.month % 2 == 1
    # The typo is among the rows to fit, where it can do harm.
    fits = (is_odd == is_odd[wind.knots.idxmax()]).to_numpy()
    in_time = {"time_series": True}
    yield (
        "Newark wind as recorded, every other month",
        CYLINDER,
        rows[fits],
        rows[~fits],
        in_time,
    )
    yield (
        "the same on a positive axis",
        POSITIVE,
        rows[fits],
        rows[~fits & (rows[:, 1] > 0)],
        in_time,
    )


def scored(density: Any, test: Any) -> str:
    inside = density.contour_prob(test) <= 0.95
    return f"{density.logpdf(test).mean():.2f} ({inside.mean():.0%})"


def scipys(dist: Any, train: Any, test: Any) -> str:
    if dist is TORSIONS:
        train, test = ((x + 180) % 360 - 180 for x in (train, test))
    return f"{stats.gaussian_kde(train.T).logpdf(test.T).mean():.2f}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of calms, and of skewed lengths
    [path], rng = sys.argv[1:] or [DATA / "tryptophan.csv"], np.random.default_rng(0)
    table("Data", "`gaussian_kde`", "Best fixed", '`"auto"`', '`"cv"`', '`"adaptive"`')
    for name, dist, train, test, options in *real(rng, Path(path)), *simulated(rng):
        ours = [dist.kde(train, rule, **options) for rule in ("auto", "cv", "adaptive")]
        best = f"{best_fixed(dist, train, test, ours[0]):.2f}"
        row(name, scipys(dist, train, test), best, *(scored(x, test) for x in ours))
