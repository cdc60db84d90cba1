"""Where one axis and several meet: what all densities have, and what searches do."""

import sys
from collections.abc import Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .._blocks import Array
from .._circle import Axes

# A component holds this many observations, or this much of an equal part if less,
LEAST_COUNT = 5
LEAST_PART = 1 / 3
# and is wider than this many steps of the rounding, unless known arcs identify it.
LEAST_SIGMA_STEPS = 0.5
# Refits merge the rows into cells, of which so many span the narrowest sigma.
CELLS_A_SIGMA = 16


class Density(Protocol):
    """A weighted sum of wrapped normals: `Components` on one circle, or `Mixture`."""

    mu: Array
    weights: Array
    axes: Axes
    #: whether it is what nan_policy="propagate" makes of data with a nan
    is_unknown: bool

    @property
    def bandwidth(self) -> Array | float | None:
        """The kernel's sigma, if this is a kernel density."""


D = TypeVar("D", bound=Density)


class Model(NamedTuple):
    """What was asked of `fit_mixture`."""

    counts: list[int]
    uniform: bool
    progress: bool = False
    #: for each component, the mu to hold or None; or nothing, if all are free
    fmu: tuple[float | None, ...] = ()

    @property
    def fixed_mu(self) -> Array:
        return np.array([mu for mu in self.fmu if mu is not None], float)

    def report(self, count: int, message: str) -> None:
        if self.progress:
            print(f"fit_mixture, components={count}: {message}", file=sys.stderr)


class Maximum(NamedTuple, Generic[D]):
    density: D
    #: the mean log-likelihood of an observation
    loglik: float


class Search(Protocol[D]):
    """The search for the mixtures of highest likelihood, made from a sample and model.

    There are two, since the search for several axes does worse on one.
    """

    #: A list of counts is given up after so many in a row that BIC passes over.
    patience: float
    #: how many observations a component needs, as the refusal words it
    least_count: str
    #: whether weights that only look like shares may be taken as relative
    doubts_shares: bool

    def maxima(self) -> Iterator[tuple[int, Maximum[D] | None]]:
        """Yield each count of the model, ascending, with its maximum if it has one."""

    def warn_of(self, chosen: D) -> None:
        """Warn of anything doubtful in the mixture that was chosen."""
