import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sharklab as sl

NAMES = ["pup", "juvenile", "subadult", "adult"]
CYCLE = [*NAMES[:3], "pregnant", "parturient"]
MALES = sl.Stages(NAMES, 0.87, [1, 9, 4, np.inf])
BIENNIAL = sl.Stages(CYCLE, 0.88, [1, 9, 5, 1, 1], back_to="pregnant")
four = lambda values: st.lists(values, min_size=4, max_size=4)  # noqa: E731
stages = st.builds(sl.Stages, st.just(NAMES), four(st.floats(0.4, 1)), four(st.integers(1, 15)))


@given(stages, st.floats(0.2, 20), st.floats(0, 1))
def test_the_iterated_stage_model_has_the_lambda_of_the_life_table(stages, daughters, early):
    fecundity = [0, 0, round(early, 1), daughters]
    table = stages.life_table(fecundity)
    assert stages.model(fecundity).lambda_ == pytest.approx(table.lambda_, rel=1e-9)
    assert stages.model(fecundity, gamma_at=1).R0 == pytest.approx(table.R0, rel=1e-9)


def test_a_cycle_and_an_endless_stage_are_long_life_tables():
    table = BIENNIAL.life_table([0, 0, 0, 0, 3.6], max_age=400)
    assert np.flatnonzero(table.fecundity)[:3].tolist() == [17, 19, 21]
    assert BIENNIAL.model([0, 0, 0, 0, 3.6]).lambda_ == pytest.approx(table.lambda_)
    assert MALES.model([0, 0, 0, 2]).lambda_ == pytest.approx(MALES.life_table([0, 0, 0, 2], 400).lambda_)


def test_gamma_at_its_limits():
    assert sl.Stages(NAMES, [0.5, 1, 0, 0.9], [1, 4, 3, np.inf]).gamma().tolist() == [1, 0.25, 0, 0]


@given(stages, st.floats(0.5, 30), st.sampled_from([None, 1]), st.booleans())
def test_identical_sexes_have_the_female_only_lambda(stages, litter, gamma_at, cap):
    model = sl.TwoSexModel(stages, stages, litter, gamma_at=gamma_at, cap=cap)
    assert model.lambda_ == pytest.approx(model.female_only().lambda_, rel=1e-9)


@pytest.mark.parametrize(
    "settings", [{}, {"gamma_at": 1}, {"cap": True}, {"fathers": NAMES[2:], "female_fraction": 0.6}]
)
def test_projection_settles_at_the_solved_structure(settings):
    model = sl.TwoSexModel(BIENNIAL, MALES, 7.2, **settings).fished(males=[0, 0.02, 0, 0])
    before, after = model.project(1500, np.ones(9))[-2:]
    assert after == pytest.approx(model.lambda_ * before)
    assert after / after.sum() == pytest.approx(model.stable_structure)
    assert model.at_stable_structure().lambda_ == pytest.approx(model.lambda_)
    assert model.balanced


def test_a_cycle_that_oscillates_for_ever_still_has_its_lambda():
    strict = sl.Stages(["pup", "parturient"], 0.7, [1, 1])
    model = sl.TwoSexModel(strict, strict, 6)
    totals = model.project(101, [1, 0, 1, 0]).sum(axis=1)
    assert totals[-1] / totals[-2] != pytest.approx(totals[-2] / totals[-3])
    assert model.lambda_ == pytest.approx(np.sqrt(totals[-1] / totals[-3]))


def test_spare_males_give_extra_litters_unless_capped():
    free, capped = (sl.TwoSexModel(BIENNIAL, MALES, 7.2, cap=cap) for cap in (False, True))
    assert free.litters_per_mother > 1.2
    assert (capped.litters_per_mother, capped.lambda_) == pytest.approx((1, capped.female_only().lambda_))


def test_it_says_when_only_one_sex_is_left():
    model = sl.TwoSexModel(BIENNIAL, MALES, 7.2).fished(females=0.6)
    assert (model.lambda_, model.balanced) == (pytest.approx(0.87), False)
    assert "no stable sex ratio" in repr(model)


def test_replicates_are_the_single_models():
    survival, litters = np.array([[0.8], [0.85], [0.9]]), np.array([4, 0, 8])

    def model(s, litter):
        return sl.TwoSexModel(sl.Stages(CYCLE, s, BIENNIAL.years, "pregnant"), MALES, litter)

    together = model(survival, litters)
    for i in range(3):
        alone = model(survival[i], litters[i])
        assert together.stable_structure[i] == pytest.approx(alone.stable_structure)
        assert (together.r[i], together.female_only().r[i]) == pytest.approx((alone.r, alone.female_only().r))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sl.Stages(NAMES, [0.5, 1.2, 1, 1], 1), r"survival\[1\] is 1.2"),
        (lambda: sl.Stages(NAMES, 0.5, [1, 2]), "each of 4 stages"),
        (lambda: sl.Stages(NAMES, 0.5, [1, np.inf, 1, 1]), "only a last stage"),
        (lambda: MALES.model(3), "fecundity has shape"),
        (lambda: sl.TwoSexModel(BIENNIAL, MALES, 7, mothers="parturent"), "Did you mean 'parturient'"),
    ],
)
def test_bad_stages(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_stage_of_varying_length_gives_mollets_sand_tiger():
    def growth(variance):
        names, survival = ["juvenile", "pregnant", "resting"], np.exp(-0.1543)
        stages = sl.Stages(names, survival, [5, 1, 1], back_to="pregnant", variance=variance)
        return stages.model([0, 1, 0]).lambda_

    assert (growth(0), growth([2, 0, 0])) == pytest.approx((1.0375, 1.0362), abs=5e-5)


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
