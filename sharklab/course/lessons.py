"""The lessons as files: copying them to a class, and running them without a browser."""

from __future__ import annotations

import asyncio
import hashlib
import json
import os
from collections.abc import Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, TypeAlias

from ..files.bundled import DATA, LESSONS
from ..files.saving import save

# A notebook, or a part of one, as its JSON.
Notebook: TypeAlias = dict[str, Any]
# The fingerprint of each file of the course, in both editions, as every release has handed it out.
HANDED_OUT = DATA / "handed_out.txt"


def lessons() -> list[Path]:
    return sorted(LESSONS.glob("[0-9][0-9]_*.ipynb"))


def read_lesson(path: Path) -> Notebook:
    return dict(json.loads(path.read_text(encoding="utf-8")))


def course_files() -> list[Path]:
    """The lessons, and the glossary and drawings that they link to."""
    return [*lessons(), *LESSONS.glob("glossary.md"), *sorted(LESSONS.glob("drawings/*.svg"))]


def edition(path: Path, student: bool) -> bytes:
    if not student or path.suffix != ".ipynb":
        return path.read_bytes()
    notebook = read_lesson(path)
    notebook["cells"] = [cell for cell in notebook["cells"] if "solution" not in cell["metadata"].get("tags", [])]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def fingerprint(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:20]


def copy_lessons(folder: Path, student: bool | None) -> Iterator[tuple[Path, str]]:
    """Copy each file of the course, and yield it with "copied", "updated", "unchanged" or "kept".

    A file that no release has handed out is somebody's work, and is kept. With ``student`` None, each lesson stays
    in the edition that it is, and a missing one follows the others.
    """
    if folder.resolve() == LESSONS.resolve():
        if student:
            raise ValueError(f"{folder} holds the course itself: choose another folder for a student copy")
        return
    if folder.is_file():
        raise ValueError(f"{folder} is a file, but the lessons need a folder")
    handed_out = {line.split()[0] for line in HANDED_OUT.read_text(encoding="utf-8").splitlines()}
    targets = {path: folder / path.relative_to(LESSONS) for path in course_files()}
    present = {path: target.read_bytes() for path, target in targets.items() if target.exists()}
    is_students = {path: b'"solution"' not in text for path, text in present.items() if path.suffix == ".ipynb"}
    usual = bool(is_students) and all(is_students.values())
    for path, target in targets.items():
        found = present.get(path)
        wanted = edition(path, is_students.get(path, usual) if student is None else student)
        if found == wanted:
            yield target, "unchanged"
        elif found is None or fingerprint(found) in handed_out:
            save({target: wanted}, overwrite=True)
            yield target, "copied" if found is None else "updated"
        else:
            yield target, "kept"


def can_encrypt(kernel_manager: Any) -> bool:
    """A kernel listens on a port of this computer. A recent Jupyter can encrypt that, and warns if it is not."""
    import zmq

    return bool(zmq.has("curve")) and "transport_encryption" in kernel_manager.class_trait_names()


def _run_to_the_end(work: Coroutine[Any, Any, object]) -> None:
    """In a loop that can watch zmq's sockets, which Windows' usual loop cannot."""
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(work)


def run_lesson(path: Path, folder: Path) -> Notebook:
    """The notebook, run in ``folder`` by this Python. A cell that fails raises ``ValueError``."""
    import nbformat
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, DeadKernelError

    notebook = nbformat.read(path, as_version=4)
    # With no folders to search, "python3" is this interpreter, whatever kernels the user has installed.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    if os.name != "nt":  # a socket file in the folder, so that no port is opened
        manager.transport = "ipc"
        manager.ip = str(folder / "kernel")
    elif can_encrypt(AsyncKernelManager):  # Windows has only ports
        manager.transport_encryption = "auto"
    client = NotebookClient(notebook, km=manager, timeout=600, record_timing=False, store_widget_state=False)
    client.coalesce_streams = True
    # In the main thread, nbclient would take over Ctrl-C, and end with a traceback.
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(_run_to_the_end, client.async_execute(cwd=str(folder), cleanup_kc=True))
        try:
            while wait([job], timeout=0.2).not_done:  # on Windows, Ctrl-C cannot end a wait that has no timeout
                pass
        finally:
            while wait([job], timeout=0.05).not_done:  # after Ctrl-C
                if kernel := getattr(manager.provisioner, "process", None):
                    kernel.kill()
            client.km = manager  # if the kill cut its clean-up short, nbclient tries again at exit, and needs this
    try:
        job.result()
    except CellExecutionError as error:
        cause = " ".join(error.evalue.split()) if error.evalue.strip() else error.ename
        raise ValueError(f"{path.stem}: {cause}") from None
    except DeadKernelError:
        raise ValueError(f"{path.stem}: Python stopped in the middle of a cell, perhaps for lack of memory") from None
    return notebook
