"""Plain EM on two axes from random starts: python -m tests.mixture.best_known_nd

It shares no code with ours, and prints the figures that test_search_nd.py holds.
"""

import itertools
from pathlib import Path

import numpy as np
from scipy import special, stats

FILE = Path(__file__).parents[2] / "examples" / "data" / "tryptophan.csv"
BACKBONE = np.random.default_rng(0).choice(
    np.loadtxt(FILE, delimiter=",", skiprows=1)[:, :2], 490, replace=False
)
SHIFTS = 360 * np.array(list(itertools.product([-1, 0, 1], repeat=2)))


def em(x, mu, cov, weights, steps):
    for _ in range(steps):
        d = ((x - mu[:, None] + 180) % 360 - 180)[:, :, None] + SHIFTS
        both = zip(d, cov, strict=True)
        logs = np.array([stats.multivariate_normal.logpdf(z, cov=c) for z, c in both])
        logs += np.log(weights)[:, None, None]
        total = special.logsumexp(logs, axis=(0, 2), keepdims=True)
        r = np.exp(logs - total)
        held = r.sum(axis=(1, 2))
        if held.min() < 15:  # five rows for each axis, and five more
            return -np.inf, mu, cov, weights
        shift = np.einsum("kni,knij->kj", r, d) / held[:, None]
        d -= shift[:, None, None]
        cov = np.einsum("kni,knia,knib->kab", r, d, d) / held[:, None, None]
        mu, weights = mu + shift, held / len(x)
    return total.sum(), mu, cov, weights


def search(x, count, starts=100):
    rng, fits = np.random.default_rng(0), []
    for _ in range(starts):
        cov = np.eye(2) * rng.uniform(8, 60, (count, 1, 1)) ** 2
        fits.append(em(x, rng.choice(x, count), cov, np.ones(count) / count, 60))
    fits.sort(key=lambda fit: -fit[0])
    return max(em(x, *fit[1:], 1000)[0] for fit in fits[:5])


if __name__ == "__main__":
    print({count: round(float(search(BACKBONE, count)), 3) for count in (3, 4, 5, 6)})
