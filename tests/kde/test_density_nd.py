import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from wrapnorm import multivariate_wrapnorm, multivariate_wrapnorm_gen, wrapnorm

from ..spaces import CYLINDER, WIND

TORUS, INF = multivariate_wrapnorm, np.inf


@pytest.mark.filterwarnings("ignore:the data run")
@pytest.mark.parametrize("size", [3, 600])
@pytest.mark.parametrize("spread", [1e-5, 0.5])
@pytest.mark.parametrize(
    ("dist", "sigma"),
    [
        (TORUS, [0.05, 0.2]),
        (TORUS, [7e-6, 3]),
        (TORUS, [1e-5, 1e-5]),
        (TORUS, [INF, 0.7]),
        (TORUS, [0.1]),
        (TORUS, [0.1, 0.03, 2]),
        (CYLINDER, [0.02, 0.01]),
        (CYLINDER, [1, 1e-6]),
    ],
)
def test_contract(dist, sigma, spread, size):
    rng, sigma = np.random.default_rng(0), np.array(sigma)
    data = rng.choice([0, np.pi, 40], (size, 1)) + spread * rng.normal(
        size=(size, sigma.size)
    )
    weights, unit = np.exp(5 * rng.normal(size=size)), np.minimum(sigma, 1)
    near = rng.choice(data, 150) + unit * rng.normal(
        size=(150, sigma.size)
    ) * rng.choice([1, 3, 30], (150, 1))
    x = np.vstack(
        [near, data[[weights.argmax()]], rng.uniform(-7, 7, (30, sigma.size))]
    )
    logs, scores = np.log(weights / weights.sum()), []
    for j, s in enumerate(sigma):
        args = x[:, j, None], data[:, j], s
        is_line = dist is CYLINDER and j == 1
        logs = logs + (stats.norm if is_line else wrapnorm).logpdf(*args)
        scores.append((args[1] - args[0]) / s**2 if is_line else wrapnorm.score(*args))
    expected, density = (
        special.logsumexp(logs, axis=1),
        dist.kde(data, sigma, weights=weights),
    )
    assert density.pdf(x).min() >= 0
    assert_allclose(density.pdf(x), np.exp(expected), 0, 1e-12 * np.exp(expected.max()))
    assert_allclose(density.logpdf(x), expected, 1e-6, 1e-6)
    shares = special.softmax(logs, axis=1)
    assert_allclose(
        density.score(x) * unit, np.vecdot(shares, scores).T * unit, 1e-5, 1e-5
    )
    assert_allclose(density.responsibilities(near), shares[:150], 1e-6, 1e-12)


def test_a_grid_of_points_and_repeatable_values():
    data = TORUS.rvs([1, 2], 0.3, 500, 0).round(1)
    grid = np.stack(np.meshgrid(*[np.linspace(0, 6, 40)] * 2), -1)
    density = TORUS.kde(data, 0.1)
    before = density.logpdf(grid[::9, 3])
    assert_allclose(density(grid), TORUS.mixture(data, 0.01)(grid), 0, 1e-12)
    assert_array_equal(density.logpdf(grid[::9, 3]), before)


