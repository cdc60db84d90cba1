"""A regression's data and fit along one covariate."""

from typing import Any

import numpy as np

from .._blocks import Array
from .._regression.fitted import Fitted
from .._regression.report import line_interval
from . import over_time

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
    if not is_numeric[place]:
        return at(own), at(np.unique(own))
    ends = np.array([own.min(), own.max()])
    turns = np.ptp(fitted.model.mu(at(ends))) / fitted.model.circle.turn
    count = min(POINTS + int(POINTS_A_TURN * turns), MOST_POINTS)
    return at(own), at(np.linspace(ends[0], ends[1], count))


def draw(fitted: Fitted, place: int, confidence: float | None, ax: Any) -> Any:
    model, (rows, line) = fitted.model, typical_rows(fitted, place)
    band: Any = confidence and line_interval(fitted, lambda x: x.mu(line), confidence)
    circle, covariate, mu = model.circle, model.covariates[place], model.mu(line)
    angles = model.mu(rows) + fitted.residuals.columns[0].values
    if covariate.levels is None:
        curve = over_time.Curve(line[place], mu, band)
        ax = over_time.draw(circle, rows[place], angles, curve, ax, covariate.kind)
    else:
        jitter = np.random.default_rng(0).uniform(-JITTER, JITTER, angles.size)
        ax = over_time.draw_readings(circle, rows[place] + jitter, angles, ax)
        reaches = None if band is None else np.abs(np.array(band) - mu)
        colour = None
        for shift in 0, -circle.turn, circle.turn:  # a bar may reach round either edge
            shown = circle.principal(mu) + shift
            bars = ax.errorbar(
                line[place], shown, reaches, fmt="o", color=colour, capsize=4
            )
            colour = bars.lines[0].get_color()
        ax.set_xticks(line[place], map(str, covariate.levels))
        ax.set_xlim(-0.5, mu.size - 0.5)
    ax.set_xlabel("" if type(covariate.key) is int else covariate.key)
    return ax
