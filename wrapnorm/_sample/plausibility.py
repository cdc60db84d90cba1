"""Warnings for data that were probably misread: missing-value codes, and degrees."""

import math
import re

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._input.numbers import warn
from .._input.units import unit_of

# 99, 999.9, 990, 9998, 888 and the like, of either sign, then other customary fillers.
CODE = re.compile(
    r"99+(\.9+|0|8)?|888+(\.8+)?|777+|[67]999|999\.25|3276[78]|65535"
    r"|1e\+[23]\d|9\.96921e\+36|3\.402823e\+38|2\.147484e\+09"
)
MOST_CODES = 8
DEGREE = math.pi / 180


def warn_if_misread(values: Array, circle: Circle, factor: float | None) -> None:
    """Look at finite values. `factor` converted them from a unit that they stated."""
    low, high = float(values.min()), float(values.max())
    if min(circle.a, -circle.turn) <= low and high <= max(circle.b, circle.turn):
        return
    may_be_degrees = factor is None and unit_of(circle.turn) == "radian"
    # On a turn of radians, a code may have been converted along with the degrees.
    factors = [1.0, DEGREE] if may_be_degrees else [factor or 1.0]
    codes, rest = _split_off_codes(values, factors)
    degrees = may_be_degrees and _look_like_degrees(rest, circle)
    if degrees:
        end = round(circle.turn / DEGREE)
        warn(
            f"the data run from {rest.min():g} to {rest.max():g}: they look like "
            "degrees, but were taken as radians. For degrees, use wrapnorm_gen(a=0, "
            f"b={end})"
        )
    usual = Circle(0, 360, 360) if degrees else circle
    for code, recorded in codes.items():
        if _is_stray(code, rest, usual):
            as_passed = recorded if factor else f"{code:.7g}"
            warn(
                f"{np.count_nonzero(values == code)} of {values.size} values are "
                f"{recorded}, a likely missing-value code, but were taken as angles. "
                f"To leave them out, pass np.ma.masked_values(data, {as_passed})"
            )


def _split_off_codes(
    values: Array, factors: list[float]
) -> tuple[dict[float, str], Array]:
    """Peel off the extremes while they look like codes. Give each as recorded."""
    codes: dict[float, str] = {}
    while values.size and len(codes) < MOST_CODES:
        found = {
            float(extreme): text
            for extreme in (values.min(), values.max())
            for factor in factors
            if CODE.fullmatch((text := f"{extreme / factor:.7g}").lstrip("-"))
        }
        if not found:
            break
        codes |= found
        values = values[~np.isin(values, list(found))]
    return codes, values


def _is_stray(code: float, rest: Array, circle: Circle) -> bool:
    """A track that passes through a code comes within half a turn of it."""
    if min(circle.a, -circle.turn) <= code <= max(circle.b, circle.turn):
        return False
    reach = circle.turn / 2
    return not (rest.size and rest.min() - reach <= code <= rest.max() + reach)


def _look_like_degrees(values: Array, circle: Circle) -> bool:
    """Within ±360, they span many turns, or lie off the turn and are round numbers."""
    if not values.size:
        return False
    low, high = values.min(), values.max()
    if max(-low, high) > 360:
        return False
    if high - low > 3 * math.tau:
        return True
    hundredths = 100 * values[:1000]
    are_round = np.abs(hundredths - np.rint(hundredths)).max() < 2e-3  # float32 too
    return bool(are_round and (low < circle.a - math.tau or high > circle.b + math.tau))
