"""A mixture of two headings by expectation-maximisation: each M step is one fit."""

import numpy as np
from scipy.special import softmax

from wrapnorm import wrapnorm_gen

compass, rng = wrapnorm_gen(a=0, b=360), np.random.default_rng(0)
headings = np.concatenate(
    [
        compass.rvs(350, 20, size=3500, random_state=rng),
        compass.rvs(100, 45, size=1500, random_state=rng),
    ]
)

components, shares = [(300, 60), (150, 60)], np.array([0.5, 0.5])
for _ in range(100):
    log_density = [compass.logpdf(headings, mu, sigma) for mu, sigma in components]
    responsibilities = softmax(log_density + np.log(shares)[:, None], axis=0)
    components = [compass.fit(headings, weights=w)[:2] for w in responsibilities]
    shares = responsibilities.mean(axis=1)

for (mu, sigma), share in zip(components, shares, strict=True):
    print(f"{share:.0%} around {mu:.1f}° with sigma {sigma:.1f}°")
