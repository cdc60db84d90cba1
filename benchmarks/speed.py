"""Speed as a ratio to SciPy in one run, and memory: python -m benchmarks.speed"""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy._core.multiarray import _set_madvise_hugepage
from scipy.stats import circmean, norm, vonmises

import wrapnorm

from .common import (
    backend,
    machine,
    peak_memory,
    per_point,
    report,
    row,
    seconds,
    start_report,
    table,
)

POINTS = 10**6
SIGMAS = [0.05, 0.5, 1.0, 2.0, 3.0, 6.0]
FIT_SIGMAS = [0.05, 1.0, 2.5]
ONE_SIGMA = [(1.0, sigma) for sigma in SIGMAS]
RNG = np.random.default_rng(0)


def values(method: str, size: int) -> Any:
    """Return probabilities or angles, evenly at random. One is a plain float."""
    x = RNG.uniform(0, 1 if method in ("ppf", "isf") else 2 * np.pi, size)
    return x.item() if size == 1 else x


def against_norm(
    methods: str,
    size: int,
    parameters: Iterable[Any] = ONE_SIGMA,
    note: str = "",
    peer: str = "",
    warm: bool = False,
) -> None:
    """Report the worst of some methods, given as "pdf, logpdf", and parameters."""
    pairs = [
        (
            partial(getattr(wrapnorm, method), x, *both),
            partial(getattr(norm, peer or method), x, *both),
        )
        for method in methods.split(", ")
        for x in [values(method, size)]
        for both in parameters
    ]
    yardstick = f"`norm.{peer}`" if peer else "`norm`"
    report(methods + note, yardstick, pairs, size, rounds=11, warm=warm)


def densities() -> None:
    for method in "pdf", "logpdf":
        against_norm(method, POINTS)
        against_norm(method, POINTS, note=", warm", warm=True)
        was_on = _set_madvise_hugepage(False)
        against_norm(method, POINTS, note=", huge pages off")
        _set_madvise_hugepage(was_on)
    for size in 100, 1:
        against_norm("pdf, logpdf", size)
    x = values("pdf", POINTS)
    floor = partial(np.add, x, 1), partial(norm.pdf, x, 1.0, 1.0)
    for note, warm in ("", False), (", warm", True):
        report(f"`x + 1` alone{note}", "`norm.pdf`", [floor], POINTS, 11, warm)
    listed = values("pdf", 100).tolist()
    pair = partial(wrapnorm.pdf, listed, 1.0, 1.0), partial(norm.pdf, listed, 1.0, 1.0)
    report("pdf of a list", "`norm`", [pair], 100)
    against_norm("pdf", POINTS, [per_point(RNG, POINTS)], ", per point")
    x, mu = values("logpdf", POINTS // 3)[:, None], np.array([1.0, 3.0, 5.0])
    spreads = [np.full(3, sigma) for sigma in SIGMAS]
    pairs = [
        (partial(wrapnorm.logpdf, x, mu, s), partial(norm.logpdf, x, mu, s))
        for s in spreads
    ]
    report(
        "logpdf of shape (n, 1) against 3 components",
        "`norm`",
        pairs,
        POINTS,
        rounds=11,
    )
    against_norm(
        "score", POINTS, [per_point(RNG, POINTS)], ", per point", peer="logpdf"
    )
    with backend("numpy"):
        against_norm("pdf", POINTS, note=", NumPy back end")


def probabilities() -> None:
    against_norm("cdf, sf", POINTS)
    against_norm("cdf, sf", POINTS, note=", warm", warm=True)
    against_norm("cdf", POINTS, [per_point(RNG, POINTS)], ", per point")
    against_norm("logcdf, logsf", POINTS)
    for size in 100, 1:
        against_norm("cdf, sf, logcdf, logsf", size)


def quantiles() -> None:
    for size in POINTS, 10**4, 100, 1:
        against_norm("ppf, isf", size)
    against_norm("ppf, isf", POINTS, note=", warm", warm=True)
    against_norm("ppf", POINTS, [per_point(RNG, POINTS)], ", per point")


def others() -> None:
    for size in POINTS, 100, 1:
        options = {"size": None if size == 1 else size, "random_state": RNG}
        pairs = [
            (
                partial(wrapnorm.rvs, *both, **options),
                partial(norm.rvs, *both, **options),
            )
            for both in ONE_SIGMA
        ]
        report("rvs", "`norm`", pairs, size)
    x, both = values("pdf", 10**5), per_point(RNG, 10**5)
    pairs = [
        (partial(method, *both), partial(norm.pdf, x, *both))
        for method in (wrapnorm.entropy, wrapnorm.fisher_info)
    ]
    report("entropy, fisher_info, per point", "`norm.pdf`", pairs, x.size)
    for size in POINTS, 100:
        samples = [wrapnorm.rvs(1, s, size=size, random_state=RNG) for s in FIT_SIGMAS]
        pairs = [(partial(wrapnorm.fit, x), partial(vonmises.fit, x)) for x in samples]
        report("fit", "`vonmises.fit`", pairs, size, rounds=11)
    days = wrapnorm.rvs(1, 1, size=(10**4, 365), random_state=RNG)
    pair = partial(wrapnorm.fit, days, axis=1), lambda: list(map(vonmises.fit, days))
    report("fit of 10⁴ slices", "a loop of `vonmises.fit`", [pair], days.size, rounds=3)
    days = days.reshape(-1)[: 20_000 * 24].reshape(-1, 24)
    pair = (
        partial(wrapnorm.fit, days, method="mm", axis=1),
        partial(circmean, days, axis=1),
    )
    report('`fit(method="mm")` of 20,000 slices', "`circmean`", [pair], days.size)


def scaling() -> None:
    table("At 10⁷ points", "MiB beyond the result", "Time over that of 10⁶ points")
    for name in "pdf", "logpdf", "cdf", "logsf", "ppf":
        call, x = (
            partial(getattr(wrapnorm, name), mu=1.0, sigma=0.5),
            values(name, 10 * POINTS),
        )
        extra = peak_memory(partial(call, x)) - x.nbytes
        long, short = seconds(partial(call, x), partial(call, x[:POINTS]), rounds=3)
        row(name, f"{extra / 2**20:.1f}", f"{long / short:.1f}")


if __name__ == "__main__":
    print(f"{machine()}, back end {wrapnorm.backend}")
    start_report()
    for group in densities, probabilities, quantiles, others, scaling:
        group()
