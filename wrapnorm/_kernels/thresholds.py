"""Every threshold that chooses a kernel's method. Sigmas are in radians.

This file imports nothing, so that setup.py can read it and hand the same
numbers to the C compiler.
"""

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

# The density: one more term than printed in the finest column, whose last row
# was meant as g0. On the centred offset that leaves a relative error below 3e-20.
DENSITY_ROWS: Rows = (
    *((below, name, n + 1) for below, name, n in PRINTED_TABLE[1e-15][:-1]),
    PRINTED_TABLE[1e-15][-1],
)
THETA_DENSITY_FROM = max(below for below, name, _ in DENSITY_ROWS if name == "f")
GAUSSIAN_TERMS = max(n for _, name, n in DENSITY_ROWS if name == "f")
THETA_TERMS = max(n for _, name, n in DENSITY_ROWS if name == "g")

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
