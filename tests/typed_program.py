"""A user's program, for `tools/types.sh` to check against the installed package.

Each `type: ignore` marks a mistake that the checkers must find. They report an unused
one.
"""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

from wrapnorm import multivariate_wrapnorm_gen, results, wrapnorm_gen

Array = NDArray[np.float64]

compass = wrapnorm_gen(a=0, b=360)
x = compass.rvs(0, 30, size=100)
assert_type(x, Array)
assert_type(compass.pdf(10, 0, 30), np.float64)
assert_type(compass.pdf(x, 0, 30), Array)
assert_type(compass.fit(x)[0], np.float64)

assert_type(compass(0, 30), results.Frozen[np.float64])
assert_type(compass(0, 30).circmean(), np.float64)
assert_type(compass([0, 90], 30).circmean(), Array)

density = compass.kde(x)
assert_type(density.pdf(x), Array)
assert_type(density.bandwidth, float)
assert_type(compass.fit_mixture(x, 2).bic, float)

joint = multivariate_wrapnorm_gen(a=0, b=360).kde(x.reshape(50, 2))
assert_type(joint.bandwidth, Array)
assert_type(joint.marginal([0, 1]), results.MultivariateMixture)
assert_type(joint.conditional({0: 10}), results.Mixture | results.MultivariateMixture)

assert_type(compass.smooth(x).mu, Array)
assert_type(compass.smooth(x, flips=True).is_stale, NDArray[np.bool_])
assert_type(compass.regress(x, np.arange(100), outliers=True).group_sigma, float)
assert_type(compass.tracker(5, 2).update(10), tuple[float, float])
assert_type(compass.regress(x, np.arange(100)).coef, Array)
assert_type(compass(0, 30).fuse(density), results.Mixture)

compass.kde(x, nan_policy="omitt")  # type: ignore[arg-type]
compass.kde(x, "adaptiv")  # type: ignore[arg-type]
