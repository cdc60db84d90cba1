"""Warnings are errors in this suite, so a bare call shows that there is none."""

import astropy.units as u
import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
WIND = [80, 90, 100, 110]


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize(
    "code", [999, -999, -9999, 990, 999.9, 9999.9, 888, 32767, 1e20]
)
def test_codes_are_named_and_counted(code, dtype):
    data = np.array([*WIND, code, code], dtype)
    with pytest.warns(
        UserWarning, match="2 of 6 values .*missing-value code"
    ) as caught:
        COMPASS.fit(data)
    [warning] = caught
    assert warning.filename == __file__
    assert f"are {code:.7g}," in str(warning.message)
    recipe = str(warning.message).partition(" pass ")[2]
    assert_allclose(COMPASS.fit(eval(recipe))[0], 95)


def test_the_result_stays():
    with pytest.warns(UserWarning, match="999"):
        assert_allclose(COMPASS.fit([*WIND, 999]), COMPASS.fit([*WIND, 279]))


@pytest.mark.parametrize(
    ("call", "messages"),
    [
        (lambda: COMPASS.fit([*WIND, 990, 999, -9999]), ["-9999", "999", "990"]),
        (lambda: COMPASS.fit([*range(0, 2000, 9), -9999]), ["-9999"]),
        (lambda: COMPASS.fit([[*WIND, 999]] * 3, axis=1), ["3 of 15"]),
        (lambda: COMPASS.fit_interval([*WIND, 999]), ["999"]),
        (lambda: wrapnorm.fit([*WIND, 999] * u.deg), ["are 999"]),
        (lambda: wrapnorm.fit(np.radians([*WIND, 999])), ["are 999"]),
        (lambda: wrapnorm.fit([*WIND, 999], fscale=180 / np.pi), ["are 999"]),
        (lambda: wrapnorm_gen(a=0, b=24).fit([1, 2, 99]), ["are 99,"]),
        (lambda: wrapnorm.fit([*WIND, 999]), ["like degrees", "are 999"]),
        (lambda: wrapnorm.fit([10, 50, 99]), ["like degrees"]),
        (lambda: wrapnorm.fit([161, 162, 164, 165]), ["like degrees"]),
        (lambda: wrapnorm.fit(np.float32([-161.3, -162.7])), ["like degrees"]),
        (lambda: wrapnorm_gen(a=0, b=np.pi).fit([10, 170]), ["b=180"]),
    ],
)
def test_warnings(call, messages):
    with pytest.warns(UserWarning) as caught:
        call()
    assert len(caught) == len(messages)
    for message in messages:
        assert any(message in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("dist", "data", "options"),
    [
        (COMPASS, [980, 990, 999, 1010], {}),
        (COMPASS, [900, 950, 990, 999], {}),
        (COMPASS, [-99, 99, 99.9], {}),
        (COMPASS, [*WIND, 999], {"weights": [1, 1, 1, 1, 0]}),
        (wrapnorm_gen(a=0, b=1000), [1, 2, 999], {}),
        (wrapnorm, [1, 2, 6, 7], {}),
        (wrapnorm, 160 + np.sqrt([2, 3, 5]), {}),
        (wrapnorm, [161, 162, 164] * u.rad, {}),
    ],
)
def test_no_false_alarm(dist, data, options):
    assert np.isfinite(dist.fit(data, **options)[1])


CLOCK = wrapnorm_gen(a=0, b=24)


@pytest.mark.parametrize(
    ("dist", "data", "message"),
    [
        (CLOCK, [905, 930, 1015], "HHMM,"),
        (CLOCK, [5, 2359, 2400], "HHMM,"),
        (CLOCK, [90500, 93015], "HHMMSS"),
        (wrapnorm, [0.95, 0.97, 0.99, 0.01, 0.03, 0.05, 0.98, 0.02], "fraction.*b=1"),
        (
            CLOCK,
            wrapnorm_gen(a=0, b=1).rvs(0.9, 0.1, size=50, random_state=0),
            "fraction",
        ),
        (CLOCK, wrapnorm.rvs(0.3, 0.6, size=50, random_state=0), "radians.*a=0"),
        (COMPASS, wrapnorm.rvs(0, 9, size=200, random_state=0), "radians"),
        (
            COMPASS,
            wrapnorm.rvs(0, 0.5, size=20, random_state=0) - np.pi,
            "radians.*a=-np",
        ),
    ],
)
def test_other_forms_and_smaller_turns(dist, data, message):
    with pytest.warns(UserWarning, match=message):
        dist.fit(data)


@pytest.mark.parametrize(
    "data", [np.arange(0, 1000, 7), [905.5, 930], np.array([905, 930], "m8[h]")]
)
def test_hours_since_a_start_are_no_clock_digits(data):
    assert np.isfinite(CLOCK.fit(data)[0])


@pytest.mark.filterwarnings("always::UserWarning")
@pytest.mark.parametrize(
    ("dist", "smaller"), [(wrapnorm, 1), (CLOCK, 2 * np.pi), (COMPASS, 2 * np.pi)]
)
def test_a_real_peak_near_0_seldom_warns(dist, smaller, recwarn):
    rng = np.random.default_rng(0)
    for size in [5, 10, 30, 100, 1000] * 100:
        centre, spread = rng.uniform(0, 1), rng.uniform(0.02, 0.3)
        dist.fit(smaller * rng.normal(centre, spread, size), method="mm")
        dist.fit(smaller * rng.exponential(spread, size), method="mm")
    assert len(recwarn) <= 5


@pytest.mark.parametrize("code", [511, 400, -1, -99.5])
@pytest.mark.parametrize("call", [COMPASS.fit, COMPASS.smooth])
def test_any_repeated_value_off_the_turn(code, call):
    headings = np.random.default_rng(0).integers(0, 360, 60).astype(float)
    headings[[7, 30]] = code
    with pytest.warns(UserWarning, match=f"2 of 60 values are {code}, a likely"):
        call(headings)


@pytest.mark.parametrize(
    "values",
    [
        [340, 350, 350, 360, 370, 370],
        [-10, -10, 0, 20, 170],
        [0, 10, 200, 360, 360],
        [300, 400, 500, 600, 700, 700],
        np.degrees([0.1, 0.1, 0.2, 0.2, 1.234, 3.456, 5.9, 5.9, 6.3, 6.3]),
    ],
)
def test_repeats_that_are_no_codes(values):
    COMPASS.fit(values)
