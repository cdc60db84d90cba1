"""The default bandwidth beside the best fixed one: python -m benchmarks.bandwidth

By Parseval's theorem, the integrated squared error is a sum over trigonometric moments.
The best fixed bandwidth is the one with the least error over the same seeded trials.
"""

from tests.simulations.recordings import (
    RECORDED_SIZES,
    RECORDINGS,
    SHAPES,
    SIZES,
    SMOOTH,
    error_ratio,
)

from .common import row, table

if __name__ == "__main__":
    table("Shape", *(f"n = {size:,}" for size in SIZES))
    for shape in SHAPES:
        row(shape, *(f"{error_ratio(shape, size, 200):.2f}" for size in SIZES))
    table("Recording", *(f"n = {size:,}" for size in RECORDED_SIZES))
    for name, record in RECORDINGS.items():
        worst = (
            max(error_ratio(shape, size, 40, record) for shape in SMOOTH)
            for size in RECORDED_SIZES
        )
        row(name, *(f"{ratio:.1f}" for ratio in worst))
