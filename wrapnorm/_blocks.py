"""Elementwise work in bounded memory."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
# What picks one item or some, along one axis.
Which = int | np.intp | slice | list[int] | Index | Mask
Function = Callable[..., Any]
# A NumPy scalar for scalar input, and otherwise an array. Public calls say which.
Result = Any
# The number of results; or `complex`, for two that are the parts of one.
Outputs = int | type[complex]

EPS = np.finfo(float).eps

# Long enough to hide the cost of a call, short enough to stay in the cache.
BLOCK = 32768
# For quadrature, which takes some hundreds of nodes for each element.
SHORT_BLOCK = 128
# In one pass: the entries of a table, such as that of points and their terms.
MOST_ENTRIES = 2**16


def blockwise(
    function: Callable[..., Any],
    *args: ArrayLike,
    outputs: Outputs = 1,
    block: int = BLOCK,
    out: Array | None = None,
) -> Any:
    """Broadcast an elementwise function over real arrays, in bounded memory.

    `function` sees 1-d float64 arrays, which it must not change. An argument with
    one element stays of length 1, so that work on a scalar parameter is done once
    a block. Floating-point warnings are off: inf and nan are answers here. A single
    result may go to `out`, a C-contiguous array that may also be an argument.
    """
    arrays = [np.asarray(arg) for arg in args]
    shape = np.broadcast(*arrays).shape
    size = math.prod(shape)
    if out is not None:
        results = parts = [out.reshape(size)]
    elif isinstance(outputs, int):
        results = parts = [np.empty(size) for _ in range(outputs)]
    else:
        results = [np.empty(size, complex)]
        parts = [results[0].real, results[0].imag]
    blocks = [x.astype(float).reshape(1) if x.size == 1 else x for x in arrays]
    varying = [i for i, x in enumerate(arrays) if x.size != 1] or [0]
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    operands, types = [blocks[i] for i in varying], [np.float64] * len(varying)
    iterator = np.nditer(operands, flags, op_dtypes=types, order="C", buffersize=block)
    done = 0
    with np.errstate(all="ignore"):
        for _ in iterator:
            for place, i in enumerate(varying):
                blocks[i] = iterator[place]
            values = function(*blocks)
            end = done + len(blocks[varying[0]])
            values = values if len(parts) > 1 else [values]
            for part, value in zip(parts, values, strict=True):
                part[done:end] = value
            done = end
    shaped = tuple(result.reshape(shape)[()] for result in results)
    return shaped if len(shaped) > 1 else shaped[0]


def slices(size: int, step: int) -> Iterator[slice]:
    """Cut a range into pieces of this length, or of 1 if that is less."""
    step = max(step, 1)
    return (slice(i, i + step) for i in range(0, size, step))


def evenly_spread(size: int, count: int, length: int) -> Index:
    """Return a row of places for each of some stretches, from one end to the other."""
    firsts = np.linspace(0, size - length, count).astype(np.intp)
    return firsts[:, None] + np.arange(length)


def take(index: NDArray[np.intp], *blocks: Array) -> list[Array]:
    """Pick elements from each block, leaving those of length 1 as they are."""
    return [x if x.size == 1 else x[index] for x in blocks]


def branch(
    condition: Mask, if_true: Function, if_false: Function, *blocks: Array
) -> Any:
    """Like `np.where`, but give each function only its own elements."""
    count = np.count_nonzero(condition)
    if count in (0, condition.size):
        return (if_true if count else if_false)(*blocks)
    true, false = np.flatnonzero(condition), np.flatnonzero(~condition)
    values = np.asarray(if_true(*take(true, *blocks)))
    result = np.empty(values.shape[:-1] + condition.shape)
    result[..., true] = values
    result[..., false] = if_false(*take(false, *blocks))
    return result


def replace_where(values: Array, where: Mask, by: Function, *blocks: Array) -> Array:
    """Overwrite `values`, where the condition holds, with `by` of those elements."""
    if where.any():
        index = np.flatnonzero(np.broadcast_to(where, values.shape[-1:]))
        values[..., index] = by(*take(index, *blocks))
    return values


def run_starts(values: NDArray[np.generic]) -> Index:
    """Return where each run of equal values starts."""
    return np.flatnonzero(np.concatenate([[True], values[1:] != values[:-1]]))


def pairs(first: Index, counts: Index) -> Iterator[tuple[slice, Index, Index]]:
    """List counts[i] ranks from first[i] for each point i, some points at a time.

    Yield those points, the ranks, and where each point's ranks start.
    """
    ends, done = np.cumsum(counts), 0
    while done < counts.size:
        before = ends[done] - counts[done]
        stop = max(done + 1, int(np.searchsorted(ends, before + MOST_ENTRIES)))
        points = slice(done, stop)
        starts = ends[points] - counts[points] - before
        ranks = np.repeat(first[points] - starts, counts[points])
        yield points, ranks + np.arange(ranks.size), starts
        done = stop


def log_sum_exp(logs: Array, axis: int = 0) -> Array:
    """Like SciPy's logsumexp, which costs 100 µs a call."""
    top = np.maximum(logs.max(axis, keepdims=True), np.finfo(float).min)
    return np.log(np.exp(logs - top).sum(axis)) + top.squeeze(axis)


def pooled(
    logs: Array, values: list[Array], starts: Index, counts: Index
) -> tuple[Array, list[Array]]:
    """Return the log sum of each run of terms, and the values' means under them."""
    top = np.maximum(np.maximum.reduceat(logs, starts), np.finfo(float).min)
    terms = np.exp(logs - top.repeat(counts))
    total = np.add.reduceat(terms, starts)
    means = [np.add.reduceat(x * terms, starts, axis=-1) / total for x in values]
    return top + np.log(total), means
