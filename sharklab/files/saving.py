"""Writing files so that nothing is lost."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from pathlib import Path


class ExistsError(FileExistsError, ValueError):
    """A file of that name is there already, and holds something else."""


def save(contents: Mapping[Path, bytes], overwrite: bool) -> None:
    """Write every file, or none if one is in the way. A file is replaced only once its successor is whole."""
    for path, content in contents.items():
        if path.is_dir():
            raise ValueError(f"{path} is a folder, but a file name is needed")
        if path.exists() and not overwrite and (path.stat().st_size != len(content) or path.read_bytes() != content):
            raise ExistsError(
                f"{path} already exists and is left as it is. Choose another name, or ask to overwrite it"
            )
    for path, content in contents.items():
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            partial.write_bytes(content)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
