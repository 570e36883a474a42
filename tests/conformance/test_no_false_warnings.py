"""Clean, real data must be read and fitted without a warning. A warning fails any test."""

import pytest

import sharklab as sl


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("backcalc_smallmouth", 767),
        ("hake_kimura1980", 24),
        ("limbatus_harry2019", 102),
        ("sandbar_harry2024", 1087),
        ("tilstoni_harry2019", 449),
    ],
)
def test_clean_data_raise_no_warning(reference_folder, name, rows):
    data = sl.read_table(reference_folder / "data" / f"{name}.csv")
    assert len(data) == rows
    if "age" in data:
        assert len(sl.compare_growth(data["age"], data["length"]).fits) == 3
    if "reader1" in data:
        assert sl.reader_precision(data[["reader1", "reader2"]]).cv < 25
    if "fork_length" in data:
        assert 140 < sl.fit_maturity(data["fork_length"], data["mature"], by="length").x50 < 170
