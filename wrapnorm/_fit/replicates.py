"""Other weights for a sample, under which an estimate moves by about its error.

They move along the independent units of `_dependence`. If those are many, they move
along the few directions in which the estimate's influences lead.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from scipy import fft, sparse

from .._blocks import Array, Index
from .._data.cells import Cells
from .._data.sample import Sample
from .._data.shares import with_size
from .._dependence.units import SerialDependence, dependence_of
from .._dependence.variance import Variance, of_independent

MOST_REPLICATES = 30
# A direction counts if it has this fraction of the variance of the first.
LEAST_VARIANCE = 1e-10
# A cell that is left out keeps this much of its weight, so that shapes stay the same.
TRACE = 1e-9

#: An estimate: a density, or a regression's model.
E = TypeVar("E")


class Influences(NamedTuple):
    """Functions of a row whose weighted sums decide an estimate, to first order."""

    #: a row for each function, with its value at each cell
    table: Array
    #: whether they decide all of it, as a model's scores do
    are_complete: bool

    @classmethod
    def unknown(cls, cells: Cells) -> "Influences":
        return cls(np.empty((0, cells.points.weights.size)), are_complete=False)


class Refitter(Protocol[E]):
    """What makes an estimate again, with other weights for its cells."""

    cells: Cells
    #: whether a refit is less biased than the estimate, and so the better centre
    sheds_bias: bool

    def influences(self) -> Influences: ...

    def refit(self, weights: Array) -> E: ...

    def profile_ends(self, confidence: float) -> list[E]:
        """Return estimates at the ends of a profile likelihood's interval, which no
        reweighting reaches.
        """


class Replicate(NamedTuple):
    weights: Array
    #: how far they have moved along their direction, in standard errors
    step: float


class Replicates(NamedTuple):
    each: Iterator[Replicate]
    #: takes a statistic's change for a step of 1, with a row for each replicate
    variance: Callable[[Array], Variance]


class Variations(NamedTuple, Generic[E]):
    """Estimates near the actual one, from which any statistic gets its interval."""

    #: what the others are changes from
    base: E
    #: each other estimate, with the step that led to it
    each: Iterator[tuple[E, float]]
    #: as in `Replicates`
    variance: Callable[[Array], Variance]
    #: as in `Refitter`
    profile_ends: Callable[[float], list[E]]
    sheds_bias: bool = False
    #: the other maxima that lie inside the interval of a confidence
    rivals: Callable[[float], list[E]] = lambda _: []
    #: If `each` has tiny steps, in opposite pairs: the same with whole standard errors.
    secants: Iterator[tuple[E, float]] | None = None


@np.errstate(all="ignore")
def by_refits(sample: Sample, make: Callable[[Sample], Refitter[E]]) -> Variations[E]:
    """Return the variations that a refitter of the sample gives."""
    sample = with_size(sample, "an interval")
    refitter = make(sample)
    refit = np.errstate(all="ignore")(refitter.refit)
    each, variance = replicates(sample, refitter.cells, refitter.influences())
    return Variations(
        base=refit(refitter.cells.points.weights),
        each=((refit(weights), step) for weights, step in each),
        variance=variance,
        profile_ends=np.errstate(all="ignore")(refitter.profile_ends),
        sheds_bias=refitter.sheds_bias,
    )


def replicates(sample: Sample, cells: Cells, influences: Influences) -> Replicates:
    """Return at most MOST_REPLICATES sets of weights for the cells."""
    moved, dependence = partial(_moved, cells.points.weights), dependence_of(sample)
    errors = dependence.errors(cells.which)
    if isinstance(dependence, SerialDependence):  # each cosine must be kept apart
        changes = (errors.T @ unit for unit in np.eye(errors.shape[0]))
        return Replicates((moved(change, 1) for change in changes), dependence.variance)

    dof = dependence.dof
    leading = _leading_directions(influences.table, cells.points.weights, errors)
    if influences.are_complete and 0 < 2 * len(leading) <= MOST_REPLICATES:
        both_ways = (side * row @ errors for row in leading for side in (1, -1))
        variance = partial(of_independent, dof=dof, repeats=2)
        return Replicates((moved(change, 1) for change in both_ways), variance)

    count = min(errors.shape[0], MOST_REPLICATES)
    is_exact = count == errors.shape[0] or (
        influences.are_complete and 0 < len(leading) <= count
    )
    if not is_exact:
        dof = min(dof, count)
        if not sample.is_dependent:
            moved = partial(_moved_in_roots, cells.points.weights)
    # Steps of nearly a real error's size let a statistic jump, as a mode does.
    step = math.sqrt(count / 2)
    mixed = _mixed_directions(leading[:count], _ranks(cells, errors), count)
    each = (moved(direction @ errors, step) for direction in mixed)
    return Replicates(each, partial(of_independent, dof=dof))


def _moved(weights: Array, change: Array, step: float) -> Replicate:
    """Return the weights after a step, or as much of it as leaves none below 0."""
    change = change - change.sum() * weights
    fall = float((-change / weights).max())
    if fall * step > 1:
        step = 1 / fall
    return Replicate(np.maximum(weights + step * change, TRACE * weights), step)


def _moved_in_roots(weights: Array, change: Array, step: float) -> Replicate:
    """Return them after a whole step in their square roots, which no row can stop."""
    squares = weights * (1 + step * change / weights / 2) ** 2
    return Replicate(np.maximum(squares / squares.sum(), TRACE * weights), step)


def _leading_directions(
    table: Array, weights: Array, errors: sparse.csr_array
) -> Array:
    """Return the principal components of the units' influences, as orthonormal rows."""
    centred = table - (table @ weights)[:, None]
    of_units = np.nan_to_num(centred @ errors.T, posinf=0, neginf=0)
    lengths = np.linalg.norm(of_units, axis=1)
    of_units = of_units[lengths > 0] / lengths[lengths > 0, None]

    variances, axes = np.linalg.eigh(of_units @ of_units.T)
    counts = variances > LEAST_VARIANCE * variances.max(initial=0)
    directions = (axes[:, counts] / np.sqrt(variances[counts])).T[::-1] @ of_units
    # An eigenvector's sign is arbitrary, so let the data choose it.
    largest = np.abs(directions).argmax(axis=1, keepdims=True)
    return directions * np.sign(np.take_along_axis(directions, largest, axis=1))


def _ranks(cells: Cells, errors: sparse.csr_array) -> Index:
    """Return the units' ranks by remoteness, which neither cuts nor labels change."""
    order, _ = cells.points.subset(cells.points.weights.size)
    of_units = errors @ order.argsort() / np.maximum(errors.sum(axis=1), 1e-300)
    return np.asarray(of_units).ravel().argsort(kind="stable").argsort()


def _mixed_directions(leading: Array, ranks: Index, count: int) -> Iterator[Array]:
    """Yield directions whose squares add up exactly along the leading ones.

    They do so on average along all others, being cosines on a fixed shuffle. For few
    units those are a whole basis.
    """
    times = (np.random.default_rng(0).permutation(ranks.size)[ranks] + 0.5) / ranks.size
    blends = fft.dct(np.eye(count), type=4, norm="ortho")[:, : len(leading)]
    for j, blend in enumerate(blends):
        cosine = math.sqrt(2 / count) * np.cos(np.pi * (j + 0.5) * times)
        if count == ranks.size:
            yield cosine
        else:
            yield cosine + (blend - leading @ cosine) @ leading
