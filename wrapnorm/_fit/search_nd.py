"""The maximum of the likelihood for one component."""

import math

import numpy as np
from scipy.stats import FitError

from .._blocks import Array
from .._circle import Axes, radians, turns
from .._data.cloud import Points
from .._data.sample import Sample
from .._diagnostics import rounding
from .._diagnostics.variety import NoSpreadError, check_covariance
from .._normal import lattice
from .._normal.images import DEPTH
from .maximisation_nd import Maximum, is_singular, local_maximum
from .ridges import ridge_start, straightened, winding_start

# Starts are found and compared on at most so many points.
MOST_SEARCHED = 20_000
# Twice the mean log-likelihood left to gain.
ROUGH, FINISHED = 1e-9, 1e-14
# In radians. Data this narrow on every axis do not wind.
NARROW = 0.6
# On more periodic axes, the terms of a row times the cube of the axes have a limit.
MOST_WIDE_AXES, MOST_WORK = 7, 200_000


def fit(sample: Sample) -> Maximum:
    """Return the highest of the maxima from each kind of start."""
    check_covariance(sample)
    points = Points(sample.values, sample.weights, sample.axes)
    starts = [points.moments()]
    sigma = np.sqrt(np.diag(starts[0][1]))
    few = points
    if (sigma > NARROW * radians(sample.axes)).any():
        check_work(starts[0][1], sample.axes)
        few = points.thinned(MOST_SEARCHED) if sample.count > MOST_SEARCHED else points
        steps = rounding.steps(sample)
        size = min(sample.size, MOST_SEARCHED)
        strong = ridge_start(straightened(few, size, steps))
        # A weak ridge may be the maximum too, if it winds only a little.
        weak = ridge_start(straightened(few, np.inf, steps, highest=2))
        ridges = [strong] if is_singular(weak[1]) else [strong, weak]
        if winding := winding_start(points, sample.size):
            ridges.append(winding)
        for start in ridges:
            if not any(np.allclose(start[1], cov, 1e-6, 0) for _, cov in starts):
                starts.append(start)
    for _, cov in starts:
        check_rank(cov)
    maxima = [local_maximum(few, *start, ROUGH) for start in starts]
    # Among equals, the plain start has the least covariance.
    top = max(maximum.loglik for maximum in maxima)
    near = next(maximum for maximum in maxima if maximum.loglik >= top - ROUGH)
    best = local_maximum(points, near.mu, near.cov, FINISHED)
    check_rank(best.cov)
    if not best.converged:
        raise FitError("the search for the maximum likelihood did not converge")
    return best


def check_work(cov: Array, axes: Axes) -> None:
    """Refuse at once a fit whose lattice sums would take minutes."""
    periodic = [j for j, circle in enumerate(axes) if circle]
    if len(periodic) <= MOST_WIDE_AXES or is_singular(cov):
        return
    spacings = turns(axes)[periodic] / np.diag(
        np.linalg.cholesky(cov[np.ix_(periodic, periodic)])
    )
    terms = lattice.points_within(spacings, math.sqrt(2 * DEPTH + 3 * len(periodic)))
    if terms * len(axes) ** 3 > MOST_WORK:
        raise ValueError(
            f"these data are too wide to fit on {len(periodic)} periodic axes at once: "
            f"beyond {MOST_WIDE_AXES}, the density needs too many terms, here about "
            f"{terms:,.0f} for a row. Fit fewer axes at a time, or use kde"
        )


def check_rank(cov: Array) -> None:
    if is_singular(cov):
        raise NoSpreadError(
            "the likelihood has no maximum, since cov would be singular: one column is "
            "a linear function of the others, or there are too few distinct rows"
        )
