import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from wrapnorm import _kernels

# pytest has a worker on every core already. The workers inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# `backend` holds for all of a test's examples, so it needs no reset between them.
_COMMON = {
    "deadline": None,
    "database": None,
    "suppress_health_check": [
        HealthCheck.function_scoped_fixture,
        HealthCheck.too_slow,
    ],
}
settings.register_profile("quick", max_examples=100, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=3000, derandomize=False, **_COMMON)
settings.load_profile("quick")

# The frameworks keep millions of objects, which every full collection must walk.
gc.set_threshold(50_000)


@pytest.fixture(params=list(_kernels.available))
def backend(request, monkeypatch):
    """Run the test once on each back end that this machine has."""
    monkeypatch.setattr(_kernels, "active", _kernels.available[request.param])
    return request.param


@pytest.fixture(params=sorted({next(iter(_kernels.available)), "numpy"}))
def either_twin(request, monkeypatch):
    """Run the test on the best compiled back end and on NumPy's. So the API's do."""
    monkeypatch.setattr(_kernels, "active", _kernels.available[request.param])


def pytest_addoption(parser):
    parser.addoption(
        "--no-skips", action="store_true", help="count a skipped test as a failure"
    )


def _refuse_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"--no-skips: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _refuse_skip((yield), collector.config)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _refuse_skip((yield), item.config)
