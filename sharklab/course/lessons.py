"""The lessons as files: copying them to a class, and running them without a browser."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from ..files.bundled import LESSONS

# A notebook, or a part of one, as its JSON.
Notebook: TypeAlias = dict[str, Any]


def lessons() -> list[Path]:
    return sorted(LESSONS.glob("[0-9][0-9]_*.ipynb"))


def read_lesson(path: Path) -> Notebook:
    return dict(json.loads(path.read_text(encoding="utf-8")))


def _edition(path: Path, student: bool) -> bytes:
    if not student:
        return path.read_bytes()
    notebook = read_lesson(path)
    notebook["cells"] = [cell for cell in notebook["cells"] if "solution" not in cell["metadata"].get("tags", [])]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def copy_lessons(folder: Path, student: bool | None) -> Iterator[tuple[Path, str]]:
    """Copy each lesson, and yield it with "copied", "unchanged" or "kept".

    A file that differs from both editions is somebody's work, and is kept. With ``student`` None, either
    edition is left as it is, and a missing lesson follows the edition of the others.
    """
    if folder.resolve() == LESSONS.resolve():
        if student:
            raise ValueError(f"{folder} holds the course itself: choose another folder for a student copy")
        return
    if folder.is_file():
        raise ValueError(f"{folder} is a file, but the lessons need a folder")
    folder.mkdir(parents=True, exist_ok=True)
    present = {path: (folder / path.name).read_bytes() for path in lessons() if (folder / path.name).exists()}
    for_students = student
    if for_students is None:
        for_students = bool(present) and not any(b'"solution"' in text for text in present.values())
    for path in lessons():
        target, wanted = folder / path.name, _edition(path, for_students)
        found, other = present.get(path), _edition(path, not for_students)
        if found == wanted or (found == other and student is None):
            yield target, "unchanged"
        elif found in (None, other):
            target.write_bytes(wanted)
            yield target, "copied"
        else:
            yield target, "kept"


def scorecards(notebook: Notebook) -> list[Notebook]:
    """The record of each table in a notebook's scorecard output."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    return [table for output in outputs for table in output.get("metadata", {}).get("sharklab_scorecard", [])]


def run_lesson(path: Path, folder: Path) -> Notebook:
    """The notebook, run in ``folder`` by this Python. A cell that fails raises ``ValueError``."""
    import nbformat
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    notebook = nbformat.read(path, as_version=4)
    # With no folders to search, "python3" is this interpreter, whatever kernels the user has installed.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    if os.name != "nt":  # a socket file in the folder, so that no port is opened
        manager.transport, manager.ip = "ipc", str(folder / "kernel")
    client = NotebookClient(notebook, km=manager, timeout=600, record_timing=False, store_widget_state=False)
    try:
        client.execute(cwd=str(folder), cleanup_kc=True)
    except CellExecutionError as error:
        raise ValueError(f"{path.stem}: {' '.join(error.evalue.split()) or error.ename}") from None
    return notebook
