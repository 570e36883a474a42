"""What the cells of a column are taken to mean."""

import numpy as np
import pytest
from support import CASES

import sharklab as sl


def read(text, **options):
    return sl.read_table(text.encode(), **options)


def test_ditto_marks_swallow_no_row():
    with pytest.warns(sl.SharklabWarning, match="quotation mark"):
        table = sl.read_table(CASES / "ditto.csv")
    assert table["note"].tolist() == ["Bimini", "Bimini", "Bimini", "ok"]


def test_true_and_false():
    table = sl.read_table(CASES / "true_false.csv")
    assert len(table[table.embryo == False]) == 3  # noqa: E712 - as a user writes it
    rows = "".join(
        f"{x},{y}\n"
        for x, y in zip([1, 2, 3, 4, 5, 6] * 5, ["FALSE", "FALSE", "TRUE", "FALSE", "TRUE", "TRUE"] * 5, strict=True)
    )
    sharks = read(f"age,mature\n{rows}7,\n")
    fit = sl.fit_maturity(sharks["age"], sharks["mature"])
    assert (round(fit.x50, 1), fit.left_out) == (3.5, 1)


def test_codes_that_look_missing_can_be_kept():
    with pytest.warns(sl.SharklabWarning, match=r"as_text=\['region'\]"):
        sl.read_table(CASES / "region_codes.csv")
    assert sl.read_table(CASES / "region_codes.csv", as_text=["region"])["region"].tolist() == ["NA", "SA", "ND"]


def test_tags_stay_as_they_were_typed():
    assert sl.read_table(CASES / "tag_ids.csv")["tag"].tolist() == ["0101", "0102", "K17"]
    assert read("animal,age\n00123,1\n00124,2\n")["animal"].tolist() == ["00123", "00124"]


def test_a_missing_code_matches_however_it_is_written():
    text = "age,length\n1,60.5\n2,-999.0\n3,-999\n4,90\n"
    assert np.isnan(read(text, missing=[-999])["length"]).tolist() == [False, True, True, False]
    with pytest.warns(sl.SharklabWarning, match=r"missing=\[-999\]"):
        read(text)


def test_a_plus_group_is_named():
    with pytest.warns(sl.SharklabWarning, match="plus_group=True"):
        sl.read_table(CASES / "plus_group.csv")
