"""Headers that are repeated, missing or odd."""

import pytest
from support import CASES

import sharklab as sl


def read(text, **options):
    return sl.read_table(text.encode(), **options)


def test_repeated_headers_are_numbered():
    with pytest.warns(sl.SharklabWarning, match="same header"):
        table = sl.read_table(CASES / "same_header.xlsx")
    assert table.shape[1] == table.columns.nunique() == 5
    assert any(name.endswith(" 2") for name in table)


def test_the_error_names_the_way_to_read_a_file_with_no_header():
    with pytest.raises(ValueError, match="header_row=0"):
        sl.read_table(CASES / "no_header.csv")
    assert sl.read_table(CASES / "no_header.csv", header_row=0).shape == (4, 2)


def test_a_first_column_with_no_header_is_kept_unless_it_counts_rows():
    assert sl.read_table(CASES / "blank_corner.csv").iloc[:, 0].tolist() == [3, 4, 6, 9]
    assert sl.read_table(CASES / "two_row_header.xlsx", header_row=2).shape[1] == 3
    counted = ",female,male\n0,41,38\n1,30,25\n2,14,11\n"
    assert [read(counted, keep_row_numbers=keep).shape[1] for keep in (False, True)] == [2, 3]


def test_a_header_may_start_with_an_angle_bracket():
    assert list(read("<100 cm,<b>n</b>\n1,2\n")) == ["<100 cm", "<b>n</b>"]
