"""NUTS infers a direction that lies across the cut, and agrees with `fit`.

Needs the numpyro extra.
"""

import jax
import numpy as np
import numpyro
from numpyro.distributions import HalfNormal
from numpyro.infer import MCMC, NUTS
from scipy import stats

from wrapnorm import wrapnorm_gen
from wrapnorm.numpyro import CircularReparam, WrappedNormal

signed = wrapnorm_gen(a=-np.pi, b=np.pi)
angles = signed.rvs(mu=np.pi, sigma=0.8, size=200, random_state=1)


# The reparameterisation lets the sampler cross the cut.
@numpyro.handlers.reparam(config={"mu": CircularReparam()})
def model(angles: np.ndarray) -> None:
    mu = numpyro.sample("mu", WrappedNormal(0.0, np.inf))  # uniform
    sigma = numpyro.sample("sigma", HalfNormal(2.0))
    with numpyro.plate("data", len(angles)):
        numpyro.sample("angles", WrappedNormal(mu, sigma), obs=angles)


mcmc = MCMC(NUTS(model), num_warmup=500, num_samples=2000, progress_bar=False)
mcmc.run(jax.random.key(0), angles)
draws = {name: np.array(values) for name, values in mcmc.get_samples().items()}

posterior = stats.circmean(draws["mu"], np.pi, -np.pi), draws["sigma"].mean()
fitted = signed.fit(angles)[:2]
print("posterior mean      mu = {:.3f}, sigma = {:.3f}".format(*posterior))
print("maximum likelihood  mu = {:.3f}, sigma = {:.3f}".format(*fitted))
print(f"{(draws['mu'] < 0).mean():.0%} of the draws of mu lie beyond the cut")
