"""What a regression knows beyond its parameters: from its sample, or from a pickle."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._blocks import Array
from ..._regression.fitted import Fitted
from ..._regression.report import Report, report
from ..results import Recording, read_only, recording_of


class Stored(NamedTuple):
    """What a pickle holds. The defaults are those of data with a nan."""

    log_likelihood: float = math.nan
    bic: float = math.nan
    recording: Recording | None = None
    report: Report | None = None
    group_offsets: dict[Hashable, float] = {}  # noqa: RUF012 (only copies are handed out)

    #: These need the sample.
    residuals: None = None
    outlier_prob: None = None

    @property
    def pvalues(self) -> list[float] | None:
        return self.report and self.report.pvalues


class FromSample:
    """The same, each worked out when it is first asked for."""

    def __init__(self, fitted: Fitted) -> None:
        self.fitted, self.has_size = fitted, fitted.sample.has_size

    @property
    def log_likelihood(self) -> float:
        size = self.fitted.sample.size if self.has_size else math.nan
        return size * self.fitted.loglik

    @cached_property
    @np.errstate(all="ignore")
    def bic(self) -> float:
        return self.fitted.bic if self.has_size else math.nan

    @cached_property
    @np.errstate(all="ignore")
    def recording(self) -> Recording:
        plain = replace(self.fitted.sample, time_series=None, grouping=None)
        return recording_of(plain, self.fitted.size)

    @cached_property
    def report(self) -> Report | None:
        return report(self.fitted) if self.has_size else None

    @property
    def pvalues(self) -> list[float] | None:
        return [test.pvalue for test in self.fitted.tests] if self.has_size else None

    @property
    @np.errstate(all="ignore")
    def group_offsets(self) -> dict[Hashable, float]:
        return self.fitted.group_offsets

    @cached_property
    def residuals(self) -> Array:
        return self._for_each_row(self.fitted.residuals.columns[0].values)

    @cached_property
    def outlier_prob(self) -> Array:
        return self._for_each_row(self.fitted.outlier_prob)

    def _for_each_row(self, values: Array) -> Array:
        """Return the values with a nan for each row that was left out."""
        kept = self.fitted.sample.kept
        kept = np.ones(values.size, bool) if kept is None else kept
        found = np.full(kept.shape, np.nan)
        found[kept] = values
        return read_only(found)
