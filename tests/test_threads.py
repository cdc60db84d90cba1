"""Threads share objects, and get the bits that one thread alone would."""

import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from wrapnorm import multivariate_wrapnorm, wrapnorm

RNG = np.random.default_rng(0)
ANGLES, ROWS = RNG.normal(1, 0.2, 3000), RNG.normal(1, 0.4, (1000, 2))
ONE_AXIS = "pdf", "logpdf", "cdf"
MAKERS = {
    "frozen": (lambda: wrapnorm(1, 0.7), ONE_AXIS, ()),
    "mixture": (lambda: wrapnorm.mixture([1, 2], [0.1, 2]), ONE_AXIS, ()),
    "kde": (lambda: wrapnorm.kde(ANGLES), ONE_AXIS, ()),
    "narrow kde": (lambda: wrapnorm.kde(ANGLES, 1e-3), ONE_AXIS, ()),
    "torus": (
        lambda: multivariate_wrapnorm([1, 2], [[2, 1], [1, 2]]),
        ("logpdf", "score"),
        (2,),
    ),
    "torus kde": (lambda: multivariate_wrapnorm.kde(ROWS), ("pdf", "logpdf"), (2,)),
}


@pytest.mark.parametrize("name", MAKERS)
def test_threads_that_share_a_fresh_object(name):
    make, methods, shape = MAKERS[name]
    points = [RNG.uniform(0, 3, (size, *shape)) for size in (2, 100, 3000, 30_000)]
    alone = [[getattr(make(), method)(x) for method in methods] for x in points]
    start = Barrier(len(points))

    def run(shared, x):
        start.wait()
        return [[getattr(shared, method)(x) for method in methods] for _ in range(2)]

    with ThreadPoolExecutor(len(points)) as pool:
        together = pool.map(partial(run, make()), points)
        for found, expected in zip(together, alone, strict=True):
            for each_time in found:
                for pair in zip(each_time, expected, strict=True):
                    assert_array_equal(*pair)


def test_the_import_leaves_the_gil_as_the_build_has_it():
    is_free = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
    assert getattr(sys, "_is_gil_enabled", lambda: True)() != is_free
