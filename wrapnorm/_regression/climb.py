"""The maximum of the likelihood that is nearest to a start."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, optimize

from .._blocks import Array, Index
from .likelihood import GroupedLikelihood, Likelihood, Scores
from .parameters import MOST_OUTLIERS, WIDEST, Parameters

EM_STEPS, MOST_ROUNDS, STEPS_A_ROUND = 4, 30, 20
# In standard errors, for a thousand observations: the distance that may be left.
TOLERANCE = 1e-6
# The least variance of the offsets, in variances of a group's mean; and share of
# guesses.
LEAST_RATIO, LEAST_OUTLIERS = 1e-5, 1e-12
# A round moves the logarithm of a variance by at most the first number. If it moved by
# over the second, the coordinates are scaled again for another.
LONGEST_MOVE, SHORT_MOVE = 6.0, 1.5


class Maximum(NamedTuple):
    parameters: Parameters
    scores: Scores

    @property
    def loglik(self) -> float:
        return self.scores.loglik


class Spread(NamedTuple):
    """A parameter other than the coefficients, on a scale where it is nearly normal."""

    name: str
    #: its value on that scale, its bounds, and about its standard error
    value: float
    low: float
    high: float
    error: float
    #: from that scale to the parameter
    to_parameter: Callable[[float], float]
    #: each row's score on that scale, given the parameters and their `Scores`
    score: Callable[[Parameters, Scores], Array]


class ScaledCoordinates:
    """Steps from an origin, in which the curvature is about the identity.

    The coefficients come first, and then the `spreads` that are estimated.
    """

    def __init__(self, likelihood: Likelihood, origin: Parameters) -> None:
        self.likelihood, self.origin = likelihood, origin
        root = np.linalg.cholesky(likelihood.normal_information(origin))
        #: from a derivative by the whitened coefficients to one by the steps
        self.scaling = linalg.solve_triangular(root, np.eye(len(root)), lower=True)
        #: a row for each step, of its change in the coefficients
        self.basis = self.scaling @ likelihood.whitening
        self.spreads = [_row_sigma(likelihood, origin)]
        if isinstance(likelihood, GroupedLikelihood):
            self.spreads.append(_group_sigma(likelihood, origin))
        if likelihood.outliers is None:
            self.spreads.append(_outliers(likelihood, origin))
        self.size = len(root) + len(self.spreads)

    def parameters(self, steps: Array) -> Parameters:
        of_line, of_spreads = np.split(steps, [len(self.basis)])
        spreads: dict[str, Any] = {
            x.name: x.to_parameter(min(max(x.value + x.error * step, x.low), x.high))
            for x, step in zip(self.spreads, of_spreads.tolist(), strict=True)
        }
        coefficients = self.origin.coefficients + of_line @ self.basis
        return self.origin._replace(coefficients=coefficients, **spreads)

    def to_no_effect(self, coefficients: Array, places: Index) -> Array:
        """Return the change that takes some coefficients to 0.

        The others make up for them, as in least squares.
        """
        steps, *_ = np.linalg.lstsq(self.basis[:, places].T, -coefficients[places])
        return steps @ self.basis

    def spread_scores(self, at: Parameters, scores: Scores) -> Array:
        """Return a row for each spread, of each row's derivative by its step."""
        return np.array([x.error * x.score(at, scores) for x in self.spreads])

    def gradient(self, at: Parameters, scores: Scores) -> Array:
        of_line = self.scaling @ (self.likelihood.z @ scores.by_mu)
        return np.append(of_line, self.spread_scores(at, scores).sum(axis=1))

    def bounds(self) -> list[tuple[float, float]]:
        found = [(-math.inf, math.inf)] * len(self.basis)
        for x in self.spreads:
            low, high = np.clip(
                [x.low - x.value, x.high - x.value], -LONGEST_MOVE, LONGEST_MOVE
            )
            found.append((low / x.error, high / x.error))
        return found


def _row_sigma(likelihood: Likelihood, origin: Parameters) -> Spread:
    """Return the logarithm of its variance."""
    least = max(origin.least_sigma, likelihood.least_sigma)
    return Spread(
        "row_sigma",
        value=2 * math.log(origin.row_sigma),
        low=2 * math.log(least),
        high=2 * math.log(WIDEST),
        error=math.sqrt(2 / likelihood.size),
        to_parameter=lambda value: math.exp(value / 2),
        score=lambda _, scores: scores.by_log_row_sigma / 2,
    )


def _group_sigma(likelihood: GroupedLikelihood, origin: Parameters) -> Spread:
    """Return the log of the variance of a group's mean, over that with no offset."""
    of_mean = origin.row_sigma**2 / likelihood.counts.mean()
    return Spread(
        "group_sigma",
        value=math.log1p(origin.group_sigma**2 / of_mean),
        low=LEAST_RATIO,
        high=math.log1p(WIDEST**2 / of_mean),
        error=math.sqrt(2 / likelihood.counts.size),
        to_parameter=lambda value: math.sqrt(of_mean * math.expm1(value)),
        score=lambda at, scores: np.multiply(
            scores.by_log_group_sigma, (1 + of_mean / at.group_sigma**2) / 2
        ),
    )


