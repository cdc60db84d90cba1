"""Every threshold that chooses a kernel's method. Sigmas are in radians.

This file imports nothing of ours, so that setup.py can read it and hand the same
numbers to the C compiler.
"""

from typing import NamedTuple

Rows = tuple[tuple[float, str, int], ...]
INF = float("inf")

# Table 1 of the paper as printed, errors included: for each absolute accuracy,
# rows of (sigma below, series, n). `series` says what is wrong and corrects it.
PRINTED_TABLE: dict[float, Rows] = {
    1e-5: ((1.34, "f", 0), (2.28, "f", 1), (4.56, "g", 1), (INF, "g", 0)),
    1e-10: (
        (0.93, "f", 0),
        (1.89, "f", 1),
        (2.21, "f", 2),
        (3.31, "g", 2),
        (6.62, "g", 1),
        (INF, "g", 0),
    ),
    1e-15: (
        (0.76, "f", 0),
        (1.53, "f", 1),
        (2.31, "f", 2),
        (2.73, "g", 3),
        (4.09, "g", 2),
        (8.17, "g", 1),
        (INF, "g", 1),
    ),
}

# The density takes f_n below THETA_FROM and g_n from there. The paper's table bounds
# the absolute error anywhere. These are the fewest terms whose relative error, on the
# centred offset, stays below ε.
THETA_FROM = 1.78
GAUSSIAN_TERMS = 2
THETA_TERMS = 4

# An image of the Gaussian whose log weight beside the nearest is below this
# counts as 0. That keeps products of weights clear of slow subnormal numbers.
NEGLIGIBLE_LOG_WEIGHT = -60.0

# Arcs: below this sigma the integrated theta series cancels too much opposite
# the mode, and Gaussian tails take over.
THETA_ARC_FROM = 0.85
THETA_ARC_TERMS = 12

# Two tails cancel when (width / sigma) (1 + z) is below this. Gauss-Legendre
# quadrature with so many nodes is exact to rounding there.
SHORT_ARC = 0.25
SHORT_ARC_NODES = 5

# The normal density and its tail are 0 in doubles from this z on.
FAR_Z = 40.0

# Fewer turns than this fit in 26 bits, so they multiply half a double exactly.
MANY_TURNS = 2.0**25

# From here up the density is uniform to 4e-22.
UNIFORM_FROM = 10.0

# From here up exp(-sigma**2 / 2) is 0 in doubles, and so are the derivatives.
FLAT_FROM = 40.0

# A smaller probability may have lost digits to underflow.
SMALLEST_ACCURATE = 1e-290
# Above this, the digits of a log cdf come from the other tail.
NEAR_ONE = 0.9
# A larger z has a square that overflows anyway.
LARGEST_Z = 1e200

# Quantiles: a residual this small beside q is the rounding of the cdf.
QUANTILE_ROUNDING = 8 * 2.0**-52
# The solver has this many tries. Then each step halves the number of doubles
# in the bracket, which ends within 64 more.
NEWTON_STEPS = 16
# Over this fraction of a sigma the log density changes by at most 0.04.
SMALL_STEP = 1e-3

# In a sum of kernels, a plain difference has enough digits on a turn of so many sigmas.
PLAIN_SPAN = 1000.0

# The most terms that a lattice sum may take for one point.
MOST_TERMS = 10**5
# The offsets on so many axes fit on the stack.
FEW_AXES = 16

# Entropy and Fisher information are the normal's to 7e-16 below the first of these.
NORMAL_INFORMATION_BELOW = 0.36
WIDE_INFORMATION_FROM = 1.0

# The filter keeps so many Gaussian hypotheses, and none lighter than 1e-9.
MOST_HYPOTHESES = 8
LOG_LEAST_WEIGHT = -20.7
# It drops those under this fraction of a jump's probability too, up to the second
# number. With no room, a hypothesis above that number joins the one that it changes
# least.
BELOW_A_JUMP, NOTABLE_WEIGHT = 0.01, 1e-4
# It merges two whose variances, and squared distance, differ by at most a fraction of
# the smaller variance. Round fractions would meet exact ties. The error grows with the
# width, so from a variance in radians squared the fraction is less.
ALIKE, WIDE_ALIKE, WIDE_VARIANCE = 0.99, 0.49, 0.1
# Weights within this factor keep their order, so that rounding decides no tie.
HEAVIER = 1.000001
# Where the heaviest pair of a product's hypotheses agree to this exponent, pairs that
# are so much lighter are left out.
AGREE_FROM, LEAST_PAIR = -4.5, 5.01e-5
# In radians squared. A reading's predicted density is flat from the first variance, to
# 1e-5, and from the second an angle is taken as uniform.
FLAT_VARIANCE = 25.0
LOST_VARIANCE = 1e12
# In standard deviations. A rate further from the likeliest is an alias of it.
ALIAS_FROM = 6.0
# The scale of a spell keeps this much of its logarithm at each reading, up to a bound.
PERSISTENCE, LARGEST_LOG_SCALE = 0.95, 12.0
# The mean of 5 z² / (4 + z²) for a standard normal z: 5 - 5 √(2π) erfcx(√2).
MEAN_SCORE = 0.7863077071194544
# In radians. Arithmetic parts equal readings by less.
SAME_READING = 1e-12
# In correlation times. A shorter step takes a Taylor series.
SHORT_STEP = 0.05
# These keep the products of two weights, or of two variances, from underflowing.
LEAST_JUMP_PROBABILITY = 1e-100
LEAST_RATE_VARIANCE = 1e-150


class Precision(NamedTuple):
    """What the portable code chooses by dtype."""

    bits: int
    #: as THETA_FROM and the numbers beside it
    gaussian_terms: int
    theta_from: float
    theta_terms: int
    theta_arc_terms: int
    information_terms: int
    #: the z at which exp(-z²/2) nears the subnormal numbers
    density_ends_at: float
    #: the sigma from which rho is 0
    flat_from: float
    #: Below this rho, the higher harmonics are lost in the rounding of the first.
    least_rho: float
    #: In turns. Below this sigma an image counts only exactly opposite the mode, so
    #: its weight may take this sigma, whose derivatives do not overflow.
    narrowest_image: float
    #: the bits in the turn's first piece, and in its first two
    turn_bits: tuple[int, int]
    #: of the Taylor series of sine and cosine, up to a quarter turn
    taylor_terms: int


DOUBLE = Precision(
    bits=53,
    gaussian_terms=GAUSSIAN_TERMS,
    theta_from=THETA_FROM,
    theta_terms=THETA_TERMS,
    theta_arc_terms=THETA_ARC_TERMS,
    information_terms=32,
    density_ends_at=37.55,
    flat_from=FLAT_FROM,
    least_rho=1e-8,
    narrowest_image=1e-30,
    turn_bits=(26, 53),
    taylor_terms=12,
)
SINGLE = Precision(
    bits=24,
    gaussian_terms=1,
    theta_from=1.5,
    theta_terms=3,
    theta_arc_terms=7,
    information_terms=14,
    density_ends_at=13.1,
    flat_from=15.0,
    least_rho=1e-4,
    narrowest_image=1e-6 / 2,
    turn_bits=(15, 30),
    taylor_terms=7,
)
