"""Which rows of the data count: those that are not masked, omitted or of weight 0."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._blocks import Array, Mask
from .._circle import Circle
from .numbers import doubles
from .options import Options
from .times import calendar_step
from .values import Reading
from .weights import check_weights


class Rows:
    """The rows that are present, with their checked values and weights.

    Rows of weight 0 are still here, since they are cells of a table.
    """

    def __init__(
        self, readings: list[Reading], given: Array | None, options: Options
    ) -> None:
        columns = [doubles(reading.values) for reading in readings]
        masks = [np.ma.getmaskarray(x.values) for x in readings if np.ma.isMA(x.values)]
        if options.nan_policy == "omit":
            masks += [np.isnan(x) for x in (*columns, given) if x is not None]
        self.shape, self.options = columns[0].shape, options
        #: in the data's shape; None for all rows
        self.present: Mask | None = ~np.any(masks, axis=0) if masks else None
        self.columns = [self.pick(values) for values in columns]
        self.given = None if given is None else self.pick(given)

    def pick(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the present rows of an array in the data's shape."""
        return values.ravel() if self.present is None else values[self.present]

    def check(self, if_empty: str | None) -> None:
        """Refuse bad values and weights; and, given a message, having no rows."""
        if if_empty and not self.columns[0].size:
            raise ValueError(if_empty)
        nan_passes = self.options.nan_policy == "propagate"
        check_finite(self.columns, nan_passes)
        if self.given is not None:
            check_weights(self.given, nan_passes, may_be_zero=not if_empty)

    def with_weight(self, picked: NDArray[Any]) -> NDArray[Any]:
        """Drop the rows of weight 0 from the present ones."""
        is_whole = self.given is None or self.given.all()
        return picked if is_whole else picked[self.given != 0]

    def kept(self) -> Mask | None:
        """Return, in the data's shape, which rows are present and have a weight."""
        if self.given is None or self.given.all():
            return self.present
        kept = np.zeros(self.shape, bool)
        places = np.arange(kept.size).reshape(self.shape)
        kept.flat[self.with_weight(self.pick(places))] = True
        return kept


def step_of_dates(reading: Reading, rows: Rows, circle: Circle) -> float | None:
    """Return the step of weekly or monthly dates, on the turn of a year."""
    if reading.years is None or circle.turn < 365:
        return None
    days, years = np.asarray(reading.values), np.asarray(reading.years)
    return calendar_step(rows.pick(days), rows.pick(years), circle)


def check_finite(columns: list[Array], nan_passes: bool) -> None:
    if all(np.isfinite(values).all() for values in columns):
        return
    values = np.concatenate(columns)
    if bad := np.count_nonzero(
        np.isinf(values) if nan_passes else ~np.isfinite(values)
    ):
        raise ValueError(
            f"the data contain {bad} non-finite values (nan or inf) among "
            f"{values.size}; remove them, mask them with np.ma.masked_invalid(data), "
            'or for nan pass nan_policy="omit"'
        )
