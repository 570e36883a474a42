"""From the lengths of a catch to its ages."""

import numpy as np
import pytest
from support import SILKY_GROWTH, vertebrae

import sharklab as sl


def test_no_animal_is_dropped_from_a_catch():
    found = sl.ages_from_lengths([70, SILKY_GROWTH.length(3.5), 283, 300, None, 90, 91], SILKY_GROWTH, max_age=20)
    assert (found.too_short, found.too_long, found.left_out) == (1, 2, 1)
    assert (found.catch.sum(), found.catch[3], found.catch[20]) == (6, 1, 2)


def test_a_key_gives_back_its_own_ages_and_borrows_for_gaps():
    data = vertebrae()
    same = sl.age_length_key(data.true_age, data.length, data.length)
    assert same.catch == pytest.approx(np.bincount(data.true_age.astype(int)))
    gaps = sl.age_length_key([0, 1], [55, 95], [61, 88, 300])
    assert (gaps.catch.tolist(), gaps.too_long) == ([1, 2], 1)
