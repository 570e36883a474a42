"""Writing files so that nothing is lost."""

from __future__ import annotations

import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


class ExistsError(FileExistsError, ValueError):
    """A file of that name is there already, and holds something else."""


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows does not delete a read-only file
    with suppress(OSError):
        path.unlink()


class _Replacement:
    """The steps that put one file in place, and the way back."""

    def __init__(self, path: Path) -> None:
        self.target = path.resolve()
        self.new = self.target.with_name(f".{secrets.token_hex(6)}.part")
        self.old = self.new.with_suffix(".old")
        self.is_set_aside = False
        self.is_created = False

    def write(self, content: bytes) -> None:
        self.target.parent.mkdir(parents=True, exist_ok=True)
        self.new.write_bytes(content)
        if self.target.exists():
            self.new.chmod(self.target.stat().st_mode)

    def put_in_place(self, keep_old: bool) -> None:
        existed = self.target.exists()
        if existed and keep_old:
            self.target.replace(self.old)
            self.is_set_aside = True
        self.new.replace(self.target)
        self.is_created = not existed

    def undo(self) -> str:
        """Empty, or a sentence on where the earlier file is if it cannot be put back."""
        _remove(self.new)
        if self.is_created:
            _remove(self.target)
        if self.is_set_aside:
            try:
                self.old.replace(self.target)
            except OSError:
                return f" The earlier {self.target.name} is now {self.old}."
        return ""


def _check_free(contents: Mapping[Path, bytes], overwrite: bool) -> None:
    for path, content in contents.items():
        if path.is_dir():
            raise ValueError(f"{path} is a folder, but a file name is needed")
        if path.exists() and not overwrite and (path.stat().st_size != len(content) or path.read_bytes() != content):
            raise ExistsError(
                f"{path} already exists and is left as it is. Choose another name, or ask to overwrite it"
            )


def save(contents: Mapping[Path, bytes], overwrite: bool) -> None:
    """Write every file, or none. No file is replaced until all the new ones are whole."""
    _check_free(contents, overwrite)
    replacements = {path: _Replacement(path) for path in contents}
    try:
        for path, replacement in replacements.items():
            replacement.write(contents[path])
        for number, path in enumerate(replacements, 1):
            # Nothing can fail after the last file, so it is replaced in one step.
            replacements[path].put_in_place(keep_old=number < len(replacements))
    except BaseException as error:
        stranded = "".join(replacement.undo() for replacement in reversed(replacements.values()))
        if not isinstance(error, OSError):
            raise
        names = " and ".join(each.name for each in contents)
        cause = str(error) if error.strerror is None else error.strerror
        problem = f"cannot save {names}.{stranded} {cause}"
        if isinstance(error, PermissionError) and any(each.exists() for each in contents):
            problem += ". If it is open in another program, such as Excel, close it there and try again"
        raise OSError(error.errno, problem, str(path)) from None
    for replacement in replacements.values():
        _remove(replacement.old)
