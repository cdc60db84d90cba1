"""Write the kernels' polynomial coefficients and constants, for the C and for Python.

    python tools/coefficients.py

Each polynomial interpolates at Chebyshev nodes, which is within a small factor of
the best possible. The leading terms stay outside it, so exp(0), log(1) and the
normal tail at 0 are exact.
"""

import runpy
from collections.abc import Callable, Iterable
from pathlib import Path

import mpmath as mp

ROOT = Path(__file__).parents[1]
KERNELS = ROOT / "wrapnorm/_kernels"
THRESHOLDS = runpy.run_path(str(KERNELS / "thresholds.py"))
NOTICE = "Written by tools/coefficients.py: change that, not this."
MILLS_SHIFT = 4
with mp.workdps(60):
    TWO_PI_SQUARED = 2 * mp.pi**2


def array(name: str, comment: str, values: Iterable[mp.mpf]) -> str:
    rows = "".join(f"    {float(value).hex()},\n" for value in values)
    return f"/* {comment} */\nstatic const double {name}[] = {{\n{rows}}};\n"


def constant(name: str, comment: str, value: mp.mpf) -> str:
    return f"#define {name} {float(value).hex()} /* {comment} */"


def split(name: str, comment: str, value: mp.mpf, bits: int) -> str:
    with mp.workprec(bits):
        head = +value
    return "\n".join(
        [
            constant(f"{name}_HEAD", f"{comment} to {bits} bits", head),
            constant(f"{name}_TAIL", "the rest", value - head),
        ]
    )


def polynomial(
    name: str, form: str, function: Callable, low: float, high: float, terms: int
) -> str:
    nodes = [
        (low + high + (high - low) * mp.cospi(mp.mpf(2 * i + 1) / (2 * terms))) / 2
        for i in range(terms)
    ]
    powers = mp.matrix([[x**j for j in range(terms)] for x in nodes])
    found = list(mp.lu_solve(powers, [function(x) for x in nodes]))
    error = max(
        abs(mp.fsum(c * x**j for j, c in enumerate(found)) - function(x))
        for x in mp.linspace(low, high, 402)[1:-1]
    )
    return array(name, f"{form}; P is within {float(error):.0e}.", found)


def exp_rest(r: mp.mpf) -> mp.mpf:
    return mp.hyp1f1(1, 3, r) / 2


def log_rest(y: mp.mpf) -> mp.mpf:
    return (2 * mp.atanh(mp.sqrt(y)) / mp.sqrt(y) - 2) / y


def sine_over_t(y: mp.mpf) -> mp.mpf:
    return mp.sinpi(mp.sqrt(y)) / mp.sqrt(y)


def mills_rest(t: mp.mpf) -> mp.mpf:
    u = (t + 1) / 2
    z = MILLS_SHIFT * u / (1 - u)
    return (mp.ncdf(-z) * mp.exp(z * z / 2) * (z + MILLS_SHIFT) - MILLS_SHIFT / 2) / u


def quantile_rest(log_square: mp.mpf) -> mp.mpf:
    t = mp.exp(log_square / 2)
    z = mp.findroot(lambda z: mp.log(mp.ncdf(-z)) + t * t / 2, t - 1 / t)
    return (t - z) * t


def information(s: mp.mpf) -> tuple[mp.mpf, ...]:
    """Return entropy and the two Fisher informations for sigma = s radians.

    The trapezoid rule converges geometrically on these smooth periodic integrands.
    """
    steps, totals = 150, [0, 0, 0]
    for i in range(steps):
        zs = [mp.pi * ((i + mp.mpf(0.5)) / steps + 2 * k) / s for k in range(-7, 8)]
        bells = [mp.npdf(z) / s for z in zs]
        f = mp.fsum(bells)
        by_mu = mp.fdot(bells, zs) / s
        by_sigma = mp.fdot(bells, [z * z - 1 for z in zs]) / s
        terms = -f * mp.log(f), by_mu**2 / f, by_sigma**2 / f
        totals = [total + term for total, term in zip(totals, terms, strict=True)]
    return tuple(2 * mp.pi / steps * total for total in totals)


def narrow_information(x: mp.mpf) -> tuple[mp.mpf, ...]:
    low, high = (
        THRESHOLDS[k] for k in ("NORMAL_INFORMATION_BELOW", "WIDE_INFORMATION_FROM")
    )
    s = ((1 - x) * low + (1 + x) * high) / 2
    entropy, for_mu, for_sigma = information(s)
    return entropy - mp.log(s), for_mu * s**2, for_sigma * s**2


def wide_information(x: mp.mpf) -> tuple[mp.mpf, ...]:
    rho_squared = (1 + x) / 2 * mp.exp(-(THRESHOLDS["WIDE_INFORMATION_FROM"] ** 2))
    s = mp.sqrt(-mp.log(rho_squared))
    entropy, for_mu, for_sigma = information(s)
    scaled = entropy - mp.log(2 * mp.pi), for_mu, for_sigma / s**2
    return tuple(value / rho_squared for value in scaled)


