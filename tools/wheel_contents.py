"""Build hook that carries the data and the lessons into the wheel.

A plain ``force-include`` of the folders would also ship checkpoints and students' results, and would
put a stale copy beside an editable install.
"""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = ["data/**/*.csv", "data/**/*.toml", "data/*.md", "data/*.txt"]
PATTERNS += ["notebooks/*.ipynb", "notebooks/*.md", "notebooks/drawings/*.svg", "notebooks/assignments/*.ipynb"]


class WheelContents(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel" or version == "editable":
            return
        root = Path(self.root)
        for pattern in PATTERNS:
            for path in root.glob(pattern):
                if ".ipynb_checkpoints" not in path.parts:
                    build_data["force_include"][str(path)] = f"sharklab/{path.relative_to(root).as_posix()}"
