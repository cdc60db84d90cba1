"""Several axes beside their peers: python -m benchmarks.torus [torsions.csv]

The file has the columns phi, psi, chi1 and chi2. By default it is the example's.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_limits

from wrapnorm import multivariate_wrapnorm, multivariate_wrapnorm_gen, wrapnorm_gen

from .common import Call, machine, progress, report, row, seconds, start_report, table

EXCERPT = Path(__file__).parents[1] / "examples" / "data" / "tryptophan.csv"
COMPASS = wrapnorm_gen(a=0, b=360)
TORSIONS = multivariate_wrapnorm_gen(a=-180, b=180)


def own_samples(sigma: float, size: int, dim: int = 2) -> tuple[np.ndarray, ...]:
    """Return x, mu and cov, at a correlation of 0.5."""
    mu, cov = np.ones(dim), sigma**2 * (1 + np.eye(dim)) / 2
    return multivariate_wrapnorm.rvs(mu, cov, size, random_state=0), mu, cov


def densities() -> None:
    both = multivariate_wrapnorm.logpdf, stats.multivariate_normal.logpdf
    for name, sigmas, dim, size in (
        ("two axes, sigma 0.3", [0.3], 2, 10**5),
        ("two axes, the worst of sigma 1, 2 and 3", [1, 2, 3], 2, 10**5),
        ("seven axes, sigma 1", [1], 7, 10**4),
    ):
        cases = [own_samples(sigma, size, dim) for sigma in sigmas]
        pairs = [tuple(partial(call, *args) for call in both) for args in cases]
        report(f"logpdf, {name}", "`multivariate_normal`", pairs, size, rounds=11)
    try:
        from pyrecest.distributions import HypertoroidalWrappedNormalDistribution
    except ImportError:
        progress("pyRecEst is not installed")
        return
    args = x, mu, cov = own_samples(1, 10**4)
    theirs = HypertoroidalWrappedNormalDistribution(mu, cov)
    pair = partial(multivariate_wrapnorm.pdf, *args), partial(theirs.pdf, x)
    report("pdf, two axes, sigma 1", "pyRecEst", [pair], len(x), rounds=5)


def seven_axes() -> np.ndarray:
    rng = np.random.default_rng(0)
    rotamers = rng.choice([-60, 60, 180], (2000, 7), p=[0.9, 0.05, 0.05])
    return rotamers + rng.normal(0, 15, rotamers.shape)


def kernel_densities(residues: np.ndarray) -> None:
    def compare(name: str, x: np.ndarray, ours: Call, at: np.ndarray) -> None:
        pair = ours, lambda: stats.gaussian_kde(x.T)(at.T)
        report(name, "`gaussian_kde`", [pair], len(x), rounds=3)

    grid = np.reshape(np.meshgrid(*[np.linspace(-180, 180, 180)] * 2), (2, -1))
    auto = partial(TORSIONS.kde, residues[:, :2], time_series=False)
    name = "`kde(x).pdf` on a grid of 180 × 180"
    compare(name, residues[:, :2], lambda: auto().pdf(grid.T), grid.T)
    for x in residues[:8000, :3], residues[:8000], seven_axes():
        name = f"`kde(x, 15).logpdf(x)`, {x.shape[1]} axes"
        compare(name, x, lambda x=x: TORSIONS.kde(x, 15).logpdf(x), x)


def mixtures(residues: np.ndarray) -> None:
    def theirs(x: np.ndarray, counts: object) -> None:
        for count in np.atleast_1d(counts):
            GaussianMixture(count, n_init=10, random_state=0).fit(x)

    for x, counts in (
        (seven_axes(), 4),
        (residues[:8000], 10),
        (residues[:500, :2], range(1, 11)),
        (residues[:, 2:], 7),
    ):
        ours = partial(TORSIONS.fit_mixture, x, counts, time_series=False)
        name = f"`fit_mixture(x, {counts})`, {x.shape[1]} axes"
        pair = ours, partial(theirs, x, counts)
        report(name, "`GaussianMixture(n_init=10)`", [pair], len(x), rounds=3)


def summaries(residues: np.ndarray) -> None:
    few = COMPASS.kde(COMPASS.mixture([0, 150], 25).rvs(50, random_state=0))
    pair = partial(few.highest_density_arcs, 0.9), few.modes
    report("`highest_density_arcs`", "its `modes`", [pair], 50, rounds=51)
    backbone = TORSIONS.kde(residues[:, :2], time_series=False)
    x = backbone.rvs(10**5, random_state=0)
    pair = partial(backbone.contour_prob, x), partial(backbone.pdf, x)
    report(
        "`contour_prob`, after its first call", "its `pdf`", [pair], len(x), rounds=5
    )
    rotamers = TORSIONS.kde(residues[:8000], time_series=False)
    pair = rotamers.modes, partial(rotamers.pdf, residues[:8000])
    report("`modes`, 4 axes", "its `pdf` at the rows", [pair], 8000, rounds=1)


def scaling() -> None:
    x = multivariate_wrapnorm.mixture([[0, 0], [3, 2]], 0.4).rvs(10**6, random_state=0)
    table("At 10⁶ rows", "Seconds", "Over the time of 10⁵")
    calls = {
        "`fit(x)`": multivariate_wrapnorm.fit,
        "`kde(x).logpdf(x)`": lambda x: multivariate_wrapnorm.kde(x).logpdf(x),
        "`fit_mixture(x, 2)`": lambda x: multivariate_wrapnorm.fit_mixture(x, 2),
    }
    for name, call in calls.items():
        long, short = seconds(partial(call, x), partial(call, x[: 10**5]), rounds=1)
        row(name, f"{long:.1f}", f"{long / short:.1f}")


if __name__ == "__main__":
    print(machine())
    [path] = sys.argv[1:] or [EXCERPT]
    with threadpool_limits(1):
        start_report()
        densities()
        for benchmark in kernel_densities, mixtures, summaries:
            benchmark(np.loadtxt(path, delimiter=",", skiprows=1))
        scaling()
