"""The accuracy contract. Each function returns error / allowance: 1 is the limit."""

import math

import mpmath as mp
import numpy as np

from . import reference

EPS = 2.0**-52
LARGEST = np.finfo(float).max
# Doubles have no relative accuracy left down here.
SUBNORMAL = mp.mpf(1e-321)
SMALLEST_PROBABILITY = 1e-290


def share(value, expected, allowance):
    if abs(expected) > LARGEST:
        return 0.0 if value == mp.sign(expected) * math.inf else math.inf
    if not math.isfinite(value):
        return math.inf
    return float(abs(mp.mpf(float(value)) - expected) / (allowance + SUBNORMAL))


def turn(dist):
    return dist.b - dist.a


def z_squared(dist, x, mu, sigma):
    return (reference.offset(x, mu, turn(dist)) / sigma) ** 2


def pdf(value, dist, x, mu, sigma):
    z2, expected = (
        z_squared(dist, x, mu, sigma),
        reference.pdf(x, mu, sigma, turn(dist)),
    )
    if value == 0 and z2 > 37.5**2:
        return 0.0
    return share(value, expected, 8 * EPS * (1 + z2) * expected)


def logpdf(value, dist, x, mu, sigma):
    z2, y = (
        z_squared(dist, x, mu, sigma),
        mp.log(reference.pdf(x, mu, sigma, turn(dist))),
    )
    if value == -math.inf and z2 > LARGEST:
        return 0.0
    return share(value, y, 8 * EPS * (1 + z2 + abs(y)))


def signed_arc(dist, start, end, mu, sigma):
    """The signed probability, and z² at the arc's nearest point."""
    z = reference.distance_to_arc(start, end, mu, turn(dist)) / sigma
    return reference.arc(start, end, mu, sigma, turn(dist)), z**2


def _probability(value, p, z2):
    if abs(p) < SMALLEST_PROBABILITY:
        return share(value, p, SMALLEST_PROBABILITY)
    return share(value, p, 64 * EPS * (1 + z2) * abs(p))


def _log_probability(value, p, z2):
    if p < 0:
        return 0.0 if math.isnan(value) else math.inf
    y = mp.log(p)
    return share(value, y, 64 * EPS * (1 + z2 + abs(y)))


def cdf(value, dist, x, mu, sigma):
    return _probability(value, *signed_arc(dist, dist.a, x, mu, sigma))


def sf(value, dist, x, mu, sigma):
    return _probability(value, *signed_arc(dist, x, dist.b, mu, sigma))


def logcdf(value, dist, x, mu, sigma):
    return _log_probability(value, *signed_arc(dist, dist.a, x, mu, sigma))


def logsf(value, dist, x, mu, sigma):
    return _log_probability(value, *signed_arc(dist, x, dist.b, mu, sigma))


def wrapped_arc(dist, start, end, mu, sigma):
    start, end, whole = map(reference.exact, (start, end, turn(dist)))
    width = (end - start) % whole if end < start else min(end - start, whole)
    return signed_arc(dist, start, start + width, mu, sigma)


def arc_prob(value, *point):
    return _probability(value, *wrapped_arc(*point))


def _quantile(x, dist, q, arc_to):
    """How far q lies outside the probabilities within 4 ulp of x."""
    if not dist.a <= x <= dist.b:
        return math.inf
    ulps = 4 * math.ulp(x)
    (low, _), (high, z2) = sorted(
        arc_to(end) for end in (max(x - ulps, dist.a), min(x + ulps, dist.b))
    )
    return float(max(low - q, q - high, 0) / (128 * EPS * (1 + z2) * q))


def ppf(x, dist, q, mu, sigma):
    return _quantile(x, dist, q, lambda end: signed_arc(dist, dist.a, end, mu, sigma))


def isf(x, dist, q, mu, sigma):
    return _quantile(
        x, dist, q, lambda start: signed_arc(dist, start, dist.b, mu, sigma)
    )


def derivative(value, which, dist, x, mu, sigma, relative=1e-13, eps=EPS, floor=0):
    d = reference.offset(x, mu, turn(dist))
    y, *nearby = (
        reference.logpdf_grad(d * (1 + change * mp.mpf(eps)), sigma, turn(dist))[which]
        for change in (0, -4, 4)
    )
    # Only the size of the Fisher information matters here, so take its limits:
    # the smaller is never above the true value.
    s = mp.mpf(min(sigma / turn(dist) * 2 * math.pi, 1e4))
    wide = mp.sqrt(2) * mp.exp(-s * s / 2) * s ** (1 + which)
    root_fisher = (min(mp.sqrt(1 + which), wide) if s > 1.5 else 0.6) / sigma
    allowance = relative * (abs(y) + root_fisher) + max(
        abs(other - y) for other in nearby
    )
    return share(value, y, allowance + floor)


def score(value, *point):
    return derivative(-value, 0, *point)


def logpdf_grad(values, *point):
    return max(derivative(value, which, *point) for which, value in enumerate(values))


def fisher_info(values, dist, mu, sigma):
    expected = reference.information(sigma, turn(dist))[1:]
    return max(share(v, e, 1e-12 * e) for v, e in zip(values, expected, strict=True))


def entropy(value, dist, mu, sigma):
    y = reference.information(sigma, turn(dist))[0]
    return share(value, y, 1e-13 * (1 + abs(y)))


def stats(values, dist, mu, sigma):
    mean, var, skew, kurtosis = expected = reference.stats(mu, sigma, dist.a, dist.b)
    # The reference's own mean is good to 1e-60 of a turn, which matters if it is 0.
    sizes = abs(mean) + 1e-49 * turn(dist), var, 1 + abs(skew), 1 + abs(kurtosis)
    return max(map(share, values, expected, [1e-11 * size for size in sizes]))


def used(method, dist, *args):
    """The larger share that a method uses, with scalar and with array parameters."""
    call = getattr(dist, method)
    options = {"moments": "mvsk"} if method == "stats" else {}
    *values, mu, sigma = args
    # Neighbours of every width put the element in a block of mixed regions.
    sigmas = np.array([0.01, 0.2, 1, 0.05, 0.4] * 4) * turn(dist)
    sigmas[7] = sigma
    among_others = np.asarray(call(*values, np.full(20, mu), sigmas, **options))[..., 7]
    results = {
        tuple(np.ravel(r)): r for r in (call(*args, **options), among_others[()])
    }
    return max(globals()[method](result, dist, *args) for result in results.values())
