"""A row's term in the likelihood: a wrapped normal error, or else a uniform guess."""

import math
from typing import NamedTuple

import numpy as np

from .. import _kernels
from .._blocks import Array

# `best_guesses` tries these sigmas, as fractions of the residuals', and these shares,
SIGMAS = np.geomspace(1 / 40, 1, 17)
SHARES = np.array([0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8])
# on residuals in so many bins.
BINS = 128


class Terms(NamedTuple):
    """A log density, and its derivatives, at each residual."""

    log_density: Array
    by_mu: Array
    by_log_sigma: Array
    #: the probability of being sound, and no guess
    sound_prob: Array | float

    def curvature(self, sigma: float) -> Array:
        """Return minus the second derivative by mu, which the heat equation gives."""
        return self.by_mu**2 - self.by_log_sigma / sigma**2


def terms(residuals: Array, sigma: float, outliers: float = 0) -> Terms:
    kernel = _kernels.active
    h1, h2, _, _ = kernel.hermite(residuals, 0.0, sigma, math.tau)
    if not outliers:
        return Terms(
            kernel.logpdf(residuals, 0.0, sigma, math.tau), h1 / sigma, h2, 1.0
        )
    if_sound = (1 - outliers) * kernel.pdf(residuals, 0.0, sigma, math.tau)
    density = if_sound + outliers / math.tau
    sound_prob = if_sound / density
    return Terms(np.log(density), sound_prob * h1 / sigma, sound_prob * h2, sound_prob)


class Guesses(NamedTuple):
    sigma: float
    outliers: float
    #: in mean log-likelihood, over the same residuals with no guesses
    gain: float


def best_guesses(
    residuals: Array, weights: Array, sigma: float, least_sigma: float = 0
) -> Guesses:
    """Return the likeliest sigma and share of guesses on a grid, for fixed residuals.

    `sigma` is theirs with no guesses, and the weights sum to 1.
    """
    sizes = np.abs(residuals)
    # The bins are finest near 0, and each stands at its residuals' root mean square.
    bins = (BINS * np.sqrt(sizes / max(sizes.max(), sigma))).astype(np.intp)
    masses, squares = (np.bincount(bins, x) for x in (weights, weights * sizes**2))
    places = np.sqrt(squares[masses > 0] / masses[masses > 0])
    masses = masses[masses > 0]

    sigmas = np.maximum(sigma * SIGMAS, least_sigma)
    if_sound = _kernels.active.pdf(places, 0.0, sigmas[:, None, None], math.tau)
    shares = SHARES[:, None]
    logliks = np.log((1 - shares) * if_sound + shares / math.tau) @ masses
    without = _kernels.active.logpdf(places, 0.0, sigmas[:, None], math.tau) @ masses
    i, j = np.unravel_index(logliks.argmax(), logliks.shape)
    return Guesses(float(sigmas[i]), float(SHARES[j]), logliks.max() - without.max())
