"""Counts, shares and relative weights, through each estimator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import wrapnorm, wrapnorm_gen

COMPASS = wrapnorm_gen(a=0, b=360)
WIND, SPEED = [350, 10, 25, 5, 340, 40], np.array([3.1, 4.5, 2.2, 6.3, 5.4, 1.7])
POINTS = np.arange(0, 360, 45)
ROSE = np.array([0.30, 0.20, 0.05, 0.02, 0.08, 0.15, 0.05, 0.15])


@pytest.mark.parametrize("kind", ["counts", "shares", "relative"])
def test_the_kind_leaves_a_fit_alone(kind):
    found = COMPASS.fit(POINTS, weights=ROSE, weight_kind=kind)
    assert found == COMPASS.fit(POINTS, weights=ROSE)


@pytest.mark.parametrize("factor", [1, 3.6, 1e-3, 1e30])
def test_relative_weights_give_students_interval_at_the_effective_size(factor):
    x = (np.array(WIND) + 180) % 360 - 180
    mean, n = np.average(x, weights=SPEED), SPEED.sum() ** 2 / (SPEED @ SPEED)
    error = np.sqrt(np.average((x - mean) ** 2, weights=SPEED) / (n - 1))
    found = COMPASS.fit_interval(WIND, weights=factor * SPEED)[0]
    assert_allclose(found, stats.t.interval(0.95, n - 1, mean, error), 1e-9)


@pytest.mark.parametrize("n", [6, 40])
@pytest.mark.long
def test_coverage_with_speeds(n):
    rng = np.random.default_rng(n)
    samples = ((rng.normal(3, 0.5, n), 8 * rng.weibull(2, n)) for _ in range(500))
    ends = [
        wrapnorm.fit_interval(x, weights=w, time_series=False)[0] for x, w in samples
    ]
    assert 0.92 <= np.mean([low <= 3 <= high for low, high in ends]) <= 0.98


def test_whole_speeds_can_be_called_relative():
    speed = SPEED.round()
    found = COMPASS.fit_interval(WIND, weights=speed, weight_kind="relative")
    assert_allclose(found, COMPASS.fit_interval(WIND, weights=speed / 7), 1e-9)


@pytest.mark.parametrize("method", ["auto", "cv"])
@pytest.mark.parametrize(
    ("points", "shares"),
    [
        (POINTS, ROSE),
        (POINTS[::-1], 37.7 * ROSE),
        (POINTS, ROSE * (POINTS != 90)),
        ([315, 0, 45, 90], ROSE[:4]),
    ],
)
def test_a_table_is_smoothed_just_enough(method, points, shares):
    assert_allclose(COMPASS.kde(points, method, weights=shares).bandwidth, 0.7 * 45)


def test_the_rose_shows():
    assert_allclose(COMPASS.kde(POINTS, weights=ROSE).modes(), [8, 222], atol=8)


@pytest.mark.parametrize(
    "points", [[0, 45, 90], [0, 45, 90, 140], [0, 45, 45, 90, 135]]
)
def test_what_is_no_table_is_relative(points):
    weights = SPEED[: len(points)]
    expected = COMPASS.fit_interval(points, weights=weights, weight_kind="relative")
    assert COMPASS.fit_interval(points, weights=weights) == expected


def test_a_mixture_of_shares_takes_the_grid_as_its_resolution():
    points, truth = np.arange(0, 360, 30), COMPASS.mixture([20, 200], [25, 40], [9, 1])
    shares = truth.arc_prob(points - 15, points + 15)
    for kind in None, "shares":
        fit = COMPASS.fit_mixture(points, 2, weights=shares, weight_kind=kind)
        assert_allclose([fit.mu, fit.sigma], [truth.mu, truth.sigma], 1e-7)
    assert np.isnan(fit.bic)


def test_shares_give_no_sample_size():
    for options in (
        {"weights": ROSE / 2},
        {"weights": 99 * ROSE, "weight_kind": "shares"},
    ):
        with pytest.raises(ValueError, match="Pass the counts"):
            COMPASS.fit_interval(POINTS, **options)
    with pytest.raises(ValueError, match=r"BIC.*Pass the counts"):
        COMPASS.fit_mixture(POINTS, [1, 2], weights=ROSE, weight_kind="shares")


def test_what_only_looks_like_shares_gives_its_result_and_warns():
    with pytest.warns(UserWarning, match="Pass the counts"):
        found = COMPASS.fit_interval(POINTS, weights=99 * ROSE)
    assert found == COMPASS.fit_interval(
        POINTS, weights=99 * ROSE, weight_kind="counts"
    )
    with pytest.warns(UserWarning, match="Pass the counts"):
        fit = COMPASS.fit_mixture(POINTS, [1, 2], weights=ROSE)
    size = 1 / (ROSE @ ROSE)
    assert_allclose(fit.log_likelihood, size * ROSE @ fit.logpdf(POINTS))


def test_what_only_looks_like_shares_is_fitted_where_arcs_have_no_maximum():
    fit = COMPASS.fit_mixture(POINTS[:4], 1, weights=[0.5, 0.5, 0, 0])
    assert_allclose([fit.mu, fit.sigma], 22.5)


def test_a_bad_kind():
    with pytest.raises(ValueError, match="weight_kind must"):
        COMPASS.kde(WIND, weights=SPEED, weight_kind="speed")


@pytest.mark.parametrize(
    "ask",
    [
        lambda **kw: COMPASS.fit_interval(POINTS, **kw),
        lambda **kw: COMPASS.uniformity_test(POINTS, **kw),
        lambda **kw: COMPASS.kde(POINTS, 40, **kw).confidence_interval(lambda d: d(0)),
        lambda **kw: COMPASS.regress(
            POINTS, (POINTS + 90) % 360, max_turns=0.9, **kw
        ).pvalues[0],
    ],
)
@pytest.mark.filterwarnings("ignore:a slope has reached")
def test_intervals_and_tests_treat_shares_alike(ask):
    with pytest.warns(UserWarning, match="taken as 99 observations"):
        found = ask(weights=99 * ROSE)
    assert_allclose(found, ask(weights=99 * ROSE, weight_kind="counts"))
    with pytest.raises(ValueError, match="Pass the counts"):
        ask(weights=99 * ROSE, weight_kind="shares")
