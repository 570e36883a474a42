import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import life_tables, small_table

import sharklab as sl

SHARPNOSE = sl.species("sharpnose")


def test_the_worked_example():
    table = small_table()
    assert table.lambda_ == pytest.approx(1.1621896024, abs=1e-10)
    assert pytest.approx(1.44) == table.R0
    times = [table.generation_time(kind) for kind in ("cohort", "stable", "R0")]
    assert times == pytest.approx([2.444444, 2.407708, 2.426008], abs=1e-6)
    assert type(table.r) is float


def test_a_stationary_population():
    table = sl.LifeTable(small_table().survival, small_table().fecundity / 1.44)
    assert table.r == pytest.approx(0, abs=1e-14)
    assert table.doubling_time == table.halving_time == np.inf
    assert table.generation_time("R0") == pytest.approx(22 / 9)


def test_a_table_without_births_leaves_the_others_untouched():
    table = sl.LifeTable([0.5, 0.8, 0.8, 0.8], [[0, 0, 0, 0], [0, 0, 2, 2]])
    assert (table.R0[0], table.lambda_[0], table.r[0]) == (0, 0, -np.inf)
    for kind in ("cohort", "stable", "R0"):
        assert np.isnan(table.generation_time(kind)[0])
        assert table.generation_time(kind)[1] == pytest.approx(small_table().generation_time(kind))
    for name in ("r", "stable_age", "reproductive_value", "survival_elasticity", "doubling_time"):
        assert getattr(table, name)[1] == pytest.approx(getattr(small_table(), name))


def test_ages_after_the_last_breeding_have_no_value():
    table = sl.LifeTable([0.8] * 6, [0, 1, 1, 0, 0, 0])
    assert list(table.reproductive_value[3:]) == [0, 0, 0]
    assert sum(table.elasticities().values()) == pytest.approx(1)


@given(life_tables())
def test_r_agrees_with_a_bracketing_solver(table):
    births = table.survivorship * table.fecundity
    root = brentq(lambda r: np.log(births @ np.exp(-r * table.ages)), -12, 6, xtol=1e-15)
    assert table.r == pytest.approx(root, abs=1e-12)


@given(life_tables(), st.floats(0, 200))
@pytest.mark.filterwarnings("ignore:.*is it a percentage")
def test_fishing_all_ages_lowers_r_by_f_however_hard(table, f):
    assert table.fished(f).r == pytest.approx(table.r - f, abs=1e-11)


@given(life_tables())
def test_the_stable_ages_grow_by_lambda(table):
    assert table.project(3) == pytest.approx(table.lambda_ ** np.arange(4))
    assert table.reproductive_value[0] == pytest.approx(1)
    assert table.stable_age @ table.reproductive_value == pytest.approx(
        table.stable_age[0] * (table.generation_time("stable") + 1)
    )


@given(life_tables(), st.floats(0, 1))
def test_first_year_survival_gives_the_chosen_r(table, drop):
    r = table.r - drop - 1e-9
    survival = np.r_[table.first_year_survival(r), table.survival[1:]]
    assert sl.LifeTable(survival, table.fecundity).r == pytest.approx(r, abs=1e-10)


@given(life_tables(), st.floats(0.01, 2))
def test_replacement_age_agrees_with_trying_every_age(table, f):
    works = table.ages[table.fished(f, table.ages[:, None]).R0 >= 1 - 1e-12]
    assert table.replacement_age(f) == (works[0] if works.size else np.inf)


def test_leading_axes_broadcast_across_blocks():
    rng = np.random.default_rng(1)
    survival, fecundity = rng.uniform(0.5, 1, (3, 1, 30)), rng.uniform(0, 3, (2500, 30)) * (np.arange(30) > 4)
    table = sl.LifeTable(survival, fecundity)
    assert table.r.shape == (3, 2500)
    assert table.r[2, 2499] == pytest.approx(sl.LifeTable(survival[2, 0], fecundity[2499]).r, abs=1e-13)
    assert len(table.to_frame()) == 7500


def test_total_mortality_replaces_or_tops_up_natural():
    table = sl.LifeTable([0.5, 0.9, 0, 0], [0, 1, 1, 0])
    assert table.with_total_mortality(-np.log(0.7)).survival == pytest.approx([0.7, 0.7, 0, 0])
    assert table.with_total_mortality(-np.log(0.7), at_least_natural=True).survival == pytest.approx([0.5, 0.7, 0, 0])


def test_an_unreachable_r_warns():
    with pytest.warns(sl.SharklabWarning, match="above 1"):
        small_table().first_year_survival(1)


def test_a_table_cannot_be_changed_even_through_its_input():
    survival = np.array([0.5, 0.8, 0.8, 0.8])
    table = sl.LifeTable(survival, [0, 0, 2, 2])
    survival[0] = 0.1
    assert pytest.approx(1.44) == table.R0
    with pytest.raises(ValueError, match="read-only"):
        table.survival[0] = 1
    with pytest.raises(AttributeError):
        table.r = 1


@pytest.mark.parametrize(
    ("survival", "fecundity", "message"),
    [
        ([0.5, 1.2], [0, 1], r"survival\[1\] is 1.2, but it must be between 0 and 1"),
        ([-0.1, 0.5], [0, 1], r"survival\[0\] is -0.1"),
        ([0.5, np.nan], [0, 1], r"survival\[1\] is NaN"),
        ([0.5, 0.5], [0, -1], r"fecundity\[1\] is -1.*not negative"),
        ([0.5, 0.5], [0, np.inf], r"fecundity\[1\] is inf"),
        ([0.5, 0.5], [1, 1], "newborn"),
        ([0.5, 0.5, 0.5], [0, 1], "3 ages and fecundity has 2"),
        (0.5, [0, 1], "one value for each age"),
        ([0.5, "high"], [0, 1], "'high'"),
        (np.full((2, 2), 0.5), np.zeros((3, 2)), "do not broadcast"),
        (np.full((100_000, 1, 2), 0.5), np.zeros((100_000, 2)), "GB; the limit is"),
    ],
)
def test_bad_input_is_named(survival, fecundity, message):
    with pytest.raises(ValueError, match=message):
        sl.LifeTable(survival, fecundity)


def test_the_title_says_how_a_row_of_f_was_read():
    table, f = SHARPNOSE.life_table(), np.linspace(0, 0.5, 11)
    assert "fished with an F for each age" in repr(table.fished(f))
    assert "11 life tables of ages 0 to 10, each fished at its own F" in repr(table.fished(f[:, None]))


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda table: table.fished(20), "percentage"),
        (lambda table: table.fished(0.1, first_age=90), "age in years"),
        (lambda table: table.elasticities(adult_age=90), "age in years"),
        (lambda table: sl.critical_f(table, np.linspace(0, 100, 11)), "percentage"),
        (
            lambda table: sl.critical_f(table, sl.selectivity.logistic(table.ages, 80, 90)),
            "ages where it needs lengths",
        ),
        (lambda table: sl.critical_f(table.fished(0.01)), "already fished"),
        (lambda table: sl.spawning_potential_ratio(table.fished(0.01), 0.1), "already fished"),
        (lambda table: sl.LifeTable(table.survivorship, table.fecundity), "survivorship"),
        (lambda table: table.fished(table.to_frame()["survival"].rename(lambda age: age + 1)), "ages 1 to 11"),
    ],
)
def test_a_slip_in_a_life_table_is_named(call, says):
    with pytest.warns(sl.SharklabWarning, match=says):
        call(SHARPNOSE.life_table())
