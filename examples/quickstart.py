"""A density, a sample and a fit."""

import numpy as np

import wrapnorm

print("backend:", wrapnorm.backend)

x = np.array([0, 0.5, np.pi, 6])
print("density at", x.round(3), "is", wrapnorm.pdf(x, mu=0.5, sigma=1.2).round(6))

angles = wrapnorm.rvs(mu=0.5, sigma=1.2, size=1_000_000, random_state=0)
print("a million samples, starting", angles[:4].round(3))

mu, sigma, _, _ = wrapnorm.fit(angles)
print(f"fitted mu = {mu:.4f}, sigma = {sigma:.4f}")
