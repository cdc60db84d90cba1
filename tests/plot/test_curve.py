import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose

from wrapnorm import wrapnorm, wrapnorm_gen

matplotlib.use("agg")
COMPASS = wrapnorm_gen(a=0, b=360)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    ("a", "b", "clockwise", "copies", "second_label"),
    [
        (0, 360, True, 1, "45°"),
        (-180, 180, True, 1, "45°"),
        (0, 24, True, 1, "03:00"),
        (0, 180, True, 2, "45°"),
        (0, 2 * np.pi, False, 1, "0.25π"),
        (0, np.pi, False, 2, "0.25π"),
        (0, 1, False, 1, "0.125"),
    ],
)
def test_polar(a, b, clockwise, copies, second_label):
    dist, turn = wrapnorm_gen(a=a, b=b), b - a
    frozen = dist(turn / 8, turn / 20)
    ax = frozen.plot(frozen.rvs(500, random_state=0))
    assert (ax.get_theta_direction(), ax.get_theta_offset()) == (
        (-1, np.pi / 2) if clockwise else (1, 0)
    )
    assert ax.get_xticklabels()[1].get_text() == second_label
    theta, radius = ax.lines[0].get_data()
    assert_allclose(theta[radius.argmax()] % (2 * np.pi), np.pi / 4 / copies)
    # The rose and the curve each enclose the same area, which stands for probability 1.
    rose = sum(bar.get_height() ** 2 * bar.get_width() for bar in ax.patches)
    assert_allclose([np.trapezoid(radius**2, theta), rose], 2 * np.pi / turn)
    assert ax.get_ylim()[0] == 0


def test_on_a_line_a_needle_is_not_missed_and_a_higher_curve_fits():
    ax = pyplot.subplot()
    assert COMPASS(0, 500).plot([0, 0, 10, 10, 10, 350], ax) is ax
    assert_allclose(sum(bar.get_height() * bar.get_width() for bar in ax.patches), 1)
    COMPASS.mixture([33.33, 200], [1e-3, 30]).plot(ax=ax)
    x, y = ax.lines[1].get_data()
    assert_allclose(np.trapezoid(y, x), 1, 1e-3)
    assert (
        ax.get_xlim() == (0, 360) and ax.get_ylim()[0] == 0 < y.max() < ax.get_ylim()[1]
    )


@pytest.mark.parametrize("step", [1, 10, 22.5, 45])
def test_evenly_rounded_data_give_an_even_rose(step):
    data = np.arange(0, 360, step).repeat(9)
    ax = COMPASS.kde(data).plot(data)
    assert_allclose([bar.get_height() ** 2 for bar in ax.patches], 1 / 360)


def test_loc_and_scale():
    ax = wrapnorm(np.pi / 2, 0.1, scale=180 / np.pi).plot(ax=pyplot.subplot())
    x, y = ax.lines[0].get_data()
    assert_allclose([x[y.argmax()], x[-1]], [90, 360])


def test_errors(monkeypatch):
    for frozen in wrapnorm([0, 1], 1), wrapnorm(0, -1):
        with pytest.raises(ValueError, match="one valid value"):
            frozen.plot()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"wrapnorm\[plot\]"):
        wrapnorm(0, 1).plot()


def test_weights_and_line_options():
    ax = COMPASS(0, 20).plot([1, 181], weights=[3, 1], label="May", color="red")
    assert [text.get_text() for text in ax.legend().get_texts()] == ["May"]
    assert ax.lines[0].get_color() == "red"
    areas = np.sort([bar.get_height() ** 2 for bar in ax.patches])
    assert_allclose(areas[-1] / areas[-2], 3)
    with pytest.raises(ValueError, match="pass the data"):
        COMPASS(0, 20).plot(weights=[1])


@pytest.mark.parametrize(("turn", "third", "at"), [(7, "Wed", 2), (365, "Mar", 59)])
def test_weekdays_and_months(turn, third, at):
    frozen = wrapnorm_gen(a=1, b=1 + turn)(2, 1)
    polar, line = frozen.plot(), frozen.plot(ax=pyplot.figure().add_subplot())
    assert [ax.get_xticklabels()[2].get_text() for ax in (polar, line)] == [third] * 2
    assert_allclose(
        [polar.get_xticks()[2] * turn / 2 / np.pi, line.get_xticks()[2]], 1 + at
    )


@pytest.mark.parametrize("sector", [(0, 180), (-90, 90), (200, 300)])
def test_a_sector_keeps_its_limits(sector):
    ax = pyplot.subplot(projection="polar")
    ax.set_thetalim(*np.radians(sector))
    COMPASS(60, 20).plot([50, 60, 250], ax)
    assert_allclose([ax.get_thetamin(), ax.get_thetamax()], sector)


def test_ticks_in_pi():
    ax = wrapnorm_gen(a=10 * np.pi, b=12 * np.pi)(0, 1).plot()
    assert ax.get_xticklabels()[4].get_text() == "11π"


def test_band():
    density = COMPASS.kde(COMPASS.rvs(180, 30, size=200, random_state=0))
    ax = density.plot(ax=pyplot.subplot(), confidence=0.9)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    expected = density.confidence_interval(lambda d: d(180), confidence=0.9)
    assert_allclose(np.unique(y[x == 180]), expected)
    with pytest.raises(ValueError, match="needs an estimate"):
        COMPASS(0, 20).plot(confidence=0.9)
