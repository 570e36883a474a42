"""Rerun lessons and store their outputs: ``python3 start.py refresh [01 02 ...]``.

It stores each explorer as its picture, leaves out what changes from machine to machine, and stops if a
printed value is not reproduced. It then records the lessons' fingerprints and rewrites the generated docs.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from sharklab.course.lessons import HANDED_OUT, course_files, edition, fingerprint, lessons, run_lesson
from sharklab.course.reproduction import comparisons, problems
from sharklab.widgets.saved_pictures import remove_live_widgets

from . import pages


def strip(notebook: Any) -> None:
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in ("tags", "jupyter") if cell.metadata.get(key)}
    remove_live_widgets(notebook)


def record_fingerprints() -> None:
    """Add today's files to those that are committed, so that ``sharklab lessons`` may later update them."""
    committed = subprocess.run(["git", "show", f"HEAD:./{HANDED_OUT.name}"], cwd=HANDED_OUT.parent, capture_output=True)
    lines = (committed.stdout or HANDED_OUT.read_bytes()).decode().splitlines()
    lines += [
        f"{fingerprint(edition(path, student))} {path.name}" for path in course_files() for student in (False, True)
    ]
    HANDED_OUT.write_bytes("".join(f"{line}\n" for line in dict.fromkeys(lines)).encode())


def main(starts: list[str]) -> None:
    chosen = [path for path in lessons() if path.name.startswith(tuple(starts) or "")]
    if not chosen:
        sys.exit(f"no lesson starts with {' or '.join(starts)}")
    for path in chosen:
        print(f"running {path.stem}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            notebook = run_lesson(path, Path(folder))
        if failure := problems(comparisons(notebook)):
            sys.exit(f"{path.name} is left as it was. {failure}")
        strip(notebook)
        nbformat.write(notebook, path)
    record_fingerprints()
    pages.write()


if __name__ == "__main__":
    main(sys.argv[1:])