def chebyshev_series(function: Callable, terms: int) -> list[list[mp.mpf]]:
    """Interpolate each of the function's results on [-1, 1] (DLMF 3.11.7)."""
    angles = [mp.pi * (2 * i + 1) / (2 * terms) for i in range(terms)]
    rows = [
        [mp.cos(k * t) * (2 if k else 1) / terms for t in angles] for k in range(terms)
    ]
    results = zip(*(function(mp.cos(t)) for t in angles), strict=True)
    return [[mp.fdot(row, values) for row in rows] for values in results]


def shared_arrays() -> list[tuple[str, str, Iterable[mp.mpf]]]:
    """Return the name, comment and values of each array that both twins use."""
    nodes, weights = mp.gauss_quadrature(THRESHOLDS["SHORT_ARC_NODES"], "legendre01")
    narrow = chebyshev_series(
        narrow_information, THRESHOLDS["DOUBLE"].information_terms
    )
    wide = chebyshev_series(wide_information, 22)
    return [
        ("GAUSS_NODES", "Gauss-Legendre nodes on [0, 1].", nodes),
        ("GAUSS_WEIGHTS", "Their weights.", weights),
        ("NARROW_ENTROPY", "Chebyshev series in s: entropy - log s.", narrow[0]),
        ("NARROW_FOR_MU", "s^2 times the information for mu.", narrow[1]),
        ("NARROW_FOR_SIGMA", "s^2 times the information for sigma.", narrow[2]),
        (
            "WIDE_ENTROPY",
            "Chebyshev series in rho^2: (entropy - log 2 pi) / rho^2.",
            wide[0],
        ),
        ("WIDE_FOR_MU", "The information for mu, over rho^2.", wide[1]),
        ("WIDE_FOR_SIGMA", "The information for sigma, over (s rho)^2.", wide[2]),
    ]


def module(arrays: list) -> str:
    with mp.workprec(17):
        head = +TWO_PI_SQUARED
    lines = [
        f'"""{NOTICE}"""\n',
        f"TWO_PI_SQUARED_HEAD = {float(head)!r}",
        f"TWO_PI_SQUARED_TAIL = {float(TWO_PI_SQUARED - head)!r}",
    ]
    for name, comment, values in arrays:
        rows = "".join(f"    {float(value)!r},\n" for value in values)
        lines.append(f"\n# {comment}\n{name} = (\n{rows})")
    return "\n".join(lines) + "\n"


def header(arrays: list) -> str:
    parts = [
        f"/* {NOTICE} */",
        "#pragma once\n",
        constant("PI", "pi", mp.pi),
        constant("NORMAL_PEAK", "1 / sqrt(2 pi)", mp.npdf(0)),
        constant("LOG2_E", "1 / log 2", 1 / mp.ln2),
        constant("SQRT_HALF", "1 / sqrt 2", mp.sqrt(0.5)),
        constant("MILLS_SHIFT", "K in MILLS_POLY", MILLS_SHIFT),
        constant(
            "WIDEST_RHO_SQUARED",
            "at WIDE_INFORMATION_FROM",
            mp.exp(-(THRESHOLDS["WIDE_INFORMATION_FROM"] ** 2)),
        ),
        split("LN2", "log 2", mp.ln2, 32),
        split("TWO_PI_SQUARED", "2 pi^2", TWO_PI_SQUARED, 17) + "\n",
        polynomial("EXP_POLY", "exp r = 1 + r + r^2 P(r)", exp_rest, -0.347, 0.347, 10),
        polynomial("LOG_POLY", "2 atanh s = 2s + s^3 P(s^2)", log_rest, 0, 0.0295, 7),
        polynomial("SIN_POLY", "sin(pi t) = t P(t^2)", sine_over_t, 0, 0.25, 9),
        polynomial(
            "MILLS_POLY",
            "Q(z) exp(z^2/2) (z + K) = K/2 + u P(2u - 1), where Q is the normal\n"
            "   tail and u = z / (z + K)",
            mills_rest,
            -1,
            0.82,  # just past FAR_Z
            22,
        ),
        polynomial(
            "QUANTILE_POLY",
            "Q(t - P(log t^2) / t) = exp(-t^2 / 2)",
            quantile_rest,
            0.32,  # Q = 1/2
            7.31,  # the least double
            14,
        ),
        "/* setup.py supplies these from portable/coefficients.py. */",
        *(f"static const double {name}[] = {{{name}_VALUES}};" for name, *_ in arrays),
        "",
    ]
    return "\n".join(parts)


@mp.workdps(60)
def files() -> dict[Path, str]:
    arrays = shared_arrays()
    return {
        KERNELS / "c/coefficients.h": header(arrays),
        KERNELS / "portable/coefficients.py": module(arrays),
    }


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text)
