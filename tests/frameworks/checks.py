"""The accuracy contract of torch and JAX, and the inputs that try it.

An `evaluate(dist, dtype, rows)` takes rows of (x, end, mu, sigma), and returns a
dictionary of results for each. `used` gives their errors over their allowances.
"""

import itertools
import math

import mpmath as mp
import numpy as np
from hypothesis import strategies as st

from wrapnorm._kernels import thresholds

from .. import contract, reference, strategies
from ..contract import share
from ..reference import TURN

EPS32 = 2.0**-23
# XLA flushes subnormal numbers to 0, also within a derivative.
FLUSHED = 1e-36
DTYPES = ["float32", "float64"]
SIGNED, COMPASS, UNIT = (strategies.DISTRIBUTIONS[i] for i in (1, 2, 4))


def fit_to_dtype(dist, dtype, x, end, mu, sigma):
    """Round a row to the dtype, within the range that its contract covers."""
    turn, tiny = contract.turn(dist), np.finfo(dtype).tiny
    angles = [x, end, mu]
    if dtype == "float32":
        angles = [math.fmod(angle, 100 * turn) for angle in angles]
        sigma = max(sigma, 1e-6 * turn)
    with np.errstate(over="ignore"):
        row = np.array([*angles, sigma]).astype(dtype)
    return tuple(np.where(np.abs(row) < tiny, 0, row).tolist())


@st.composite
def cases(draw, dtype, dists=None):
    """(dist, row). With `dists`, the row is rescaled to the turn of one of those."""
    dist, *row = draw(strategies.points(2))
    if dists and dist not in dists:
        chosen = draw(st.sampled_from(dists))
        row = [value * (contract.turn(chosen) / contract.turn(dist)) for value in row]
        dist = chosen
    return dist, fit_to_dtype(dist, dtype, *row)


def hard_rows(dist, dtype):
    turn, precision = contract.turn(dist), thresholds.SINGLE
    if dtype == "float64":
        precision = thresholds.DOUBLE
    narrow, radian = 1e-6 * turn, turn / TURN
    rows = [
        # a narrow peak beside the cut, also from many turns away
        (dist.a + narrow, dist.a + 3 * narrow, dist.b - narrow, narrow),
        (dist.b - narrow, dist.a + narrow, dist.a, narrow),
        (dist.a + 99 * turn, dist.b, dist.a - 99 * turn, 20 * narrow),
        (dist.b, dist.a, dist.b, narrow),
    ]
    changes = [precision.theta_from, thresholds.THETA_ARC_FROM, precision.flat_from]
    eps = np.finfo(dtype).eps
    sigmas = [s * radian * (1 + i * eps) for s in changes for i in (-2, 0, 2)]
    sigmas += [narrow, 0.05 * radian, 9 * radian, 12.9 * radian, math.inf]
    # the mode, the antipode and between
    for sigma, x in itertools.product(sigmas, [0, turn / 2, -turn / 2, turn / 4]):
        rows.append((x, x + min(sigma, turn) / 100, 0, sigma))
    return [fit_to_dtype(dist, dtype, *row) for row in rows]


def _single(found, dist, x, end, mu, sigma):
    turn, z2 = contract.turn(dist), contract.z_squared(dist, x, mu, sigma)

    def probability(value, p, z2):
        allowance = 64 * EPS32 * (1 + z2) * abs(p)
        return share(value, p, allowance if abs(p) > 1e-30 else 1e-30)

    def derivative(value, which):
        return contract.derivative(
            value, which, dist, x, mu, sigma, 64 * EPS32, EPS32, FLUSHED
        )

    y = mp.log(reference.pdf(x, mu, sigma, turn))
    return {
        "logpdf": share(found["logpdf"], y, 8 * EPS32 * (1 + z2 + abs(y))),
        "cdf": probability(
            found["cdf"], *contract.signed_arc(dist, dist.a, x, mu, sigma)
        ),
        "arc_prob": probability(
            found["arc_prob"], *contract.wrapped_arc(dist, x, end, mu, sigma)
        ),
    }, derivative


