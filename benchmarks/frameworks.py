"""torch and JAX beside their yardsticks: python -m benchmarks.frameworks"""

import os

# One thread each. XLA reads this when it starts, and follows the CPU affinity.
os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import torch
from torch.distributions import Normal, VonMises

import wrapnorm.jax as wn
from wrapnorm.torch import WrappedNormal

from .common import backend, machine, per_point, report, start_report

TURN = 2 * np.pi


def image_loop_score(xp: Any, x: Any, mu: Any, sigma: Any) -> Any:
    """The score as people write it by hand: a loop over 21 images."""
    d, variance = x - mu, sigma**2
    density = slope = 0
    for k in range(-10, 11):
        image = d + k * TURN
        bell = xp.exp(-(image**2) / (2 * variance))
        density, slope = density + bell, slope - image / variance * bell
    return slope / density


def inputs(size: int) -> list[Any]:
    rng = np.random.default_rng(0)
    return [y.astype("f4") for y in (rng.uniform(0, TURN, size), *per_point(rng, size))]


def log_prob(kind: Any, x: Any, mu: Any, spread: Any) -> Any:
    return kind(mu, spread, validate_args=False).log_prob(x)


def with_gradient(kind: Any, *args: Any) -> Any:
    return torch.autograd.grad(log_prob(kind, *args).sum(), args)


def score(x: Any, mu: Any, sigma: Any) -> Any:
    return WrappedNormal(mu, sigma, validate_args=False).score(x)


def eager_rows(suffix: str) -> None:
    x, mu, sigma = args = [torch.from_numpy(y) for y in inputs(10**6)]
    ours = partial(log_prob, WrappedNormal, *args)
    theirs = partial(log_prob, VonMises, x, mu, sigma**-2)
    report(f"torch `log_prob`{suffix}", "`VonMises.log_prob`", [(ours, theirs)], len(x))
    for size in 10**6, 768:
        part = [y[:size] for y in args]
        pair = partial(score, *part), partial(image_loop_score, torch, *part)
        report(f"torch `score`{suffix}", "a loop over 21 images", [pair], size)


def torch_rows() -> None:
    eager_rows("")
    with backend("numpy"):
        eager_rows(", in torch operations")
    args = [torch.from_numpy(y) for y in inputs(10**6)]
    ours = partial(torch.compile(log_prob, fullgraph=True), WrappedNormal, *args)
    pair = ours, partial(log_prob, Normal, *args)
    report("torch `log_prob`, compiled", "eager `Normal.log_prob`", [pair], 10**6)
    for size in 10**6, 768:
        x, mu, sigma = (y[:size].clone().requires_grad_() for y in args)
        kappa = (sigma.detach() ** -2).requires_grad_()
        ours = partial(with_gradient, WrappedNormal, x, mu, sigma)
        pair = ours, partial(with_gradient, VonMises, x, mu, kappa)
        report("torch `log_prob` and its gradient", "those of `VonMises`", [pair], size)


def jax_rows() -> None:
    args = [jnp.asarray(y) for y in inputs(10**6)]
    ours, loop = jax.jit(wn.score), jax.jit(partial(image_loop_score, jnp))
    pair = (
        lambda: ours(*args).block_until_ready(),
        lambda: loop(*args).block_until_ready(),
    )
    report("JAX `score`, jitted", "that loop, jitted", [pair], len(args[0]))


if __name__ == "__main__":
    torch.set_num_threads(1)
    print(f"{machine()}, torch {torch.__version__}, JAX {jax.__version__}")
    start_report()
    torch_rows()
    jax_rows()
