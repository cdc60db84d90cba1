"""The calls that people wait for: python -m benchmarks.waits [other checkout]

Given a built checkout of another release, the two take turns, and this gives the ratio.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROUNDS = 3


def times() -> dict[str, float]:
    from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

    compass, torus = wrapnorm_gen(a=0, b=360), multivariate_wrapnorm_gen(a=0, b=360)
    x = compass.mixture([0, 150], [25, 40]).rvs(10**6, 0)
    modes, variances = [[300, 320], [240, 130], [60, 40]], [200, 500, 120]
    cov = np.multiply.outer(variances, [[1, -0.4], [-0.4, 1]])
    rows = torus.mixture(modes, cov, [5, 4, 1]).rvs(10**6, 0)
    made = {}
    calls = {
        "a mixture and its `confidence_interval`, 10⁶ rows": lambda: (
            compass.fit_mixture(x, 2).confidence_interval(lambda d: d.weights[0])
        ),
        "the same of a kernel density": lambda: compass.kde(x).confidence_interval(
            lambda d: d(10)
        ),
        "`kde`, 10⁶ rows of two axes": lambda: made.update(kde=torus.kde(rows)),
        "then its `modes`": lambda: made["kde"].modes(),
        "then its `contour_level`": lambda: made["kde"].contour_level(0.9),
        "`kde` and `modes`, 200 rows": lambda: compass.kde(x[:200]).modes(),
        "`fit_mixture(x, range(1, 5))`, 100 rows": lambda: compass.fit_mixture(
            x[:100], range(1, 5)
        ),
    }
    found = {}
    for name, call in calls.items():
        each = []
        while sum(each) < 0.2 and not (each and "then" in name):
            start = time.perf_counter()
            call()
            each.append(time.perf_counter() - start)
        found[name] = float(np.median(each))
    return found


def times_in(checkout: Path) -> dict[str, float]:
    env = os.environ | {"PYTHONPATH": str(checkout), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, __file__, "--alone"]
    return json.loads(subprocess.check_output(command, env=env))


if __name__ == "__main__" and "--alone" in sys.argv:
    print(json.dumps(times()))
elif __name__ == "__main__":
    from .common import row, table

    checkouts = [Path(__file__).parents[1], *map(Path, sys.argv[1:])]
    runs = [list(map(times_in, checkouts)) for _ in range(ROUNDS)]
    table("Call", "Seconds", *["Times faster"] * (len(checkouts) - 1))
    for name in runs[0][0]:
        ours, *others = np.median([[x[name] for x in run] for run in runs], axis=0)
        row(name, f"{ours:.2g}", *(f"{other / ours:.1f}" for other in others))
