"""Real rows, and the best that a fixed bandwidth can do on unseen ones."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize

from wrapnorm import multivariate_wrapnorm_gen

DATA = Path(__file__).parents[2] / "examples" / "data"
TORSIONS = multivariate_wrapnorm_gen(a=-180, b=180)
CYLINDER = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
POSITIVE = multivariate_wrapnorm_gen(a=0, b=[360, np.inf])


def best_fixed(dist: Any, train: Any, test: Any, auto: Any) -> float:
    floors = (
        dist.kde(train, resolution=None, time_series=False).recording.resolution * 0.7
    )
    if dist is POSITIVE:
        floors[1] /= np.quantile(train[train[:, 1] > 0, 1], 0.1)

    def cost(logs: Any) -> float:
        return -dist.kde(train, np.maximum(np.exp(logs), floors)).logpdf(test).mean()

    start = np.log(auto.bandwidth)
    options = {
        "initial_simplex": [start, *start + 0.4 * np.eye(start.size)],
        "xatol": 0.03,
        "fatol": 1e-3,
    }
    return -optimize.minimize(cost, start, method="Nelder-Mead", options=options).fun
