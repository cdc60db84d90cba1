"""The definition in mpmath, naive on purpose. Double inputs count as exact.

The sum of Gaussians serves until sigma is half a turn, where it grows long, and
the theta series from there on. test_series.py shows that the two agree.
"""

import functools
import math
from fractions import Fraction

import mpmath as mp

TURN = 2 * math.pi
mp.mp.dps = 50
# Each back end asks for the same values.
cached = functools.lru_cache(maxsize=20_000)


def exact(x):
    return x if isinstance(x, Fraction) else Fraction(float(x))


def to_mp(x):
    return mp.mpf(x.numerator) / x.denominator


def exact_offset(x, mu, turn):
    d = exact(x) - exact(mu)
    return d - round(d / exact(turn)) * exact(turn)


def offset(x, mu, turn=TURN):
    return to_mp(exact_offset(x, mu, turn))


def is_wide(sigma, turn):
    return sigma > turn / 2


def images(sigma, turn):
    reach = 2 + int(16 * sigma / turn)
    return range(-reach, reach + 1)


def harmonics(sigma, turn):
    """Pairs of angular frequency and amplitude, 2 rho^(k²)."""
    if sigma > 1e3 * turn:
        return []
    frequencies = [2 * mp.pi * k / turn for k in range(1, 7)]
    return [(w, 2 * mp.exp(-((w * sigma) ** 2) / 2)) for w in frequencies]


def density_and_derivatives(d, sigma, turn):
    """The density at offset d, and its derivatives by mu and by sigma."""
    sigma, turn = mp.mpf(sigma), mp.mpf(turn)
    if is_wide(sigma, turn):
        terms = harmonics(sigma, turn)
        return (
            (1 + mp.fsum(c * mp.cos(w * d) for w, c in terms)) / turn,
            mp.fsum(c * w * mp.sin(w * d) for w, c in terms) / turn,
            -mp.fsum(c * w * w * sigma * mp.cos(w * d) for w, c in terms) / turn,
        )
    zs = [(d + k * turn) / sigma for k in images(sigma, turn)]
    terms = [(z, mp.npdf(z) / sigma) for z in zs]
    return (
        mp.fsum(f for _, f in terms),
        mp.fsum(f * z for z, f in terms) / sigma,
        mp.fsum(f * (z * z - 1) for z, f in terms) / sigma,
    )


def pdf(x, mu, sigma, turn=TURN):
    return density_and_derivatives(offset(x, mu, turn), sigma, turn)[0]


def logpdf_grad(d, sigma, turn=TURN):
    f, by_mu, by_sigma = density_and_derivatives(d, sigma, turn)
    return by_mu / f, by_sigma / f


def tail(z):
    if z > 1e20:  # mpmath's erfc overflows; the next term is below 1e-40
        halvings = z * z / 2 / mp.ln2  # mpmath's exp takes seconds out here
        bell = mp.ldexp(2 ** -mp.frac(halvings), -int(halvings))
        return bell / mp.sqrt(2 * mp.pi) / z
    return 1 - tail(-z) if z < 0 else mp.erfc(z / mp.sqrt(2)) / 2


@cached
def arc(start, end, mu, sigma, turn=TURN):
    """The integral of the density from start to end, over any number of turns."""
    width = exact(end) - exact(start)
    if width <= 0:
        return -arc(end, start, mu, sigma, turn) if width else mp.mpf(0)
    whole, width = divmod(width, exact(turn))
    if not width:
        return mp.mpf(whole)
    u = exact_offset(start, mu, turn)
    # A short arc is a difference of near equals: carry the digits that it loses.
    with mp.extraprec(max(0, -int(mp.log(to_mp(width) / turn, 2)))):
        if is_wide(sigma, turn):
            low, high = to_mp(u), to_mp(u + width)
            waves = mp.fsum(
                c * (mp.sin(w * high) - mp.sin(w * low)) / w
                for w, c in harmonics(sigma, turn)
            )
            return whole + (to_mp(width) + waves) / turn
        total = mp.mpf(whole)
        for k in images(sigma, turn):
            low = to_mp(u + k * exact(turn)) / sigma
            high = to_mp(u + width + k * exact(turn)) / sigma
            total += tail(low) - tail(high) if low > 0 else tail(-high) - tail(-low)
        return total


