"""Choosing among replicates, and fishing them with an uncertain F."""

import numpy as np
import pytest
from support import silky

import sharklab as sl

TABLES = silky(natural_mortality=sl.Uniform(0.1, 0.26)).sample(600, seed=1)
AGES = np.arange(5, 20)
CATCH = sl.catch_curve(AGES, np.round(900 * np.exp(-0.3 * AGES) * (1 + 0.2 * np.cos(3 * AGES))))


def test_chosen_replicates_keep_their_draws_through_any_order_of_steps():
    keep, f = TABLES.r > 0, sl.Uniform(0.05, 0.15)
    viable = TABLES[keep]
    assert isinstance(viable, sl.Replicates)
    assert viable.draws.equals(TABLES.draws[keep])
    assert viable.fished(f).r == pytest.approx(TABLES.fished(f).r[keep])
    assert TABLES.fished(f)[keep].unfished.r == pytest.approx(viable.r)
    assert "590 of 600 replicates" in repr(viable[:10])
    assert viable[[3, 1]].r == pytest.approx(viable.r[[3, 1]])


@pytest.mark.parametrize(("choice", "says"), [(TABLES.r > 9, "none of the 600"), ([True, False], "one true or false")])
def test_a_bad_choice_of_replicates_is_refused(choice, says):
    with pytest.raises(ValueError, match=says):
        TABLES[choice]


def test_an_uncertain_f_is_drawn_once_for_each_replicate():
    f = sl.LogNormal(0.1, 0.02)
    drawn = TABLES.r - TABLES.fished(f).r
    assert [drawn.mean(), drawn.std()] == pytest.approx([0.1, 0.02], abs=0.003)
    assert sl.spawning_potential_ratio(TABLES, f) == pytest.approx(TABLES.fished(drawn[:, None]).R0 / TABLES.R0)
    limit = sl.size_limit(TABLES, f)
    solved = np.flatnonzero(np.isfinite(limit.lengths) & (limit.lengths > 0))[0]
    assert limit.lengths[solved] == pytest.approx(sl.size_limit(TABLES[solved], drawn[solved]).length, rel=1e-5)


def test_a_catch_curve_gives_each_replicate_its_own_f():
    z = TABLES.draw_f(CATCH)[:, 0] + TABLES.draws["natural_mortality"]
    assert [z.mean(), z.std()] == pytest.approx([CATCH.z, CATCH.se], rel=0.1)
    assert "the F of a catch curve whose Z is 0.298" in repr(sl.size_limit(TABLES, CATCH))


def test_replicates_whose_m_is_above_z_are_counted():
    tables = silky(natural_mortality=sl.Uniform(0.2, 0.4)).sample(600, seed=1)
    negative = int(np.sum(tables.draw_f(CATCH) < 0))
    for advice in (tables.fished, lambda f: sl.size_limit(tables, f), lambda f: sl.reference_points(tables, f)):
        with pytest.warns(sl.SharklabWarning, match="M may be too high or Z too low"):
            assert f"F came out below 0 in {negative} of 600 replicates" in repr(advice(CATCH))
    assert 200 < negative < 400
