"""Life histories and advice that once gave a wrong answer in silence. Each test holds the right one."""

import numpy as np
import pytest

import sharklab as sl

BASE = dict(max_age=25, litter_size=10, cycle_years=2, natural_mortality=0.15)
SHARPNOSE = sl.species("sharpnose")


def shark(**changes):
    return sl.LifeHistory(**BASE | changes)


def test_adults_start_where_half_are_mature():
    found = shark(age_at_maturity=sl.Ogive(12, 14)).life_table().elasticities()
    assert [found["juvenile survival"], found["adult survival"]] == pytest.approx([0.6959, 0.2403], abs=5e-5)
    assert shark(age_at_maturity=sl.Ogive(12, 14), gestation_years=1).life_table().adult_ages == (13, 25)


def test_a_limit_that_no_shark_reaches_names_by_and_the_unit():
    with pytest.warns(sl.SharklabWarning, match="past the last age.*by='length', for lengths in cm"):
        sl.fishing_limits(sl.species("silky_sw_atlantic").sample(100, 1), first=[100, 150, 200])
    with pytest.warns(sl.SharklabWarning, match="L∞.*by='length'.*in cm, not mm"):
        sl.fishing_limits(SHARPNOSE.life_table(), first=800, by="length")
    with pytest.warns(sl.SharklabWarning, match="in cm, not metres"):
        sl.fishing_limits(SHARPNOSE.life_table(), first=0.8, by="length")


@pytest.mark.parametrize(
    ("maturity", "longevity", "r"), [(12.01, 25, 0.060244), (12.5, 25, 0.053746), (12, 25.5, 0.060711)]
)
def test_part_years_count(maturity, longevity, r):
    found = shark(age_at_maturity=maturity, max_age=longevity, part_years=True).life_table().r
    assert found == pytest.approx(r, abs=5e-7)


def test_drawn_ages_are_not_cut_in_silence():
    uncertain = shark(age_at_maturity=sl.Normal(12, 1), max_age=sl.Normal(25, 2))
    cut, counted = (each.sample(4_000, 1).summary() for each in (uncertain, uncertain.replace(part_years=True)))
    assert [cut.loc["r", "median"], counted.loc["r", "median"]] == pytest.approx([0.050, 0.060], abs=0.001)
    assert "cut to whole years" in repr(cut) and "part_years=True" in repr(cut)
    assert "whole years" not in repr(counted)


def test_mortality_can_be_taken_in_the_middle_of_each_year():
    start = sl.species("silky_sw_atlantic").replace(natural_mortality="charnov")
    assert round(start.life_table().r, 4) == 0.0015
    assert round(start.replace(mortality_at="middle").life_table().r, 3) == 0.021


def test_a_stock_that_often_declines_unfished_has_a_way_on():
    tables = sl.species("silky_indian_ocean").sample(1_000, 1)
    with pytest.warns(sl.SharklabWarning, match=r"no fishing is safe.*tables\[tables.r > 0\]"):
        assert sl.safe_f(tables) == 0
    viable, aside = tables[tables.r > 0], int(np.sum(tables.r <= 0))
    assert sl.safe_f(viable) > 0
    results = [
        viable,
        viable.summary(),
        viable.drivers(),
        viable.elasticities(),
        sl.fishing_limits(viable, first=[0, 5]),
        sl.size_limit(viable, 0.1),
        sl.reference_points(viable, 0.1),
        sl.projection(viable.fished(0.1), start=viable),
        sl.projection(viable).years_to(2),
    ]
    for result in results:
        assert f"{aside} of 1,000 replicates ({aside / 1000:.1%}) were set aside" in repr(result)


def test_reference_points_come_from_the_unfished_tables():
    tables = sl.species("silky_sw_atlantic").sample(1_000, 1)
    found = sl.reference_points(tables.fished(0.1))
    assert found.to_frame().equals(sl.reference_points(tables).to_frame())
    assert round(found.loc["steepness", "median"], 2) == 0.41
    assert "fishing is left out" in repr(found)
    table = SHARPNOSE.life_table()
    assert sl.reference_points(table).loc["steepness", "median"] == pytest.approx(table.R0 / (4 + table.R0))


def test_one_table_claims_no_risk():
    table = SHARPNOSE.life_table()
    for result in (sl.fishing_limits(table), sl.size_limit(table, 0.4), sl.fishing_limits(SHARPNOSE.sample(50, 1))):
        assert "No risk is known" in repr(result)
        assert "10%" not in repr(result)
    with pytest.warns(sl.SharklabWarning, match="No risk is known"):
        sl.safe_f(table)


