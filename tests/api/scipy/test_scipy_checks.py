"""The checks that SciPy runs on its own distributions, imported and run on ours."""

import inspect

import numpy as np
import pytest
from scipy import stats
from scipy.stats.tests import test_continuous_basic as basic

from wrapnorm import wrapnorm_gen

pytestmark = pytest.mark.parametrize("shapes", [(2.0, 0.1), (0.3, 0.7), (4.0, 3.0)])


@pytest.fixture(autouse=True)
def _register(monkeypatch, either_twin):
    """SciPy's tests look a distribution up by name."""
    for namespace in stats, stats.distributions:
        monkeypatch.setattr(namespace, "wrapnorm", wrapnorm_gen(), raising=False)
    # The one excuse, which vonmises has too: complex input is refused.
    monkeypatch.setattr(basic, "fails_cmplx", {"wrapnorm"})
    state = np.random.get_state()
    np.random.seed(0)
    yield
    np.random.set_state(state)


def test_basic(shapes):
    known = inspect.signature(basic.test_cont_basic).parameters
    extra = {"num_parallel_threads": 1} if "num_parallel_threads" in known else {}
    basic.test_cont_basic("wrapnorm", shapes, 500, **extra)


def test_moments(shapes):
    basic.test_moments("wrapnorm", shapes, True, True, True, False)


@pytest.mark.parametrize("method", ["MLE", "MM"])
@pytest.mark.parametrize("fix_args", [True, False])
def test_fit(shapes, method, fix_args):
    basic.test_cont_basic_fit("wrapnorm", shapes, 200, method, fix_args)


def test_rvs(shapes):
    basic.test_rvs_scalar("wrapnorm", shapes)
    basic.test_rvs_broadcast("wrapnorm", shapes)


def test_lists(shapes):
    for method in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"):
        basic.test_methods_with_lists(method, "wrapnorm", shapes)
