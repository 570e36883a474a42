import warnings

import numpy as np
import pandas as pd
import pytest
from support import CASES

import sharklab as sl

AGE = np.arange(11)
CATCH = np.round(1000 * np.exp(-0.15 * AGE))
METHODS = ["regression", "weighted_regression", "chapman_robson"]


def case(name):
    return pd.read_csv(CASES / f"{name}.csv")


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


def test_a_last_age_written_with_a_plus_is_left_out():
    data = case("plus_group")
    fit = sl.catch_curve(data.age, data.catch)
    assert fit.z == pytest.approx(0.30107, abs=5e-6)
    assert "Age 7 is left out as a plus group" in repr(fit)


def test_a_plus_group_written_as_a_number_is_noticed():
    age, catch = range(2, 8), case("plus_group").catch
    with pytest.warns(sl.SharklabWarning, match="plus_group=True"):
        sl.catch_curve(age, catch)
    assert sl.catch_curve(age, catch, plus_group=True).z == pytest.approx(0.30107, abs=5e-6)
    assert sl.catch_curve(age, catch, plus_group=False).z == pytest.approx(0.108, abs=5e-4)


def test_the_plus_group_of_a_catch_at_age_is_left_out():
    growth = sl.VonBertalanffy(283, 0.1, l0=82)
    lengths = np.repeat(growth.length(np.array([2, 3, 4, 5, 6, 12]) + 0.5), case("plus_group").catch)
    aged = sl.ages_from_lengths(lengths, growth, max_age=7)
    assert sl.catch_curve(aged.age, aged.catch).z == pytest.approx(0.30107, abs=5e-6)


def test_chapman_robson_allows_for_a_cut_off_tail():
    age = np.arange(30)
    fit = sl.catch_curve(age, np.round(1000 * np.exp(-0.15 * age)), method="chapman_robson", last_age=10)
    assert fit.z == pytest.approx(0.150, abs=5e-4)


def test_a_long_tail_points_to_the_weighted_regression():
    age = np.arange(61)
    shares = np.exp(-0.2 * age) / np.exp(-0.2 * age).sum()
    catches = np.random.default_rng(1).multinomial(300, shares, 400)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for catch in catches:
            sl.catch_curve(age, catch)
    assert sum('"weighted_regression"' in str(warning.message) for warning in caught) > 380
    weighted = [sl.catch_curve(age, catch, method="weighted_regression") for catch in catches]
    assert np.mean([fit.z for fit in weighted]) == pytest.approx(0.198, abs=0.004)
    assert np.mean([fit.interval[0] < 0.2 < fit.interval[1] for fit in weighted]) > 0.87


def test_catch_rates_suit_only_the_regression():
    rates = [0, 1, 2, 3], [0.31, 0.22, 0.09, 0.05]
    assert sl.catch_curve(*rates).z == pytest.approx(-np.polyfit(rates[0], np.log(rates[1]), 1)[0])
    with pytest.raises(ValueError, match="needs whole counts"):
        sl.catch_curve(*rates, method="chapman_robson")


def test_an_age_with_no_catch_is_left_out_and_named():
    fit = sl.catch_curve([1, 2, 3, 4, 5], [160, 80, 0, 20, 10])
    assert fit.z == pytest.approx(np.log(2))
    assert "zero: age 3" in repr(fit)
    assert dict(fit.exploitation(fit.z / 4)) == pytest.approx({"F": 0.75 * fit.z, "E": 0.75})


def test_chapman_robson_limits_cover_the_truth():
    rng, ages = np.random.default_rng(1), np.arange(40)
    catches = rng.poisson(100 * np.exp(-0.4 * ages), (400, 40))
    limits = np.array([sl.catch_curve(ages, c, 0, "chapman_robson", overdispersion=False).interval for c in catches])
    assert np.mean((limits[:, 0] < 0.4) & (0.4 < limits[:, 1])) == pytest.approx(0.95, abs=0.033)
