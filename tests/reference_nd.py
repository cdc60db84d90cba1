"""The density on several axes as the plain sum over images, and its contract."""

import itertools

import numpy as np
from scipy import special

TURN = 2 * np.pi


def covariance(sigma, rho):
    sigma = np.array(sigma, float)
    return np.outer(sigma, sigma) * (rho + (1 - rho) * np.eye(sigma.size))


def allowance(cov, y):
    sigma = np.sqrt(np.diag(cov))
    return 1e-13 * np.linalg.cond(cov / sigma / sigma[:, None]) * (1 + np.abs(y))


def assert_contract(found, expected, cov, times=1):
    assert (np.abs(found - expected) <= times * allowance(cov, expected)).all()


def over_images(d, cov, reach, turns=TURN):
    """Return the log density and the score. A turn of 0 is a linear axis."""
    turns = np.broadcast_to(turns, len(cov))
    ranges = (range(-reach, reach + 1) if turn else [0] for turn in turns)
    images = d[:, None] + np.array(list(itertools.product(*ranges))) * turns
    sigma = np.sqrt(np.diag(cov))
    matrix = cov / sigma / sigma[:, None]
    slopes = -(images / sigma) @ np.linalg.inv(matrix) / sigma
    log_peak = -np.linalg.slogdet(TURN * matrix)[1] / 2 - np.log(sigma).sum()
    logs = np.vecdot(slopes, images) / 2 + log_peak
    shares = special.softmax(logs, axis=1)[..., None]
    return special.logsumexp(logs, axis=1), (shares * slopes).sum(axis=1)
