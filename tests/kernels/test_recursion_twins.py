"""Each compiled filter against the plain Python one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import _kernels, wrapnorm_gen

from ..simulations.tracks import DESIGNS, apart

COMPASS = wrapnorm_gen(a=0, b=360)
GIVEN = {"noise": 30, "drift": 2, "rate_sigma": 200, "rate_time": 80}
GIVEN |= {"outliers": 0.1, "jumps": 0.01}


@pytest.mark.parametrize("volatility", [0, 0.2])
@pytest.mark.parametrize("name", list(DESIGNS)[1:7:2])
def test_the_twins_agree(name, volatility, monkeypatch):
    readings = DESIGNS[name](np.random.default_rng(0)).readings[:50].round(-1)
    readings[[7, 30]] = np.nan
    times, groups = np.r_[0:7, 7.3, 8:50], np.arange(50) // 35

    def on(backend):
        monkeypatch.setattr(_kernels, "active", _kernels.available[backend])
        return COMPASS.smooth(
            readings, times, groups=groups, **GIVEN, volatility=volatility
        )

    twin, compiled = on("numpy"), _kernels.available.keys() - {"numpy"}
    assert compiled, "the extension was not built"
    for track in map(on, compiled):
        assert_allclose(apart(track.mu, twin.mu), 0, atol=1e-8)
        for column in (
            "sigma",
            "rate",
            "noise",
            "outlier_prob",
            "jump_prob",
            "log_likelihood",
        ):
            assert_allclose(getattr(track, column), getattr(twin, column), 1e-8, 1e-9)
