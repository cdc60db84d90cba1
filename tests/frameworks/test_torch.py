import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from wrapnorm import _kernels

from .. import reference
from . import checks
from .checks import COMPASS, DTYPES, SIGNED, UNIT

torch = pytest.importorskip("torch", reason="needs the torch extra")
from torch import distributions, func  # noqa: E402
from torch.autograd import forward_ad  # noqa: E402
from torch.fx.experimental.proxy_tensor import make_fx  # noqa: E402
from torch.utils._python_dispatch import TorchDispatchMode  # noqa: E402

from wrapnorm.torch import WrappedNormal  # noqa: E402

both_dtypes = pytest.mark.parametrize("dtype", DTYPES)


@pytest.fixture(params=["portable", "fastest"])
def either_path(request, monkeypatch):
    """Plain CPU tensors go to the C kernel, unless the back end is NumPy's."""
    if request.param == "portable":
        monkeypatch.setattr(_kernels, "active", _kernels.available["numpy"])


def methods(x, end, mu, sigma, low, high):
    dist = WrappedNormal(mu, sigma, low, high)
    return {
        "logpdf": dist.log_prob(x),
        "score": dist.score(x.detach()).detach(),
        "cdf": dist.cdf(x).detach(),
        "arc_prob": dist.arc_prob(x, end).detach(),
    }


compiled_methods = torch.compile(methods, fullgraph=True, dynamic=False)


def evaluate(dist, dtype, rows, run=methods):
    x, end, mu, sigma = (torch.tensor(column).requires_grad_() for column in rows.T)
    found = run(x, end, mu, sigma, dist.a, dist.b)
    twice = run is methods  # torch.compile has no double backward
    gradient = torch.autograd.grad(
        found["logpdf"].sum(), (x, mu, sigma), create_graph=twice
    )
    found["gradient"] = torch.stack(gradient)
    if twice:
        by_mu = torch.autograd.grad(gradient[1].sum(), (mu, sigma), retain_graph=True)
        found["hessian"] = torch.stack(
            by_mu + torch.autograd.grad(gradient[2].sum(), sigma)
        )
    return {name: values.detach().numpy() for name, values in found.items()}


def evaluate_compiled(dist, dtype, rows):
    padded = np.resize(rows, (67, 4))  # one shape, so one graph
    found = evaluate(dist, dtype, padded, compiled_methods)
    return {name: values[..., : len(rows)] for name, values in found.items()}


def everything(dist, x):
    return [
        *(method(x) for method in (dist.log_prob, dist.score, dist.cdf)),
        dist.arc_prob(x, x + 1),
        dist.entropy(),
        *dist.fisher_info(),
        dist.rsample(),
        dist.mean,
        dist.variance,
    ]


@both_dtypes
@given(st.data())
def test_contract(dtype, either_path, data):
    dist, row = data.draw(checks.cases(dtype))
    checks.assert_contract(evaluate, dist, dtype, [row])


@both_dtypes
@pytest.mark.parametrize("dist", [SIGNED, COMPASS, UNIT])
def test_hard_cases(dist, dtype, either_path):
    checks.assert_contract(evaluate, dist, dtype, checks.hard_rows(dist, dtype))


@pytest.mark.torch_compile
@both_dtypes
def test_compiled_contract(dtype):
    checks.assert_contract(
        evaluate_compiled, SIGNED, dtype, checks.hard_rows(SIGNED, dtype)
    )

    @given(checks.cases(dtype, [SIGNED]))
    def check(case):
        checks.assert_contract(evaluate_compiled, SIGNED, dtype, [case[1]])

    check()


@both_dtypes
@pytest.mark.parametrize(
    "compiled", [False, pytest.param(True, marks=pytest.mark.torch_compile)]
)
def test_information(dtype, compiled):
    def both(sigma):
        dist = WrappedNormal(0, sigma, 0, 360)
        return dist.entropy(), torch.stack(dist.fisher_info())

    run = torch.compile(both, fullgraph=True) if compiled else both
    entropy, fisher = run(
        torch.tensor(
            checks.information_sigmas(COMPASS, dtype), requires_grad=not compiled
        )
    )
    checks.assert_information(entropy.tolist(), fisher.tolist(), COMPASS, dtype)


