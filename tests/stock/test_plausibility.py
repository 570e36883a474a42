"""An input that is likely to be a mistake is named, and a sound life history raises no warning."""

import pytest

import sharklab as sl

BASE = dict(max_age=25, litter_size=10, cycle_years=2, natural_mortality=0.15)


def shark(**changes):
    return sl.LifeHistory(**BASE | changes)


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


def test_a_curve_with_no_length_at_birth_names_t0_and_the_estimator():
    with pytest.raises(ValueError, match=r"t0 is 0\.8.*estimator charnov"):
        shark(age_at_maturity=12, growth=sl.VonBertalanffy(250, 0.16, t0=0.8), natural_mortality="charnov")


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
