import numpy as np
import pandas as pd
import pytest

import sharklab as sl

AGE = np.arange(11)
CATCH = np.round(1000 * np.exp(-0.15 * AGE))
METHODS = ["regression", "weighted_regression", "chapman_robson"]


def test_chapman_robson_by_hand():
    # n = 7 animals, whose ages sum to T = 4. Survival is T / (n + T − 1) = 4 / 10.
    # The bias is (n − 1)(n − 2) / (n (T + 1)(n + T − 1)) = 6 × 5 / (7 × 5 × 10) = 3 / 35.
    assert sl.catch_curve([0, 1, 2], [4, 2, 1], method="chapman_robson").z == pytest.approx(np.log(10 / 4) - 3 / 35)


def test_the_weighted_regression_by_hand():
    # ln(catch) is 5, 2, 2. The plain line gives 4.5, 3, 1.5, so the weights are as 3 : 2 : 1.
    # The weighted means are 2/3 and 3.5, Sxy = 8 − 14 = −6 and Sxx = 6 − 8/3 = 10/3, so Z = 1.8.
    # The residuals 0.3, −0.9, 0.9 have a weighted sum of squares of 2.7, so se² = 2.7 / (10/3) = 0.9².
    fit = sl.catch_curve([0, 1, 2], np.exp([5, 2, 2]), method="weighted_regression")
    assert (fit.z, fit.se, fit.intercept) == pytest.approx((1.8, 0.9, 4.7))


def test_a_cut_off_tail_by_hand():
    # Shares of 4/7, 2/7 and 1/7 fit exactly. Their variance of age is 6/7 − (4/7)² = 26/49, and n is 70.
    fit = sl.catch_curve([2, 3, 4], [40, 20, 10], method="chapman_robson", last_age=4)
    assert (fit.z, fit.se, fit.intercept) == pytest.approx((np.log(2), (70 * 26 / 49) ** -0.5, np.log(160)))


def test_the_limits_for_a_cut_off_tail_cover_the_truth():
    catches = np.random.default_rng(1).poisson(CATCH / 10, (400, 11))
    limits = np.array([sl.catch_curve(AGE, c, 0, "chapman_robson", last_age=8).interval for c in catches])
    assert np.mean((limits[:, 0] < 0.15) & (0.15 < limits[:, 1])) == pytest.approx(0.95, abs=0.033)


def test_a_table_that_stops_early_points_to_last_age():
    with pytest.warns(sl.SharklabWarning, match="last_age=10"):
        sl.catch_curve(AGE, CATCH, method="chapman_robson")


def test_a_cut_off_catch_that_rises_is_refused():
    with pytest.raises(sl.FitError, match="does not fall"):
        sl.catch_curve(AGE, CATCH[::-1], 0, "chapman_robson", last_age=10)


def test_chapman_robson_does_not_take_a_missing_catch_for_zero():
    fit = sl.catch_curve(AGE, np.where(AGE == 2, np.nan, CATCH), method="chapman_robson")
    assert (fit.z, fit.left_out) == (pytest.approx(0.15, abs=5e-4), 1)
    with pytest.warns(sl.SharklabWarning, match="Age 2 has no row"):
        sl.catch_curve(AGE[AGE != 2], CATCH[AGE != 2], method="chapman_robson", last_age=10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("age", [["4 +", 1, 2, 3, None], pd.Series(["4+", "1", "2", "3", None], dtype="string")])
def test_a_plus_group_is_left_out_even_if_it_is_the_commonest_age(age, method):
    fit = sl.catch_curve(age, [500, 100, 90, 81, 5], method=method)
    assert fit.z == pytest.approx(-np.log(0.9))
    assert fit.used.tolist() == [True, True, True, False]


def test_a_plus_group_must_be_last():
    with pytest.raises(ValueError, match="must be the last age"):
        sl.catch_curve([1, 2, "3+", 4], [80, 40, 20, 10])


def test_ages_from_a_catch_keep_their_plus_group_in_a_slice_and_act_as_numbers():
    lengths = np.repeat([55, 65, 75, 85, 95, 140], [160, 80, 40, 20, 10, 3])
    keyed = sl.age_length_key(range(5), [55, 65, 75, 85, 95], lengths)
    assert sl.catch_curve(keyed.age[1:], keyed.catch[1:]).used.tolist() == [True, True, True, False]
    assert sl.catch_curve(keyed.age[:4], keyed.catch[:4]).used.all()
    assert isinstance(keyed.age.max(), np.integer)
    assert type(keyed.age + 0.5) is np.ndarray
    assert not sl.age_length_key(range(5), [55, 65, 75, 85, 95], lengths[:-3]).plus_group


def test_first_and_last_age_survive_rounding():
    fit = sl.catch_curve(np.arange(8) * 0.1, CATCH[:8], first_age=0.1 * 3, last_age=0.6)
    assert fit.used.sum() == 4
