"""The lessons as students meet them: how long each takes to run, and to follow a slider."""

import contextlib
import io
import statistics
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sharklab as sl
from sharklab.course.lessons import lessons, read_lesson, run_lesson

from .measure import Row, seconds


def _explorers(path: Path) -> list[sl.Explorer]:
    from IPython.core.interactiveshell import InteractiveShell

    shell: Any = InteractiveShell.instance()
    shown = []
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in read_lesson(path)["cells"]:
            if cell["cell_type"] == "code":
                outcome = shell.run_cell("".join(cell["source"]))
                outcome.raise_error()
                shown.append(outcome.result)
    return [item for item in shown if isinstance(item, sl.Explorer)]


def _moves(explorer: sl.Explorer) -> Iterator[float]:
    """Seconds for each of ten moves along each slider."""
    for name, control in explorer.controls.items():
        if isinstance(control, sl.Slider):
            explorer.reset()
            for value in np.linspace(control.low, control.high, 10):
                start = time.perf_counter()
                explorer.set(**{name: value})
                yield time.perf_counter() - start


def rows() -> Iterator[Row]:
    whole = {}
    for path in lessons():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            whole[path.name[:2]] = seconds(partial(run_lesson, path, Path(folder)), 1)
            times = [1000 * taken for explorer in _explorers(path) for taken in _moves(explorer)]
        median, slow = statistics.median(times), float(np.quantile(times, 0.9))
        measured = f"{median:.0f} ms; 90% within {slow:.0f} ms"
        yield Row(f"Slider move to new picture, lesson {path.name[:2]}", "150 ms", measured, slow <= 150)
    slowest = max(whole, key=whole.__getitem__)
    measured = f"{whole[slowest]:.0f} s (lesson {slowest})"
    yield Row("Running the slowest lesson", "under 30 s", measured, whole[slowest] < 30)
