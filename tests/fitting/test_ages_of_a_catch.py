"""From the lengths of a catch to its ages."""

import numpy as np
import pytest

import sharklab as sl

GROWTH = sl.VonBertalanffy(linf=283, k=0.1, l0=82)


def study(n=300, seed=1, maturity=None):
    maturity = maturity or sl.Ogive(10, 13)
    settings = dict(max_age=21, z=0.1, length_sd=10, reading_cv=0.1, radius_line=(21, 15.4), maturity=maturity)
    return sl.simulate_vertebrae(GROWTH, n, seed, **settings)


def test_no_animal_is_dropped_from_a_catch():
    found = sl.ages_from_lengths([70, GROWTH.length(3.5), 283, 300, None, 90, 91], GROWTH, max_age=20)
    assert (found.too_short, found.too_long, found.left_out) == (1, 2, 1)
    assert (found.catch.sum(), found.catch[3], found.catch[20]) == (6, 1, 2)


def test_a_key_gives_back_its_own_ages_and_borrows_for_gaps():
    data = study()
    same = sl.age_length_key(data.true_age, data.length, data.length)
    assert same.catch == pytest.approx(np.bincount(data.true_age.astype(int)))
    gaps = sl.age_length_key([0, 1], [55, 95], [61, 88, 300])
    assert (gaps.catch.tolist(), gaps.too_long) == ([1, 2], 1)
