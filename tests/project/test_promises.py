"""What holds for the package as a whole."""

import inspect
import json
import re
import subprocess
import sys

import pytest

from sharklab.results import Result
from tools import api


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
        ({"f": ["a=0", "b=1", "*c=2"]}, False),
        ({"f": ["a", "b=1", "e=0", "*d=1", "*c=2"], "g": []}, False),
    ],
)
def test_a_break_is_told_from_an_addition(new, broken):
    assert bool(api.breaks({"f": ["a", "b=1", "*c=2"]}, new)) == broken


def test_signatures_are_readable():
    """Evaluated, ArrayLike would fill several lines of help() with NumPy's private names."""
    for name, item in api.public().items():
        if callable(item) and not (inspect.isclass(item) and issubclass(item, Exception)):
            assert not re.search(r"numpy|typing\.|collections\.", str(inspect.signature(item))), name


def test_every_result_is_a_frozen_dataclass():
    classes = [item for item in (api.public() | api.returned()).values() if inspect.isclass(item)]
    results = [kind for kind in classes if issubclass(kind, Result)]
    assert len(results) > 25
    assert [kind for kind in results if not kind.__dataclass_params__.frozen] == []


def test_importing_and_computing_load_no_plots_or_widgets():
    code = "import sys, sharklab as sl; sl.species('sharpnose').sample(5, 1).summary(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"matplotlib", "ipywidgets", "IPython"} & set(loaded)
