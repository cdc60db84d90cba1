import numpy as np
import pytest

from wrapnorm._blocks import BLOCK
from wrapnorm._data.atoms import Atoms


@pytest.mark.parametrize("place", [0, BLOCK - 1, BLOCK, 2 * BLOCK - 1, 2 * BLOCK])
@pytest.mark.parametrize("odd_gap", [1.0, 3.0])
def test_gap_range_sees_the_ends_of_blocks_and_the_closing_gap(place, odd_gap):
    gaps = np.full(2 * BLOCK + 1, 2.0)
    gaps[place] = odd_gap
    atoms = Atoms(np.cumsum(gaps) - gaps, np.ones(gaps.size) / gaps.size, gaps.sum())
    assert atoms.gap_range() == (min(odd_gap, 2), max(odd_gap, 2))


def test_one_atom_has_a_gap_of_a_turn():
    assert Atoms.of(np.array([5.0, 5.0]), None, 360).gap_range() == (360, 360)