def _outliers(likelihood: Likelihood, origin: Parameters) -> Spread:
    """Return the square root of their share."""

    def score(at: Parameters, scores: Scores) -> Array:
        share = max(at.outliers, LEAST_OUTLIERS)
        by_share = (1 - scores.sound_prob - share) / (share * (1 - share))
        return 2 * math.sqrt(share) * likelihood.masses * by_share

    return Spread(
        "outliers",
        value=math.sqrt(origin.outliers),
        low=math.sqrt(LEAST_OUTLIERS),
        high=math.sqrt(MOST_OUTLIERS),
        error=0.5 / math.sqrt(likelihood.size),
        to_parameter=lambda value: value**2,
        score=score,
    )


def evaluated(likelihood: Likelihood, parameters: Parameters) -> Maximum:
    """Return the nearest parameters within the bounds, and their scores."""
    least = max(parameters.least_sigma, likelihood.least_sigma)
    row_sigma = min(max(parameters.row_sigma, least), WIDEST)
    group_sigma = 0.0
    if isinstance(likelihood, GroupedLikelihood):
        least = row_sigma * math.sqrt(LEAST_RATIO / likelihood.counts.mean())
        group_sigma = min(max(parameters.group_sigma, least), WIDEST)
    parameters = parameters._replace(row_sigma=row_sigma, group_sigma=group_sigma)
    return Maximum(parameters, likelihood.scores(parameters))


def least_squares(likelihood: Likelihood, start: Parameters) -> Maximum:
    """Return where a few steps of EM lead.

    Each is least squares on the unwrapped angles, and so they solve a narrow fit.
    """
    here = evaluated(likelihood, start)
    for _ in range(EM_STEPS):
        parameters, scores = here
        coordinates = ScaledCoordinates(likelihood, parameters)
        sound = float((likelihood.masses * scores.sound_prob).sum()) / likelihood.size
        step = coordinates.scaling @ (likelihood.z @ scores.by_mu) / max(sound, 0.1)
        squares = scores.by_log_row_sigma.sum() / max(sound, 0.1) - step @ step
        shrink = math.sqrt(max(1 + squares / likelihood.size, 1e-14))
        tried = parameters._replace(
            coefficients=parameters.coefficients + step @ coordinates.basis,
            row_sigma=parameters.row_sigma * shrink,
        )
        there = evaluated(likelihood, tried)
        gain = (there.loglik - here.loglik) / likelihood.size
        if not gain > -1e-12:
            break
        here = there
        if gain < 0.01:
            break
    return here


def climb(likelihood: Likelihood, start: Maximum) -> Maximum:
    """Return the maximum that L-BFGS-B reaches."""
    here = start
    for _ in range(MOST_ROUNDS):
        coordinates = ScaledCoordinates(likelihood, here.parameters)
        here, steps, is_cut_short = _one_round(coordinates, here)
        moves = [x.error for x in coordinates.spreads] * steps[len(coordinates.basis) :]
        if np.abs(moves).max() < SHORT_MOVE and not is_cut_short:
            break
        here = evaluated(likelihood, here.parameters)
    return here


def _one_round(
    coordinates: ScaledCoordinates, origin: Maximum
) -> tuple[Maximum, Array, bool]:
    """Return the highest point met, the steps to it, and whether the steps ran out."""
    likelihood, best = coordinates.likelihood, (origin, np.zeros(coordinates.size))

    def loss(steps: Array) -> tuple[float, Array]:
        nonlocal best
        here = origin
        if steps.any():
            parameters = coordinates.parameters(steps)
            here = Maximum(parameters, likelihood.scores(parameters))
        if here.loglik >= best[0].loglik:
            best = here, steps.copy()
        return origin.loglik - here.loglik, -coordinates.gradient(*here)

    # The log-likelihood's own rounding grows with the sample, and as sigma shrinks.
    blur = origin.parameters.least_sigma / origin.parameters.row_sigma
    tolerance = max(TOLERANCE * math.sqrt(1 + likelihood.size / 1000), blur / 10)
    options = {"gtol": tolerance, "ftol": tolerance**2, "maxls": 10}
    result = optimize.minimize(
        loss,
        best[1],
        jac=True,
        method="L-BFGS-B",
        bounds=coordinates.bounds(),
        options=options | {"maxiter": STEPS_A_ROUND, "maxfun": 2 * STEPS_A_ROUND},
    )
    return *best, result.status == 1


def climb_holding(
    likelihood: Likelihood, start: Parameters, places: Index, values: Array | float
) -> Maximum:
    """Return the maximum with some coefficients held at these values."""
    reduced = likelihood.holding(places, values)
    is_free = ~np.isin(np.arange(len(likelihood.x)), places)
    start = start._replace(coefficients=start.coefficients[is_free])
    parameters, scores = climb(reduced, least_squares(reduced, start))
    coefficients = np.empty(is_free.size)
    coefficients[places], coefficients[is_free] = values, parameters.coefficients
    return Maximum(parameters._replace(coefficients=coefficients), scores)
