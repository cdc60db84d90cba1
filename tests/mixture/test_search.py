import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm_gen

from .. import reference
from . import best_known
from .best_known import TURTLES

COMPASS = wrapnorm_gen(a=0, b=360)
WIND = np.radians(best_known.WIND)


def parameters(fit):
    return np.array([fit.mu, fit.sigma, fit.weights])


def test_turtles(either_twin):
    """The figures here and in the next two tests are printed by best_known.py."""
    fit = COMPASS.fit_mixture(TURTLES, range(1, 5))
    assert_allclose(
        [fit.mu, fit.sigma], [[63.661, 241.603], [39.6345, 21.0042]], atol=1e-3
    )
    assert_allclose(fit.weights, [0.8298, 0.1702], atol=5e-5)
    assert_allclose(fit.bic, 5 * np.log(76) - 2 * fit.log_likelihood)


def test_wind():
    found = [COMPASS.fit_mixture(best_known.WIND, k).log_likelihood for k in (1, 2)]
    assert_allclose(found, [-1690.68287, -1623.37996], atol=1e-5)


@pytest.mark.parametrize(
    ("seed", "best"),
    [
        pytest.param(1, -2021.591, id="needs insertion"),
        pytest.param(48, -1994.172, id="needs insertion too"),
        pytest.param(102, -812.601, id="needs splitting"),
        pytest.param(111, -783.106, id="needs ROTATIONS"),
        pytest.param(58, -700.633, id="needs PARENTS"),
        pytest.param(123, -6028.502, id="needs FINALISTS"),
    ],
)
def test_the_best_likelihood_known(seed, best):
    assert COMPASS.fit_mixture(*best_known.simulated(seed)).log_likelihood > best - 1e-3


def test_a_narrow_peak_at_a_fixed_mu_among_other_peaks():
    """No start that is fitted to the whole sample is narrow enough."""
    x, sigma = best_known.simulated(16)[0], np.geomspace(1, 100, 60)[:, None, None]
    weight = np.linspace(0.01, 0.9, 90)[:, None]
    on_grid = np.log(weight * COMPASS.pdf(x, 126, sigma) + (1 - weight) / 360).sum(-1)
    fit = COMPASS.fit_mixture(x, 1, uniform=True, fmu=[126])
    assert fit.log_likelihood >= on_grid.max()


@pytest.mark.parametrize("resolution", [None, 10])
@pytest.mark.parametrize("options", [{}, {"uniform": True}, {"fmu": [None, 240]}])
def test_it_is_a_maximum_in_mpmath_to_1e_8(resolution, options):
    values, counts = np.unique(TURTLES.round(-1), return_counts=True)
    fit = COMPASS.fit_mixture(
        values, 2, weights=counts, resolution=resolution, **options
    )

    def term(x, mu, sigma):
        if resolution:
            return reference.arc(x - 5, x + 5, mu, sigma, 360)
        return reference.pdf(x, mu, sigma, 360)

    def height(table):
        table = table.T.tolist()
        total = mp.fsum(w for _, _, w in table)
        logs = [
            mp.log(mp.fsum(w * term(x, mu, s) for mu, s, w in table) / total)
            for x in values
        ]
        return mp.fdot(logs, counts.tolist())

    top = height(parameters(fit))
    assert_allclose(fit.log_likelihood, float(top), 1e-13)
    for place in np.ndindex(3, 2):
        for factor in 1 - 1e-8, 1 + 1e-8:
            moved = parameters(fit)
            moved[place] *= factor
            assert height(moved) < top or ("fmu" in options and place == (0, 1))


@pytest.mark.parametrize("options", [{}, {"resolution": 20}, {"fmu": 50}])
def test_one_component_is_fit(options):
    fit = COMPASS.fit_mixture(TURTLES, 1, **options)
    assert_array_equal(
        parameters(fit).ravel(), [*COMPASS.fit(TURTLES, **options)[:2], 1]
    )


