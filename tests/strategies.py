"""Hypothesis strategies that lean toward the hard cases."""

import math

from hypothesis import strategies as st

from wrapnorm import wrapnorm_gen
from wrapnorm._kernels import thresholds

from .reference import TURN

THRESHOLDS = [
    *(below for below, _, _ in thresholds.PRINTED_TABLE[1e-15][:-1]),
    TURN / math.sqrt(-2 * thresholds.NEGLIGIBLE_LOG_WEIGHT),  # below it, one image
    thresholds.THETA_ARC_FROM,
    thresholds.UNIFORM_FROM,
    thresholds.FLAT_FROM,
    thresholds.DOUBLE.theta_from,
    thresholds.SINGLE.theta_from,
    thresholds.SINGLE.flat_from,
    thresholds.NORMAL_INFORMATION_BELOW,
    thresholds.WIDE_INFORMATION_FROM,
]
CIRCLES = [(0, TURN), (-math.pi, math.pi), (0, 360), (-180, 180), (0, 1), (100, 124)]
# Here b - a is not a double, so a + turn misses b.
ROUNDED_TURNS = [(0.1, 0.7), (-1000, 0.001), (-0.3, 5.9), (-0.1, 6.2), (-7.3, -0.1)]
DISTRIBUTIONS = [wrapnorm_gen(a=a, b=b) for a, b in CIRCLES]

distributions = st.sampled_from(DISTRIBUTIONS)


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def signed(magnitudes):
    return st.builds(math.copysign, magnitudes, st.sampled_from([-1, 1]))


def either_side(values):
    return st.sampled_from(
        [v * factor for v in values for factor in (1 - 1e-15, 1, 1 + 1e-15)]
    )


radian_sigmas = st.one_of(
    log_uniform(0.02, 10),
    log_uniform(1e-9, 50),
    either_side(THRESHOLDS),
    st.sampled_from([1e-9, 1e300, math.inf]),
)


@st.composite
def parameters(draw):
    """A distribution, a mode that is often beside the cut or far away, and a sigma."""
    dist = draw(distributions)
    turn = dist.b - dist.a
    sigma = draw(radian_sigmas) * (turn / TURN)
    near = st.floats(-40, 40).map(lambda z: z * min(sigma, turn / 40))
    mu = draw(
        st.floats(dist.a, dist.b)
        | st.builds(float.__add__, near, st.sampled_from([dist.a, dist.b]))
        | signed(log_uniform(1e-12, 1e18))
    )
    return dist, mu, sigma


@st.composite
def angles(draw, dist, mu, sigma):
    """An angle anywhere, near an image of the mode or its opposite, or at the cut."""
    turn = dist.b - dist.a
    mode = dist.a + (math.fmod(mu, turn) - dist.a) % turn
    step = draw(st.floats(-38, 38) | signed(log_uniform(1e-14, 1)))
    anchor = draw(
        st.sampled_from([mode, mode, mode + turn / 2, dist.a, dist.b])
        | st.floats(dist.a, dist.b)
    )
    turns = draw(st.sampled_from([0, 0, 0, 0, 1, -1, 10**6, -(10**12)]))
    return anchor + step * min(sigma, turn / 38) + turns * turn


@st.composite
def points(draw, count=1):
    """(dist, x, ..., mu, sigma), with so many angles."""
    dist, mu, sigma = draw(parameters())
    return dist, *(draw(angles(dist, mu, sigma)) for _ in range(count)), mu, sigma


probabilities = st.one_of(
    st.floats(1e-9, 1 - 1e-9),
    log_uniform(1e-300, 0.5),
    log_uniform(1e-16, 0.5).map(lambda q: 1 - q),
    signed(log_uniform(1e-17, 0.1)).map(lambda step: 0.5 + step),
)
