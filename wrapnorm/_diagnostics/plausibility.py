"""Warnings for data that were probably misread: codes, units, turns and columns."""

import math
import re
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array, Index
from .._circle import Circle
from .._data.numbers import warn
from .._data.sample import AsRecorded, Sample
from .._data.units import unit_of

# 99, 999.9, 990, 9998, 888 and the like, of either sign, then other customary fillers.
CODE = re.compile(
    r"99+(\.9+|0|8)?|888+(\.8+)?|777+|[67]999|999\.25|3276[78]|65535"
    r"|1e\+[23]\d|9\.96921e\+36|3\.402823e\+38|2\.147484e\+09"
)
MOST_CODES = 8
# So many other values may be codes, by repeating outside the turn. Its ends may have
# been rounded by this fraction of it, as π is to 3.1416.
MOST_REPEATED_CODES, ROUNDED_END = 3, 1e-3
# They are a peak's tail if they lie within so many typical steps of the rest, are at
# most so many times as common, and leave this fraction of the turn empty.
TAIL_STEPS, EMPTY_ARC = 3, 0.05
DEGREE = math.pi / 180
# The turns that data may belong on: their ends, and how to say them.
SMALLER_TURNS = (
    (0.0, 1.0, "fractions of a turn, such as of a day", "a=0, b=1"),
    (0.0, math.tau, "radians", "a=0, b=2*np.pi"),
    (-math.pi, math.pi, "radians", "a=-np.pi, b=np.pi"),
)
# Judge by at least and at most so many distinct values.
FEWEST_JUDGED, MOST_JUDGED = 5, 2000
# Clearly better: by this log-likelihood, with a gap across the smaller turn's cut that
# is at most this many times the gaps beside it.
CLEAR_GAIN, SEAMLESS = 4.0, 30
# The upper tail is this many times as long as the lower. An exponential's is 3.6.
SKEWED = 2.5


class Tally(NamedTuple):
    #: ascending
    values: Array
    counts: Index


def warn_if_implausible(sample: Sample) -> None:
    for recorded in sample.as_recorded:
        warn_if_misread(recorded)


def _warn_of_pooling(names: tuple[object, ...]) -> None:
    listed = ", ".join(map(str, names if len(names) <= 4 else [*names[:4], "..."]))
    warn(
        f"the {len(names)} columns of a table ({listed}) were pooled into one sample. "
        "Pass one column; or axis=0 to fit each; or np.ravel(table) to pool them. For "
        "their joint density, use multivariate_wrapnorm"
    )


def warn_if_skewed(values: Array, place: int) -> None:
    """Look at a linear column by its quantiles, which a wild row does not move."""
    low, middle, high = np.quantile(values, [0.05, 0.5, 0.95])
    crowds_against_0 = values.size >= 30 and values.min() >= 0 and low < middle / 2
    if crowds_against_0 and high - middle > SKEWED * (middle - low):
        warn(
            f"column {place} is positive and strongly skewed, which a linear axis fits "
            "badly. Make it a positive axis, with a=0 and b=np.inf"
        )


def warn_if_misread(recorded: AsRecorded) -> None:
    values, circle, factor, pooled = recorded
    if len(pooled) > 1:
        _warn_of_pooling(pooled)
    low = float(values.min(initial=np.inf))
    if math.isnan(low):
        values = values[~np.isnan(values)]
        low = float(values.min(initial=np.inf))
    if not values.size:
        return
    high = float(values.max())
    if factor is None and low >= -math.pi - 0.01 and high <= math.tau + 0.01:
        _warn_of_a_smaller_turn(values, low, high, circle)
    if circle.a <= low and high <= circle.b:
        return
    may_be_degrees = factor is None and unit_of(circle.turn) == "radian"
    # On a turn of radians, a code may have been converted along with the degrees.
    factors = [1.0, DEGREE] if may_be_degrees else [factor or 1.0]
    codes, rest = _split_off_codes(values, factors)
    is_far_off = low < min(circle.a, -circle.turn) or high > max(circle.b, circle.turn)
    degrees = is_far_off and may_be_degrees and _look_like_degrees(rest, circle)
    if degrees:
        end = round(circle.turn / DEGREE)
        warn(
            f"the data run from {rest.min():g} to {rest.max():g}: they look like "
            "degrees, but were taken as radians. For degrees, use wrapnorm_gen(a=0, "
            f"b={end})"
        )
    if factor is None and unit_of(circle.turn) == "hour":
        _warn_of_clock_digits(rest)

    usual = Circle(0, 360, 360) if degrees else circle
    strays = {x: text for x, text in codes.items() if _is_stray(x, rest, usual)}
    others = values[~np.isin(values, list(strays))] if strays else values
    for code in _repeats_off_the_turn(others, usual):
        strays[code] = f"{code / (factor or 1):.7g}"
    for code, text in strays.items():
        as_passed = text if factor else f"{code:.7g}"
        warn(
            f"{np.count_nonzero(values == code)} of {values.size} values are "
            f"{text}, a likely missing-value code, but were taken as angles. "
            f"To leave them out, pass np.ma.masked_values(data, {as_passed})"
        )


