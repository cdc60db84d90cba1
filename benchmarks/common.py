"""Timing, progress and pictures, shared by the benchmarks."""

import contextlib
import platform
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from wrapnorm import _kernels

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
Call = Callable[[], object]


def machine() -> str:
    cpu = platform.processor() or platform.machine()
    with contextlib.suppress(OSError, KeyError):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        info = {k.strip(): v.strip() for k, _, v in (s.partition(":") for s in lines)}
        cpu = (
            f"{info['model name']} (family {info['cpu family']}, model {info['model']})"
        )
    return f"{cpu}, NumPy {np.__version__}, SciPy {scipy.__version__}"


@contextlib.contextmanager
def backend(name: str) -> Iterator[None]:
    before, _kernels.active = _kernels.active, _kernels.available[name]
    try:
        yield
    finally:
        _kernels.active = before


def per_point(rng: np.random.Generator, size: int) -> tuple[Any, Any]:
    """Return a mu and a sigma for each point, the sigma log-uniform from 0.03 to 9."""
    log_sigma = rng.uniform(np.log(0.03), np.log(9), size)
    return rng.uniform(0, 2 * np.pi, size), np.exp(log_sigma)


def seconds(*calls: Call, rounds: int = 21, warm: bool = False) -> list[float]:
    """Return each call's median time. They take turns, so noise falls on all alike.

    With `warm`, each follows an untimed call of its own, as it would under `timeit`.
    """

    def once(call: Call, repeats: int) -> float:
        if warm:
            call()
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        return (time.perf_counter() - start) / repeats

    for call in calls:  # compile, and fill caches
        call()
    repeats = [max(1, int(0.002 / once(call, 1))) for call in calls]
    times = [list(map(once, calls, repeats)) for _ in range(rounds)]
    return np.median(times, axis=0).tolist()


def peak_memory(call: Call) -> int:
    """Return the most bytes that a call holds at once, its result included."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def progress(message: str) -> None:
    print(f"... {message}", file=sys.stderr, flush=True)


def table(*heads: str) -> None:
    """Start a Markdown table; `row` continues it."""
    print()
    row(*heads)
    print("|---" * len(heads) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def start_report() -> None:
    table("Call", "Points", "Against", "Times faster", "ns a point", "Its ns")


def report(
    name: str,
    yardstick: str,
    pairs: Iterable[tuple[Call, Call]],
    size: int,
    rounds: int = 21,
    warm: bool = False,
) -> None:
    """Print the worst ratio among pairs of our call and the yardstick's."""
    times = [seconds(*pair, rounds=rounds, warm=warm) for pair in pairs]
    ours, theirs = max(times, key=lambda both: both[0] / both[1])
    nanoseconds = (f"{t / size * 1e9:,.1f}" for t in (ours, theirs))
    row(name, f"{size:,}", yardstick, f"{theirs / ours:.2f}", *nanoseconds)


def save(figure: Any, name: str) -> None:
    PICTURES.mkdir(parents=True, exist_ok=True)
    figure.savefig(PICTURES / name, dpi=90)
    progress(f"wrote docs/pictures/{name}")
