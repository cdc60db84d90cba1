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

from wrapnorm import multivariate_wrapnorm, multivariate_wrapnorm_gen

from .common import machine, progress, report, row, seconds, start_report, table

EXCERPT = Path(__file__).parents[1] / "examples" / "data" / "tryptophan.csv"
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


def estimates(residues: np.ndarray) -> None:
    backbone, side_chain = residues[:, :2], residues[:, 2:]
    grid = np.reshape(np.meshgrid(*[np.linspace(-180, 180, 180)] * 2), (2, -1))
    pair = (
        lambda: TORSIONS.kde(backbone).pdf(grid.T),
        lambda: stats.gaussian_kde(backbone.T)(grid),
    )
    report(
        "`kde` with its pdf on 180 × 180",
        "`gaussian_kde`",
        [pair],
        len(residues),
        rounds=3,
    )
    theirs = GaussianMixture(7, n_init=10, random_state=0)
    pair = partial(TORSIONS.fit_mixture, side_chain, 7), partial(theirs.fit, side_chain)
    report(
        "`fit_mixture` of 7",
        "`GaussianMixture(7, n_init=10)`",
        [pair],
        len(residues),
        rounds=5,
    )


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
        estimates(np.loadtxt(path, delimiter=",", skiprows=1))
        scaling()
