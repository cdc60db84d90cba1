"""One pass of the recursion over some rows. All is in radians."""

import math
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array
from .._kernels.portable.recursion import BELIEF_SHAPE, FIRST_STATE, Parameters, stored

# Rows in one call, which cannot be interrupted. A pass keeps its state after each.
ROWS_A_CALL = 512
NO_BELIEFS = np.empty((0, *BELIEF_SHAPE))
IGNORANCE = stored(FIRST_STATE)


class Estimates(NamedTuple):
    """The columns that the recursion gives for each row."""

    mu: Array
    sigma: Array
    #: without any known rate, in units of `rate_sigma`
    rate: Array
    outlier_prob: Array
    #: the log-likelihood of this reading and any later ones, given the earlier
    log_evidence: Array


class Pass(NamedTuple):
    #: of each reading given the earlier ones, relative to a uniform reading's
    logliks: Array
    #: the logarithm of the scale after each row
    log_scales: Array
    #: the state before each call's rows
    states: Array
    #: If they were asked for: the belief before each reading, and the estimates.
    predictions: Array
    estimates: Estimates


def run(
    rows: Array,
    model: Parameters,
    start: Array = IGNORANCE,
    *,
    predict: bool = False,
    estimate: bool = False,
    later: Array = NO_BELIEFS,
    alias_rate: float = math.inf,
    first_call: int = ROWS_A_CALL,
) -> Pass:
    """Return one pass of the filter. `later` has a backward pass's predictions."""
    count, settings = len(rows), np.array([*model, alias_rate])
    ends = [*range(first_call, count, ROWS_A_CALL), count]
    states, scores = np.empty((len(ends) + 1, start.size)), np.empty((count, 2))
    states[0] = start
    # An output that is not wanted has one row, since with none NumPy would keep the
    # GIL.
    predictions = np.empty((count if predict else 1, *BELIEF_SHAPE))
    estimates = np.empty((count if estimate else 1, len(Estimates._fields)))
    for j, part in enumerate(map(slice, [0, *ends], ends)):
        out = (
            states[j + 1],
            scores[part],
            predictions[part] if predict else predictions,
            estimates[part] if estimate else estimates,
        )
        later_part = np.ascontiguousarray(later[part])
        _kernels.active.recursion(rows[part], settings, states[j], later_part, out=out)
    logliks, log_scales = scores.T
    return Pass(logliks, log_scales, states[:-1], predictions, Estimates(*estimates.T))
