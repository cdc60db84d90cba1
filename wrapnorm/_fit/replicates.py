"""Other weights for a sample, under which an estimate moves by about its error.

To first order, an estimate is a weighted sum of its rows' influences. So its variance
is the sum of its squared changes as the weights move along orthonormal directions, in
units that are independent of each other:

independent rows    each cell of rows; along the influences' leading directions
groups              each group; likewise
a time series       slow cosines along time, which keep its autocorrelation
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import fft, sparse

from .._blocks import Array, Index
from .._data.cells import Cells
from .._data.sample import Sample
from .._data.weights import kish_size, normalised
from .variance import Variance, of_independent, of_slow_cosines

MOST_REPLICATES = 30
# A series is cut into so many stretches, on each of which a cosine is constant.
STRETCHES = 4096
# A direction counts if it has this fraction of the variance of the first.
LEAST_VARIANCE = 1e-10
# Fewer heavy groups count as so many, since the jackknife overstates their variance.
FEWEST_HEAVY = 3
# A cell that is left out keeps this much of its weight, so that shapes stay the same.
TRACE = 1e-9


class Influences(NamedTuple):
    """Functions of a row whose weighted sums decide an estimate, to first order."""

    #: a row for each function, with its value at each cell
    table: Array
    #: whether they decide all of it, as a model's scores do
    are_complete: bool

    @classmethod
    def unknown(cls, cells: Cells) -> "Influences":
        return cls(np.empty((0, cells.points.weights.size)), are_complete=False)


class Refitter(Protocol):
    """What makes an estimate again, with other weights for its cells."""

    cells: Cells
    #: whether a refit is less biased than the estimate, and so the better centre
    sheds_bias: bool

    def influences(self) -> Influences: ...

    def refit(self, weights: Array) -> Any: ...

    def far_ends(self, confidence: float) -> list[Any]:
        """Return plausible estimates that no reweighting reaches, from a boundary."""


class Replicate(NamedTuple):
    weights: Array
    #: how far they have moved along their direction, in standard errors
    step: float


class Replicates(NamedTuple):
    each: Iterator[Replicate]
    #: takes a statistic's change for a step of 1, with a row for each replicate
    variance: Callable[[Array], Variance]


class Variations(NamedTuple):
    """Estimates near the actual one, from which any statistic gets its interval."""

    #: what the others are changes from
    base: Any
    #: each other estimate, with the step that led to it
    each: Iterator[tuple[Any, float]]
    #: as in `Replicates`
    variance: Callable[[Array], Variance]
    #: as in `Refitter`
    far_ends: Callable[[float], list[Any]]
    sheds_bias: bool = False
    #: the other maxima that lie inside the interval of a confidence
    rivals: Callable[[float], list[Any]] = lambda _: []
    #: If `each` has tiny steps, in opposite pairs: the same with whole standard errors.
    secants: Iterator[tuple[Any, float]] | None = None


class Units(NamedTuple):
    """The parts of a sample that are independent of each other."""

    #: a row for each, of the change in the cells' weights that is one standard error
    errors: Any
    dof: float


@np.errstate(all="ignore")
def by_refits(sample: Sample, make: Callable[[], Refitter]) -> Variations:
    refitter = make()
    refit = np.errstate(all="ignore")(refitter.refit)
    each, variance = replicates(sample, refitter.cells, refitter.influences())
    return Variations(
        base=refit(refitter.cells.points.weights),
        each=((refit(weights), step) for weights, step in each),
        variance=variance,
        far_ends=np.errstate(all="ignore")(refitter.far_ends),
        sheds_bias=refitter.sheds_bias,
    )


def replicates(sample: Sample, cells: Cells, influences: Influences) -> Replicates:
    moved = partial(_moved, cells.points.weights)
    if sample.time_series:
        stretches, cosines = slow_cosines(sample)
        weights = _summed(sample.weights, stretches, cells)
        return Replicates((moved(x @ weights, 1) for x in cosines), of_slow_cosines)

    errors, dof = (_rows if sample.groups is None else _groups)(sample, cells)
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
        if sample.groups is None:
            moved = partial(_moved_in_roots, cells.points.weights)
    # Steps of nearly a real error's size let a statistic jump, as a mode does.
    step = math.sqrt(count / 2)
    mixed = _mixed_directions(leading[:count], _ranks(cells, errors), count)
    each = (moved(direction @ errors, step) for direction in mixed)
    return Replicates(each, partial(of_independent, dof=dof))


def _moved(weights: Array, change: Array, step: float) -> Replicate:
    """Take the step, or as much of it as leaves no weight below 0."""
    change = change - change.sum() * weights
    fall = float((-change / weights).max())
    if fall * step > 1:
        step = 1 / fall
    return Replicate(np.maximum(weights + step * change, TRACE * weights), step)


def _moved_in_roots(weights: Array, change: Array, step: float) -> Replicate:
    """Take the whole step in the weights' square roots, which no lone row can stop."""
    squares = weights * (1 + step * change / weights / 2) ** 2
    return Replicate(np.maximum(squares / squares.sum(), TRACE * weights), step)


def _rows(sample: Sample, cells: Cells) -> Units:
    variances = np.bincount(cells.which, sample.variances)
    size = sample.size
    return Units(sparse.diags_array(np.sqrt(variances * size / (size - 1))), size - 1)


def _groups(sample: Sample, cells: Cells) -> Units:
    """A heavy group pulls the estimate to itself, which the jackknife makes up for."""
    groups: Any = sample.groups
    masses = np.bincount(groups, sample.weights).astype(float)
    rest = np.maximum(1 - masses, TRACE)
    scales = math.sqrt(1 - 1 / masses.size) / rest
    errors = _summed(sample.weights * scales[groups], groups, cells)
    return Units(errors, dof_of_groups(masses))


def dof_of_groups(masses: Array) -> float:
    """Light groups add to the size, but hardly to the variance (Satterthwaite)."""
    heavy = max(kish_size(normalised(masses**2)), FEWEST_HEAVY)
    return max(min(kish_size(masses) - 1, heavy), 1)


def slow_cosines(sample: Sample) -> tuple[Index, Array]:
    """Return each row's stretch of time, and a row for each cosine of its values there.

    Time runs with the squared weights, so that it gathers variance at one rate.
    """
    spans = sample.variances
    times = (np.cumsum(spans) - spans / 2) / spans.sum()
    stretches = np.minimum(times * STRETCHES, STRETCHES - 1).astype(np.intp)
    is_new = np.diff(stretches, prepend=-1) > 0
    middles = (stretches[is_new] + 0.5) / STRETCHES

    count = int(np.clip(min(sample.size, sample.count) - 1, 1, MOST_REPLICATES))
    phases = np.pi * np.outer(np.arange(1, count + 1), middles)
    return np.cumsum(is_new) - 1, math.sqrt(2) * np.cos(phases)


def _summed(of_rows: Array, units: Any, cells: Cells) -> Any:
    """Return a sparse table of sums, by unit and then by cell."""
    shape = units.max() + 1, cells.points.weights.size
    return sparse.csr_array((of_rows, (units, cells.which)), shape)


def _leading_directions(table: Array, weights: Array, errors: Any) -> Array:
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


def _ranks(cells: Cells, errors: Any) -> Index:
    """Number the units by their remoteness, which neither cuts nor labels change."""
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
