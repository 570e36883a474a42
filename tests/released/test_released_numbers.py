"""A format 1 species file and a seed give the numbers that the first release gave. numbers.json was made by it."""

import json
from pathlib import Path

import pytest
from support import ROOT

import sharklab as sl

RELEASED = json.loads((Path(__file__).parent / "numbers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RELEASED)
def test_a_seed_gives_the_released_numbers(name):
    sample_file = ROOT / "tests/files/formats/species_format_1.toml"
    shark = sl.read_species(sample_file) if name == "format 1" else sl.species(name)
    tables = shark.sample(200, seed=7)
    found = {
        "central r": shark.life_table().r,
        "first r": tables.r[:3].tolist(),
        "mean R0": tables.R0.mean(),
        "mean R0 per age": shark.sample(200, seed=7, per_age=True).R0.mean(),
        "critical F": sl.fishing_limits(tables, first=[0, 2], discard_survival=sl.Uniform(0.5, 0.9))["median"].tolist(),
    }
    for quantity, value in RELEASED[name].items():
        assert found[quantity] == pytest.approx(value, rel=1e-9), quantity
