"""What `fit` estimates: by which method, with what held fixed, for each slice."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import FitError

from .._blocks import Function, Result
from .._data.column import Column
from .._data.numbers import warn
from .._data.slices import Slices
from .centred import Centred, Pair, direction, refuse_identical
from .likelihood import log_likelihood, moment_estimate
from .mean_direction import Estimates, mean_directions
from .search import maximise

# A user's optimizer has converged if it is this close to a maximum, in
# log-likelihood per observation.
OPTIMIZER_SLACK = 1e-3


class Request(NamedTuple):
    by_moments: bool = False
    fixed_mu: float | None = None
    fixed_sigma: float | None = None
    #: a SciPy optimizer, and where it should start
    optimizer: Function | None = None
    mu_guess: float | None = None
    sigma_guess: float | None = None

    @property
    def free_mu(self) -> bool:
        return self.fixed_mu is None


def estimate(column: Column, request: Request) -> tuple[np.float64, np.float64]:
    """Return mu in [a, b), and sigma."""
    if column.has_nan:
        return np.float64(np.nan), np.float64(np.nan)
    if request.by_moments:  # the step of dates is for the likelihood alone
        column = column.as_arcs(None)
    sample = Centred(column, request.fixed_mu)
    if request.by_moments and sample.identical:
        mu = sigma = 0.0
    elif request.by_moments:
        mu, sigma = moment_estimate(sample, not request.free_mu)
    else:
        if request.fixed_sigma is None:
            refuse_identical(sample)
        if request.optimizer is None:
            mu, sigma = maximise(sample, request.free_mu, request.fixed_sigma)
        else:
            mu, sigma = _optimise(request.optimizer, sample, request)
    return np.float64(direction(sample, mu)), np.float64(request.fixed_sigma or sigma)


def estimate_slices(sample: Slices, request: Request) -> tuple[Result, Result]:
    """Return mu and sigma of each slice; or nan, with a warning, if it has none."""
    if request.by_moments:
        mu, sigma, is_found = mean_directions(sample, request.fixed_mu)
        sigma[:] = request.fixed_sigma or sigma
    else:
        mu, sigma, is_found = Estimates.none(len(sample.values))
    failures = {}
    for i in np.flatnonzero(~is_found).tolist():
        try:
            if not (column := sample.column(i)).rows:
                raise FitError("it holds no values that count")
            mu[i], sigma[i] = estimate(column, request)
        except FitError as error:
            mu[i] = sigma[i] = np.nan
            failures[i] = str(error)
    if failures:
        first = min(failures)
        place = tuple(map(int, np.unravel_index(first, sample.shape)))
        warn(
            f"{len(failures)} of {mu.size} slices have no estimate, and give "
            f"nan. The first is at {place}: {failures[first]}"
        )
    return mu.reshape(sample.shape)[()], sigma.reshape(sample.shape)[()]


def _optimise(optimizer: Function, sample: Centred, request: Request) -> Pair:
    """Return the maximum that the user's optimizer finds, polished by Newton's."""
    circle, free_mu, fixed_sigma = sample.circle, request.free_mu, request.fixed_sigma
    is_free = [free_mu, fixed_sigma is None]
    mu, sigma = moment_estimate(sample, not free_mu)
    is_uniform = math.isinf(sigma) and not sample.arcs.size
    start = np.array([direction(sample, mu), fixed_sigma or min(sigma, circle.turn)])
    if free_mu and request.mu_guess is not None and math.isfinite(request.mu_guess):
        start[0] = request.mu_guess
    if fixed_sigma is None and 0 < (request.sigma_guess or 0) < math.inf:
        start[1] = request.sigma_guess

    def point(values: ArrayLike) -> Pair:
        both = start.copy()
        both[is_free] = values
        return float(circle.offset(both[0], sample.origin)) * free_mu, float(both[1])

    def cost(values: ArrayLike, _data: object = None) -> float:
        loglik = log_likelihood(sample, *point(values))
        return math.inf if math.isnan(loglik) else -loglik

    data = sample.origin + sample.points
    found = optimizer(cost, start[is_free], args=(data,), disp=0)
    if math.isfinite(reached := cost(found)):
        # From a uniform distribution there is no slope to follow.
        flat = is_uniform or point(found)[1] > circle.turn
        best = maximise(sample, free_mu, fixed_sigma, None if flat else point(found))
        if log_likelihood(sample, *best) + reached <= OPTIMIZER_SLACK:
            return best
    raise FitError(
        f"the optimizer did not converge: it stopped at {found}, which is not a "
        "maximum of the likelihood. Leave optimizer out, or hold a parameter at a "
        "bound with fmu= or fsigma="
    )
