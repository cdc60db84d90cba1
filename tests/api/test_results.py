"""The classes in `wrapnorm.results`, as they are returned and as they are loaded."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest

import wrapnorm
from wrapnorm import multivariate_wrapnorm as TORUS
from wrapnorm import results

RELEASED = Path(__file__).parents[1] / "released"
ROWS = np.random.default_rng(0).normal(3, 0.5, (40, 2))
MAKERS = {
    results.Frozen: lambda: wrapnorm.wrapnorm(0, 1),
    results.Mixture: lambda: wrapnorm.mixture(0, 1),
    results.FittedMixture: lambda: wrapnorm.fit_mixture(ROWS[:, 0], 1),
    results.KernelDensity: lambda: TORUS.kde(ROWS).marginal(0),
    results.MultivariateFrozen: lambda: TORUS([0, 0]),
    results.MultivariateMixture: lambda: TORUS.fit_mixture(ROWS, 1).marginal([1, 0]),
    results.MultivariateFittedMixture: lambda: TORUS.fit_mixture(ROWS, 1),
    results.MultivariateKernelDensity: lambda: TORUS.kde(ROWS),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_a_result_and_its_pickle_have_their_class(kind):
    made = MAKERS[kind]()
    assert type(made) is type(pickle.loads(pickle.dumps(made))) is kind


@pytest.mark.parametrize("name", ["mixtures", "torus"])
def test_released_pickles_get_their_classes(name):
    stored = pickle.loads((RELEASED / f"{name}-format1.pickle").read_bytes())
    mixtures = [x for x in stored.values() if hasattr(x, "bic")]
    assert len({type(x) for x in mixtures}) > 1
    for loaded in mixtures:
        assert type(loaded).__name__.endswith("KernelDensity") == (
            loaded.bandwidth is not None
        )
        assert ("Fitted" in type(loaded).__name__) == (loaded.bic is not None)


def test_the_class_shows_its_hooks():
    source = inspect.getsource(wrapnorm.wrapnorm_gen)
    assert all(f"def _{name}(" in source for name in ("pdf", "cdf", "rvs", "stats"))


@pytest.mark.parametrize("name", ["fit", "kde", "fit_mixture"])
def test_signatures_are_short_and_name_their_keywords(name):
    signature = inspect.signature(getattr(wrapnorm, name))
    assert "weights" in signature.parameters and "numpy._typing" not in str(signature)