@pytest.mark.torch_compile
@pytest.mark.parametrize("dynamic", [True, None])
def test_one_graph_however_the_distribution_and_its_turn_arrive(dynamic):
    def given_dist(dist, x):
        return torch.stack(everything(dist, x))

    def given_ends(mu, x, high):
        return given_dist(WrappedNormal(mu, 0.5, 0, high, validate_args=True), x)

    options = {"fullgraph": True, "dynamic": dynamic, "backend": "aot_eager"}
    mu, x = torch.tensor([0.5, 1.0]), torch.tensor([200.0, 2.0])
    for high in 2 * math.pi, 3.3:
        dist = WrappedNormal(mu, 0.5, 0, high)
        for function, args in (given_dist, (dist, x)), (given_ends, (mu, x, high)):
            torch.manual_seed(0)
            found = torch.compile(function, **options)(*args)
            torch.manual_seed(0)
            assert_allclose(found, function(*args), rtol=1e-5)


@pytest.mark.parametrize("sigma", [1e-3, 0.3, 1.5, 3.0])
def test_every_transform_differentiates(sigma):
    def log_prob(x):
        return WrappedNormal(torch.tensor(0.0), sigma).log_prob(x)

    sigma, x = float(np.float32(sigma)), torch.tensor([0.0, sigma])
    slope = [-float(reference.logpdf_grad(d, sigma)[0]) for d in x.tolist()]
    curvature = [
        float(checks._hessian(d, sigma, reference.TURN)[0]) for d in x.tolist()
    ]
    with forward_ad.dual_level():
        dual = log_prob(forward_ad.make_dual(x, torch.ones(2)))
        assert_allclose(forward_ad.unpack_dual(dual).tangent, slope, 1e-5)
    for first in func.jacfwd, func.jacrev:
        assert_allclose(func.vmap(first(log_prob))(x), slope, 1e-5)
        for second in func.jacfwd, func.jacrev:
            assert_allclose(
                func.vmap(second(first(log_prob)))(x), curvature, 1e-4, 1e-7
            )


@both_dtypes
def test_contract_of_plain_cpu_tensors(dtype):
    rows = np.array(checks.hard_rows(SIGNED, dtype), dtype)

    def run(dist, dtype, rows):
        with torch.no_grad():
            plain = methods(*torch.tensor(rows).T, dist.a, dist.b)
        return evaluate(dist, dtype, rows) | {k: y.numpy() for k, y in plain.items()}

    checks.assert_contract(run, SIGNED, dtype, rows.tolist())


@pytest.mark.filterwarnings("ignore::torch.jit.TracerWarning")
def test_only_plain_cpu_tensors_reach_the_c_kernel(monkeypatch):
    def log_prob(x, mu=0.0, sigma=1.0):
        return WrappedNormal(mu, sigma, validate_args=False).log_prob(x)

    def with_dual(position):
        with forward_ad.dual_level(), torch.no_grad():
            args = [x, x, x]
            args[position] = forward_ad.make_dual(x, x)
            assert forward_ad.unpack_dual(log_prob(*args)).tangent is not None

    calls, call = [], _kernels.call
    monkeypatch.setattr(_kernels, "call", lambda *args: calls.append(1) or call(*args))
    x = torch.ones(2)
    for position in range(3):
        with_dual(position)
    for transform in (
        func.vmap,
        func.jacfwd,
        func.jacrev,
        func.hessian,
        func.functionalize,
    ):
        with torch.no_grad():
            transform(log_prob)(x)
    make_fx(lambda x: log_prob(x))(x)
    make_fx(lambda x: log_prob(x), pre_dispatch=True)(x)
    torch.jit.trace(lambda x: log_prob(x), x, check_trace=False)
    torch.compile(log_prob, fullgraph=True, backend="eager")(x)
    log_prob(x.to("meta"))
    assert not calls
    log_prob(x)
    assert len(calls) == (_kernels.active.name != "numpy")


@both_dtypes
def test_contract_of_a_plain_backward_pass(dtype):
    def run(dist, dtype, rows):
        x, _, mu, sigma = (torch.tensor(column).requires_grad_() for column in rows.T)
        WrappedNormal(mu, sigma, dist.a, dist.b).log_prob(x).sum().backward()
        gradient = torch.stack([x.grad, mu.grad, sigma.grad]).numpy()
        return evaluate(dist, dtype, rows) | {"gradient": gradient}

    checks.assert_contract(run, COMPASS, dtype, checks.hard_rows(COMPASS, dtype))


