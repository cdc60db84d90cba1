"""Errors as shares of the contract's allowance: python -m benchmarks.accuracy"""

from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

from tests import contract
from tests.reference import TURN
from wrapnorm import _kernels, wrapnorm, wrapnorm_gen

from .common import backend, machine, progress, row, save, table

CIRCLES = [(0, TURN), (-np.pi, np.pi), (0, 360), (-180, 180), (0, 1)]
# What each method takes before mu and sigma, and how many inputs to try.
METHODS = {
    **dict.fromkeys(["pdf", "logpdf"], ("x", 10_000)),
    **dict.fromkeys(["cdf", "sf", "logcdf", "logsf"], ("x", 3000)),
    "arc_prob": ("xx", 3000),
    **dict.fromkeys(["ppf", "isf"], ("q", 1500)),
    **dict.fromkeys(["score", "logpdf_grad"], ("x", 3000)),
    **dict.fromkeys(["fisher_info", "entropy", "stats"], ("", 300)),
}


def inputs(leading: str, count: int) -> Iterator[tuple[Any, ...]]:
    """Yield (dist, ..., mu, sigma), leaning toward the cut, the mode and the tails."""
    rng = np.random.default_rng(0)
    dists = [wrapnorm_gen(a=a, b=b) for a, b in CIRCLES]

    def either(*values: float) -> float:
        return float(rng.choice(values))

    for _ in range(count):
        dist = dists[rng.integers(len(dists))]
        turn = dist.b - dist.a
        sigma = turn / TURN * 10 ** either(rng.uniform(-9, 1.7), rng.uniform(-1.3, 1))

        def near(centre: float, unit: float = min(sigma, turn / 12)) -> float:
            z = either(rng.uniform(0, 37), rng.uniform(0, 3), 10 ** rng.uniform(-12, 0))
            return centre + either(-z, z) * unit

        mu = either(rng.uniform(dist.a, dist.b), near(dist.a))
        values, last = [], mu
        for kind in leading:
            if kind == "x":
                last = either(near(last), near(dist.b), rng.uniform(dist.a, dist.b))
                values.append(last + turn * either(0, 0, 0, -1, 10**6))
            else:
                values.append(either(rng.random(), 10 ** rng.uniform(-300, 0)))
        yield dist, *values, mu, sigma


def worst_errors() -> None:
    table("Method", "Inputs", *_kernels.available, "Worst at")
    for method, (leading, count) in METHODS.items():
        cases, shares = list(inputs(leading, count)), []
        for name in _kernels.available:
            progress(f"{method} on {name}")
            with backend(name):
                shares.append([contract.used(method, *case) for case in cases])
        dist, *args = cases[np.max(shares, axis=0).argmax()]
        where = f"{tuple(args)} on [{dist.a:g}, {dist.b:g})"
        row(method, f"{count:,}", *(f"{max(s):.3f}" for s in shares), where)


def error_map() -> None:
    methods, names = ["pdf", "logpdf", "cdf", "score"], list(_kernels.available)
    figure, panels = plt.subplots(
        len(names), len(methods), figsize=(11, 2.5 * len(names)), layout="constrained",
        sharex=True, sharey=True, squeeze=False,
    )  # fmt: skip
    mu, offsets = 1.0, np.linspace(-np.pi, np.pi, 60)
    x, sigmas = (mu + offsets) % TURN, np.geomspace(0.02, 20, 60)
    scale = LogNorm(1e-4, 1)
    for name, line in zip(names, panels, strict=True):
        for method, axes in zip(methods, line, strict=True):
            progress(f"map of {method} on {name}")
            with backend(name):
                shares = [
                    [contract.used(method, wrapnorm, angle, mu, sigma) for angle in x]
                    for sigma in sigmas
                ]
            shown = np.maximum(shares, scale.vmin)
            mesh = axes.pcolormesh(offsets, sigmas, shown, norm=scale)
            axes.set(title=f"{method}, {name}", yscale="log")
    figure.supxlabel("offset x − mu")
    figure.supylabel("sigma")
    figure.colorbar(mesh, ax=panels, label="error / allowance", extend="min")
    save(figure, "accuracy-map.png")


if __name__ == "__main__":
    print(machine())
    error_map()
    worst_errors()
