"""What every estimator knows of its data: a `Column` for each axis."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.stats import FitError

from .._blocks import Array
from .._circle import Axes
from .column import Column


class NoSpreadError(FitError, ValueError):
    """The rows are too alike to have a spread in every direction."""


class Sample:
    """Rows on one axis or several. Those that weigh 0 are gone."""

    def __init__(
        self, axes: Axes, columns: list[Column], names: tuple[Any, ...] = ()
    ) -> None:
        self.axes, self.columns, self.names = axes, columns, names
        self.count = columns[0].rows

    @property
    def kind(self) -> str:
        return self.columns[0].kind

    @property
    def size(self) -> float:
        return self.columns[0].size

    @property
    def is_one_circle(self) -> bool:
        """Whether the one-axis estimators serve."""
        return len(self.axes) == 1 and self.axes[0] is not None

    def taken_as(self, kind: str) -> "Sample":
        return Sample(self.axes, [x.taken_as(kind) for x in self.columns], self.names)

    @cached_property
    def values(self) -> Array:
        """A row for each axis."""
        return np.array([column.values for column in self.columns])

    @cached_property
    def weights(self) -> Array:
        """They sum to 1."""
        given = self.columns[0].weights
        return np.full(self.count, 1 / self.count) if given is None else given

    @property
    def has_nan(self) -> bool:
        return any(column.has_nan for column in self.columns)

    def check_variety(self, fewest: int) -> None:
        """Refuse data that cannot show a spread on every axis."""
        if self.count < fewest:
            raise ValueError(
                f"too few rows: {self.count} on {len(self.axes)} axes, where {fewest} "
                "are needed. Each row is one observation"
            )
        for j, column in enumerate(self.columns):
            spread = np.ptp(column.circle.offset(column.values, column.values[0]))
            if spread <= column.precision()[1]:
                raise NoSpreadError(
                    f"column {j} is constant, so it has no spread to estimate"
                )
