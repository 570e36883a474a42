import numpy as np
import pandas as pd
import pytest
from support import CASES

import sharklab as sl

AGE = [1, 2, 3, 4, 5, 6, 7, 8] * 4
MATURE = [0, 0, 1, 0, 1, None, 1, 1]
WORDS = ["pup", "young", "ripe", "young", "ripe", None, "spent", "spent"]


def case(name):
    return pd.read_csv(CASES / f"{name}.csv")


@pytest.mark.parametrize(
    ("column", "first"),
    [
        ([1, 2, 3, 2, 4, np.nan, 5, 6], 3),
        (["8", "9", "10", "9.0", "10", " ", "11", "11"], "10"),
        (["A", "b", "C", "B ", "D", "", "E", "F"], "c"),
        (["IV", "VIII", "IX", "v", "IX", None, "X", "X"], "IX"),
        (["I", "II", "III", "II", "IV", pd.NA, "V", "V"], 3),
        (["2", "3a", "3b", "3a", "4", None, "4a", "4b"], "3b"),
        (["Neonate", "YOY", "Adult", "Subadult", "adult ", "", "1.0", True], None),
        ([False, False, True, False, True, None, True, True], None),
    ],
)
def test_each_way_to_write_maturity_gives_one_ogive(column, first):
    expected = sl.fit_maturity(AGE, MATURE * 4)
    for values in (column * 4, pd.Series(column * 4).convert_dtypes()):
        fit = sl.fit_maturity(AGE, values, mature_from=first)
        assert (fit.x50, fit.n, fit.left_out) == (expected.x50, 28, 4)


def test_an_ordered_categorical_keeps_its_own_order_and_the_result_shows_the_split():
    stages = pd.Categorical(WORDS * 4, ["pup", "young", "ripe", "spent"], ordered=True)
    fit = sl.fit_maturity(AGE, pd.Series(stages), mature_from="ripe")
    assert fit.notes[0] == "Immature stages: PUP, YOUNG. Mature stages: RIPE, SPENT."


@pytest.mark.parametrize(("odd", "first"), [("?", 3), (-999, 3), ("B", 3), ("3/4", 3), (3, "C"), (3, "adult")])
def test_a_stage_outside_the_scale_is_refused(odd, first):
    with pytest.raises(ValueError, match="cannot be put in order"):
        sl.fit_maturity(AGE, [1, 2, 3, 2, 4, odd, 5, 6] * 4, mature_from=first)


@pytest.mark.parametrize(("stages", "first"), [("ABCBDUEE", "C"), ("12324956", 3)])
def test_a_code_for_unknown_is_not_mature_in_silence(stages, first):
    with pytest.warns(sl.SharklabWarning, match=f"Stage {stages[5]} is counted as mature"):
        sl.fit_maturity(AGE, list(stages) * 4, mature_from=first)


def test_counts_are_the_same_as_their_animals():
    counted = sl.fit_maturity([4, 5, 6, 7], [10, None, 19, 0], total=[20, 8, 20, 0])
    single = sl.fit_maturity([4] * 20 + [6] * 20, [1] * 10 + [0] * 10 + [1] * 19 + [0])
    assert (counted.x50, counted.x95, counted.n, counted.left_out) == pytest.approx((4, 6, 40, 1))
    assert dict(counted.se) == pytest.approx(dict(single.se))
    assert sl.plot.ogive(counted).axes[0].lines[0].get_ydata() == pytest.approx([0.5, 0.95])


@pytest.mark.parametrize(
    ("mature", "more", "message"),
    [
        ([0.1, 0.5, 0.9], {}, "Multiply a share"),
        ([10, 50, 90], {}, "not percentages"),
        ([1, -9, 9], {}, r"mature\[1\] is -9"),
        ([1, 5, 9], {"mature_from": 3}, "one of mature_from and total"),
    ],
)
def test_counts_that_are_not_counts_are_refused(mature, more, message):
    with pytest.raises(ValueError, match=message):
        sl.fit_maturity([4, 5, 6], mature, total=[10, 10, 10], **more)


def test_unstaged_animals_are_set_aside():
    data = case("stages")
    fit = sl.fit_maturity(data.length, data.stage, by="length", mature_from=3)
    assert (fit.x50, fit.n, fit.left_out) == (pytest.approx(92.494, abs=5e-4), 12, 4)
    with pytest.raises(ValueError, match="give mature_from"):
        sl.fit_maturity(data.length, data.stage, by="length")
    with pytest.warns(sl.SharklabWarning, match="no stage were not counted as immature"):
        sl.fit_maturity(data.length, data.stage >= 3, by="length")


def test_adult_and_juvenile_are_understood_and_an_unknown_word_is_listed():
    data = case("adult_juvenile")
    assert sl.fit_maturity(data.length, data.maturity, by="length").x50 == pytest.approx(92.494, abs=5e-3)
    with pytest.raises(ValueError, match=r"RIPE.*give mature_stages"):
        sl.fit_maturity(data.length, data.maturity.replace("Adult", "Ripe"), by="length")


def test_shares_for_each_class_point_to_total():
    with pytest.raises(ValueError, match="give total"):
        sl.fit_maturity([80, 90, 100, 110], [0, 0.25, 0.8, 1], by="length")
