import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import life_tables, small_table

import sharklab as sl
from sharklab import selectivity as s


@given(life_tables())
def test_a_flat_critical_f_is_r(table):
    assert sl.critical_f(table) == pytest.approx(max(table.r, 0), abs=1e-10)


@given(life_tables(), st.floats(0, 40), st.floats(2, 10))
@pytest.mark.filterwarnings("ignore:.*catches next to nothing")
def test_the_critical_f_gives_no_growth(table, peak, width):
    gear = s.dome(table.ages, peak, width) * (table.ages >= peak / 4)
    f = sl.critical_f(table, gear)
    if f == 0:
        assert table.r <= 1e-12
    elif f == np.inf:
        assert table.fished(np.where(gear > 0, np.inf, 0)).r >= -1e-12
    else:
        assert table.fished(f * gear).r == pytest.approx(0, abs=1e-9)


def test_the_ends_of_the_range_in_one_call():
    tables = sl.LifeTable([0.5, 0.8, 0.8, 0.8], [[0, 0, 4, 2], [0, 0, 1, 1], [0, 0, 0, 0], [0, 0, 2, 2]])
    assert sl.critical_f(tables, [0, 0, 1, 1]).tolist() == pytest.approx([np.inf, 0, 0, np.log(3.2)])
    assert sl.critical_f(tables, np.eye(4)[:, None]).shape == (4, 4)


def test_the_shapes_of_selectivity():
    x = np.arange(5)
    assert s.knife_edge(x, 2).tolist() == [0, 0, 1, 1, 1]
    assert s.slot(x, 1, 2).tolist() == [0, 1, 1, 0, 0]
    assert s.logistic(x, 2, 3)[1:4] == pytest.approx([0.05, 0.5, 0.95])
    assert s.dome(x, 2, 1, 2)[[1, 2, 4]] == pytest.approx([np.exp(-0.5), 1, np.exp(-0.5)])
    assert s.declining(x, np.log(2), 2) == pytest.approx([1, 1, 1, 0.5, 0.25])
    assert s.scale([1, 2, 3], mean=0.1) == pytest.approx([0.05, 0.1, 0.15])
    assert s.scale([1, 2, 4], peak=0.1) == pytest.approx([0.025, 0.05, 0.1])
    assert s.with_discards([1, 0.5], [0, 1], 0.8) == pytest.approx([0.2, 0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sl.critical_f(small_table(), [1, 1]), "do not broadcast"),
        (lambda: sl.critical_f(small_table(), -1), "selectivity is -1"),
        (lambda: s.scale([0, 0], mean=0.1), "catches no age"),
        (lambda: s.slot([1], 3, 2), "not be below first"),
    ],
)
def test_bad_selectivity(call, message):
    with pytest.raises(ValueError, match=message):
        call()
