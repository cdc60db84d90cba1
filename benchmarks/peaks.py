"""Kernel densities and mixtures beside their peers: python -m benchmarks.peaks"""

from functools import partial

import numpy as np
from KDEpy import FFTKDE
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_limits

import wrapnorm

from .common import machine, peak_memory, report, row, seconds, start_report, table

TURN = 2 * np.pi
# No peak touches the cut, so scikit-learn's model on a line fits too.
APART = wrapnorm.mixture([1.2, 3.0, 5.0], [0.2, 0.4, 0.3], [3, 5, 2])
OVERLAPPING = wrapnorm.mixture([2.0, 3.0, 4.0], [0.3, 0.5, 0.3], [3, 5, 2])


def kde_on_grid(x: np.ndarray) -> np.ndarray:
    return wrapnorm.kde(x).pdf(np.linspace(0, TURN, 512))


def tripled_fftkde(x: np.ndarray) -> np.ndarray:
    tripled = np.concatenate([x - TURN, x, x + TURN])
    return FFTKDE(bw="ISJ").fit(tripled).evaluate(3 * 512)[1]


def gaussian_mixture(x: np.ndarray) -> GaussianMixture:
    return GaussianMixture(3, random_state=0).fit(x[:, None])


def speed() -> None:
    start_report()
    x = APART.rvs(10**6, random_state=0)
    pair = partial(kde_on_grid, x), partial(tripled_fftkde, x)
    report("`kde(x).pdf` at 512 angles", "KDEpy's `FFTKDE`", [pair], x.size, rounds=7)
    samples = [truth.rvs(10**5, random_state=0) for truth in (APART, OVERLAPPING)]
    pairs = [
        (partial(wrapnorm.fit_mixture, x, 3), partial(gaussian_mixture, x))
        for x in samples
    ]
    report(
        "`fit_mixture(x, 3)`",
        "scikit-learn's `GaussianMixture`",
        pairs,
        10**5,
        rounds=7,
    )


def scaling() -> None:
    x = APART.rvs(10**7, random_state=0)
    table("At 10⁷ values", "Seconds", "Over the time of 10⁶", "Memory over the data's")
    calls = {
        "`kde(x).logpdf(x)`": lambda x: wrapnorm.kde(x).logpdf(x),
        "`fit_mixture(x, 3).logpdf(x)`": lambda x: wrapnorm.fit_mixture(x, 3).logpdf(x),
    }
    for name, call in calls.items():
        long, short = seconds(partial(call, x), partial(call, x[: 10**6]), rounds=3)
        memory = peak_memory(partial(call, x)) / x.nbytes
        row(name, f"{long:.1f}", f"{long / short:.1f}", f"{memory:.1f}")


if __name__ == "__main__":
    print(machine())
    with threadpool_limits(1):
        speed()
        scaling()
