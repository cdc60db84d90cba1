"""Both sides of every design: false findings and power, coverage and width."""

import numpy as np
import pytest
from scipy import stats

from wrapnorm import wrapnorm_gen

from ..simulations.regressions import CASES, rates

COMPASS = wrapnorm_gen(a=0, b=360)
QUICK, LONG = 12, 100
#: Where there is no textbook test: the least power, and the widest median interval.
WITH_NO_TEXTBOOK = {
    "a slope, sigma 85°, n = 100": (0.55, 180),
    "a spread that grows with the covariate": (0.7, 19),
    "two arms, a fifth of the rows flipped": (0, 140),
    "that with `outliers=True`": (0.95, 16),
    "a slope, with 30% guesses": (0, 120),
    "that slope with `outliers=True`": (0.62, 33),
    "those with 20% guesses": (0.85, 16),
    "30 pairs, with 10% guesses": (0.7, 15),
    "6 among 12, with 20% guesses": (0.68, 72),
    "a dose within 15 subjects, with weights": (0.68, 29),
    "a series on another, correlation 0.9": (0.75, 15),
    "the same with 0.98": (0.6, 38),
    "a series on time, correlation 0.95": (0.58, 0.12),
    "a series in 12 months, correlation 0.9": (0.6, 120),
    "a series in 4 parts of each day": (0.65, 15),
    "10 subjects, whose effects vary in 1 of 4 conditions": (0.55, 14),
    "a series that walks 1° a step, and may turn 30°": (0.95, 0.35),
}
# Its interval holds several windings, which unwrapped data cannot have.
SPANS_WINDINGS = "two clumps, at 0 to 1 and 20 to 21"
# Its widths vary sevenfold between samples, so the long run takes more of those.
UNSTEADY = "the same with 0.98"
# Here `regress` warns, and its interval is known to cover only 87%.
WRONG_MODEL = "two arms, a fifth of the rows flipped"


@pytest.mark.parametrize("count", [QUICK, pytest.param(LONG, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", CASES)
def test_rates(name, count):
    if name == UNSTEADY and count == LONG:
        count = 400

    def least(rate):
        return stats.binom.ppf(0.01, count, rate) / count

    found = rates(COMPASS, CASES[name], count)
    assert found.false_findings <= 1 - least(0.92)
    assert not found.disagreement > 0.02
    if np.isnan(found.power):  # uniform angles have no effect to find
        return
    power, width = WITH_NO_TEXTBOOK.get(name) or (
        found.textbook_power - 0.1,
        45 if name == SPANS_WINDINGS else 1.25 * found.textbook_width,
    )
    assert found.power >= least(power)
    assert found.width <= width * (1 + 5 / count)  # the median of a few is rough
    assert found.coverage >= least(0.87 if name == WRONG_MODEL else 0.92)
