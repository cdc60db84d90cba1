"""Densities on two axes, with the range of the second, for the summaries' tests."""

import numpy as np

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
TORUS = multivariate_wrapnorm_gen(a=-180, b=180)
CYLINDER = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
POSITIVE = multivariate_wrapnorm_gen(a=[0, 2], b=[360, np.inf])
LINE = multivariate_wrapnorm_gen(a=-np.inf, b=np.inf)
HALF_LINE = multivariate_wrapnorm_gen(a=2, b=np.inf)
COVS = [[[400, 300], [300, 900]], [[2500, -2000], [-2000, 4900]]]
PEAKS = TORUS.mixture([[170, -170], [-40, 60]], COVS, [2, 1])
ROWS = PEAKS.rvs(400, 0)
SPEEDS = POSITIVE.mixture([[350, 1], [90, 2]], [[1600, 8], [8, 0.16]])
TURN = -180, 180
MAPS = {
    "wide": (TORUS([0, 0], [[9e3, 5e3], [5e3, 8e3]]), TURN),
    "mixture": (PEAKS, TURN),
    "kde": (TORUS.kde(ROWS, 9), TURN),
    "adaptive": (TORUS.kde(ROWS, "adaptive"), TURN),
    "cylinder": (CYLINDER.mixture([[0, 0], [90, 5]], [[3600, 60], [60, 4]]), (-14, 19)),
    "positive": (SPEEDS, (2, 72)),
    "positive kde": (POSITIVE.kde(SPEEDS.rvs(200, 1), [20, 0.2]), (2, 72)),
}
