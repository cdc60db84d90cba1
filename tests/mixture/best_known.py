"""A long search that shares no code with ours: python -m tests.mixture.best_known

Plain EM over explicit images, from random starts. Each round replaces one or two
components of the best fits so far. It prints the figures that test_search.py holds.
"""

import numpy as np
import pycircstat2
from scipy import special

IMAGES = 360 * np.arange(-2, 3)[:, None, None, None]
TURTLES = pycircstat2.load_data("B3", "fisher").to_numpy().ravel()
WIND = np.degrees(pycircstat2.load_data("wind", "pewsey").to_numpy().ravel())


def simulated(seed):
    """Return angles from three to six peaks of all widths, and their number."""
    rng = np.random.default_rng(seed)
    count, size = rng.integers(3, 7), rng.choice([150, 400, 1200])
    mu, sigma = rng.uniform(0, 360, count), np.exp(rng.uniform(1, 4, count))
    bounds = np.cumsum(rng.uniform(1, 4, count))
    which = np.searchsorted(bounds / bounds[-1], rng.random(size))
    return rng.normal(mu[which], sigma[which]) % 360, count


def em(x, fits, steps):
    """`fits` has the shape (3, starts, components), for mu, sigma and weights."""
    mu, sigma, weights = fits[..., None]
    for _ in range(steps):
        d = (x - mu + 180) % 360 - 180 + IMAGES
        logs = np.log(weights / sigma / np.sqrt(2 * np.pi)) - (d / sigma) ** 2 / 2
        total = special.logsumexp(logs, axis=(0, 2), keepdims=True)
        r = np.exp(np.maximum(logs - total, -100))
        held = r.sum(axis=(0, 3))[..., None]
        shift = (r * d).sum(axis=(0, 3))[..., None] / held
        variance = (r * (d - shift) ** 2).sum(axis=(0, 3))[..., None] / held
        mu, sigma, weights = mu + shift, np.sqrt(variance + 1e-20), held / x.size
    fits = np.array([mu % 360, sigma, weights])[..., 0]
    is_allowed = (fits[2] * x.size >= 5).all(axis=1) & (fits[1] > 1e-3).all(axis=1)
    return fits, np.where(is_allowed, total.sum(axis=(0, 2, 3)), -np.inf)


def search(x, count, rounds=25, starts=24):
    rng, best = np.random.default_rng(0), np.empty((3, 0, count))
    for _ in range(rounds):
        shape = starts, count
        sigma = np.exp(rng.uniform(-1, 4.2, shape))
        fits = np.array([rng.choice(x, shape), sigma, sigma**0.5 / 30])
        if best.size:
            parents = best[:, rng.integers(best.shape[1], size=starts)]
            fits = np.where(rng.random(shape) < 1.5 / count, fits, parents)
        fits[2] /= fits[2].sum(axis=1, keepdims=True)
        fits, scores = em(x, np.hstack([best, fits]), 50)
        distinct = np.unique(-scores.round(1), return_index=True)[1]
        best = fits[:, distinct[:4]]
    fits, scores = em(x, best, 2000)
    return fits[:, scores.argmax()], scores.max()


if __name__ == "__main__":
    for name, x, count in ("turtles", TURTLES, 2), ("wind", WIND, 1), ("wind", WIND, 2):
        print(name, *search(x, count, rounds=5), flush=True)
    for seed in 1, 48, 58, 102, 111, 123:
        print(seed, round(search(*simulated(seed))[1], 3), flush=True)
