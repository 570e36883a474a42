"""What holds for the package as a whole."""

import ast
import json
import subprocess
import sys

import pytest
from support import ROOT

from tools import api

LAYERS = {
    "biology": 0,
    "models": 0,
    "uncertainty": 1,
    "stock": 2,
    "advice": 3,
    "fitting": 4,
    "files": 5,
    "classroom": 6,
}


def test_released_programs_keep_working():
    recorded, current = json.loads(api.RECORD.read_text(encoding="utf-8")), api.snapshot()
    assert api.breaks(recorded, current) == []
    assert recorded == current, "record what is new with `python -m tools.api`"


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ({}, True),
        ({"f": ["b=1", "a", "*c=2"]}, True),
        ({"f": ["a", "b=3", "*c=2"]}, True),
        ({"f": ["a", "b=1"]}, True),
        ({"f": ["a", "b=1", "*c=2", "*d"]}, True),
        ({"f": ["a", "b=1", "e=0", "*d=1", "*c=2"], "g": []}, False),
    ],
)
def test_a_break_is_told_from_an_addition(new, broken):
    assert bool(api.breaks({"f": ["a", "b=1", "*c=2"]}, new)) == broken


def test_imports_point_one_way():
    for layer, level in LAYERS.items():
        for path in (ROOT / "sharklab" / layer).glob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.level == 2 and node.module:
                    assert LAYERS.get(node.module.split(".")[0], -1) < level, f"{path.name} imports {node.module}"


def test_importing_and_computing_load_no_plots_or_widgets():
    code = "import sys, sharklab as sl; sl.species('sharpnose').sample(5, 1).summary(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"matplotlib", "ipywidgets", "IPython"} & set(loaded)
