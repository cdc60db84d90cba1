"""A regression's summary, as plain text."""

import math
from typing import NamedTuple

from ..._data.beside.instants import Instants
from ..._data.beside.kinds import DURATIONS, Numbers
from ..._data.covariates import Covariate
from ..._regression.model import Model
from .facts import FromSample, Stored

LEAST_PVALUE = 1e-4
# In seconds. A slope by time is per the longest of these that fits twice in the span.
TIME_UNITS = {"s": 1, "minute": 60, "hour": 3600, "day": 86400, "year": 31_556_952}


class Unit(NamedTuple):
    name: str | None
    #: in the unit of the coefficient
    length: float = 1.0


def summary(model: Model, facts: FromSample | Stored) -> str:
    report, recording = facts.report, facts.recording
    assert report is not None and recording is not None
    estimates = [model.intercept, *model.coef, model.sigma]
    each = zip(estimates, report.low, report.high, strict=True)

    def cells(unit: float = 1.0) -> tuple[str, str]:
        return _rounded(*(unit * x for x in next(each)))

    rows = [["", "estimate", "95% interval", "p"], ["intercept", *cells(), ""]]
    spans = report.spans or [0.0] * len(model.covariates)
    for covariate, pvalue, span in zip(
        model.covariates, report.pvalues, spans, strict=True
    ):
        key = covariate.key
        name = f"column {key}" if type(key) is int else key
        if covariate.levels is None:
            unit = _unit(covariate, span)
            per = f", per {unit.name}" if unit.name else ""
            rows.append([f"{name}{per}", *cells(unit.length), _pvalue(pvalue)])
        else:
            first, *others = covariate.levels
            rows.append([f"{name}, against {first}", "", "", _pvalue(pvalue)])
            rows += [[f"  {level}", *cells(), ""] for level in others]
    rows.append(["sigma", *cells(), ""])
    if facts.group_offsets:
        rows.append(["  between groups", f"{model.group_sigma:.3g}", "", ""])
    if model.outliers:
        rows.append(["guesses", f"{model.outliers:.1%}", "", ""])

    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "   ".join(
            [name.ljust(widths[0]), *map(str.rjust, others, widths[1:])]
        ).rstrip()
        for name, *others in rows
    ]
    title = f"Wrapped normal regression on a turn of {model.circle.turn:.6g}"
    sample = f"{recording.rows:,} rows, {report.dependence}"
    fit = f"Log-likelihood {facts.log_likelihood:.1f}, BIC {facts.bic:.1f}"
    rule = "-" * max(map(len, lines))
    return "\n".join([title, sample, rule, *lines, rule, fit])


def _unit(covariate: Covariate, span: float) -> Unit:
    """Return the unit to print a slope in. For times it suits their span."""
    kind = covariate.kind
    if isinstance(kind, Instants) or kind == DURATIONS:
        fitting = [name for name, length in TIME_UNITS.items() if 2 * length <= span]
        name = fitting[-1] if fitting else "s"
        return Unit(name, TIME_UNITS[name])
    return Unit(kind.unit if isinstance(kind, Numbers) else None)


def _rounded(estimate: float, low: float, high: float) -> tuple[str, str]:
    """Keep two digits of the interval's half width."""
    half = (high - low) / 2
    decimals = 1 - math.floor(math.log10(half)) if 0 < half < math.inf else math.inf
    form = f".{max(decimals, 0)}f" if decimals <= 6 else ".4g"
    return f"{estimate:{form}}", f"{low:{form}} to {high:{form}}"


def _pvalue(pvalue: float) -> str:
    return f"<{LEAST_PVALUE:.4f}" if pvalue < LEAST_PVALUE else f"{pvalue:.2g}"
