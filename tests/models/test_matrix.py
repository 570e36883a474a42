import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support import life_tables, small_table

import sharklab as sl


@given(life_tables(), st.sampled_from(["pre", "post"]))
def test_a_life_table_and_both_its_matrices_agree(table, census):
    model = table.leslie(census)
    assert model.lambda_ == pytest.approx(table.lambda_, rel=1e-9)
    assert model.R0 == pytest.approx(table.R0, rel=1e-9)
    assert model.elasticity.sum() == pytest.approx(1)
    for kind in ("cohort", "stable", "R0"):
        assert model.generation_time(kind) == pytest.approx(table.generation_time(kind), rel=1e-6)


@given(life_tables())
def test_closed_form_elasticities_are_those_of_the_matrix(table):
    entries, adult = table.leslie("pre").elasticity, (table.fecundity > 0).argmax() - 1
    survival = np.diag(entries, -1)
    expected = [entries[0].sum(), survival[:adult].sum(), survival[adult:].sum()]
    assert list(table.elasticities(adult_age=adult + 1).values()) == pytest.approx(expected, abs=1e-7)


@given(arrays(float, (4, 4), elements=st.floats(0.05, 2)))
def test_elasticities_match_finite_differences(matrix):
    nudged = matrix * (1 + 1e-6 * np.eye(16).reshape(16, 4, 4))
    model = sl.MatrixModel(matrix)
    changes = (sl.MatrixModel(nudged).lambda_ / model.lambda_ - 1) / 1e-6
    assert model.elasticity.ravel() == pytest.approx(changes, abs=1e-5)


@given(arrays(float, (5, 5), elements=st.sampled_from([0, 0, 0, 0.5, 1])))
def test_any_pattern_of_links_has_true_eigenvectors(matrix):
    model = sl.MatrixModel(matrix)
    assert model.lambda_ == pytest.approx(np.abs(np.linalg.eigvals(matrix)).max(), abs=2e-3)
    if model.lambda_ > 0:
        assert matrix @ model.stable_structure == pytest.approx(model.lambda_ * model.stable_structure, abs=1e-7)
        assert model.reproductive_value @ matrix == pytest.approx(model.lambda_ * model.reproductive_value, abs=1e-6)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_the_small_table(census):
    model = small_table().leslie(census)
    assert (model.lambda_, model.R0) == pytest.approx((1.1621896024, 1.44), abs=1e-10)
    assert model.project(200, np.ones(len(model.stages)))[-1] / model.lambda_**200 == pytest.approx(
        model.stable_structure * model.reproductive_value.sum() / (model.reproductive_value @ model.stable_structure)
    )


def test_breeding_at_one_age_is_periodic():
    model = sl.MatrixModel([[0, 0, 0.8], [0.3, 0, 0], [0, 0.5, 0]])
    assert (model.lambda_, model.damping_ratio) == pytest.approx((0.12 ** (1 / 3), 1))
    assert model.elasticity[model.matrix > 0] == pytest.approx(np.full(3, 1 / 3))


def test_ages_after_the_last_breeding_are_worth_nothing():
    model = sl.LifeTable([0.5] * 6, [0, 0, 3, 3, 0, 0]).leslie()
    assert model.reproductive_value[-2:].tolist() == [0, 0]
    assert model.elasticity.sum() == pytest.approx(1)


def test_a_stage_that_never_dies():
    model = sl.MatrixModel([[0, 1], [0.5, 1]], fertility=[[0, 1], [0, 0]])
    assert (model.lambda_, model.R0) == pytest.approx((1.366025, np.inf))


def test_a_defective_matrix():
    model = sl.MatrixModel([[0.5, 0, 0], [0.3, 0.5, 0], [0, 0.3, 0.5]])
    assert model.lambda_ == 0.5
    assert model.stable_structure == pytest.approx([0, 0, 1])
    with pytest.warns(sl.SharklabWarning, match="no derivative"):
        assert np.isnan(model.sensitivity).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, np.nan], [1, 0]],), r"matrix\[0, 1\] is NaN"),
        (([[0, 1], [-1, 0]],), r"matrix\[1, 0\] is -1"),
        (([[0, 1], [1.2, 0]], [[0, 1], [0, 0]]), r"matrix\[1, 0\] is 1.2.*survival"),
        (([[0, 1, 2], [1, 0, 0]],), "square"),
    ],
)
def test_a_bad_entry_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        sl.MatrixModel(*arguments)