SHAPES = {
    "one peak": TORUS.mixture([[0, 0]], [0.3, 0.02]),
    "a ridge with even marginals": TORUS.mixture([[1, 2]], [[16, 15.9], [15.9, 16]]),
    "three peaks": TORUS.mixture(
        [[0, 0], [2, 3], [4, 1]], [np.eye(2) * v for v in (0.02, 0.1, 0.3)]
    ),
}
RECORDINGS = {
    "clean": lambda x, rng: x,
    "bootstrap": lambda x, rng: rng.choice(x, len(x)),
    "thrice": lambda x, rng: x[: len(x) // 3].repeat(3, axis=0),
    "bursts": lambda x, rng: (
        x[: len(x) // 4].repeat(4, axis=0) + 3e-4 * rng.normal(size=x.shape)
    ),
    "rounded": lambda x, rng: (x / np.radians([5, 1])).round() * np.radians([5, 1]),
}


@pytest.mark.long
@pytest.mark.parametrize("recording", RECORDINGS)
@pytest.mark.parametrize("size", [300, 3000])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_plug_in_is_near_the_best_fixed_bandwidths(
    shape, size, recording, monkeypatch
):
    """In squared error, by Parseval's theorem. test_held_out.py judges the widening."""
    monkeypatch.setattr("wrapnorm._kde.held_out.PRICE", 1e6)
    truth, rng, k = SHAPES[shape], np.random.default_rng(size), np.arange(-60, 61)
    pairs = np.stack(np.meshgrid(k, k, indexing="ij"), -1)
    moments = sum(
        w * np.exp(1j * pairs @ mu - np.vecdot(pairs @ cov, pairs) / 2)
        for mu, cov, w in zip(truth.mu, truth.cov, truth.weights, strict=True)
    )
    ours = fixed = 0
    for _ in range(10 if size == 300 else 2):
        x = RECORDINGS[recording](truth.rvs(size, rng), rng)
        first, second = np.exp(1j * k[:, None] * x.T[:, None])
        found = first @ second.T / len(x)
        tried = np.append(
            TORUS.kde(x, time_series=False).bandwidth, np.geomspace(0.02, 2, 40)
        )
        d = np.exp(-0.5 * np.outer(tried, k) ** 2)
        errors = (
            d**2 @ np.abs(found) ** 2 @ d.T**2
            - 2 * d @ (found * moments.conj()).real @ d.T
        )
        errors += (np.abs(moments) ** 2).sum()
        ours, fixed = ours + errors[0, 1], fixed + errors[2:, 2:]
    assert ours < (1.5 if recording == "clean" else 2) * fixed.min()


@pytest.mark.parametrize("dim", [1, 2, 4])
@pytest.mark.parametrize("spread", [1e-9, 0.3])
def test_normal_data_get_about_the_normal_rule(dim, spread):
    x = np.random.default_rng(0).normal(0, spread, (4000, dim))
    expected = spread * (4 / (dim + 2) / 4000) ** (1 / (dim + 4))
    for dist in TORUS, multivariate_wrapnorm_gen(a=-INF, b=INF):
        assert_allclose(dist.kde(x).bandwidth, expected, 0.3)


def test_each_axis_has_its_own_floor():
    x = WIND.rvs([200, 12], [[900, 30], [30, 9]], 200_000, 0)
    rounded = np.column_stack([x[:, 0].round(-1), x[:, 1].round()])
    assert_allclose(WIND.kde(rounded).bandwidth, [7, 0.7])
    direction, speed = WIND.kde(x[:900], resolution=[None, 5]).bandwidth
    assert speed == 3.5 and 3.5 < direction < 12


def test_calms_and_outliers_do_not_set_the_bandwidth():
    x = WIND.rvs([200, 12], [900, 9], 3000, 0)
    expected = WIND.kde(x).bandwidth
    with pytest.warns(UserWarning, match="150 of 3150"):
        assert_allclose(
            WIND.kde(np.vstack([x, np.zeros((150, 2))]), time_series=False).bandwidth,
            expected,
            0.1,
        )
    assert_allclose(WIND.kde([*x, [200, 1e6]]).bandwidth, expected, 0.1)


def test_a_table_of_shares():
    cells = np.stack(np.meshgrid(np.arange(0, 360, 45), [2, 4, 6, 8]), -1)
    shares = np.random.default_rng(0).dirichlet(np.ones(32)).reshape(4, 8)
    assert_allclose(WIND.kde(cells, weights=shares).bandwidth, [31.5, 1.4])
    with pytest.raises(ValueError, match="Pass the counts"):
        WIND.fit_mixture(cells, [1, 2], weights=shares)


@pytest.mark.parametrize("dim", [2, 3])
def test_modes(dim):
    truth = TORUS.mixture([[0] * dim, [3] * dim], 0.05, [2, 1])
    density = TORUS.kde(truth.rvs(1000, 0), 0.25)
    assert_allclose(np.cos(density.modes() - truth.mu), 1, atol=3e-3)
    assert_allclose(density.score(density.modes()), 0, atol=1e-6)
