"""Long results lie on whole huge pages, and are otherwise ordinary arrays."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy._core.multiarray import _set_madvise_hugepage, get_handler_name
from numpy.testing import assert_array_equal

import wrapnorm
from wrapnorm import _kernels

X = np.linspace(0, 7, 10**6)
DEFAULT = "default_allocator"
IS_ALIGNED = sys.platform == "linux" and wrapnorm.backend != "numpy"
HANDLER = "wrapnorm_huge_pages" if IS_ALIGNED else DEFAULT
needs_the_c = pytest.mark.skipif(
    len(_kernels.available) == 1, reason="nothing compiled"
)


@pytest.fixture(autouse=True)
def huge_pages_on():
    before = _set_madvise_hugepage(True)
    yield
    _set_madvise_hugepage(before)


def test_a_long_result_is_aligned_and_owns_its_data():
    found = wrapnorm.pdf(X, 1, 0.5)
    assert get_handler_name(found) == HANDLER and get_handler_name() == DEFAULT
    if IS_ALIGNED:
        assert found.ctypes.data % 2**21 == 0 and found.flags.owndata
    expected = np.concatenate([wrapnorm.pdf(x, 1, 0.5) for x in np.split(X, 100)])
    assert_array_equal(found, expected)
    for size in 3 * X.size, 10:
        found.resize(size, refcheck=False)
        assert_array_equal(found[:10], expected[:10])


def test_numpys_switch_and_short_results_are_left_alone():
    assert get_handler_name(wrapnorm.pdf(X[:10_000], 1, 0.5)) == DEFAULT
    _set_madvise_hugepage(False)
    assert get_handler_name(wrapnorm.pdf(X, 1, 0.5)) == DEFAULT


@needs_the_c
def test_the_handler_is_restored_after_an_error():
    with pytest.raises(ZeroDivisionError):
        _kernels._compiled.on_huge_pages(divmod, (1, 0))
    assert get_handler_name() == DEFAULT


def test_other_threads_never_see_the_handler():
    def work(_):
        return get_handler_name(wrapnorm.logpdf(X, 1, 2)), get_handler_name(X + 1)

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(16))) == {(HANDLER, DEFAULT)}


@needs_the_c
def test_a_handler_that_is_already_set_stays():
    def nested():
        wrapnorm.pdf(X, 1, 0.5)
        return get_handler_name()

    expected = "wrapnorm_huge_pages" if sys.platform == "linux" else DEFAULT
    assert _kernels._compiled.on_huge_pages(nested, ()) == expected
