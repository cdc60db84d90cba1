import math

import pytest
from numpy.testing import assert_allclose

from .. import reference
from .process import run

pyro = pytest.importorskip("pyro", reason="needs pyro-ppl")
import torch  # noqa: E402
from pyro import infer  # noqa: E402
from pyro.infer import autoguide  # noqa: E402
from pyro.infer.reparam import AutoReparam  # noqa: E402

from wrapnorm.torch import WrappedNormal  # noqa: E402


@pytest.fixture(autouse=True)
def _fresh():
    pyro.clear_param_store()
    pyro.set_rng_seed(0)


def model():
    """The posterior is 0 ± 8.45."""
    heading = pyro.sample("heading", WrappedNormal(0, 90, 0, 360))
    with pyro.plate("data", 2):
        pyro.sample(
            "seen", WrappedNormal(heading, 12, 0, 360), obs=torch.tensor([355.0, 5])
        )


def signed(x):
    return (x + 180) % 360 - 180


def test_log_probability():
    trace = pyro.poutine.trace(model).get_trace()
    mu = trace.nodes["heading"]["value"].item()
    terms = (
        reference.pdf(mu, 0, 90, 360),
        *(reference.pdf(x, mu, 12, 360) for x in (355, 5)),
    )
    assert_allclose(trace.log_prob_sum(), math.log(math.prod(terms)), 1e-5)


@pytest.mark.parametrize("event_dim", [0, 1])
def test_auto_reparam_leaves_the_distribution_alone(event_dim):
    dist = WrappedNormal(350, 20, 0, 360).expand([4000]).to_event(event_dim)
    x = signed(AutoReparam()(lambda: pyro.sample("x", dist))())
    assert_allclose([x.mean(), x.std()], [-10, 20], atol=1)


def test_nuts_crosses_the_cut():
    mcmc = infer.MCMC(
        infer.NUTS(model),
        200,
        60,
        {"heading": torch.tensor(350.0)},
        disable_progbar=True,
    )
    mcmc.run()
    x = signed(mcmc.get_samples()["heading"])
    assert_allclose([x.mean(), x.std()], [0, 8.45], atol=3)


@pytest.mark.parametrize(
    "kind",
    [autoguide.AutoNormal, autoguide.AutoDelta, autoguide.AutoMultivariateNormal],
)
def test_autoguides_find_a_sharp_posterior(kind):
    guide = kind(
        model,
        init_loc_fn=autoguide.init_to_value(values={"heading": torch.tensor(340.0)}),
    )
    svi = infer.SVI(model, guide, pyro.optim.Adam({"lr": 0.3}), infer.Trace_ELBO())
    for _ in range(200):
        svi.step()
    assert abs(signed(guide.median()["heading"])) < 4


@pytest.mark.parametrize(
    "imports",
    [
        "wrapnorm.torch, pyro",
        "pyro; D.set_default_validate_args(False); import wrapnorm.torch",
    ],
)
def test_the_setting_for_validation_stays(imports):
    code = (
        "from torch.distributions import Distribution as D; "
        f"D.set_default_validate_args(False); import {imports}; "
        "from wrapnorm.torch import WrappedNormal; "
        "print(D._validate_args, pyro.sample('x', WrappedNormal(1, 1e-9)))"
    )
    assert run(code).stdout == "False tensor(1.)\n"