def _double(found, dist, x, end, mu, sigma):
    def derivative(value, which):
        return contract.derivative(value, which, dist, x, mu, sigma, floor=3e-308)

    return {
        "logpdf": contract.logpdf(found["logpdf"], dist, x, mu, sigma),
        "cdf": contract.cdf(found["cdf"], dist, x, mu, sigma),
        "arc_prob": contract.arc_prob(found["arc_prob"], dist, x, end, mu, sigma),
    }, derivative


@reference.cached
def _hessian(d, sigma, turn):
    """Second derivatives of logpdf by mu and sigma, as differences of the first."""
    if sigma > 1e3 * turn:
        return 0, 0, 0
    with mp.extradps(60):
        sigma = mp.mpf(sigma)
        step = 1e-25 * sigma * min(1, sigma / turn)
        here = reference.logpdf_grad(d, sigma, turn)
        along_mu = reference.logpdf_grad(d - step, sigma, turn)
        along_sigma = reference.logpdf_grad(d, sigma + step, turn)
        pairs = (
            (along_mu[0], here[0]),
            (along_mu[1], here[1]),
            (along_sigma[1], here[1]),
        )
        return tuple((moved - start) / step for moved, start in pairs)


def _curvature(values, dist, dtype, x, mu, sigma):
    """The score's allowance, with 1/sigma² for √Fisher and 4 times the rounding."""
    turn, eps = contract.turn(dist), float(np.finfo(dtype).eps)
    d = reference.offset(x, mu, turn)
    exact, *nearby = (
        _hessian(d * (1 + k * mp.mpf(eps)), sigma, turn) for k in (0, -4, 4)
    )
    floor = (1 + (d / sigma) ** 2) / mp.mpf(min(sigma, turn)) ** 2
    if abs(d) > turn / 2 * (1 - 8 * eps):  # a spike may lie between the three offsets
        nearby.append(_hessian(mp.sign(d) * turn / 2, sigma, turn))
    return max(
        share(
            value, y, 256 * eps * (abs(y) + floor) + max(abs(h[i] - y) for h in nearby)
        )
        for i, (value, y) in enumerate(zip(values, exact, strict=True))
    )


def used(found, dist, dtype, row):
    x, _, mu, sigma = row
    shares, derivative = (_single if dtype == "float32" else _double)(found, dist, *row)
    shares["score"] = derivative(-found["score"], 0)
    by_x, by_mu, by_sigma = found["gradient"]
    shares["gradient"] = max(
        derivative(-by_x, 0), derivative(by_mu, 0), derivative(by_sigma, 1)
    )
    if "hessian" in found:
        shares["hessian"] = _curvature(found["hessian"], dist, dtype, x, mu, sigma)
    return shares


def assert_contract(evaluate, dist, dtype, rows):
    results = evaluate(dist, dtype, np.array(rows, dtype))
    assert {values.dtype for values in results.values()} == {np.dtype(dtype)}
    for i, row in enumerate(rows):
        found = {name: values[..., i].tolist() for name, values in results.items()}
        shares = used(found, dist, dtype, row)
        assert max(shares.values()) <= 1, (row, shares, found)


def information_sigmas(dist, dtype):
    ends = thresholds.NORMAL_INFORMATION_BELOW, thresholds.WIDE_INFORMATION_FROM
    radians = [*np.geomspace(0.3, 8.2, 14), 1e-5, np.inf]
    radians += [s * factor for s in ends for factor in (1 - 1e-6, 1, 1 + 1e-6)]
    return (np.array(radians) * (contract.turn(dist) / TURN)).astype(dtype)


def assert_information(entropy, fisher_info, dist, dtype):
    sigmas = information_sigmas(dist, dtype).tolist()
    for sigma, h, *fisher in zip(sigmas, entropy, *fisher_info, strict=True):
        if dtype == "float64":
            assert contract.entropy(h, dist, 0, sigma) <= 1
            assert contract.fisher_info(fisher, dist, 0, sigma) <= 1
        else:
            y, *expected = reference.information(sigma, contract.turn(dist))
            assert share(h, y, 64 * EPS32 * (1 + abs(y))) <= 1
            for value, y in zip(fisher, expected, strict=True):
                assert share(value, y, 1e-4 * y if y > 1e-30 else 1e-30) <= 1
