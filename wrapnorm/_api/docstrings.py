"""The text that docstrings share."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Method = TypeVar("Method", bound=Callable[..., Any])

_GLOSSARY = """
x : array_like
    An angle on any turn.
q : array_like
    A probability; outside [0, 1] the result is nan.
n : array_like
    An integer of either sign; anything else raises ValueError.
start : array_like
    Where the arc starts: any finite angle.
end : array_like
    Where it ends. An end below the start wraps round.
confidence : array_like
    A probability; outside [0, 1] it raises ValueError.
probability : array_like
    A probability; outside [0, 1] it raises ValueError.
mu : array_like
    The mode: any finite angle.
sigma : array_like
    The standard deviation before wrapping: above 0, or inf for uniform.
loc : array_like, optional
    The variable is loc + scale * x, where mu and sigma describe x.
scale : array_like, optional
    Above 0. It stretches the turn too.
size : int or tuple of ints, optional
    How many to draw, or in what shape.
random_state : int, Generator or RandomState, optional
    By default the distribution's own `random_state`.
prominence : float, optional
    Leave out a peak unless it rises by this fraction of the highest density,
    above the highest pass that leads to a higher peak.
weights : array_like, optional
    One for each row of the data.
weight_kind : {"counts", "shares", "relative"}, optional
    Whether a weight is how often its value was seen, a row of a table in per cent
    or the like, or an importance such as wind speed. By default whole numbers are
    counts, other weights on an even grid of values are shares, and the rest are
    relative. Shares give no sample size, so an interval asks for counts.
resolution : float, optional
    Each value was rounded to this step, and stands for the arc of that width.
nan_policy : {"raise", "omit", "propagate"}, optional
    As in `scipy.stats`. NaT and `pandas.NA` count as nan.
time_series : bool, optional
    True if the rows are in order of time, and neighbours may be alike. False if
    they are independent. By default they are too, with a warning if they seem not.
groups : array_like, optional
    A label for each row. Groups are independent; the rows within one need not be.
progress : bool, optional
    Whether to report on stderr as the search goes.
drift : float
    The sigma of the angle's diffusion in unit time. It grows as the root of time.
rate_sigma : float, optional
    The typical rate of turning, as an angle in unit time; 0 for no rate.
rate_time : float or duration, optional
    How long a rate lasts: its correlation time, or inf for a constant rate.
outliers : float, optional
    The probability that a reading is uniform nonsense.
jumps : float, optional
    How often in unit time the angle and its rate start afresh.
volatility : float, optional
    From 0 to 1: how fast `noise` and `drift` follow calm and wild spells together.
points : array_like
    Points, whose last dimension holds the coordinates.
"""
_ENTRIES = {
    entry.partition(" ")[0]: entry for entry in re.split(r"\n(?=\w)", _GLOSSARY.strip())
}
# Several axes call their points x too.
_ENTRIES["points"] = _ENTRIES["points"].replace("points", "x", 1)
_ENTRIES["parameters"] = "\n".join(_ENTRIES[x] for x in ("mu", "sigma", "loc", "scale"))
_MOTION = "drift", "rate_sigma", "rate_time", "outliers", "jumps", "volatility"
_ENTRIES["motion"] = "\n".join(_ENTRIES[x] for x in _MOTION)
_ENTRIES["returns"] = "Returns\n-------\nndarray or scalar\n   "


def documented(method: Method) -> Method:
    """Fill in a docstring's placeholders.

    `{weights}` and the like are entries of the glossary, and `{parameters}` is those
    from mu to scale, as `{motion}` is those from drift to volatility. `{parameters
    section}` describes every argument from the glossary, and `{returns}` starts the
    section for an array or a scalar.
    """
    if not method.__doc__:  # under python -OO
        return method
    text = inspect.cleandoc(method.__doc__)
    if "{parameters section}" in text:
        _, *names = inspect.signature(method).parameters
        entries = "\n".join(_ENTRIES[name] for name in names)
        text = text.replace(
            "{parameters section}", f"Parameters\n----------\n{entries}"
        )
    method.__doc__ = re.sub(r"(?m)^\{(\w+)\}", lambda found: _ENTRIES[found[1]], text)
    return method
