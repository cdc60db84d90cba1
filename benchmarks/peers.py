"""Speed and accuracy beside other libraries: python -m benchmarks.peers"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
from pycircstat2.distributions import wrapnorm as circstat
from pyrecest.distributions import WrappedNormalDistribution
from scipy.stats import norm, vonmises

import wrapnorm
from tests import reference
from wrapnorm import _kernels

from .common import backend, machine, progress, row, save, seconds, table

MU = 1.0
# A library gets fewer points rather than take longer than this for a call.
MOST_SECONDS = 2.0
YARDSTICKS = ["scipy norm", "scipy vonmises"]
# Takes a method's name, its first argument and sigma.
Library = Callable[[str, Any, Any], Any]


def scipy_style(dist: Any, method: str, x: Any, *args: Any, **kwds: Any) -> Any:
    if method == "fit":
        return dist.fit(x)
    if method == "rvs":
        return dist.rvs(*args, **kwds, size=len(x))
    return getattr(dist, method)(x, *args, **kwds)


def ours(name: str, method: str, x: Any, sigma: Any) -> Any:
    with backend(name):
        return scipy_style(wrapnorm, method, x, MU, sigma)


def pyrecest(method: str, x: Any, sigma: Any) -> Any:
    dist = WrappedNormalDistribution(MU, sigma)
    if method == "rvs":
        return dist.sample(len(x))
    return getattr(dist, "ln_pdf" if method == "logpdf" else method)(x)


LIBRARIES: dict[str, Library] = {
    **{f"wrapnorm {name}": partial(ours, name) for name in _kernels.available},
    "scipy norm": lambda method, x, s: scipy_style(norm, method, x, MU, s),
    "scipy vonmises": lambda method, x, s: scipy_style(vonmises, method, x, s**-2, MU),
    "pycircstat2": lambda method, x, s: scipy_style(
        circstat, method, x, MU, np.exp(-(s**2) / 2)
    ),
    "pyRecEst": pyrecest,
}


def prepare(library: str, method: str, size: int, sigma: float | None) -> Any:
    """Return a call on seeded input. A sigma of None means one for each point."""
    rng = np.random.default_rng(0)
    if method == "fit":
        x = rng.normal(MU, sigma, size) % reference.TURN
    else:
        x = rng.uniform(0, 1 if method == "ppf" else reference.TURN, size)
    spread = sigma or np.exp(rng.uniform(np.log(0.03), np.log(9), size))
    return partial(LIBRARIES[library], method, x, spread)


def times(
    library: str, method: str, sigma: float | None, sizes: list[int]
) -> dict[int, float]:
    """Time a call at each size, until the next would take too long."""
    found: dict[int, float] = {}
    for size, following in zip(sizes, [*sizes[1:], math.inf], strict=True):
        [found[size]] = seconds(prepare(library, method, size, sigma), rounds=5)
        if found[size] * following / size > MOST_SECONDS:
            break
    return found


def nanoseconds(library: str, method: str, sigma: float | None) -> float:
    """Return the time for a point, in the longest array that the library gets."""
    size, time = times(library, method, sigma, [30, 1000, 30_000, 10**6]).popitem()
    return time / size * 1e9


def failure(error: Exception) -> str:
    """Report why a peer's call gave no answer, and return a table cell."""
    progress(f"{error!r:.150}")
    return "none" if isinstance(error, AttributeError) else "fails"


def speed_table() -> None:
    methods = ["pdf", "logpdf", "cdf", "ppf", "rvs", "fit"]
    table("ns a point", *methods, "pdf, a sigma per point")
    for library in LIBRARIES:
        progress(f"timing {library}")
        cells = []
        for method, sigma in [*((m, 1.0) for m in methods), ("pdf", None)]:
            try:
                time = nanoseconds(library, method, sigma)
                cells.append(f"{time:,.{int(time < 100)}f}")
            except Exception as error:
                cells.append(failure(error))
        row(library, *cells)


def by_size(library: str, method: str) -> dict[Any, float]:
    return times(library, method, 1.0, [10**power for power in range(8)])


def by_sigma(library: str, method: str) -> dict[Any, float]:
    return {s: nanoseconds(library, method, s) for s in np.geomspace(0.03, 9, 11)}


def plot(curve: Callable[[str, str], dict[Any, float]], **labels: str) -> Any:
    figure, panels = plt.subplots(1, 3, figsize=(12, 4), layout="constrained")
    for axes, method in zip(panels, ["pdf", "cdf", "ppf"], strict=True):
        for i, library in enumerate(LIBRARIES):
            progress(f"{method} of {library} against {labels['xlabel']}")
            try:
                found = curve(library, method)
            except Exception as error:
                failure(error)
                continue
            style = "--" if library in YARDSTICKS else ".-"
            axes.loglog(found.keys(), found.values(), f"C{i}{style}", label=library)
        axes.set(title=method, **labels)
    figure.suptitle(machine())
    figure.legend(handles=panels[0].lines, loc="outside right center")
    return figure


def worst_error(call: Callable[..., Any], x: Any, sigma: float, expected: Any) -> str:
    try:
        found = call(x, sigma)
    except Exception as error:
        return failure(error)
    errors = [abs(mp.mpf(f) / e - 1) for f, e in zip(found, expected, strict=True)]
    return f"{np.array(errors, float).max():.0e}"


def accuracy_table() -> None:
    """Print the worst relative error among 200 angles within 10 sigmas of mu."""
    sigmas = [0.01, 0.1, 0.5, 2.0, 6.0]
    table("Relative error", "Method", *(f"sigma = {s:g}" for s in sigmas))
    truths = {
        "pdf": lambda x, sigma: reference.pdf(x, MU, sigma),
        "cdf": lambda x, sigma: reference.arc(0, x, MU, sigma),
    }
    rng = np.random.default_rng(0)
    for method, truth in truths.items():
        cases = []
        for sigma in sigmas:
            x = (MU + rng.uniform(-1, 1, 200) * min(np.pi, 10 * sigma)) % reference.TURN
            cases.append((x, sigma, [truth(angle, sigma) for angle in x]))
        for library in (name for name in LIBRARIES if name not in YARDSTICKS):
            call = partial(LIBRARIES[library], method)
            row(library, method, *(worst_error(call, *case) for case in cases))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers' own
    print(machine())
    accuracy_table()
    speed_table()
    save(plot(by_size, xlabel="points", ylabel="seconds"), "speed-by-size.png")
    save(plot(by_sigma, xlabel="sigma", ylabel="ns a point"), "speed-by-sigma.png")
