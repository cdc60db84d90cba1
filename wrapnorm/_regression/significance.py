"""A column's p-value, from the fits with it and without it."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .._blocks import Array, Index, Mask
from .climb import Maximum, climb_holding, evaluated
from .errors import DesignEffect, Errors
from .likelihood import GroupedLikelihood
from .parameters import WIDEST, Parameters
from .search import Search, Winding, likelihood_ratio
from .starts import with_spreads

# In radians. Narrower residuals hardly wrap.
NARROW = math.tau / 8
# The likelihood is as good as quadratic in a coefficient that so many units inform.
MANY_UNITS = 200
# A larger p-value stands without a second fit, which could only raise it.
NO_EVIDENCE = 0.5


class Test(NamedTuple):
    pvalue: float
    #: the p-value that the curvature alone gives, and its degrees of freedom
    by_curvature: float
    dof: float


def column_test(
    search: Search, windings: list[Winding], errors: Errors, places: Index, floor: float
) -> Test:
    """Return the F test that some coefficients are 0. `floor` is the least p-value.

    For narrow errors the curvature gives the gain in log-likelihood exactly, and this
    is an analysis of variance. Otherwise the model is fitted again without the column.
    """
    contrasts = errors.contrasts(places)
    effect = errors.design_effect(places, contrasts)

    def pvalue(statistic: Array | float) -> Array:
        ratio = np.maximum(statistic, 0) / places.size
        return special.fdtrc(effect.numerator_dof, effect.dof, ratio)

    estimates = np.array([x.maximum.parameters.coefficients[places] for x in windings])
    wald = np.square(estimates @ contrasts).sum(axis=1)
    by_curvature = pvalue(wald / effect.value)
    # Another winding allows no effect as far as it is itself allowed.
    of_rivals = np.minimum(by_curvature, [x.pvalue for x in windings]).max()
    found = max(floor, by_curvature[0], of_rivals)

    reported, share = windings[0].maximum.parameters, effect.between_share
    is_quadratic = _is_quadratic(errors, reported, places, share, wald[0])
    if found < NO_EVIDENCE and (len(windings) > 1 or not is_quadratic):
        statistic = _refitted(search, windings, errors, places, effect)
        found = max(found, pvalue(statistic))
    return Test(float(found), float(by_curvature[0]), effect.dof)


def _is_quadratic(
    errors: Errors, fit: Parameters, places: Index, share: float, wald: float
) -> bool:
    """Say whether the curvature will do: nothing wraps, or the sample is large."""
    if not errors.series and errors.sandwich_dof[places].min() > MANY_UNITS:
        return True
    variance = fit.row_sigma**2 + share * fit.group_sigma**2
    growth = 1 + wald / errors.strata.size(share)  # without the column
    return not fit.outliers and variance * growth < NARROW**2


def _refitted(
    search: Search,
    windings: list[Winding],
    errors: Errors,
    places: Index,
    effect: DesignEffect,
) -> float:
    """Return the F statistic, times the number of coefficients, from a second fit."""
    best = max(windings, key=lambda x: x.pvalue)
    null = _without(search, windings, errors, places)
    share = effect.between_share
    size = errors.strata.size(share)
    mean_gain = np.array((best.maximum.loglik - null.loglik) / size)
    ratio = likelihood_ratio(mean_gain, size / float(errors.strata.bias(share)))
    penalty = best.penalty - search.penalty(null.parameters)
    return float(ratio / effect.value - 2 * penalty)


def _without(
    search: Search, windings: list[Winding], errors: Errors, places: Index
) -> Maximum:
    """Return the maximum with some coefficients at 0.

    It starts from each winding, with the other coefficients kept, or else moved to make
    up for these as least squares would move them.
    """
    likelihood, lines = search.likelihood, []
    for winding in windings:
        coefficients = winding.maximum.parameters.coefficients
        change = errors.coordinates.to_no_effect(coefficients, places)
        lines += [coefficients.copy(), coefficients + change]

    def start(coefficients: Array) -> Maximum:
        coefficients[places] = 0
        residuals = likelihood.residuals(coefficients)
        coefficients[0] += np.angle(likelihood.masses @ np.exp(1j * residuals))
        parameters = with_spreads(likelihood, coefficients)
        return evaluated(likelihood, parameters)

    if len(likelihood.x) == 1 + places.size:  # only the intercept is left
        lines = lines[:1]
    best = max(map(start, lines), key=lambda x: x.loglik - search.penalty(x.parameters))
    found = climb_holding(likelihood, best.parameters, places, 0.0)
    return found if search.is_supported(found) else best


def chances(search: Search, reported: Maximum, size: float) -> Array:
    """Return, for each column, how often the search would fit uniform angles as well.

    That is 0 where they are no rival explanation: for a series with narrow residuals,
    and for a shallow effect within groups. A column that is constant in each group is
    judged against uniform offsets.
    """
    likelihood, design, fit = search.likelihood, search.design, reported.parameters
    every = np.ones(design.is_numeric.size, bool)
    if search.sample.time_series and fit.sigma <= NARROW:
        return np.zeros(every.size)
    gain = (size - design.slopes.size) * search.gain_over_uniform(reported)
    found = every * _by_chance(search, fit, gain, every)
    if not isinstance(likelihood, GroupedLikelihood):
        return found

    is_within = design.varies_within(likelihood.groups)
    # The scan for a steep slope had as many looks within the groups as without them.
    is_steep = ~every
    is_steep[design.is_numeric] = np.abs(fit.coefficients[design.slopes]) > math.pi
    found *= is_steep
    if not is_within.all():
        uniform = likelihood.scores(fit._replace(group_sigma=WIDEST))
        gain = reported.loglik - uniform.loglik
        found[~is_within] = _by_chance(search, fit, gain, ~is_within)
    return found


def _by_chance(search: Search, fit: Parameters, gain: float, searched: Mask) -> float:
    """Return the p-value of a gain in log-likelihood, after a search of some columns.

    It is multiplied by the number of looks that the search had. Rice's formula gives
    those, from how fast the line changes with each coefficient.
    """
    likelihood, design = search.likelihood, search.design
    is_searched = np.append(False, searched.repeat([x.size for x in design.places]))
    penalty = search.penalty(fit._replace(coefficients=is_searched * fit.coefficients))
    surprise = max(gain - penalty, 0)

    spreads = np.sqrt(design.x**2 @ likelihood.masses / likelihood.size)
    spans = np.ones(len(design.x))  # in turns, each discounted by its penalty
    spans[design.slopes] = 2 * search.columns.bounds / (1 + search.columns.bounds)
    # Beside guesses, a narrow band can be tried in more places, and so can its
    # intercept.
    sharpness = max(1 / fit.row_sigma, 1) if fit.outliers else 1
    looks = 1 + sharpness * spreads * spans * math.sqrt(4 * math.pi * surprise)
    return math.exp(min(np.log([sharpness, *looks[is_searched]]).sum() - surprise, 0))
