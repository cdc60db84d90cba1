"""A diffusion model learns two peaks on a turn of 1, and samples from them.

Needs the torch extra. We supply the noise, its score and the loss weights.
"""

import math

import torch
from torch import Tensor, nn

from wrapnorm.torch import WrappedNormal

torch.manual_seed(0)
torch.set_num_threads(1)  # the network is too small to gain from more
SIGMAS = torch.logspace(math.log10(0.5), math.log10(0.004), 300)
# The score's root mean square at each noise level. Dividing by it evens out the loss.
SCORE_SIZES = WrappedNormal(0, SIGMAS, low=0, high=1).fisher_info()[0].sqrt()


def draw_data(count: int) -> Tensor:
    """Return 70% around 0, across the cut, and 30% around 0.4."""
    centres = torch.where(torch.rand(count) < 0.7, 0.0, 0.4)
    return WrappedNormal(centres, 0.04, low=0, high=1).sample()


network = nn.Sequential(
    nn.Linear(9, 64), nn.SiLU(), nn.Linear(64, 64), nn.SiLU(), nn.Linear(64, 1)
)


def scaled_score(x: Tensor, level: Tensor) -> Tensor:
    """Return the network's score, over its size. Sines and cosines make it periodic."""
    angles = 2 * math.pi * x[:, None] * torch.arange(1, 5)
    noise_level = 4 * level[:, None] / len(SIGMAS) - 2
    return network(torch.cat([angles.sin(), angles.cos(), noise_level], 1))[:, 0]


STEPS, BATCH = 2500, 512
optimizer = torch.optim.Adam(network.parameters(), lr=0.01)
schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, STEPS)
for _ in range(STEPS):
    level = torch.randint(len(SIGMAS), (BATCH,))
    noise = WrappedNormal(draw_data(BATCH), SIGMAS[level], low=0, high=1)
    noisy = noise.sample()
    target = noise.score(noisy) / SCORE_SIZES[level]
    loss = (scaled_score(noisy, level) - target).square().mean()
    optimizer.zero_grad()
    loss.backward()
    optimizer.step()
    schedule.step()

# Run the diffusion backward, from the uniform distribution.
samples = torch.rand(4000)
with torch.no_grad():
    for step in range(len(SIGMAS) - 1):
        variance = SIGMAS[step] ** 2 - SIGMAS[step + 1] ** 2
        score = (
            scaled_score(samples, torch.full(samples.shape, step)) * SCORE_SIZES[step]
        )
        moved = samples + variance * score
        samples = WrappedNormal(moved, variance.sqrt(), low=0, high=1).sample()

for centre, share in (0.0, 0.7), (0.4, 0.3):
    offsets = (samples - centre + 0.5) % 1 - 0.5
    near = offsets[offsets.abs() < 0.2]
    print(
        f"around {centre}: {len(near) / len(samples):.0%} (true {share:.0%}), "
        f"sigma {near.std():.3f} (true 0.040)"
    )
