import pytest
from hypothesis import HealthCheck, settings

from wrapnorm import _kernels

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


@pytest.fixture(params=list(_kernels.available))
def backend(request, monkeypatch):
    """Run the test once on each back end that this machine has."""
    monkeypatch.setattr(_kernels, "active", _kernels.available[request.param])
    return request.param
