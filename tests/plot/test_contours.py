import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgba
from matplotlib.contour import ContourSet
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm_gen

matplotlib.use("agg")
WIND = multivariate_wrapnorm_gen(a=[0, -np.inf], b=[360, np.inf])
POSITIVE = multivariate_wrapnorm_gen(a=0, b=[360, np.inf])
COV = [[900.0, 30], [30, 4]]
NORTH, SOUTH = WIND([350, 8], COV), WIND([180, 40], COV)
TABLE = pd.DataFrame(NORTH.rvs(300, 0), columns=["direction", "speed"])


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def lines_of(ax):
    return [x for x in ax.collections if isinstance(x, ContourSet) and not x.filled]


@pytest.mark.parametrize("fill", [False, True])
def test_contours_enclose_the_probabilities_that_label_them(fill):
    ax = SOUTH.plot(TABLE, probabilities=[0.9995, 0.5], fill=fill)
    # A normal density on two axes encloses 1 - level / peak.
    outside = lines_of(ax)[0].levels / SOUTH.pdf(SOUTH.mu)
    assert_allclose(outside, [0.0005, 0.5], 0.02)
    assert [text.get_text() for text in ax.texts] == ["99.95%", "50%"]
    at_labels = SOUTH.contour_prob([text.get_position() for text in ax.texts])
    assert_allclose(at_labels, [0.9995, 0.5], atol=2e-3)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("direction", "speed")
    assert ax.get_xlim() == (0, 360) and len(ax.collections) == 2 + fill


def test_mass_across_the_cut_is_drawn_whole_with_its_data():
    ax = NORTH.plot(TABLE)
    assert ax.get_xlim() == (-180, 180)
    assert [len(segments) for segments in lines_of(ax)[0].allsegs] == [1, 1, 1]
    assert np.abs(ax.collections[0].get_offsets()[:, 0]).max() < 130
    assert ax.get_xticklabels()[3].get_text() == "315°"


def test_a_full_axis_keeps_its_ends():
    assert WIND([350, 8], [80**2, 4]).plot().get_xlim() == (0, 360)


def test_a_typo_does_not_flatten_the_plot():
    table = TABLE.copy()
    table.loc[0, "speed"] = 911
    low, high = WIND.kde(table, [15, 1]).plot(table).get_ylim()
    assert -3 < low < 3 and 13 < high < 19


def test_two_groups_both_show_and_differ():
    ax = NORTH.plot(label="May")
    SOUTH.plot(ax=ax, label="June", linestyles="--")
    assert ax.get_xlim() == (-180, 180) and ax.get_ylim()[0] < 3 < 45 < ax.get_ylim()[1]
    may, june = ax.legend().get_lines()
    assert (may.get_linestyle(), june.get_linestyle()) == ("-", "--")
    assert may.get_color() != june.get_color()
    for line, contours in zip((may, june), lines_of(ax), strict=True):
        assert_allclose(contours.get_edgecolor()[0], to_rgba(line.get_color()))


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ({"cmap": "Blues", "fill": True}, 3),
        ({"colors": ["r", "g", "b"], "linestyles": ["-", ":", "--"]}, 3),
        ({"color": (1, 0, 0), "levels": [1e-4, 1e-3]}, 1),
        ({"colors": "k", "linewidths": 2, "linestyles": "dotted"}, 1),
    ],
)
def test_options_of_contour(options, count):
    [contours] = lines_of(NORTH.plot(**options))
    assert len(np.unique(contours.get_edgecolor(), axis=0)) == count


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_polar(order):
    ax = NORTH.marginal(order).plot(ax=pyplot.subplot(projection="polar"))
    theta, radius = lines_of(ax)[0].get_paths()[2].vertices.T
    assert np.cos(theta).min() > 0.6 and 5 < radius.min() < radius.max() < 11
    assert ax.get_theta_direction() == -1 and ax.get_ylim()[0] == 0


def test_a_positive_axis_is_in_the_users_units_with_its_calms():
    frozen = POSITIVE([180, np.log(10)], [900, 0.25])
    ax = frozen.plot([[0, 0], [180, 9]])
    assert ax.get_ylim()[0] == 0 and 25 < ax.get_ylim()[1] < 40
    assert ax.collections[0].get_offsets().tolist() == [[0, 0], [180, 9]]
    on_contour = lines_of(ax)[0].get_paths()[2].vertices
    assert_allclose(frozen.contour_prob(on_contour), 0.5, atol=5e-3)


def test_one_line_has_a_curve_a_histogram_and_a_band():
    speed = WIND.kde(TABLE).marginal("speed")
    ax = speed.plot(TABLE[["speed"]].round(), confidence=0.9)
    assert_allclose(np.trapezoid(*ax.lines[0].get_data()[::-1]), 1, 0.01)
    assert_allclose(sum(x.get_height() * x.get_width() for x in ax.patches), 1, 0.01)
    assert ax.patches[0].get_width() == 1 and len(ax.collections) == 1


@pytest.mark.parametrize("probabilities", [[], 0, [0.5, 1], 95, np.nan])
def test_bad_probabilities(probabilities):
    with pytest.raises(ValueError, match="probabilities"):
        NORTH.plot(probabilities=probabilities)
