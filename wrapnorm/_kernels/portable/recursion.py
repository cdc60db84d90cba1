"""The Gaussian-sum filter for a series of angles, and its two-filter smoother.

A belief is a few Gaussian hypotheses about the angle and its rate, after one uniform
hypothesis that is always there. For each row:

predict    move each hypothesis, and give the chance of a jump to the uniform one
update     split each into the reading's near windings and an outlier, and then merge
           those that are alike, and drop the lightest
estimate   multiply by what a backward pass has predicted from the later rows, if
           anything, and take the circular moments

It is a plain loop, to be read. `c/recursion.h` is the same, and far faster.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._blocks import Array
from ..thresholds import (
    AGREE_FROM,
    ALIAS_FROM,
    BELOW_A_JUMP,
    FLAT_VARIANCE,
    HEAVIER,
    LEAST_JUMP_PROBABILITY,
    LEAST_PAIR,
    LOG_LEAST_WEIGHT,
    MOST_HYPOTHESES,
    NOTABLE_WEIGHT,
    SHORT_STEP,
)
from .hypotheses import (
    UNIFORM,
    Hypothesis,
    Motion,
    Term,
    are_alike,
    loss,
    merged,
    moved,
    reduced,
    with_angle_of,
    with_rate_of,
)

Belief = list[Hypothesis]
#: A stored belief has a row for each hypothesis. The first of weight 0 ends it.
BELIEF_SHAPE = 1 + MOST_HYPOTHESES, len(Hypothesis._fields)


class Parameters(NamedTuple):
    """Those of the model, in radians."""

    noise: float
    drift: float
    rate_sigma: float
    rate_time: float
    outliers: float
    jumps: float


class Row(NamedTuple):
    #: nan in a gap
    reading: float
    #: multiplies the parameter `noise`
    noise_factor: float
    #: the time since the row before, and how far a gyro says that the angle has turned
    step: float
    known_turn: float


def recursion(
    rows: Array, parameters: Array, start: Array, later: Array, out: tuple[Array, ...]
) -> None:
    """Run over the rows from a stored belief, and fill the four arrays of `out`.

    They are the last belief, and then each row's log-likelihood relative to a uniform
    reading's, its prediction, and its mu, sigma, rate and outlier probability. The last
    two may have no rows, and so may `later`, which holds a backward pass's predictions.
    """
    end, logliks, predictions, estimates = out
    model, belief = Parameters(*parameters.tolist()), loaded(start)
    for i, row in enumerate(map(Row._make, rows.tolist())):
        motion = _motion(model, row.step)
        belief = prior = _predict(belief, motion, row.known_turn)
        if len(predictions):
            store(prior, predictions[i])

        loglik, outliers = 0.0, 0.0
        if not math.isnan(row.reading):
            variance, outliers = (model.noise * row.noise_factor) ** 2, model.outliers
            belief, loglik = _update(prior, row.reading, variance, outliers, motion)
        logliks[i] = loglik

        if len(estimates):
            backward = loaded(later[i]) if len(later) else [UNIFORM]
            known, log_agreement = _combined(belief, backward)
            outlier_prob = 0.0
            if outliers:  # Bayes's rule, given the reading's likelihood from all others
                _, without_it = _combined(prior, backward)
                log_prob = math.log(outliers) - (loglik + log_agreement - without_it)
                outlier_prob = math.exp(min(log_prob, 0))
            estimates[i] = *_moments(known), outlier_prob
    store(belief, end)


def loaded(stored: Array) -> Belief:
    uniform, *others = map(Hypothesis._make, stored.tolist())
    ends = [i for i, h in enumerate(others) if h.weight == 0]
    return [uniform, *others[: min(ends, default=len(others))]]


def store(belief: Belief, stored: Array) -> None:
    stored[: len(belief)] = belief
    stored[len(belief) :] = 0


def _motion(model: Parameters, step: float) -> Motion:
    """Integrate the Ornstein-Uhlenbeck rate exactly, over x correlation times."""
    x = step / model.rate_time
    lost = -math.expm1(-x)
    if x < SHORT_STEP:  # by Taylor's series, since the difference would cancel
        bridge = x / 6 * (1 - x**2 / 10 * (1 - 17 * x**2 / 168 * (1 - 31 * x**2 / 306)))
        of_news = 0.5 - x * bridge / 4
    else:
        of_news = lost / (2 - lost) / x
        bridge = (2 - 4 * of_news) / x

    travel = model.rate_sigma * step
    jump_probability = -math.expm1(-model.jumps * step)
    return Motion(
        decay=1 - lost,
        renewal=lost * (2 - lost),
        reach=travel * of_news * (2 - lost),
        news_reach=travel * of_news,
        diffusion=model.drift**2 * step + travel**2 * bridge,
        jump_probability=jump_probability * (jump_probability > LEAST_JUMP_PROBABILITY),
    )


def _predict(belief: Belief, motion: Motion, known_turn: float) -> Belief:
    uniform, *others = belief
    jumped = uniform.weight + (1 - uniform.weight) * motion.jump_probability
    others = [moved(h, motion, known_turn) for h in others]
    return [UNIFORM._replace(weight=jumped), *(h for h in others if h.weight > 0)]


def _update(
    belief: Belief, reading: float, variance: float, outliers: float, motion: Motion
) -> tuple[Belief, float]:
    """Return the new belief, and the log-likelihood of the reading."""
    seen = UNIFORM._replace(angle=reading, variance=variance)
    uniform, *others = belief

    def if_sound(h: Hypothesis) -> list[Term]:
        return with_angle_of(
            Term(h._replace(weight=h.weight * (1 - outliers)), 0), seen
        )

    def if_outlier(h: Hypothesis) -> Term:
        return Term(h._replace(weight=h.weight * outliers), 0)

    terms = [if_outlier(uniform)]
    for h in others:
        terms += [*if_sound(h), if_outlier(h)]
    (uniform, *candidates), loglik = _normalised(terms + if_sound(uniform))

    kept: Belief = []
    least = min(BELOW_A_JUMP * motion.jump_probability, NOTABLE_WEIGHT)
    for h in _by_weight(candidates, max(least, math.exp(LOG_LEAST_WEIGHT))):
        _keep(kept, h)
    if uniform.weight < LEAST_JUMP_PROBABILITY:
        uniform = uniform._replace(weight=0)
    total = sum(h.weight for h in (uniform, *kept))
    return [h._replace(weight=h.weight / total) for h in (uniform, *kept)], loglik


def _keep(kept: Belief, new: Hypothesis) -> None:
    """Merge a hypothesis with its like, or add it, or else merge with the nearest."""
    for i, h in enumerate(kept):
        if are_alike(h, new):
            kept[i] = merged(h, new)
            return
    if len(kept) < MOST_HYPOTHESES:
        kept.append(new)
    elif new.weight > NOTABLE_WEIGHT:
        losses = [loss(h, new) for h in kept]
        if min(losses) < math.inf:
            i = losses.index(min(losses))
            kept[i] = merged(kept[i], new)


def _by_weight(candidates: Belief, least: float) -> Belief:
    """List those that are not too light, heaviest first."""
    listed: Belief = []
    for h in candidates:
        if h.weight >= least:
            place = len(listed)
            while place and HEAVIER * listed[place - 1].weight < h.weight:
                place -= 1
            listed.insert(place, h)
    return listed


def _heaviest(belief: Belief) -> Hypothesis:
    heaviest = belief[0]
    for h in belief:
        if HEAVIER * heaviest.weight < h.weight:
            heaviest = h
    return heaviest


def _normalised(terms: list[Term]) -> tuple[Belief, float]:
    """Return hypotheses whose weights sum to 1, and the logarithm of their old sum."""
    top = max(exponent for h, exponent in terms if h.weight > 0)
    weights = [h.weight * math.exp(min(exponent - top, 0)) for h, exponent in terms]
    total = sum(weights)
    both = zip(terms, weights, strict=True)
    scaled = [term.hypothesis._replace(weight=w / total) for term, w in both]
    return scaled, top + math.log(total)


def _combined(earlier: Belief, later: Belief) -> tuple[Belief, float]:
    """Return the product of two beliefs, and the logarithm of its integral.

    The second ran backwards in time, and so saw the opposite rate.
    """

    def product(h: Hypothesis, backward: Hypothesis) -> list[Term]:
        other = backward._replace(rate=-backward.rate, slope=-backward.slope)
        return with_angle_of(with_rate_of(h, other), other)

    first, second, least = _heaviest(earlier), _heaviest(later), 0.0
    is_peaked = max(first.variance, second.variance) < FLAT_VARIANCE
    if is_peaked and product(first, second)[0].exponent > AGREE_FROM:
        least = LEAST_PAIR * first.weight * second.weight

    terms = []
    for backward in later:
        for h in earlier:
            if h.weight * backward.weight > least:
                terms += product(h, backward)
    return _normalised(terms)


@np.errstate(all="ignore")
def _moments(belief: Belief) -> tuple[float, float, float]:
    """Return the circular mean and standard deviation, and the mean rate."""
    belief = [h for h in belief if h.weight > 0]
    weights, angles, rates, rate_variances, *_ = np.array(belief).T
    variances = np.array([h.angle_variance for h in belief])
    heaviest = belief[weights.argmax()]

    # Even steps cannot tell a rate from one that is a whole turn a step faster.
    spreads = rate_variances + heaviest.rate_variance
    near = weights * ((rates - heaviest.rate) ** 2 <= ALIAS_FROM**2 * spreads)
    rate = near @ rates / near.sum()
    if (least := variances.min()) == math.inf:
        return 0, math.inf, rate

    # About the heaviest one the resultant keeps its digits, and with the least variance
    # set apart it does not underflow.
    origin = heaviest.angle
    offsets = np.array([reduced(angle - origin) for angle in angles])
    shortfalls = -np.expm1((least - variances) / 2)
    lengths = weights * np.exp((least - variances) / 2)
    sine, cosine = lengths @ np.sin(offsets), lengths @ np.cos(offsets)
    deficit = weights @ shortfalls + lengths @ (2 * np.sin(offsets / 2) ** 2)
    if deficit < 0.5:
        log_square = np.log1p(sine**2 - deficit * (2 - deficit))
    else:
        log_square = np.log(sine**2 + cosine**2)
    sigma = math.sqrt(least - min(log_square, 0))
    return origin + math.atan2(sine, cosine), sigma, rate
