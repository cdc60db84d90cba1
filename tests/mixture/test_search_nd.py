import numpy as np
import pytest
from numpy.testing import assert_allclose

from wrapnorm import multivariate_wrapnorm as TORUS
from wrapnorm import wrapnorm_gen

from ..reference_nd import covariance
from ..spaces import SIGNED, WIND
from .best_known_nd import BACKBONE, FILE

# From best_known_nd.py.
BEST_KNOWN = {3: -4543.003, 4: -4478.845, 5: -4440.952, 6: -4417.541}
PEAKS = SIGNED.mixture(
    [[180, 180], [-60, 100], [-30, 130]],
    [covariance([20, 10], 0.5), covariance([8, 25], -0.3), covariance([40, 30], 0)],
    [3, 2, 1],
)


@pytest.mark.parametrize("size", [300, 5000])
def test_a_mixture_is_found_and_chosen(size):
    x = PEAKS.rvs(size, 0)
    fit = SIGNED.fit_mixture(x, range(1, 5))
    assert fit.mu.shape == (3, 2) and fit.cov.shape == (3, 2, 2)
    assert_allclose(fit.log_likelihood, fit.logpdf(x).sum(), 1e-11)
    assert fit.log_likelihood >= PEAKS.logpdf(x).sum()
    assert_allclose(fit.bic, 17 * np.log(size) - 2 * fit.log_likelihood)
    assert_allclose(fit.responsibilities(x).mean(axis=0), fit.weights, atol=1e-7)


def test_turning_shuffling_and_swapping_do_the_same_to_a_mixture():
    x, shift = PEAKS.rvs(400, 1), [100, -33]
    moved = SIGNED.fit_mixture((x + shift)[::-1, ::-1], 3)
    assert_allclose(
        moved.logpdf((x + shift)[:, ::-1]), SIGNED.fit_mixture(x, 3).logpdf(x), 1e-6
    )


def test_parallel_ridges():
    truth = TORUS.mixture([[0, 0], [0, 3]], covariance([3, 3], 0.99))
    x = truth.rvs(1000, 0)
    assert TORUS.fit_mixture(x, 2).log_likelihood >= truth.logpdf(x).sum()


def test_a_background():
    truth = SIGNED.mixture(
        np.zeros((2, 2)), [np.eye(2) * 200, np.diag([np.inf] * 2)], [7, 3]
    )
    fit = SIGNED.fit_mixture(truth.rvs(2000, 0), 1, uniform=True)
    assert_allclose(fit.weights, [0.7, 0.3], atol=0.03)
    assert np.isinf(fit.cov[1, 0, 0]) and fit.modes().shape == (1, 2)


def test_no_needles_on_rounded_rows():
    truth = WIND.mixture([[350, 5], [200, 11]], [np.diag([900, 2]), np.diag([400, 9])])
    x = truth.rvs(3000, 0)
    fit = WIND.fit_mixture(
        np.column_stack([x[:, 0].round(-1), x[:, 1].round()]), range(1, 5)
    )
    assert_allclose(fit.mu[np.argsort(fit.mu[:, 1])], truth.mu, 0.03)


@pytest.mark.parametrize("size", [12, 30, 120])
def test_small_samples_seldom_get_a_second_peak(size):
    samples = SIGNED.rvs([0, 0], 900, (15, size), 0)
    fits = [SIGNED.fit_mixture(x, [1, 2], time_series=False) for x in samples]
    assert sum(fit.weights.size > 1 for fit in fits) <= 1


def test_modes_of_a_mixture():
    crossed = SIGNED.mixture([[0, 10], [10, 0]], [np.diag([1, 400]), np.diag([400, 1])])
    found = crossed.modes()
    assert len(found) == 3
    assert_allclose(found[0], [0, 0], atol=0.05)
    assert_allclose(crossed.score(found), 0, atol=1e-9)
    [merged] = SIGNED.mixture([[175, 0], [-165, 0]], 400).modes()
    assert_allclose(merged, [-175, 0], atol=1e-8)


@pytest.mark.parametrize(
    ("name", "args", "message"),
    [
        ("fit", [[[1, 2], [3, 5]]], "too few rows"),
        ("fit", [np.empty((0, 2))], "too few rows"),
        ("fit", [[[1, 2], [3, 2], [4, 362]]], "column 1 is constant"),
        ("kde", [[[1, 2], [1, 3]]], "column 0 is constant"),
        ("fit", [[[10, 20], [20, 40], [40, 80], [50, 100]]], "singular"),
        ("fit", [[[1, 2], [3, np.nan], [4, 5]]], "non-finite"),
        ("fit_mixture", [PEAKS.rvs(20, 0), 6], "cannot carry 6"),
        ("fit_mixture", [PEAKS.rvs(200, 0), 32], "cannot carry 32"),
        *(
            ("kde", [PEAKS.rvs(9, 0), x], "bandwidth must")
            for x in (0, -1, np.nan, [1, 2, 3], "scott", None)
        ),
    ],
)
def test_bad_data(name, args, message):
    with pytest.raises(ValueError, match=message):
        getattr(SIGNED, name)(*args)


def rounded_wind_with_calms():
    rng = np.random.default_rng(0)
    directions = (rng.normal(270, 70, 3000) % 360).round(-1)
    x = np.column_stack([directions, (10 * rng.weibull(2, 3000)).round()])
    x[x[:, 1] < 3] = 0
    return x


@pytest.mark.parametrize("components", [2, 3, [1, 2, 3]])
def test_repeated_rows_get_a_component_at_the_rounding(components):
    x = rounded_wind_with_calms()
    with pytest.warns(UserWarning, match="sit on repeated rows"):
        fit = WIND.fit_mixture(x, components)
    calm = fit.mu[:, 1].argmin()
    assert_allclose(fit.weights[calm], np.mean(x[:, 1] == 0), atol=0.005)
    assert_allclose(fit.cov[calm], np.diag([5, 0.5]) ** 2, atol=1e-3)


@pytest.mark.parametrize(("count", "best"), BEST_KNOWN.items())
def test_the_best_known_likelihood(count, best):
    """With four components, ours is a neighbouring maximum that is 0.19 lower."""
    shortfall = best - SIGNED.fit_mixture(BACKBONE, count).log_likelihood
    assert shortfall < (0.2 if count == 4 else 0.01)


def test_a_small_real_cluster_does_not_stop_the_fit():
    """Every maximum gives a component to the few left-handed helices."""
    x = np.loadtxt(FILE, delimiter=",", skiprows=1)[3600:4000, :2]
    fit, is_left_handed = (
        SIGNED.fit_mixture(x, 6),
        np.abs(x - [60, 30]).max(axis=1) < 45,
    )
    assert_allclose(fit.weights[-1], is_left_handed.mean(), 1e-3)
    assert_allclose(fit.mu[-1], x[is_left_handed].mean(axis=0), 1e-3)


@pytest.mark.parametrize("axes", [0, [0, 1]])
def test_progress_goes_to_stderr_only_if_asked(capsys, axes):
    dist, x = (
        SIGNED if axes else wrapnorm_gen(a=-180, b=180),
        PEAKS.rvs(200, 0)[:, axes],
    )
    quiet = dist.fit_mixture(x, [1, 2])
    assert capsys.readouterr() == ("", "")
    assert dist.fit_mixture(x, [1, 2], progress=True).bic == quiet.bic
    printed = capsys.readouterr()
    assert not printed.out and "chosen" in printed.err and printed.err.count("\n") > 1
