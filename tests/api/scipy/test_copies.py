"""A frozen distribution's generator is a copy, and is what SciPy would construct."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rv_continuous

from wrapnorm import wrapnorm_gen


def test_it_has_the_constructors_attributes_bound_to_itself():
    compass = wrapnorm_gen(a=0, b=360, name="compass", badvalue=-1, xtol=1e-9)
    copied, constructed = (
        compass(10, 30).dist,
        rv_continuous.freeze(compass, 10, 30).dist,
    )
    assert vars(copied).keys() == vars(constructed).keys()
    for name, value in vars(copied).items():
        if callable(value):
            assert getattr(value, "pyfunc", value).__self__ is copied, name
        else:
            assert value == getattr(constructed, name), name


def test_changing_one_changes_no_other():
    compass = wrapnorm_gen(a=0, b=360)
    first = compass(0, 30)
    first.dist.b, first.dist._pdf = 180, lambda x, mu, sigma: np.zeros_like(x)
    assert_allclose([first.dist.vecentropy(0, np.inf), first.pdf(0)], [np.log(180), 0])
    second = compass(0, 30)
    assert_allclose(second.dist.vecentropy(0, np.inf), np.log(360))
    assert second.pdf(0) > 0


@pytest.mark.parametrize("seed", [3, np.random.default_rng(3), None])
def test_its_random_state_is_that_of_the_seed(seed):
    compass = wrapnorm_gen(a=0, b=360, seed=seed)
    ours, scipys = compass(0, 30), rv_continuous.freeze(compass, 0, 30)
    if seed == 3:
        assert_array_equal(ours.rvs(3), scipys.rvs(3))
    else:
        assert ours.random_state is scipys.random_state


def test_a_subclass_is_constructed():
    class Counted(wrapnorm_gen):
        made = 0

        def __init__(self, **arguments):
            super().__init__(**arguments)
            Counted.made += 1

    counted = Counted()
    assert [type(counted(0, 1).dist) for _ in range(2)] == [Counted] * 2
    assert Counted.made == 3
