import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from .. import reference

numpyro = pytest.importorskip("numpyro", reason="needs the numpyro extra")
import jax  # noqa: E402
from numpyro import infer  # noqa: E402
from numpyro.contrib.control_flow import scan  # noqa: E402
from numpyro.distributions import Categorical, MixtureSameFamily, constraints  # noqa: E402

import wrapnorm.jax  # noqa: E402
from wrapnorm.numpyro import CircularReparam, WrappedNormal  # noqa: E402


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


def two_headings(prior):
    """The posterior is 0 ± 8.45."""
    heading = numpyro.sample("heading", prior)
    with numpyro.plate("data", 2):
        numpyro.sample(
            "seen", WrappedNormal(heading, 12, 0, 360), obs=np.array([355.0, 5])
        )


PRIOR = WrappedNormal(0.0, 90.0, 0, 360)
REPARAMETERISED = numpyro.handlers.reparam(
    two_headings, {"heading": CircularReparam(), "seen": CircularReparam()}
)


def test_nuts_crosses_the_cut_of_any_turn():
    mcmc = infer.MCMC(
        infer.NUTS(REPARAMETERISED),
        num_warmup=300,
        num_samples=4000,
        progress_bar=False,
    )
    mcmc.run(jax.random.key(0), PRIOR)
    x = np.array(mcmc.get_samples()["heading"])
    assert x.min() >= 0 and x.max() <= 360
    x = (x + 180) % 360 - 180
    assert_allclose([x.mean(), x.std()], [0, 8.45], atol=0.6)


def test_an_autoguide_crosses_it_too():
    guide = infer.autoguide.AutoNormal(REPARAMETERISED)
    svi = infer.SVI(
        REPARAMETERISED, guide, numpyro.optim.Adam(0.01), infer.Trace_ELBO(8)
    )
    found = svi.run(jax.random.key(0), 1500, PRIOR, progress_bar=False).params
    assert_allclose(np.degrees(found["heading_unwrapped_auto_scale"]), 8.45, 0.15)


def test_inference_without_it_warns():
    with pytest.warns(UserWarning, match="cannot cross the cut"):
        infer.util.initialize_model(
            jax.random.key(0), two_headings, model_args=(PRIOR,)
        )


def test_the_reparameterised_prior_is_the_prior():
    mixed = MixtureSameFamily(
        Categorical(np.ones(1)), WrappedNormal(np.array([350.0]), 20, 0, 360)
    )

    @numpyro.handlers.reparam(config={"x": CircularReparam()})
    def model(dist):
        with numpyro.plate("many", 2000):
            return numpyro.sample("x", dist.expand([2]).to_event(1))

    x = (np.array(numpyro.handlers.seed(model, 0)(mixed)) + 180) % 360 - 180
    assert x.shape == (2000, 2)
    assert_allclose([x.mean(), x.std()], [-10, 20], atol=1)
    with pytest.raises(ValueError, match="needs a direction"):
        numpyro.handlers.seed(model, 0)(numpyro.distributions.Uniform(0, 360))


def test_a_mixture_on_any_turn_passes_through_jit():
    peaks = WrappedNormal(np.array([350.0, 90]), 30, 0, 360)
    mixed = MixtureSameFamily(Categorical(np.full(2, 0.5)), peaks)
    found, support = jax.jit(lambda d: (d.log_prob(5.0), d.support))(mixed)
    expected = sum(reference.pdf(5, mu, 30, 360) for mu in (350, 90)) / 2
    assert_allclose(np.exp(found), float(expected), 1e-5)
    assert (support.lower_bound, support.upper_bound) == (0, 360)


def test_scan_keeps_the_turn():
    def step(x, _):
        return (numpyro.sample("x", WrappedNormal(x + 50, 1e-3, 0, 360)),) * 2

    _, path = numpyro.handlers.seed(lambda: scan(step, 300.0, None, length=3), 0)()
    assert_allclose(path, [350, 40, 90], atol=0.01)


def test_tools_for_the_real_line_refuse_a_direction():
    with pytest.raises(ValueError, match="real support"):
        infer.reparam.LocScaleReparam(0)("x", PRIOR, None)
    with pytest.raises(AssertionError):
        numpyro.distributions.TruncatedDistribution(PRIOR, low=10)


@pytest.mark.parametrize("sigma", [0.01, 30.0, 200.0, np.inf])
def test_strict_promotion_and_nan_debugging(sigma):
    def everything(mu, sigma):
        dist, x = WrappedNormal(mu, sigma, 0, 360), jax.numpy.array([10.0, 190, 350])
        at_x = dist.log_prob(x), dist.score(x), dist.cdf(x), dist.arc_prob(x, 5)
        density = wrapnorm.jax.pdf(x, mu, sigma, b=360)
        divergence = numpyro.distributions.kl_divergence(dist, PRIOR)
        moments = dist.entropy(), *dist.fisher_info(), dist.mean, dist.variance
        return sum(
            y.sum()
            for y in (
                *at_x,
                density,
                divergence,
                *moments,
                dist.sample(jax.random.key(0)),
            )
        )

    with jax.numpy_dtype_promotion("strict"), jax.debug_nans(True), jax.disable_jit():
        value, gradient = jax.value_and_grad(everything, (0, 1))(10.0, sigma)
    assert np.isfinite([value, *gradient]).all()


@pytest.mark.parametrize("shape", [(), (3,)])
def test_the_reparametrised_density_is_normalised(shape):
    @numpyro.handlers.reparam(config={"x": CircularReparam()})
    def model():
        numpyro.sample("x", WrappedNormal(np.zeros(shape), np.inf, 0, 360).to_event())

    found, _ = infer.util.log_density(model, (), {}, {"x_unwrapped": np.ones(shape)})
    assert_allclose(found, -np.prod(shape) * math.log(2 * math.pi), 1e-5)


def test_a_validated_mixture_takes_an_angle_on_any_turn():
    peaks = WrappedNormal(np.array([350.0, 90]), 30, 0, 360)
    mixed = MixtureSameFamily(Categorical(np.full(2, 0.5)), peaks, validate_args=True)
    assert_allclose(mixed.log_prob(-10.0), mixed.log_prob(350.0), 1e-6)
