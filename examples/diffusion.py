"""Targets and loss weights for a diffusion model of fractional coordinates."""

import numpy as np

from wrapnorm import wrapnorm_gen

cell, rng = wrapnorm_gen(a=0, b=1), np.random.default_rng(0)

# The score's mean square at each noise level. Its inverse evens out the loss.
sigmas = np.geomspace(0.005, 0.5, 1000)
weights = 1 / cell.fisher_info(0, sigmas)[0]

# One batch: each of 20,000 atoms has three coordinates and its own noise level.
clean = rng.random((20_000, 3), dtype=np.float32)
level = rng.integers(sigmas.size, size=(20_000, 1))
noisy = cell.rvs(clean, sigmas[level], random_state=rng)
target = cell.score(noisy, clean, sigmas[level])

prediction = np.zeros_like(target)  # your network's output goes here
loss = np.mean(weights[level] * (prediction - target) ** 2)
print(f"loss of a model that predicts 0: {loss:.3f} (1 on average)")
