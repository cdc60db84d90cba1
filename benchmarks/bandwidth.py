"""The default bandwidth beside the best fixed one: python -m benchmarks.bandwidth

By Parseval's theorem, the integrated squared error is a sum over trigonometric moments.
The best fixed bandwidth minimises its expectation, which has a closed form.
"""

import numpy as np

from wrapnorm import wrapnorm_gen

from .common import row, table

COMPASS = wrapnorm_gen(a=0, b=360)
SHAPES = {
    "one peak": ([40], [30], [1]),
    "opposite peaks": ([0, 180], [20, 20], [1, 1]),
    "three even peaks": ([0, 120, 240], [15, 15, 15], [1, 1, 1]),
    "a peak 1° wide on the cut": ([0], [1], [1]),
    "a spike on a uniform background": ([100, 0], [2, np.inf], [0.3, 0.7]),
    "a skewed shape": ([0, 25, 70], [12, 25, 45], [0.4, 0.35, 0.25]),
}
SIZES = [100, 1000]
HARMONICS = np.arange(1, 1200)


def damping(bandwidth: object) -> np.ndarray:
    return np.exp(-0.5 * np.multiply.outer(np.radians(bandwidth), HARMONICS) ** 2)


def error_ratio(shape: str, size: int, trials: int, method: str = "auto") -> float:
    """Return the mean squared error of the method over that of the best bandwidth."""
    truth, rng = COMPASS.mixture(*SHAPES[shape]), np.random.default_rng(size)
    moments = truth.trig_moment(HARMONICS)
    power, grid = np.abs(moments) ** 2, np.geomspace(0.1, 200, 600)
    expected = (1 - damping(grid)) ** 2 @ power + damping(grid) ** 2 @ (
        1 - power
    ) / size
    best, errors = grid[expected.argmin()], np.zeros(2)
    for _ in range(trials):
        x = truth.rvs(size, rng)
        unit = np.broadcast_to(np.exp(1j * np.radians(x)), (HARMONICS.size, size))
        sample = np.cumprod(unit, axis=0).mean(axis=1)
        both = damping([COMPASS.kde(x, method).bandwidth, best])
        errors += (np.abs(both * sample - moments) ** 2).sum(axis=1)
    return errors[0] / errors[1]


if __name__ == "__main__":
    table("Shape", *(f"n = {size:,}" for size in SIZES))
    for shape in SHAPES:
        row(shape, *(f"{error_ratio(shape, size, 200):.2f}" for size in SIZES))