def distance_to_arc(start, end, mu, turn=TURN):
    start, end = sorted([exact(start), exact(end)])
    if (exact(mu) - start) % exact(turn) <= end - start:
        return mp.mpf(0)
    return min(abs(offset(start, mu, turn)), abs(offset(end, mu, turn)))


def raw_moments(order, mu, sigma, a, b):
    """E x^0 to E x^order on [a, b), image by image or harmonic by harmonic."""
    turn, sigma = mp.mpf(b - a), mp.mpf(sigma)
    mode, low = a + offset(mu, a, b - a), mp.mpf(a)
    high, powers = low + turn, range(order + 1)
    if is_wide(sigma, turn):
        total = [(high ** (n + 1) - low ** (n + 1)) / (n + 1) / turn for n in powers]
        for w, c in harmonics(sigma, turn):
            integral = 0  # of x^n exp(iw(x - mode)), by parts
            for n in powers:
                ends = (high**n - low**n) * mp.expj(w * (low - mode))
                integral = (ends - n * integral) / (1j * w)
                total[n] += c * integral.real / turn
        return total
    total = [mp.mpf(0)] * (order + 1)
    for k in images(sigma, turn):
        m = mode + k * turn
        u, v = (low - m) / sigma, (high - m) / sigma
        part = [tail(u) - tail(v) if u > 0 else tail(-v) - tail(-u)]
        for n in range(order):  # by parts
            ends = low**n * mp.npdf(u) - high**n * mp.npdf(v)
            part.append(m * part[n] + n * sigma**2 * part[n - 1] + sigma * ends)
        total = [t + p for t, p in zip(total, part, strict=True)]
    return total


@cached
def stats(mu, sigma, a=0.0, b=TURN):
    """Mean, variance, skewness and excess kurtosis."""
    lost = math.log10(max(1, (abs(a) + abs(b)) / sigma))
    with mp.extradps(20 + int(4 * lost)):
        _, m1, m2, m3, m4 = raw_moments(4, mu, sigma, a, b)
        var = m2 - m1**2
        third = m3 - 3 * m1 * m2 + 2 * m1**3
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        return m1, var, third / var**1.5, fourth / var**2 - 3


@cached
def information(sigma, turn=TURN):
    """Entropy, and Fisher information for mu and sigma, by the trapezoid rule.

    On smooth periodic integrands it converges geometrically, here beyond 1e-20.
    """
    steps = 160 if sigma < turn / 2 else 16
    step = min(mp.mpf(turn) / 2, 12 * mp.mpf(sigma)) / steps
    totals = [0, 0, 0]
    for i in range(steps):
        f, by_mu, by_sigma = density_and_derivatives((i + 0.5) * step, sigma, turn)
        terms = -f * mp.log(f), by_mu**2 / f, by_sigma**2 / f
        totals = [t + 2 * step * term for t, term in zip(totals, terms, strict=True)]
    return tuple(totals)


def gaussian_sum(d, sigma, n):
    """The paper's f_n at x - mu = d."""
    return mp.fsum(mp.npdf(d + 2 * mp.pi * k, 0, sigma) for k in range(-n, n + 1))


def theta_sum(d, sigma, n):
    """The paper's g_n at x - mu = d."""
    rho = mp.exp(-(mp.mpf(sigma) ** 2) / 2)
    waves = mp.fsum(rho ** (k * k) * mp.cos(k * mp.mpf(d)) for k in range(1, n + 1))
    return (1 + 2 * waves) / (2 * mp.pi)


def truncation_error(name, d, sigma, n):
    """The error of f_n or g_n, as the sum of the omitted terms: nothing cancels."""
    d, sigma = mp.mpf(d), mp.mpf(sigma)
    if name == "f":
        omitted = range(n + 1, n + 4 + int(3 * sigma))
        return mp.fsum(
            mp.npdf(d + side * 2 * mp.pi * k, 0, sigma)
            for k in omitted
            for side in (-1, 1)
        )
    omitted = range(n + 1, n + 4 + int(16 / sigma))
    waves = mp.fsum(mp.exp(-((k * sigma) ** 2) / 2) * mp.cos(k * d) for k in omitted)
    return abs(waves) / mp.pi
