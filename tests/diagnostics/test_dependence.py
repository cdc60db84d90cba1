"""`time_series` and `groups`: labels, warnings, and the coverage of `fit_interval`."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import multivariate_wrapnorm_gen, wrapnorm_gen

from ..simulations.dependent import GROUPS, animals, headings, slow_noise

COMPASS = wrapnorm_gen(a=-180, b=180)
TORUS = multivariate_wrapnorm_gen(a=-180, b=180)


def coverage(intervals):
    low, high = np.transpose(intervals, (2, 0, 1))
    return ((low <= [0, 40]) & (high >= [0, 40])).mean(axis=0)


@pytest.mark.filterwarnings("ignore:the result is unsure")
@pytest.mark.parametrize("count", [40, pytest.param(300, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("draw", "options", "least"),
    [
        (lambda seed: headings(seed, 0.9), {"time_series": True}, [0.90, 0.87]),
        (lambda seed: headings(seed, 0.99), {"time_series": True}, [0.85, 0.80]),
        (animals, {"groups": GROUPS}, [0.90, 0.85]),
    ],
)
def test_coverage(draw, options, least, count):
    found = coverage([COMPASS.fit_interval(draw(i), **options) for i in range(count)])
    assert (found >= np.array(least) - (0.08 if count < 100 else 0)).all()


def test_independent_rows_pay_little_for_being_called_a_series():
    samples = [headings(seed, 0, 300) for seed in range(20)]
    plain, aware = (
        np.diff([COMPASS.fit_interval(x, time_series=flag) for x in samples])
        for flag in (False, True)
    )
    assert (aware >= plain).all()
    assert (np.median(aware, axis=0) < 1.25 * np.median(plain, axis=0)).all()


def test_narrow_groups_get_students_interval_for_their_means():
    x = animals(0) / 100
    means = x.reshape(10, 30).mean(axis=1)
    expected = stats.ttest_1samp(means, 0).confidence_interval()
    assert_allclose(COMPASS.fit_interval(x, groups=GROUPS)[0], expected, 1e-8)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda g: 100 - 7 * g,
        lambda g: g / 3,
        lambda g: [f"fox {i}" for i in g],
        lambda g: [("site", i) for i in g],
        lambda g: pd.Categorical(g.astype(str), categories=[*"9876543210", "none"]),
        lambda g: pd.Series(g.astype(str), dtype="string"),
        lambda g: g.astype("datetime64[D]"),
    ],
)
def test_labels_of_any_type_in_any_order(relabel):
    x, order = animals(1), np.random.default_rng(0).permutation(300)
    found = COMPASS.fit_interval(x[order], groups=relabel(GROUPS[order]))
    assert_allclose(found, COMPASS.fit_interval(x, groups=GROUPS), 1e-8)


def test_labels_follow_their_rows_out():
    x, gone = animals(2), np.arange(300) % 7 == 0
    expected = COMPASS.fit_interval(x[~gone], groups=GROUPS[~gone])
    labels = np.where(gone, np.nan, GROUPS)
    for data, options in (
        (np.ma.array(x, mask=gone), {}),
        (np.where(gone, np.nan, x), {"nan_policy": "omit"}),
        (x, {"weights": 1 - gone}),
    ):
        found = COMPASS.fit_interval(data, groups=labels, **options)
        assert_allclose(found, expected, 1e-8)


@pytest.mark.parametrize("name", ["time_series", "groups"])
def test_counts_are_repeats_and_relative_weights_have_no_scale(name):
    x, counts = animals(3), np.random.default_rng(0).integers(1, 4, 300)

    def interval(x, groups, **options):
        options[name] = groups if name == "groups" else True
        return COMPASS.fit_interval(x, **options)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the result is unsure")
        repeated = interval(x.repeat(counts), GROUPS.repeat(counts))
        found = interval(x, GROUPS, weights=counts)
        assert_allclose(np.diff(found), np.diff(repeated), 0.2)
        one, other = (
            interval(x, GROUPS, weights=k * counts, weight_kind="relative")
            for k in (1, 1000)
        )
    assert_allclose(one, other, 1e-8)


def test_censored_groups_are_like_rounded_ones():
    x = animals(4).round(-1)
    arcs = stats.CensoredData.interval_censored(x - 5, x + 5)
    expected = COMPASS.fit_interval(x, resolution=10, groups=GROUPS)
    assert_allclose(COMPASS.fit_interval(arcs, groups=GROUPS), expected, 1e-7)


ESTIMATORS = [
    COMPASS.fit_interval,
    lambda x, **options: COMPASS.fit_mixture(x, [1, 2], **options),
    lambda x, **options: TORUS.fit_mixture(np.c_[x, x[::-1]], [1, 2], **options),
    lambda x, **options: TORUS.kde(np.c_[x, x[::-1]], **options),
]


@pytest.mark.parametrize("estimate", [*ESTIMATORS, COMPASS.kde])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": GROUPS[1:]}, "one label for each row"),
        ({"groups": [None, *GROUPS[1:]]}, "1 of 300 rows have a missing label"),
        ({"groups": 0 * GROUPS}, "at least two groups"),
        ({"groups": GROUPS, "time_series": True}, "not both"),
        ({"time_series": GROUPS}, "True or False"),
    ],
)
def test_bad_arguments(estimate, options, message):
    with pytest.raises(ValueError, match=message):
        estimate(animals(0), **options)


@pytest.mark.parametrize("estimate", ESTIMATORS)
def test_warnings(estimate):
    with pytest.warns(UserWarning, match="time_series=True.*groups="):
        estimate(headings(0, 0.9, 300))
    with pytest.warns(UserWarning, match="under 5 independent groups"):
        estimate(animals(0), groups=GROUPS // 3)
    estimate(headings(0, 0.9, 300), time_series=False)
    estimate(np.sort(headings(0, 0, 300)))


def test_the_warning_changes_no_number():
    x = headings(1, 0.9)
    with pytest.warns(UserWarning, match="alike"):
        assert COMPASS.fit_interval(x) == COMPASS.fit_interval(x, time_series=False)


@pytest.mark.long
@pytest.mark.parametrize("size", [30, 300])
def test_independent_rows_seldom_warn(size):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(600):
            COMPASS.fit_interval(headings(seed, 0, size))
    assert len(caught) < 6


@pytest.mark.filterwarnings("ignore:the result is unsure")
def test_bic_finds_the_one_peak_of_a_slow_series():
    samples = [headings(seed, 0.99) for seed in range(8)]
    aware, plain = (
        [COMPASS.fit_mixture(x, [1, 2], time_series=flag).mu.size for x in samples]
        for flag in (True, False)
    )
    assert aware.count(1) >= 7 and plain.count(1) <= 3


@pytest.mark.parametrize("correlation", [0.5, 0.9999])
def test_a_long_series_warns_too(correlation):
    with pytest.warns(UserWarning, match="alike"):
        COMPASS.fit_interval(headings(0, correlation, 200_000))


def test_the_size_sees_a_weak_slow_part():
    """Its variance is 5% of the whole, and leaves 2,000 rows worth about 103."""
    samples = (slow_noise(np.random.default_rng(seed)) for seed in range(30))
    sizes = [COMPASS.kde(x, 9, **options).recording.size for x, options in samples]
    assert 60 < np.median(sizes) < 400


@pytest.mark.parametrize(("correlation", "expected"), [(0, 1000), (0.9, 1000 / 19)])
def test_the_size_of_an_autoregression(correlation, expected):
    fits = (
        COMPASS.kde(headings(i, correlation), 9, time_series=True) for i in range(30)
    )
    assert_allclose(np.median([fit.recording.size for fit in fits]), expected, 0.3)
