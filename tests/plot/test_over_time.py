"""The angle's axis of a track or a regression, its marks and its labels."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from wrapnorm import wrapnorm_gen

COMPASS, CLOCK = wrapnorm_gen(a=0, b=360), wrapnorm_gen(a=0, b=24)
NOISE = np.random.default_rng(0).normal(size=200)
DAYS = pd.date_range("2024-01-01", periods=200)


@pytest.fixture(autouse=True)
def closed():
    yield
    plt.close("all")


def texts(labels):
    return [label.get_text() for label in labels]


def overlap(labels):
    boxes = [x.get_window_extent() for x in labels if x.get_text()]
    return any(one.overlaps(other) for one, other in itertools.pairwise(boxes))


def test_bedtimes_are_not_split_at_midnight():
    ax = CLOCK.regress((23.8 + NOISE / 2) % 24, DAYS).plot()
    assert np.ptp(ax.lines[0].get_ydata()) < 4 and np.ptp(ax.get_ylim()) < 5
    assert {"23:00", "00:00", "01:00"} <= set(texts(ax.get_yticklabels()))


@pytest.mark.parametrize("level", [0, 200])
def test_a_small_step_fills_the_axis(level):
    ax = COMPASS.smooth((level - 4 + 8 * (np.arange(200) > 99) + NOISE) % 360).plot()
    assert 8 < np.ptp(ax.get_ylim()) < 25
    assert all(0 <= float(x[:-1]) < 360 for x in texts(ax.get_yticklabels()))


def test_what_was_set_aside_is_marked():
    readings = 100 + 3 * NOISE
    readings[[20, 150]] += 80
    readings[50:60] += 180
    readings[100:130] = readings[100]
    ax = COMPASS.smooth(readings, flips=True).plot()
    marked = {line.get_label(): line.get_xdata().tolist() for line in ax.lines[2:]}
    assert marked == {
        "outlier": [20, 150],
        "stale": [*range(101, 130)],
        "flipped": [*range(50, 60)],
    }
    assert np.ptp(ax.get_ylim()) < 40

    fit = COMPASS.regress(
        100 + 3 * NOISE + 90 * (np.arange(200) == 7), np.arange(200), outliers=True
    )
    assert fit.plot().lines[-1].get_xdata().tolist() == [7]


def test_one_of_many_tracks():
    track = COMPASS.smooth(
        NOISE + np.repeat([10, 200], 100), groups=np.repeat(["a", "b"], 100)
    )
    low, high = track.plot(group="b").get_ylim()
    assert 190 < low < 200 < high < 210


def test_a_boolean_has_two_levels():
    ax = COMPASS.regress(100 + NOISE, {"treated": np.arange(200) % 2 == 0}).plot()
    assert texts(ax.get_xticklabels()) == ["False", "True"]


@pytest.mark.parametrize(
    "column",
    [
        DAYS,
        [f"station {i % 4}" for i in range(200)],
        [f"s{i % 40}" for i in range(200)],
    ],
)
def test_labels_do_not_overlap_in_a_small_subplot(column):
    figure, axes = plt.subplots(3, 3)
    ax = COMPASS.regress(100 + NOISE, column, time_series=False).plot(axes[0, 0])
    figure.canvas.draw()
    assert not overlap(ax.get_xticklabels()) and not overlap(ax.get_yticklabels())


@pytest.mark.parametrize(
    ("step", "unit", "slope"), [("D", "day", "0.1"), ("30D", "year", "1.2")]
)
def test_a_slope_by_date_is_printed_in_a_unit_that_suits(step, unit, slope):
    dates = pd.date_range("2024", periods=200, freq=step)
    lines = COMPASS.regress(
        0.1 * np.arange(200) + NOISE / 20, {"date": dates}
    ).summary()
    [line] = [x.split() for x in lines.splitlines() if x.startswith("date")]
    assert line[:3] == ["date,", "per", unit] and f"{float(line[3]):.1f}" == slope
