"""A regression's data and fit along one covariate."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.beside.kinds import Numbers
from .._data.covariates import Covariate
from .._regression.fitted import Fitted
from .._regression.report import line_interval
from . import over_time
from .frame import set_level_ticks
from .over_time import Curve, Dots, View

POINTS, POINTS_A_TURN, MOST_POINTS = 200, 8, 20_000
# The dots of one level are scattered this far to either side.
JITTER = 0.15


def typical_rows(fitted: Fitted, place: int) -> tuple[Array, Array]:
    """Return the data's rows, and rows for the line, with the other columns held.

    Those are held at their medians, or their first levels.
    """
    covariates, values, _ = fitted.table
    is_numeric = [covariate.levels is None for covariate in covariates]
    typical = np.where(is_numeric, np.median(values, axis=1), 0)

    def at(x: Array) -> Array:
        rows = np.repeat(typical[:, None], x.size, axis=1)
        rows[place] = x
        return rows

    own = values[place]
    if _levels(covariates[place]) is not None:
        return at(own), at(np.unique(own))
    ends = np.array([own.min(), own.max()])
    turns = np.ptp(fitted.model.mu(at(ends))) / fitted.model.circle.turn
    count = min(POINTS + int(POINTS_A_TURN * turns), MOST_POINTS)
    return at(own), at(np.linspace(ends[0], ends[1], count))


def draw(fitted: Fitted, place: int, confidence: float | None, ax: Any) -> Any:
    model, (rows, line) = fitted.model, typical_rows(fitted, place)
    band = None
    if confidence is not None:
        low, high = line_interval(fitted, lambda x: x.mu(line), confidence)
        band = low, high
    circle, covariate = model.circle, model.covariates[place]
    angles = model.mu(rows) + fitted.residuals.columns[0].values
    dots = Dots(rows[place], angles, {"guess": fitted.outlier_prob > 0.5})
    curve = Curve(line[place], model.mu(line), band)
    if (levels := _levels(covariate)) is None:
        ax = over_time.draw(circle, dots, curve, covariate.kind, ax)
    else:
        ax = _draw_levels(circle, dots, curve, ax)
        set_level_ticks(ax, list(map(str, levels)))
    if not getattr(covariate.kind, "calendar", None):
        ax.set_xlabel("" if type(covariate.key) is int else covariate.key)
    return ax


def _levels(covariate: Covariate) -> tuple[Hashable, ...] | None:
    is_boolean = isinstance(covariate.kind, Numbers) and covariate.kind.is_boolean
    return (False, True) if is_boolean else covariate.levels


def _draw_levels(circle: Circle, dots: Dots, curve: Curve, ax: Any) -> Any:
    jitter = np.random.default_rng(0).uniform(-JITTER, JITTER, dots.x.size)
    dots, view = dots._replace(x=dots.x + jitter), View.of(circle, dots, curve)
    ax = over_time.draw_dots(circle, view, dots, ax)
    band = curve.band
    reaches = None if band is None else np.abs(np.array(band) - curve.angles)
    colour = None
    for shift in 0, -circle.turn, circle.turn:  # a bar may reach round either edge
        shown = view.window.principal(curve.angles) + shift
        bars = ax.errorbar(curve.x, shown, reaches, fmt="o", color=colour, capsize=4)
        colour = bars.lines[0].get_color()
    over_time.draw_marks(view, dots, ax)
    return ax
