"""The turns and axes that many tests share."""

import numpy as np

from wrapnorm import multivariate_wrapnorm_gen

SIGNED = multivariate_wrapnorm_gen(a=-180, b=180)
CYLINDER = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[2 * np.pi, np.inf])
WIND = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
