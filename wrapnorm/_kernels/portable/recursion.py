"""The Gaussian-sum filter for a series of angles, and its two-filter smoother.

A belief is a few Gaussian hypotheses about the angle and its rate, after one uniform
hypothesis that is always there. For each row:

predict    move each hypothesis, and give the chance of a jump to the uniform one
rescale    with any volatility, let the reading make the spell calmer or wilder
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
from .scale import Scale, rescaled, scaled_noise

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
    volatility: float


class Row(NamedTuple):
    #: nan in a gap
    reading: float
    #: multiplies the parameter `noise`
    noise_factor: float
    #: the time since the row before, or inf where a track begins
    step: float
    #: Over that step: how far a gyro says that the angle has turned, and a known scale.
    known_turn: float
    scale: float


class State(NamedTuple):
    """All that the filter carries from one row to the next."""

    belief: Belief
    scale: Scale


FIRST_STATE = State([UNIFORM], Scale())


def recursion(
    rows: Array, settings: Array, start: Array, later: Array, out: tuple[Array, ...]
) -> None:
    """Run over the rows from a stored state, and fill the four arrays of `out`.

    `settings` are the parameters, and then the `alias_rate` for the estimates in gaps.
    `later` holds a backward pass's predictions, or has no rows.

    The first output is the last state. The others have, for each row: its
    log-likelihood relative to a uniform reading's, and the log scale after it; its
    prediction; and its `_track.passes.Estimates`. The last two are left out unless they
    have as many rows.
    """
    end, scores, predictions, estimates = out
    *parameters, alias_rate = settings.tolist()
    model, (belief, scale) = Parameters(*parameters), loaded(start)
    for i, row in enumerate(map(Row._make, rows.tolist())):
        if row.step == math.inf:
            (belief, scale), row = FIRST_STATE, row._replace(step=0)
        motion = _motion(model, row.step, row.scale * math.exp(scale.log))
        belief = prior = _predict(belief, motion, row.known_turn)
        if len(predictions) == len(rows):
            _store_belief(prior, predictions[i])

        loglik, is_gap = 0.0, math.isnan(row.reading)
        noise = model.noise * row.noise_factor
        if not is_gap and model.volatility:
            noise = scaled_noise(scale, noise)
            scale = rescaled(scale, prior, row.reading, noise**2, model.volatility)
        if not is_gap:
            belief, loglik = _update(
                prior, row.reading, noise**2, model.outliers, motion
            )
        scores[i] = loglik, scale.log

        if len(estimates) == len(rows):
            backward = _loaded_belief(later[i]) if len(later) else [UNIFORM]
            known, log_agreement = _combined(belief, backward)
            log_evidence, outlier_prob = loglik + log_agreement, 0.0
            if is_gap:
                known = _without_aliases(known, alias_rate)
            elif model.outliers:  # Bayes's rule, given its likelihood from all others
                _, without_it = _combined(prior, backward)
                log_prob = math.log(model.outliers) - (log_evidence - without_it)
                outlier_prob = math.exp(min(log_prob, 0))
            estimates[i] = *_moments(known), outlier_prob, log_evidence
    end[:] = stored(State(belief, scale))


def stored(state: State) -> Array:
    """Return a state as the one array that the recursion takes."""
    belief = np.empty(BELIEF_SHAPE)
    _store_belief(state.belief, belief)
    return np.append(belief, state.scale)


def loaded(array: Array) -> State:
    belief, scale = np.split(array, [math.prod(BELIEF_SHAPE)])
    return State(_loaded_belief(belief.reshape(BELIEF_SHAPE)), Scale(*scale.tolist()))


def _loaded_belief(array: Array) -> Belief:
    uniform, *others = map(Hypothesis._make, array.tolist())
    ends = [i for i, h in enumerate(others) if h.weight == 0]
    return [uniform, *others[: min(ends, default=len(others))]]


def _store_belief(belief: Belief, array: Array) -> None:
    array[: len(belief)] = belief
    array[len(belief) :] = 0


def _motion(model: Parameters, step: float, scale: float) -> Motion:
    """Integrate the Ornstein-Uhlenbeck rate exactly, over x correlation times."""
    x = step * scale**2 / model.rate_time
    lost = -math.expm1(-x)
    if x < SHORT_STEP:  # by Taylor's series, since the difference would cancel
        bridge = x / 6 * (1 - x**2 / 10 * (1 - 17 * x**2 / 168 * (1 - 31 * x**2 / 306)))
        of_innovation = 0.5 - x * bridge / 4
    else:
        of_innovation = lost / (2 - lost) / x
        bridge = (2 - 4 * of_innovation) / x

    travel = model.rate_sigma * step
    jump_probability = -math.expm1(-model.jumps * step)
    return Motion(
        decay=1 - lost,
        renewal=lost * (2 - lost),
        reach=travel * of_innovation * (2 - lost),
        innovation_gain=travel * of_innovation,
        diffusion=(model.drift * scale) ** 2 * step + travel**2 * bridge,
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


def _has_another_rate(h: Hypothesis, heaviest: Hypothesis) -> bool:
    spread = h.rate_variance + heaviest.rate_variance
    return (h.rate - heaviest.rate) ** 2 > ALIAS_FROM**2 * spread


def _without_aliases(belief: Belief, alias_rate: float) -> Belief:
    """Even steps cannot tell a rate from one that is a whole turn a step faster.

    Both agree at the readings. Between them, only the likelier is to count.
    """
    heaviest = max(belief, key=lambda h: h.weight)
    kept = [
        h
        for h in belief
        if not (
            abs(h.rate - heaviest.rate) > alias_rate and _has_another_rate(h, heaviest)
        )
    ]
    total = sum(h.weight for h in kept)
    return [h._replace(weight=h.weight / total) for h in kept]


@np.errstate(all="ignore")
def _moments(belief: Belief) -> tuple[float, float, float]:
    """Return the circular mean and standard deviation, and the mean rate."""
    belief = [h for h in belief if h.weight > 0]
    weights, angles, rates, *_ = np.array(belief).T
    variances = np.array([h.angle_variance for h in belief])
    heaviest = belief[weights.argmax()]

    near = weights * [not _has_another_rate(h, heaviest) for h in belief]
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
