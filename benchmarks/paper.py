"""The paper's figures and table, recomputed in mpmath: python -m benchmarks.paper"""

import math

import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
from scipy.optimize import brentq

from tests.reference import TURN, truncation_error
from wrapnorm import series
from wrapnorm._kernels.thresholds import PRINTED_TABLE

from .common import progress, row, save, table

TERMS = range(1, 12)
COLOURS = plt.get_cmap("viridis")(np.linspace(0, 0.9, len(TERMS)))
BOUNDS = {"f": series.gaussian_bound, "g": series.theta_bound}


def errors(name: str, x: object, sigma: object, n: int) -> np.ndarray:
    return np.vectorize(truncation_error, otypes=[float])(name, x, sigma, n)


def against_x() -> None:
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    x = np.linspace(0, TURN, 600)
    for axes, name, sigma in zip(panels, "fg", [5, 0.5], strict=True):
        progress(f"error of {name} against x")
        for n, colour in zip(TERMS, COLOURS, strict=True):
            axes.semilogy(x, errors(name, x, sigma, n), color=colour, label=f"n = {n}")
        axes.set(title=f"${name}_n$, sigma = {sigma}", xlabel="x", ylabel="error")
    figure.legend(handles=panels[0].lines, loc="outside right")
    save(figure, "paper-error-by-x.png")


def against_sigma() -> None:
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    sigma = np.linspace(0.1, 12, 240)
    uniform = errors("g", TURN, sigma, 0)
    for axes, name in zip(panels, "fg", strict=True):
        progress(f"error of {name} against sigma")
        for n, colour in zip(TERMS, COLOURS, strict=True):
            found = errors(name, TURN, sigma, n)
            axes.semilogy(sigma, found, color=colour, label=f"n = {n}")
        axes.semilogy(sigma, uniform, "r--", label="uniform")
        axes.set(title=f"${name}_n$, x = 2π", xlabel="sigma", ylabel="error")
        axes.set_ylim(1e-18, 10)
    figure.legend(handles=panels[0].lines, loc="outside right")
    save(figure, "paper-error-by-sigma.png")


def required_terms() -> None:
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    sigma, n = np.linspace(0.02, 10, 2000), np.arange(1000)[:, None]
    for axes, tol in zip(panels, [1e-5, 1e-15], strict=True):
        for name, bound in BOUNDS.items():
            least = (bound(sigma, n) <= tol).argmax(axis=0)
            axes.plot(sigma, least, label=f"bound on ${name}_n$")
        proven = series.proven_terms(sigma, tol)[1]
        axes.fill_between(sigma, proven, color="0.85", label="proven_terms")
        axes.plot(sigma, series.select(sigma, tol)[1], "k:", label="corrected table")
        axes.set(title=f"error below {tol:g}", xlabel="sigma", ylabel="n")
        axes.set(ylim=(-0.2, 14), xlim=(0, 10))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right")
    save(figure, "paper-terms.png")


def limit(name: str, n: int, tol: float) -> str:
    """Find the sigmas at which a series meets tol at the worst point, x = 2π."""

    def excess(sigma: float) -> float:
        return float(mp.log(truncation_error(name, TURN, sigma, n) / tol))

    if excess(0.1) * excess(20) > 0:
        return "never"
    return f"{'below' if name == 'f' else 'from'} {brentq(excess, 0.1, 20):.3f}"


def thresholds() -> None:
    table(
        *("Accuracy", "Printed range", "Printed series", "Its worst error"),
        *("It holds", "Corrected series", "It holds"),
    )
    for tol, rows in PRINTED_TABLE.items():
        low = 0.0
        for high, name, n in rows:
            worst = truncation_error(name, TURN, high if name == "f" else low, n)
            if (name, n) == ("f", 0):  # it leaves out the mode, of height 0.4 / sigma
                worst = math.inf
            corrected = series.select(min(high, low + 1) - 1e-3, tol)
            row(
                *(f"{tol:g}", f"{low:g} to {high:g}", f"{name}{n}"),
                *(f"{float(worst):.1e}", limit(name, n, tol)),
                *("{}{}".format(*corrected), limit(*corrected, tol)),
            )
            low = high


def corrections() -> None:
    print()
    for sigma in 8.17, 8.18:
        error = float(truncation_error("g", TURN, sigma, 0))
        print(f"g0 at sigma = {sigma}: error {error:.2e}")
    sigma, tol = 2.0, 1e-15
    root = math.sqrt(-math.log(4 * math.pi**3 * tol**2))
    for label, divisor in ("printed", math.pi), ("exact", TURN):
        n = 1 + sigma / divisor * root
        bound = series.gaussian_bound(sigma, n)
        print(f"{label} n_f at sigma = 2 for 1e-15: {n:.2f}, bound {bound:.1e}")
    edge = 1 / (math.sqrt(2) * math.pi * 1e-5)
    print(f"n_g for 1e-5 takes the root of a negative number from sigma = {edge:.0f}")


if __name__ == "__main__":
    against_x()
    against_sigma()
    required_terms()
    thresholds()
    corrections()