def test_backward_with_shared_broadcast_and_batched_arguments():
    def log_prob(a, b):
        return WrappedNormal(a, a * b).log_prob(a) + WrappedNormal(b, b).log_prob(a)

    a, b = torch.tensor([0.5, 2.0]).double(), torch.tensor([[0.7], [1.5], [1]]).double()
    args = a.requires_grad_(), b.requires_grad_()
    assert torch.autograd.gradcheck(log_prob, args, check_batched_grad=True)
    assert torch.autograd.gradgradcheck(log_prob, args)
    assert WrappedNormal(a[:0], 1).log_prob(a[:0]).requires_grad


def test_vmap_over_parameters():
    mu, sigma = torch.tensor([0.0, 1, 2]), torch.tensor([0.1, 1, 3])

    def stacked(mu, sigma):
        return torch.stack(everything(WrappedNormal(mu, sigma), torch.tensor(0.3)))

    found = func.vmap(stacked, randomness="different", out_dims=1)(mu, sigma)
    not_random = [*range(7), 8, 9]
    assert_allclose(found[not_random], stacked(mu, sigma)[not_random], 1e-5)


@pytest.mark.parametrize("sigma", [0.1, 0.85, 1.2, 1.78, 3])
def test_derivatives_of_the_other_methods(sigma):
    def stacked(x, mu, sigma):
        torch.manual_seed(0)
        dist = WrappedNormal(mu, sigma)
        return torch.stack([*everything(dist, x), dist.arc_prob(x, x + 0.001)])

    x = torch.tensor([0.5, 0.6, 3, 8], dtype=torch.float64)  # the first is the mode
    args = [
        y.requires_grad_()
        for y in (x, torch.full_like(x, 0.5), torch.full_like(x, sigma))
    ]
    assert torch.autograd.gradcheck(
        stacked, args, check_forward_ad=True, check_batched_grad=False
    )
    assert torch.autograd.gradgradcheck(stacked, args, fast_mode=True)


@both_dtypes
def test_gradients_are_finite(dtype):
    rows = np.array(checks.hard_rows(SIGNED, dtype), dtype)
    x, _, mu, sigma = (torch.tensor(column).requires_grad_() for column in rows.T)
    for y in everything(WrappedNormal(mu, sigma), x):
        gradients = torch.autograd.grad(
            y.sum(), (x, mu, sigma), materialize_grads=True, retain_graph=True
        )
        assert y.isfinite().all() and torch.stack(gradients).isfinite().all()


@pytest.mark.parametrize(
    ("dtype", "sigma"), [(torch.float32, 1e-30), (torch.float64, 1e-300)]
)
def test_gradient_at_the_top_of_a_needle(dtype, sigma):
    args = torch.tensor([1, 1, sigma], dtype=dtype, requires_grad=True)
    WrappedNormal(args[1], args[2]).log_prob(args[0]).backward()
    assert_allclose(args.grad, [0, 0, -1 / sigma], 1e-6)


@pytest.mark.parametrize("x", [1e4, -1e9, 1e30])
def test_any_finite_angle_has_a_density(x, either_path):
    dist = WrappedNormal(torch.tensor(0.0), 1.0)
    assert dist.log_prob(math.pi) - 1e-5 <= dist.log_prob(x) <= dist.log_prob(0)


@pytest.mark.parametrize("bad", [0, -1, math.nan, -math.inf])
def test_a_bad_scale(bad, either_path):
    scale = torch.tensor([1, bad])
    with pytest.raises(ValueError, match="scale"):
        WrappedNormal(0, scale, validate_args=True)
    for y in everything(
        WrappedNormal(0, scale, validate_args=False), torch.tensor(1.0)
    ):
        assert y.isnan().tolist() == [False, True]


def test_other_bad_input(either_path):
    with pytest.raises(ValueError, match="a < b"):
        WrappedNormal(0, 1, low=1, high=0)
    with pytest.raises(TypeError, match="real numbers"):
        WrappedNormal(torch.tensor(1j), 1)
    x = torch.tensor([math.nan, math.inf, -math.inf])
    with pytest.raises(ValueError, match="support"):
        WrappedNormal(0, 1, validate_args=True).log_prob(x)
    for scale in 0.1, 3:
        dist = WrappedNormal(0, scale, validate_args=False)
        assert dist.log_prob(x).isnan().all() and dist.arc_prob(0, x).isnan().all()
        assert_allclose(dist.cdf(x), [np.nan, 1, 0])


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16, torch.float32])
def test_nothing_leaves_the_device_or_becomes_a_double(dtype):
    seen = set()

    class Watch(TorchDispatchMode):
        def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
            result = operation(*args, **(kwargs or {}))
            if isinstance(result, torch.Tensor):
                seen.add((result.device.type, result.dtype))
            return result

    x = torch.empty(3, dtype=dtype, device="meta", requires_grad=True)
    with Watch():  # a meta tensor has no values, so waiting for one would raise
        results = everything(WrappedNormal(x, 0.5), x)
        sum(results).sum().backward()
    assert {(y.device.type, y.dtype) for y in results} == {("meta", dtype)}
    assert seen == {("meta", t) for t in (dtype, torch.float32, torch.bool)}