def test_the_two_ways_to_apply_a_size_limit_point_to_each_other():
    table = SHARPNOSE.life_table()
    whole_years = sl.selectivity.knife_edge(SHARPNOSE.growth.length(table.ages), 90)
    part_years = sl.limit_selectivity(table, 90, by="length")
    assert [round(sl.critical_f(table, gear), 3) for gear in (whole_years, part_years)] == [0.314, 0.162]
    assert "limit_selectivity" in sl.selectivity.knife_edge.__doc__
    assert "knife_edge" in sl.limit_selectivity.__doc__


def test_a_fitted_curve_keeps_its_correlations_in_a_second_life_history():
    sample = sl.read_table(sl.sample_path())
    first = shark(age_at_maturity=12, growth=sl.fit_growth(sample["age"], sample["length"]))
    second = shark(age_at_maturity=10, growth=first.growth)
    spreads = [each.sample(2_000, 1).lengths[:, 10].std() for each in (first, second, first.replace(correlations={}))]
    assert spreads[1] == spreads[0] < spreads[2] / 4


def test_a_stage_model_says_that_only_lambda_carries_over():
    stages = sl.Stages(["pup", "juvenile", "subadult", "adult"], np.exp(-0.13), years=[1, 9, 5, 15])
    model, table = stages.model([0, 0, 0, 3.6]), stages.life_table([0, 0, 0, 3.6])
    assert (round(model.R0, 2), round(table.R0, 2)) == (2.57, 3.16)
    assert "Only λ carries over" in repr(model) and "Only λ carries over" in repr(model.rates())


def test_a_two_sex_model_says_when_mothers_have_more_than_one_litter():
    stages = sl.Stages(["pup", "juvenile", "adult"], 0.85, years=[1, 9, 15])
    said = repr(sl.TwoSexModel(stages, stages, litter_size=6).fished(females=0.1))
    for part in ("λ = 1.012", "1.67 litters", "cap=True, which gives λ = 0.976", "give birth in the stage adult"):
        assert part in said


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        (dict(growth=sl.VonBertalanffy(850, 0.2, l0=250), natural_mortality="then_growth"), "in mm"),
        (dict(growth=sl.VonBertalanffy(250, 0.1, l0=70), age_at_maturity=sl.Ogive(2000, 2200, by="length")), "in mm"),
        (dict(growth=sl.VonBertalanffy(250, 0.1, l0=70), age_at_maturity=sl.Ogive(2, 2.2, by="length")), "metres"),
        (dict(growth=sl.VonBertalanffy(2.5, 0.1, l0=0.7)), "metres"),
        (dict(gestation_years=12), "months"),
        (dict(cycle_years=24), "months"),
        (dict(natural_mortality=15), "percentage"),
    ],
)
def test_an_input_in_the_wrong_unit_is_named(changes, says):
    with pytest.warns(sl.SharklabWarning, match=says):
        shark(**{"age_at_maturity": 12} | changes)


def test_the_title_says_how_a_row_of_f_was_read():
    table, f = SHARPNOSE.life_table(), np.linspace(0, 0.5, 11)
    assert "fished with an F for each age" in repr(table.fished(f))
    assert "11 life tables of ages 0 to 10, each fished at its own F" in repr(table.fished(f[:, None]))


def test_a_curve_with_no_length_at_birth_names_t0_and_the_estimator():
    with pytest.raises(ValueError, match=r"t0 is 0\.8.*estimator charnov"):
        shark(age_at_maturity=12, growth=sl.VonBertalanffy(250, 0.16, t0=0.8), natural_mortality="charnov")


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


@pytest.mark.parametrize(
    "name",
    ["sharpnose", "sandbar", "blacktip_gulf", "blacktip_south_atlantic", "silky_nw_atlantic", "silky_sw_atlantic"],
)
def test_a_bundled_species_raises_no_warning(name):
    """A warning fails any test."""
    history = sl.species(name)
    assert len(history.estimate_mortality().m.columns) > 10
    tables = (history if history.litter_size else history.replace(litter_size=8, cycle_years=2)).sample(200, 1)
    assert sl.size_limit(tables, 0.1).length >= 0
    assert sl.fishing_limits(tables, first=[60, 90], by="length")["median"].is_monotonic_increasing
    assert sl.summarize(tables.elasticities())["median"].sum() == pytest.approx(1, abs=0.05)