def _repeats_off_the_turn(values: Array, circle: Circle) -> list[float]:
    """Return the few repeated values outside a turn that all the others keep to."""
    turn, slack = circle.turn, circle.turn * ROUNDED_END
    ranges = [(circle.a, circle.b), (0, turn), (-turn / 2, turn / 2), (-turn, 0)]
    if round(turn) in (3, 180):  # lines without an arrow are often recorded with one
        ranges += [(0, 2 * turn), (-turn, turn)]
    low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    if any(a - slack <= low and high <= b + slack for a, b in ranges):
        return []
    if not any(np.count_nonzero(values == extreme) > 1 for extreme in (low, high)):
        return []
    off = {
        (a, b): values[(values < a - slack) | (values > b + slack)] for a, b in ranges
    }
    # A range must hold some value. Of those that miss equally few, the first serves.
    found = {
        ends: np.unique(x, return_counts=True)
        for ends, x in off.items()
        if x.size < values.size
    }
    if not found:
        return []
    ends = min(found, key=lambda ends: found[ends][0].size)
    codes, counts = found[ends]
    if not (0 < codes.size <= MOST_REPEATED_CODES and counts.min() > 1):
        return []
    rest = Tally(*np.unique(values[~np.isin(values, codes)], return_counts=True))
    if rest.values.size < codes.size or _are_a_tail(Tally(codes, counts), rest, turn):
        return []
    return [] if _are_a_rounded_end(codes, rest, ends) else codes.tolist()


def _gap(codes: Array, ascending: Array) -> float:
    return float(np.maximum(codes - ascending[-1], ascending[0] - codes).min())


def _are_a_tail(codes: Tally, rest: Tally, turn: float) -> bool:
    """Say whether a peak of rounded values spills over the turn's end, step by step."""
    span = np.ptp(np.append(codes.values, rest.values))
    if rest.values.size < 2 or span >= turn * (1 - EMPTY_ARC):
        return False
    step = np.median(np.diff(rest.values))
    is_next = _gap(codes.values, rest.values) <= TAIL_STEPS * step
    return bool(is_next and codes.counts.max() <= TAIL_STEPS * np.median(rest.counts))


def _are_a_rounded_end(codes: Array, rest: Tally, ends: tuple[float, float]) -> bool:
    """Say whether rounding took values past an end, as it takes 6.28 to 6.3."""
    repeated = rest.values[rest.counts > 1]
    if repeated.size < 2:
        return False
    # If only some values were rounded, not every point of the grid is repeated.
    step = float(np.diff(repeated).min())
    is_on_the_grid = abs(math.remainder(_gap(codes, repeated), step)) < 1e-2 * step
    overshoot = float(np.maximum(codes - ends[1], ends[0] - codes).max())
    return is_on_the_grid and overshoot <= step / 2


def _split_off_codes(
    values: Array, factors: list[float]
) -> tuple[dict[float, str], Array]:
    """Peel off the extremes while they look like codes. Give each as recorded."""
    codes: dict[float, str] = {}
    while values.size and len(codes) < MOST_CODES:
        found = {}
        for extreme in float(values.min()), float(values.max()):
            for factor in factors:
                text = f"{extreme / factor:.7g}"
                if CODE.fullmatch(text.lstrip("-")):
                    found[extreme] = text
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


def _warn_of_clock_digits(values: Array) -> None:
    """Whole numbers whose pairs of digits are all hours, minutes and maybe seconds."""
    if not values.size or values.min() < 0 or not 100 <= values.max() <= 240_000:
        return
    form = "HHMM" if values.max() <= 2400 else "HHMMSS"
    pairs = [values % 100] if form == "HHMM" else [values % 100, values // 100 % 100]
    if (values == np.rint(values)).all() and all(pair.max() < 60 for pair in pairs):
        cure = {
            "HHMM": "x // 100 + x % 100 / 60",
            "HHMMSS": "x // 10000 + x // 100 % 100 / 60 + x % 100 / 3600",
        }
        warn(
            f"whole numbers such as {values.max():.0f} look like times written as "
            f"{form}, but were taken as hours. Convert them with {cure[form]}"
        )


def _warn_of_a_smaller_turn(
    values: Array, low: float, high: float, circle: Circle
) -> None:
    if unit_of(circle.turn) is None:
        return
    for a, b, what, ends in SMALLER_TURNS:
        turn = b - a
        # Values that straddle that turn's cut span over half of it.
        is_inside = a - turn / 1000 <= low and high <= b + turn / 1000
        if not (is_inside and turn < circle.turn / 3 and high - low > turn / 2):
            continue
        some = values[:: 1 + values.size // MOST_JUDGED]
        # A real peak may be skewed, as sizes are, so an exponential competes too.
        skewed = -some.size * (1 + np.log(some.mean() - low))
        rival = max(_log_likelihood(some, circle.turn), skewed)
        gain = _log_likelihood(some, turn) - rival
        if gain > CLEAR_GAIN and _is_seamless(np.unique(some), turn):
            warn(
                f"the data run from {low:.3g} to {high:.3g}, and join up there: they "
                f"look like {what}, but were taken on a turn of {circle.turn:.4g}. If "
                f"so, use wrapnorm_gen({ends})"
            )
            return


def _log_likelihood(values: Array, turn: float) -> float:
    """Return that of the wrapped normal with the values' first circular moment."""
    radian = turn / math.tau
    moment = np.exp(1j * values / radian).mean()
    mu, sigma = np.angle(moment), np.sqrt(-2 * np.log(min(abs(moment), 1 - 1e-12)))
    logs = _kernels.active.logpdf(values, mu * radian, sigma * radian, turn)
    return float(logs.sum())


def _is_seamless(ascending: Array, turn: float) -> bool:
    """Say whether the values run on across the cut, about as dense on each side."""
    if ascending.size < FEWEST_JUDGED:
        return False
    beside = min(ascending[3] - ascending[0], ascending[-1] - ascending[-4]) / 3
    return bool(ascending[0] + turn - ascending[-1] <= SEAMLESS * beside)