def test_dtypes(either_path):
    whole = WrappedNormal(torch.tensor([350]), 0.5, 0, 360).log_prob(torch.tensor(-9))
    assert_allclose(whole, stats.norm.logpdf(1, 0, 0.5), 1e-6)
    x = torch.tensor([300.0], dtype=torch.float16)
    assert (
        WrappedNormal(x, 2).log_prob(x + 1)
        == WrappedNormal(x.float(), 2).log_prob(x + 1).half()
    )
    assert WrappedNormal(0, 1).log_prob(x.double()).dtype == torch.float64


@pytest.mark.parametrize("dist", [SIGNED, COMPASS, UNIT])
@pytest.mark.parametrize("dtype", [torch.bfloat16, torch.float32, torch.float64])
def test_samples(dist, dtype):
    torch.manual_seed(0)
    turn = dist.b - dist.a
    for sigma in 1e-9 * turn, 0.1 * turn, math.inf:
        loc = torch.tensor([dist.a, dist.b], dtype=dtype)
        x = WrappedNormal(loc, sigma, dist.a, dist.b).sample((2000,))
        assert (x.dtype, x.shape) == (dtype, (2000, 2))
        for y in x, x.double():
            assert ((dist.a <= y) & (y < dist.b)).all()
        if sigma > 1e-3 * turn:
            assert stats.kstest(x[:, 0].double(), dist(dist.a, sigma).cdf).pvalue > 1e-3


def test_circular_moments():
    dist = WrappedNormal(torch.tensor([10.0, -10]), 30, 0, 360)
    assert dist.mean.tolist() == dist.mode.tolist() == [10, 350]
    assert_allclose(dist.variance, 1 - math.exp(-(math.radians(30) ** 2) / 2), 1e-6)


def test_among_other_distributions():
    dist, x = WrappedNormal(torch.tensor([10.0, 200]), 30, 0, 360), torch.tensor(350.0)
    each = [float(reference.pdf(350, mu, 30, 360)) for mu in (10, 200)]
    wider = dist.expand((3, 2))
    assert wider.sample((4,)).shape == (4, 3, 2)
    for twin in wider, pickle.loads(pickle.dumps(wider)):
        assert_allclose(twin.log_prob(x).exp(), [each] * 3, 1e-5)
    joint = distributions.Independent(dist, 1).log_prob(x.expand(2))
    assert_allclose(joint, np.log(each).sum(), 1e-6)
    mixed = distributions.MixtureSameFamily(
        distributions.Categorical(torch.ones(2)), dist
    )
    assert_allclose(mixed.log_prob(x).exp(), np.mean(each), 1e-5)
    assert mixed.sample((5,)).shape == (5,)
    assert (
        repr(WrappedNormal(1, 2, 0, 3))
        == "WrappedNormal(loc: 1.0, scale: 2.0, low: 0.0, high: 3.0)"
    )


@pytest.mark.filterwarnings("ignore")
def test_linearize():
    x = torch.tensor([0.5, 1.0], dtype=torch.float64)
    _, slope = torch.func.linearize(
        lambda s: WrappedNormal(0.0, s, validate_args=False).log_prob(x), x / 10
    )
    # By sigma, a narrow normal's log density has the slope (z² - 1) / sigma.
    assert_allclose(slope(torch.ones_like(x)), 99 / (x / 10), 1e-12)


@pytest.mark.parametrize("method", ["log_prob", "cdf", "score"])
def test_data_from_inference_mode(method):
    with torch.inference_mode():
        x = torch.tensor([0.5, 1.0])
    loc = torch.tensor(0.2, requires_grad=True)
    run = getattr(WrappedNormal(loc, 0.4), method)
    found, expected = (torch.autograd.grad(run(y).sum(), loc) for y in (x, x.clone()))
    assert found == expected
