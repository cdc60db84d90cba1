"""The calls that people wait for, beside their peers: python -m benchmarks.waits"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import statsmodels.api as sm
from scipy import stats
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_limits

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from .common import machine, report, row, seconds, start_report, table

COMPASS = wrapnorm_gen(a=0, b=360)
IDS, ROWS = 1000, 100


def small_calls() -> None:
    rng = np.random.default_rng(0)
    x, q = rng.normal(100, 30, 100), rng.random(1000)
    for name, values in ("", x), (", in whole degrees", x.round()):
        theirs = partial(stats.goodness_of_fit, stats.norm, values, n_mc_samples=999)
        pair = partial(COMPASS.goodness_of_fit, values), theirs
        report(f"`goodness_of_fit`{name}", "SciPy's, 999 samples", [pair], x.size)
    pair = partial(COMPASS, 10, 30), partial(stats.norm, 10, 30)
    report("freezing", "`norm`", [pair], 1)

    def peaks() -> Any:
        return COMPASS.mixture([0, 100, 250], [10, 30, 20], [3, 2, 1])

    kept = peaks()
    pair = partial(kept.ppf, q), partial(kept.cdf, 360 * q)
    report("a mixture's `ppf`", "its `cdf`", [pair], q.size)
    pair = lambda: peaks().ppf(q), lambda: peaks().cdf(360 * q)
    report("the same, of a new mixture", "its `cdf`", [pair], q.size)

    many = rng.normal(100, 30, 10**6)
    pair = (
        partial(COMPASS.kde(many).rvs, 10**6),
        partial(stats.gaussian_kde(many).resample, 10**6),
    )
    report("a kernel density's `rvs`", "`gaussian_kde`", [pair], many.size, 5)


def many_ids() -> None:
    """Loop over small problems, each beside the call that ignores the wrapping."""
    rng = np.random.default_rng(0)
    x, times = rng.normal(180, 30, (IDS, ROWS)), np.arange(ROWS)
    design, grid = sm.add_constant(times), np.arange(360.0)

    def level(y: Any) -> Any:
        return sm.tsa.UnobservedComponents(y, "local linear trend").fit(disp=0)

    calls: dict[tuple[str, str], tuple[Callable[[Any], Any], ...]] = {
        ("`fit`", "`norm.fit`"): (COMPASS.fit, stats.norm.fit),
        ("`fit_interval`", "`ttest_1samp`'s interval"): (
            COMPASS.fit_interval,
            lambda y: stats.ttest_1samp(y, 0).confidence_interval(),
        ),
        ("`uniformity_test`", "`ttest_1samp`"): (
            COMPASS.uniformity_test,
            lambda y: stats.ttest_1samp(y, 0),
        ),
        ("`goodness_of_fit`", "SciPy's, 999 samples"): (
            COMPASS.goodness_of_fit,
            lambda y: stats.goodness_of_fit(stats.norm, y, n_mc_samples=999),
        ),
        ("`kde` at 360 angles", "`gaussian_kde`"): (
            lambda y: COMPASS.kde(y)(grid),
            lambda y: stats.gaussian_kde(y)(grid),
        ),
        ("`fit_mixture(x, [1, 2])`", "two of `GaussianMixture`"): (
            lambda y: COMPASS.fit_mixture(y, [1, 2]),
            lambda y: [
                GaussianMixture(k, random_state=0).fit(y[:, None]) for k in (1, 2)
            ],
        ),
        ("`regress` with p-values", "`OLS`"): (
            lambda y: COMPASS.regress(y, times).pvalues,
            lambda y: sm.OLS(y, design).fit().pvalues,
        ),
        ("`smooth`", "`UnobservedComponents`"): (COMPASS.smooth, level),
    }
    table("1,000 ids of 100 rows", "Against", "Times faster", "Seconds")
    for (name, peer), both in calls.items():
        # The two take turns on each of every tenth id, which stand for them all.
        times_taken = [
            seconds(*(partial(f, y) for f in both), rounds=1) for y in x[::10]
        ]
        ours, theirs = np.mean(times_taken, axis=0) * IDS
        row(name, peer, f"{theirs / ours:.2g}", f"{ours:.2g}")


def long_waits() -> None:
    torus = multivariate_wrapnorm_gen(a=0, b=360)
    x = COMPASS.mixture([0, 150], [25, 40]).rvs(10**6, 0)
    modes, variances = [[300, 320], [240, 130], [60, 40]], [200, 500, 120]
    cov = np.multiply.outer(variances, [[1, -0.4], [-0.4, 1]])
    rows = torus.mixture(modes, cov, [5, 4, 1]).rvs(10**6, 0)
    live = COMPASS.tracker(5, 2, outliers=0.05, jumps=0.01)
    for reading in 10, 20, 200, 22:
        live.update(reading)

    def filter_by_hand() -> None:
        belief = COMPASS(0, np.inf)
        for reading in x[:100]:
            belief = (belief + COMPASS(0, 30)).fuse(COMPASS(reading, 60))

    calls = {
        "a mixture and its `confidence_interval`, 10⁶ rows": lambda: (
            COMPASS.fit_mixture(x, 2).confidence_interval(lambda d: d.weights[0])
        ),
        "the same of a kernel density": lambda: COMPASS.kde(x).confidence_interval(
            lambda d: d(10)
        ),
        "`goodness_of_fit`, 10⁶ rows": lambda: COMPASS.goodness_of_fit(x),
        "`kde`, 10⁶ rows of two axes": lambda: torus.kde(rows),
        "that and its `modes`": lambda: torus.kde(rows).modes(),
        "that and its `contour_level`": lambda: torus.kde(rows).contour_level(0.9),
        "a tracker's `predict().circinterval(0.95)`": lambda: (
            live.predict().circinterval(0.95)
        ),
        "100 steps of `+` and `fuse`, with noise of 60°": filter_by_hand,
    }
    table("Call", "Seconds")
    for name, call in calls.items():
        row(name, f"{seconds(call, rounds=1)[0]:.2g}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # statsmodels', of convergence
    print(machine())
    with threadpool_limits(1):
        start_report()
        small_calls()
        many_ids()
        long_waits()
