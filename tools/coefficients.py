"""Print the kernel's polynomial coefficients and constants.

    python tools/coefficients.py > wrapnorm/_kernels/c/coefficients.h

Each polynomial interpolates at Chebyshev nodes, which is within a small factor of
the best possible. The leading terms stay outside it, so exp(0), log(1) and the
normal tail at 0 are exact.
"""

import runpy
from collections.abc import Callable, Iterable
from pathlib import Path

import mpmath as mp

THRESHOLDS = runpy.run_path(
    str(Path(__file__).parents[1] / "wrapnorm/_kernels/thresholds.py")
)
MILLS_SHIFT = 4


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


@mp.workdps(60)
def header() -> str:
    nodes, weights = mp.gauss_quadrature(THRESHOLDS["SHORT_ARC_NODES"], "legendre01")
    parts = [
        "/* Written by tools/coefficients.py: change that, not this. */",
        "#pragma once\n",
        constant("PI", "pi", mp.pi),
        constant("NORMAL_PEAK", "1 / sqrt(2 pi)", mp.npdf(0)),
        constant("LOG2_E", "1 / log 2", 1 / mp.ln2),
        constant("SQRT_HALF", "1 / sqrt 2", mp.sqrt(0.5)),
        constant("MILLS_SHIFT", "K in MILLS_POLY", MILLS_SHIFT),
        split("LN2", "log 2", mp.ln2, 32),
        split("TWO_PI_SQUARED", "2 pi^2", 2 * mp.pi**2, 17) + "\n",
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
        array("GAUSS_NODES", "Gauss-Legendre nodes on [0, 1].", nodes),
        array("GAUSS_WEIGHTS", "Their weights.", weights),
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    print(header(), end="")
