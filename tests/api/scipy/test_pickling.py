import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wrapnorm import wrapnorm_gen

from ... import reference


def round_trip(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("clone", [round_trip, copy.copy, copy.deepcopy])
def test_a_frozen_distribution_keeps_its_turn(clone):
    frozen = wrapnorm_gen(a=0, b=360)([350, 10], sigma=15, loc=1)
    twin = clone(frozen)
    assert (twin.a, twin.b) == (0, 360)
    assert_array_equal(twin.arc_prob(350, 10), frozen.arc_prob(350, 10))
    assert clone(frozen.dist).support(0, 1) == (0, 360)


@pytest.mark.parametrize("clone", [round_trip, copy.deepcopy])
def test_the_random_stream_carries_on(clone):
    frozen = wrapnorm_gen(a=0, b=360)(350, 15)
    frozen.random_state = np.random.default_rng(1)
    frozen.rvs(5)
    assert_array_equal(clone(frozen).rvs(5), frozen.rvs(5))


def test_pickles_name_nothing_private_of_ours_or_scipys():
    stored = pickle.dumps(wrapnorm_gen()(0, 1), protocol=0)
    assert b"wrapnorm._" not in stored
    assert b"scipy" not in stored


def test_format_1_opens():
    """The file holds wrapnorm_gen(a=-180, b=180, seed=7) and that frozen at (170, 15).

    Never write it again: each later format gets a file of its own.
    """
    dist, frozen = pickle.loads(
        (Path(__file__).parents[2] / "released/format1.pickle").read_bytes()
    )
    assert (dist.a, dist.b) == frozen.support() == (-180, 180)
    assert_allclose(frozen.pdf(-175), float(reference.pdf(-175, 170, 15, 360)), 1e-14)
    assert_allclose(dist.rvs(0, 1), np.random.RandomState(7).standard_normal())
    assert dist(170, 15).rvs() == frozen.rvs()  # the seed came too


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="later wrapnorm"):
        wrapnorm_gen().__setstate__({"format": 2})
