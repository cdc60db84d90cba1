"""Speed as a ratio to SciPy in one run, and memory: python -m benchmarks.speed"""

import itertools
import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from scipy.stats import norm, vonmises

import wrapnorm

from .common import backend, machine, row, seconds, table

POINTS = 10**6
SIGMAS = [0.05, 0.5, 1.0, 2.0, 3.0, 6.0]
FIT_SIGMAS = [0.05, 1.0, 2.5]
Call = Callable[[], object]


def report(
    name: str, target: str, pairs: Iterable[tuple[Call, Call]], size: int = POINTS
) -> None:
    """Print the worst ratio among pairs of our call and SciPy's."""
    ours, theirs = max((seconds(*pair) for pair in pairs), key=lambda t: t[0] / t[1])
    nanoseconds = (f"{t / size * 1e9:.1f}" for t in (ours, theirs))
    row(name, f"{theirs / ours:.2f}", target, *nanoseconds)


def against_norm(
    method: str, x: object, sigmas: Iterable[object], peer: str | None = None
) -> list[tuple[Call, Call]]:
    ours, theirs = getattr(wrapnorm, method), getattr(norm, peer or method)
    # A new mu for each call, so that nothing cached from the last one can help.
    mus = itertools.count(1.0, 1e-9)
    if np.ndim(x) == 0:
        return [(partial(ours, x, 1.0, s), partial(theirs, x, 1.0, s)) for s in sigmas]
    return [
        (lambda s=s: ours(x, next(mus), s), partial(theirs, x, 1.0, s)) for s in sigmas
    ]


def speed(rng: np.random.Generator) -> None:
    x, q = rng.uniform(0, 2 * np.pi, POINTS), rng.random(POINTS)
    mixed = [np.exp(rng.uniform(np.log(0.03), np.log(9), POINTS))]
    table("Call", "Times faster", "Must reach, goal", "ns a point", "SciPy's ns")
    report("pdf", "5, 10", against_norm("pdf", x, SIGMAS))
    report("logpdf", "4, 8", against_norm("logpdf", x, SIGMAS))
    report("pdf, a sigma per point", "2, 4", against_norm("pdf", x, mixed))
    report("pdf of one scalar", "10, 30", against_norm("pdf", 2.0, SIGMAS), size=1)
    with backend("numpy"):
        report("pdf, NumPy back end", "1, 2", against_norm("pdf", x, SIGMAS))
    report("cdf", "2, 4", against_norm("cdf", x, SIGMAS))
    report("ppf", "0.33, 1", against_norm("ppf", q, SIGMAS))
    draws = [
        (partial(wrapnorm.rvs, 1.0, s, **options), partial(norm.rvs, 1.0, s, **options))
        for s in SIGMAS
        for options in [{"size": POINTS, "random_state": rng}]
    ]
    report("rvs", "0.8, 1", draws)
    scores = against_norm("score", x, mixed, peer="logpdf")
    report("score, a sigma per point, against `norm.logpdf`", "1.5, 3", scores)
    for size, target in (POINTS, "1, 2"), (100, "none"):
        samples = [wrapnorm.rvs(1, s, size=size, random_state=rng) for s in FIT_SIGMAS]
        fits = [(partial(wrapnorm.fit, x), partial(vonmises.fit, x)) for x in samples]
        report(f"fit of {size:,} angles, against `vonmises.fit`", target, fits, size)


def scaling(rng: np.random.Generator) -> None:
    q = rng.random(10 * POINTS)
    table("At 10⁷ points", "MiB beyond the result", "Time over that of 10⁶ points")
    for name in "pdf", "logpdf", "cdf", "ppf":
        call = partial(getattr(wrapnorm, name), mu=1.0, sigma=0.5)
        x = q if name == "ppf" else 2 * np.pi * q
        tracemalloc.start()
        extra = -call(x).nbytes + tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        long, short = seconds(partial(call, x), partial(call, x[:POINTS]), rounds=3)
        row(name, f"{extra / 2**20:.1f}", f"{long / short:.1f}")
    [time] = seconds(partial(wrapnorm.fisher_info, 0, np.geomspace(0.01, 10, 1000)))
    print(f"\nfisher_info of 1,000 sigmas: {time * 1e3:.1f} ms")


if __name__ == "__main__":
    print(f"{machine()}, back end {wrapnorm.backend}")
    speed(np.random.default_rng(0))
    scaling(np.random.default_rng(1))
