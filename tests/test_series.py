import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from wrapnorm import series, wrapnorm
from wrapnorm._kernels.thresholds import DOUBLE, PRINTED_TABLE, SINGLE

from . import reference
from .contract import EPS
from .reference import TURN
from .strategies import either_side, log_uniform, radian_sigmas

BOUNDS = {"f": series.gaussian_bound, "g": series.theta_bound}
EDGES = [row[0] for rows in PRINTED_TABLE.values() for row in rows[:-1]] + [8.18]
differences = st.floats(-TURN, TURN)
tolerances = st.sampled_from(list(PRINTED_TABLE))


def row_holds(name, n, sigma, tol, d=TURN):
    return reference.truncation_error(name, d, sigma, n) <= tol


@given(st.floats(-20, 20), st.floats(0, TURN), log_uniform(0.1, 20), st.integers(0, 11))
def test_sums_are_the_papers(x, mu, sigma, n):
    d = mp.mpf(x) - mu
    f, g = reference.gaussian_sum(d, sigma, n), reference.theta_sum(d, sigma, n)
    assert abs(series.gaussian_sum(x, mu, sigma, n) - f) < 1e-13 / sigma
    assert abs(series.theta_sum(x, mu, sigma, n) - g) < 1e-13


@given(differences, log_uniform(0.3, 10))
def test_series_agree_once_converged(d, sigma):
    f, g = reference.gaussian_sum(d, sigma, 60), reference.theta_sum(d, sigma, 60)
    assert abs(f - g) < 1e-45
    assert_allclose(
        series.gaussian_sum(d, 0, sigma, 20),
        series.theta_sum(d, 0, sigma, 40),
        rtol=0,
        atol=32 * EPS,
    )


@given(st.sampled_from("fg"), differences, log_uniform(0.1, 30), st.integers(0, 15))
def test_error_is_below_its_bound(name, d, sigma, n):
    bound = BOUNDS[name](sigma, n)
    assert reference.truncation_error(name, d, sigma, n) <= mp.mpf(bound) + 1e-320


def test_bounds_are_the_propositions():
    assert_allclose(series.gaussian_bound(np.pi, 3), math.exp(-8) / 2 / np.pi**1.5)
    assert_allclose(series.theta_bound(1, 4), math.exp(-8) / math.sqrt(2) / np.pi)
    assert series.gaussian_bound([0.1, 4.5], [1, 2]).tolist() == [np.inf, np.inf]
    assert series.theta_bound([1.41, np.inf], [1, 0]).tolist() == [np.inf, np.inf]


@given(radian_sigmas | either_side(EDGES), differences, tolerances)
def test_corrected_rows_hold(sigma, d, tol):
    assert row_holds(*series.select(sigma, tol), sigma, tol, d)


@pytest.mark.parametrize("tol", PRINTED_TABLE)
def test_corrected_rows_hold_at_their_worst_points(tol):
    for edge in EDGES:
        for sigma in (np.nextafter(edge, 0), edge):
            assert row_holds(*series.select(sigma, tol), sigma, tol)


@pytest.mark.parametrize("tol", PRINTED_TABLE)
def test_every_printed_f_row_fails(tol):
    for below, name, n in PRINTED_TABLE[tol]:
        if name == "f":
            assert not row_holds(name, n, below - 0.01, tol)


def test_g0_fails_at_the_printed_threshold():
    assert not row_holds("g", 0, 8.17, 1e-15)


def test_select_takes_the_loosest_column_that_meets_tol():
    tols = [1, 1e-5, 9e-6, 1e-10, 9e-11, 1e-15]
    expected = [("g", 1), ("g", 1), ("g", 2), ("g", 2), ("g", 3), ("g", 3)]
    assert [series.select(2.5, tol) for tol in tols] == expected
    names, terms = series.select([0.5, 8.17, 8.18, np.inf], 1e-15)
    assert (names.tolist(), terms.tolist()) == (list("fggg"), [1, 1, 0, 0])


@given(radian_sigmas, log_uniform(1e-300, 10))
def test_proven_terms_are_the_fewest_that_the_bounds_allow(sigma, tol):
    name, n = series.proven_terms(sigma, tol)
    assert BOUNDS[name](sigma, n) <= tol * (1 + 1e-12)
    assert min(bound(sigma, n - 1) for bound in BOUNDS.values()) > tol * (1 - 1e-12)


@given(st.floats(-1e7, 1e7), st.floats(-9, 9), radian_sigmas, tolerances)
def test_pdf_meets_tol_on_any_turn(x, mu, sigma, tol):
    expected = reference.pdf(x, mu, sigma)
    rounding = 8 * EPS * (1 + (reference.offset(x, mu) / sigma) ** 2) * expected
    assert abs(series.pdf(x, mu, sigma, tol) - expected) <= tol + rounding


@pytest.mark.parametrize(
    ("function", "last"),
    [(series.gaussian_sum, 2), (series.theta_sum, 0), (series.pdf, 1e-15)],
)
def test_bad_elements_are_nan(function, last):
    values = function([1, 1, 1, np.inf, 1], 0, [0, -1, np.nan, 1, 1], last)
    assert np.isnan(values).tolist() == [True, True, True, True, False]


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (series.select, (1, 9e-16), "tol"),
        (series.select, (1, np.nan), "tol"),
        (series.select, (0, 1e-5), "sigma"),
        (series.pdf, ([], 0, 1, 1e-16), "tol"),
        (series.proven_terms, (1, 0), "tol"),
        (series.proven_terms, (np.nan, 1e-5), "sigma"),
        (series.gaussian_sum, (0, 0, 1, -1), "n must"),
    ],
)
def test_errors_name_their_cause(function, args, message):
    with pytest.raises(ValueError, match=message):
        function(*args)


@pytest.mark.parametrize("precision", [DOUBLE, SINGLE])
def test_each_dtype_takes_the_fewest_terms_that_it_needs(precision):
    """Each series is at its worst opposite the mode, where the two meet."""
    sigma, rounding = precision.theta_from, 2.0**-precision.bits
    allowed = rounding * reference.pdf(math.pi, 0, sigma)
    for name, n in ("f", precision.gaussian_terms), ("g", precision.theta_terms):
        enough, fewer = (
            reference.truncation_error(name, math.pi, sigma, k) for k in (n, n - 1)
        )
        assert enough < 2 * allowed < fewer
        for d in np.linspace(0, np.pi, 9):
            error = reference.truncation_error(name, d, sigma, n)
            assert error < 2 * rounding * reference.pdf(d, 0, sigma)


@pytest.mark.parametrize("tol", list(PRINTED_TABLE))
def test_the_class_agrees_with_the_selected_series(tol):
    """The sigmas lie on each side of every edge of the table, and of our switch."""
    edges = np.array([*EDGES, 1.78])
    sigma = np.concatenate([edges - 1e-9, edges, np.geomspace(0.3, 12, 40)])[:, None]
    x = np.linspace(0, TURN, 60, endpoint=False)
    for mu in 0, 2, 6.28:
        found = wrapnorm.pdf(x, mu, sigma)
        assert_allclose(found, series.pdf(x, mu, sigma, tol), 16 * EPS, tol)