@pytest.mark.long
@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("size", [300, 1500, 8000])
@pytest.mark.parametrize("uniform", [False, True])
def test_never_below_the_truth(count, size, uniform):
    rng = np.random.default_rng([count, size, uniform])
    sigma = [*np.exp(rng.uniform(0, 4, count)), *[np.inf] * uniform]
    truth = COMPASS.mixture(
        rng.uniform(0, 360, len(sigma)), sigma, rng.uniform(1, 4, len(sigma))
    )
    data = truth.rvs(size, rng)
    fit = COMPASS.fit_mixture(data, count, uniform=uniform)
    assert_allclose(fit.log_likelihood, fit.logpdf(data).sum(), 1e-12)
    assert fit.log_likelihood >= truth.logpdf(data).sum()
    assert (np.diff(fit.weights[:count]) <= 0).all()
    assert_allclose(fit.responsibilities(data).mean(axis=0), fit.weights, atol=1e-9)


def test_a_small_far_cluster_in_a_large_sample():
    rng = np.random.default_rng(0)
    bulk, few = rng.normal(10, 15, 50_000), rng.normal(200, 0.01, 12)
    fit = COMPASS.fit_mixture(np.append(bulk, few), 2)
    assert_allclose([fit.mu[1], fit.sigma[1]], [few.mean(), few.std()], 1e-8)


def test_deterministic_and_blind_to_the_cut_and_the_order():
    fit = parameters(COMPASS.fit_mixture(TURTLES, 2, uniform=True))
    assert_array_equal(
        parameters(COMPASS.fit_mixture(TURTLES[::-1], 2, uniform=True)), fit
    )
    phase = wrapnorm_gen(a=0, b=1).fit_mixture((TURTLES - 60) / 360, 2, uniform=True)
    assert_allclose([phase.mu[:2] * 360 + 60, phase.sigma[:2] * 360], fit[:2, :2], 1e-8)


def test_recall_errors():
    signed = wrapnorm_gen(a=-180, b=180)
    errors = signed.mixture(0, [15, np.inf], [0.7, 0.3]).rvs(3000, random_state=0)
    fit = signed.fit_mixture(errors, 1, uniform=True, fmu=[0])
    assert fit.mu[0] == 0
    assert_allclose([fit.sigma, fit.weights], [[15, np.inf], [0.7, 0.3]], 0.06)
    assert_allclose(fit.bic, 2 * np.log(3000) - 2 * fit.log_likelihood)


def test_a_background_that_is_not_there_has_no_weight():
    data = np.array([-9.0, -4, -1, 0, 2, 3, 8])
    fit = COMPASS.fit_mixture(data, 1, uniform=True, fmu=0)
    assert_array_equal(fit.weights, [1, 0])
    assert_allclose(fit.sigma[0], 5, 1e-8)


def test_fmu_sets_the_order():
    fit = COMPASS.fit_mixture(TURTLES, 2, fmu=[-120, None])
    assert fit.mu[0] == 240 and fit.weights[0] < fit.weights[1]


def test_weights():
    values, counts = np.unique(TURTLES, return_counts=True)
    plain = COMPASS.fit_mixture(TURTLES, [1, 2, 3])
    for other in (
        COMPASS.fit_mixture(values, [1, 2, 3], weights=counts),
        COMPASS.fit_mixture(TURTLES, [1, 2, 3], weights=np.full(76, 1e-3)),
    ):
        assert_allclose(parameters(other), parameters(plain), 1e-8)
        assert_allclose(other.bic, plain.bic)


@pytest.mark.parametrize("step", [10, 22.5])
def test_no_component_sits_on_one_rounded_value(step):
    data = np.round(np.degrees(WIND) / step) * step
    fit = COMPASS.fit_mixture(data, range(1, 6), time_series=False)
    assert fit.sigma.min() > step / 2 and fit.weights.min() * data.size >= 5
