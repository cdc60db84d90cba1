"""A regression's summary, as plain text."""

import math
from typing import Any, NamedTuple

from ..._data.covariates import Covariate

LEAST_PVALUE = 1e-4


class Report(NamedTuple):
    """What needs the sample, and so is stored with a pickle."""

    #: the 95% intervals of the intercept, each coefficient, and sigma
    low: list[float]
    high: list[float]
    #: one for each covariate
    pvalues: list[float]
    #: what was taken as independent, in words
    dependence: str


def summary(
    result: Any, covariates: list[Covariate], report: Report, turn: float
) -> str:
    estimates = [result.intercept, *result.coef, result.sigma]
    cells = map(_rounded, estimates, report.low, report.high)
    rows = [["", "estimate", "95% interval", "p"], ["intercept", *next(cells), ""]]
    for covariate, pvalue in zip(covariates, report.pvalues, strict=True):
        name = covariate.key
        if type(name) is int:
            name = f"column {name}"
        if covariate.levels is None:
            rows.append([f"{name}{_per(covariate)}", *next(cells), _pvalue(pvalue)])
        else:
            first, *others = covariate.levels
            rows.append([f"{name}, against {first}", "", "", _pvalue(pvalue)])
            rows += [[f"  {level}", *next(cells), ""] for level in others]
    rows.append(["sigma", *next(cells), ""])

    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "   ".join(
            [name.ljust(widths[0]), *map(str.rjust, others, widths[1:])]
        ).rstrip()
        for name, *others in rows
    ]
    title = f"Wrapped normal regression on a turn of {turn:.6g}"
    sample = f"{result.recording.rows:,} rows, {report.dependence}"
    fit = f"Log-likelihood {result.log_likelihood:.1f}, BIC {result.bic:.1f}"
    rule = "-" * max(map(len, lines))
    return "\n".join([title, sample, rule, *lines, rule, fit])


def _per(covariate: Covariate) -> str:
    unit = getattr(covariate.kind, "unit", "s")
    return f", per {unit}" if unit else ""


def _rounded(estimate: float, low: float, high: float) -> tuple[str, str]:
    """Keep two digits of the interval's half width."""
    half = (high - low) / 2
    decimals = 1 - math.floor(math.log10(half)) if 0 < half < math.inf else math.inf
    form = f".{max(decimals, 0)}f" if decimals <= 6 else ".4g"
    return f"{estimate:{form}}", f"{low:{form}} to {high:{form}}"


def _pvalue(pvalue: float) -> str:
    return f"<{LEAST_PVALUE:.4f}" if pvalue < LEAST_PVALUE else f"{pvalue:.2g}"
