import os
import runpy
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wrapnorm
from wrapnorm import _kernels
from wrapnorm._kernels.portable.on_numpy import BLOCK

from ..reference import TURN

ROOT = Path(__file__).parents[2]
# Around each vector width, the C block, NumPy's buffer and the Python blocks.
LENGTHS = [
    *range(19),
    *(n + i for n in (32, 256, 512, 8192, BLOCK, 2 * BLOCK) for i in (-1, 0, 1)),
]
ARGUMENTS = {
    "offset": "x mu",
    "wrap": "x a a b",
    "wrap_draws": "d mu sigma a a b",
    "half_angle": "d",
    "arc": "start x x mu sigma",
    "log_arc": "start width width mu sigma",
    "arc_prob": "d x mu sigma",
    **dict.fromkeys(["pdf", "logpdf", "score", "hermite"], "x mu sigma"),
    **dict.fromkeys(["cdf", "sf", "logcdf", "logsf"], "x mu sigma a b"),
    **dict.fromkeys(["ppf", "isf"], "q mu sigma a b"),
    **dict.fromkeys(["entropy", "fisher_info"], "x sigma"),
}


def import_with(name):
    return subprocess.run(
        [sys.executable, "-c", "import wrapnorm; print(wrapnorm.backend)"],
        env={**os.environ, "WRAPNORM_BACKEND": name},
        capture_output=True,
        text=True,
    )


def test_the_compiled_kernel_is_in_use():
    """To test an install without it, set WRAPNORM_BACKEND=numpy."""
    forced = os.environ.get("WRAPNORM_BACKEND")
    assert wrapnorm.backend in ([forced] if forced else ["avx512", "avx2", "baseline"])


def test_the_environment_forces_a_backend(backend):
    assert import_with(backend).stdout.strip() == backend


def test_an_unknown_backend_lists_those_that_work():
    result = import_with("cuda")
    assert result.returncode != 0
    assert f"these work: {', '.join(_kernels.available)}" in result.stderr


@pytest.mark.parametrize("name", ARGUMENTS)
@pytest.mark.parametrize("sigma", [0.3, 1.5, 3.0, None])
def test_every_length_and_stride(backend, name, sigma):
    """Each element's result is its own, wherever it falls in a vector or block."""
    rng, size = np.random.default_rng(12), max(LENGTHS)
    x = rng.uniform(-1, 1, size) * rng.choice([0.01, 9, 1e12], size)
    sigma = sigma or np.exp(rng.uniform(-3, 2, size))
    values = {"x": x, "mu": 0.5, "sigma": sigma, "a": 0.0, "b": TURN, "start": 0.0}
    values |= {"width": np.abs(x), "d": np.fmod(x, np.pi), "q": rng.uniform(0, 1, size)}
    args = [values[key] for key in ARGUMENTS[name].split()]
    primitive = getattr(_kernels.active, name)
    whole = np.array(primitive(*args, TURN))
    twin = getattr(_kernels.available["numpy"], name)(*args, TURN)
    assert_allclose(whole, twin, rtol=1e-12, atol=1e-11)
    for n in LENGTHS:
        for part in slice(size - n, size), slice(n, None, -3):
            # Copies of the exact length let AddressSanitizer see an overrun.
            keep = np.copy if part.step is None else np.asarray
            found = primitive(*(keep(a[part]) if np.ndim(a) else a for a in args), TURN)
            exact = backend != "numpy"  # which fits its term count to each block
            assert_allclose(
                found, whole[..., part], 0 if exact else 1e-14, 0 if exact else 1e-14
            )


@pytest.mark.parametrize("name", [n for n in _kernels.available if n != "numpy"])
def test_kernels_are_real_ufuncs(name):
    pdf, x = _kernels.available[name].pdf, np.linspace(0, 9, 600)
    turns = np.repeat([TURN, 3, 5], 200)
    expected = [pdf(value, 1, 1, turn) for value, turn in zip(x, turns, strict=True)]
    assert_array_equal(pdf(x, 1, 1, turns, out=np.empty(1200)[::2]), expected)
    assert_array_equal(pdf(x, 1, 1, turns, out=x), expected)


@pytest.mark.parametrize("name", ["pdf", "score", "cdf", "logsf", "ppf"])
def test_every_way_in_gives_the_same_numbers(backend, name):
    """Scalars and short arrays skip NumPy's dispatch; a short last axis is swapped."""
    method, x = getattr(wrapnorm, name), np.linspace(0.01, 0.99, 600)
    mu, sigma = np.array([0.1, 3, 5]), np.array([0.2, 1, 4])
    columns = [method(x, *both) for both in zip(mu, sigma, strict=True)]
    same = partial(assert_allclose, rtol=1e-13 if backend == "numpy" else 0)
    table = method(x[:, None], mu, sigma)
    assert table.flags.c_contiguous
    same(table, np.transpose(columns))
    same(method(np.stack([x, x])[..., None], mu, sigma), [table, table])
    short, expected = x[:6], columns[1][:6]
    same([method(value, 3, 1) for value in short.tolist()], expected)
    same(method(short[::2], 3, 1), expected[::2])
    same(method(short.reshape(2, 3).T, 3, 1), expected.reshape(2, 3).T)
    same(method(short[:, None], np.full(6, 3.0), 1), np.tile(expected[:, None], 6))
    for given in short, short.astype(">f8"), short.tolist():
        same(method(given, 3, 1, loc=np.array(0), scale=np.array(1)), expected)
        same(method(given, 3, 1), expected)


@pytest.mark.parametrize("name", [n for n in _kernels.available if n != "numpy"])
@pytest.mark.parametrize("method", ["pdf", "score", "cdf"])
def test_short_cuts_for_one_sigma_change_no_digit(name, method):
    primitive = getattr(_kernels.available[name], method)
    numbers = (0, TURN, TURN) if method == "cdf" else (TURN,)
    x = np.linspace(0, TURN, 20_000)
    for sigma in 0.3, 0.57, 0.58, 1.77, 1.781, 4:
        alternating = np.resize([sigma, 1], x.size)
        assert_array_equal(
            primitive(x, 1, alternating, *numbers)[::2],
            primitive(x[::2], 1, sigma, *numbers),
        )


@pytest.mark.long
def test_coefficients_come_from_their_generator():
    files = runpy.run_path(str(ROOT / "tools/coefficients.py"))["files"]()
    assert len(files) == 2
    for path, text in files.items():
        assert path.read_text() == text


@pytest.mark.parametrize("name", [n for n in _kernels.available if n != "numpy"])
@pytest.mark.parametrize("method", ["cdf", "ppf"])
def test_sorting_by_sigma_changes_no_digit(name, method):
    primitive, rng = getattr(_kernels.available[name], method), np.random.default_rng(0)
    x, mu, sigma = rng.random(700), rng.uniform(0, 7, 700), np.geomspace(0.01, 9, 700)
    rng.shuffle(sigma)
    alone = [primitive(*args, 0, TURN, TURN) for args in zip(x, mu, sigma, strict=True)]
    assert_array_equal(primitive(x, mu, sigma, 0, TURN, TURN), alone)


@pytest.mark.parametrize(
    "items", [[], [1, 2.5, np.float64(3)], [1.5, True, 2**70], [1.5, None], [0.5] * 501]
)
def test_a_list_is_its_array(items):
    found = wrapnorm.pdf(items, 1, 2)
    assert_array_equal(found, wrapnorm.pdf(np.array(items, float), 1, 2), strict=True)
