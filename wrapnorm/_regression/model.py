"""A line and its spreads in the user's units."""

from typing import NamedTuple

import numpy as np

from .._blocks import Array
from .._circle import Circle
from .._data.covariates import Covariate
from .design import expanded


class Model(NamedTuple):
    """A line is held by its angle at the data's centre, where that has its digits."""

    circle: Circle
    covariates: list[Covariate]
    centre: Array
    at_centre: float
    coef: Array
    #: of a sound row of an unknown group, and so with `group_sigma` in it
    sigma: float
    group_sigma: float = 0.0
    outliers: float = 0.0

    @classmethod
    def unknown(cls, circle: Circle, covariates: list[Covariate]) -> "Model":
        """Return what nan_policy="propagate" makes of data with a nan."""
        nans = np.full(sum(len(x.names) for x in covariates), np.nan)
        return cls(circle, covariates, nans, np.nan, nans, np.nan, np.nan, np.nan)

    @property
    def intercept(self) -> float:
        return float(self.circle.principal(self.at_centre - self.centre @ self.coef))

    def mu(self, values: Array) -> Array:
        """Return the line with its whole turns, given a row for each covariate."""
        columns = np.moveaxis(expanded(self.covariates, values), 0, -1)
        return self.at_centre + (columns - self.centre) @ self.coef
