"""Rerun lessons and store their outputs: ``python3 start.py refresh [01 02 ...]``.

Saving from JupyterLab stores a link to a live widget, which later opens as "model not found". This
stores each explorer as its picture instead, and leaves out what changes from machine to machine.
It then rewrites the generated pages of the docs.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from sharklab.course.lessons import lessons, run_lesson
from sharklab.widgets.layout import WIDGET_VIEW

from . import pages


def strip(notebook: Any) -> None:
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def main(starts: list[str]) -> None:
    chosen = [path for path in lessons() if path.name.startswith(tuple(starts) or "")]
    if not chosen:
        sys.exit(f"no lesson starts with {' or '.join(starts)}")
    for path in chosen:
        print(f"running {path.stem}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            notebook = run_lesson(path, Path(folder))
        strip(notebook)
        nbformat.write(notebook, path)
    pages.write()


if __name__ == "__main__":
    main(sys.argv[1:])
