"""The error rates of regression and the two tests: python -m benchmarks.inference [n]

Each cell is a per cent of seeded samples.
"""

import sys
import warnings
from typing import Any

import numpy as np

from tests.simulations.regressions import CASES, UNIFORM, rates
from wrapnorm import wrapnorm_gen

from .common import row, table

COMPASS = wrapnorm_gen(a=0, b=360)
SHAPES = {
    "one wrapped normal, sigma 30°": lambda rng, n: COMPASS.rvs(
        0, 30, size=n, random_state=rng
    ),
    "that in whole degrees": lambda rng, n: rng.normal(0, 30, n).round() % 360,
    "sigma 50° in eight compass points": lambda rng, n: (
        45 * np.rint(rng.normal(10, 50, n) / 45)
    ),
    "sigma 20°, with 10% uniform outliers": lambda rng, n: COMPASS.mixture(
        0, [20, np.inf], [9, 1]
    ).rvs(n, rng),
    "two peaks, three sigmas apart": lambda rng, n: COMPASS.mixture([0, 60], 20).rvs(
        n, rng
    ),
    "von Mises, kappa 2": lambda rng, n: np.degrees(rng.vonmises(0, 2, n)),
}


def regressions(count: int) -> None:
    def cell(form: str, ours: float, textbook: float = np.nan) -> str:
        own = "" if np.isnan(ours) else format(ours, form)
        return own if np.isnan(textbook) else f"{own} ({textbook:{form}})"

    table("`regress`", "False findings", "Power", "Covers", "Width")
    disagreements = []
    for name, draw in CASES.items():
        found = rates(COMPASS, draw, count)
        disagreements.append(found.disagreement)
        row(
            name,
            cell(".0f", 100 * found.false_findings),
            cell(".0f", 100 * found.power, 100 * found.textbook_power),
            cell(".0f", 100 * found.coverage),
            cell(".3g", found.width, found.textbook_width),
        )
    print(
        f"\nAt most {np.nanmax(disagreements):.1%} of p-values and intervals disagree."
    )


def uniformity(count: int) -> None:
    table(
        "Uniform angles",
        "`uniformity_test` rejects",
        "`fit_interval` finds a direction",
    )
    for name, draw in UNIFORM.items():
        samples = [draw(np.random.default_rng(i)) for i in range(count)]
        rejects = [COMPASS.uniformity_test(x, **kw).pvalue < 0.05 for x, kw in samples]
        finds = [COMPASS.fit_interval(x, **kw)[1][1] < np.inf for x, kw in samples]
        row(name, *(f"{100 * np.mean(x):.0f}" for x in (rejects, finds)))

    sizes = 10, 30, 100
    table("`uniformity_test` rejects", *(f"n = {n}" for n in sizes))
    for sigma in 60, 85, 110:
        samples = (
            COMPASS.rvs(0, sigma, size=(count, n), random_state=0) for n in sizes
        )
        pvalues = (COMPASS.uniformity_test(x, axis=1).pvalue for x in samples)
        row(f"sigma {sigma}°", *(f"{100 * np.mean(p < 0.05):.0f}" for p in pvalues))


def goodness(count: int) -> None:
    def rejects(draw: Any, size: int) -> str:
        rngs = map(np.random.default_rng, range(count))
        tests = (
            COMPASS.goodness_of_fit(draw(rng, size), n_mc_samples=39, random_state=rng)
            for rng in rngs
        )
        return f"{100 * np.mean([test.pvalue <= 0.05 for test in tests]):.0f}"

    sizes = 30, 100, 1000
    table("`goodness_of_fit` rejects", *(f"n = {n}" for n in sizes))
    for name, draw in SHAPES.items():
        row(name, *(rejects(draw, size) for size in sizes))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of fits to uniform angles
    [count] = map(int, sys.argv[1:] or [400])
    regressions(count)
    uniformity(count)
    goodness(count)
