import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from .. import reference

numpyro = pytest.importorskip("numpyro", reason="needs the numpyro extra")
import jax  # noqa: E402
from numpyro.distributions import Categorical, MixtureSameFamily, constraints  # noqa: E402

from wrapnorm.numpyro import WrappedNormal  # noqa: E402


def test_every_method_keeps_its_turn_across_jit():
    @jax.jit
    def results(dist):
        at_x = dist.log_prob(725), dist.score(725), dist.cdf(5), dist.arc_prob(350, 5)
        return *at_x, dist.entropy(), *dist.fisher_info(), dist.mean, dist.variance

    expected = [
        math.log(reference.pdf(5, -10, 40, 360)),
        -reference.logpdf_grad(15, 40, 360)[0],
        reference.arc(0, 5, -10, 40, 360),
        reference.arc(350, 365, -10, 40, 360),
        *reference.information(40, 360),
        350,
        1 - math.exp(-(math.radians(40) ** 2) / 2),
    ]
    assert_allclose(
        results(WrappedNormal(-10, 40, 0, 360)), np.array(expected, float), 1e-5
    )


def test_support():
    assert WrappedNormal(0, 1).support is constraints.circular
    support = WrappedNormal(0, 1, 0, 360).support
    assert (support.lower_bound, support.upper_bound) == (0, 360)


def test_shapes_and_composition():
    dist, key = WrappedNormal(np.array([0.1, 0.6]), 0.2, 0, 1), jax.random.key(0)
    assert dist.has_rsample and dist.entropy().shape == dist.variance.shape == (2,)
    x = dist.expand((3, 2)).to_event(1).sample(key, (50,))
    assert x.shape == (50, 3, 2) and x.min() >= 0 and x.max() < 1
    mixed = MixtureSameFamily(
        Categorical(np.full(2, 0.5)), WrappedNormal(dist.loc, 0.2)
    )
    expected = sum(reference.pdf(0.3, mu, 0.2) for mu in (0.1, 0.6)) / 2
    assert_allclose(np.exp(mixed.log_prob(0.3)), float(expected), 1e-5)


def test_a_bad_scale():
    scale = np.array([1.0, -1])
    with pytest.raises(ValueError, match="scale"):
        WrappedNormal(0, scale, validate_args=True)
    dist = WrappedNormal(0, scale, validate_args=False)
    for y in dist.log_prob(0), dist.mean, dist.variance:
        assert np.isnan(y).tolist() == [False, True]
