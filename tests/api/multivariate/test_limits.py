import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import multivariate_wrapnorm, multivariate_wrapnorm_gen


@pytest.mark.parametrize("end", [np.pi, np.inf])
def test_a_diagonal_cov_takes_no_matrix(end):
    tracemalloc.start()
    frozen = multivariate_wrapnorm_gen(a=-end, b=end)(np.zeros(4000), 0.01)
    x = frozen.rvs(2, 0)
    found, score = frozen.logpdf(x), frozen.score(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000**2
    assert_allclose(found, stats.norm.logpdf(x, 0, 0.1).sum(axis=1))
    assert_allclose(score, -x / 0.01)


@pytest.mark.parametrize("bandwidth", ["auto", 0.3])
def test_the_layout_of_gaussian_kde_is_refused(bandwidth):
    with pytest.raises(ValueError, match="transpose"):
        multivariate_wrapnorm.kde(np.random.default_rng(0).random((2, 500)), bandwidth)


@pytest.mark.parametrize("dim", [12, 20])
@pytest.mark.parametrize("sigma", [1.5, np.inf])
def test_many_wide_axes_are_refused_with_the_cause(dim, sigma):
    x = multivariate_wrapnorm.rvs(np.zeros(dim), sigma**2, 500, 0)
    with pytest.raises(ValueError, match="too wide to fit"):
        multivariate_wrapnorm.fit(x)
