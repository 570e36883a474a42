"""A published paper: its printed tables, and what is known about them."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping

import pandas as pd

from ..files.bundled import paper_folder, published
from .comparison import Cells, Explained, PrintNotes, judge
from .scorecard import Comparison, Scorecard


class Paper:
    """One of the five papers, by its name, such as "cortes-1995".

    Its inputs, misprints, readings and tolerances are in notes.toml, beside its tables. Unlike ``compare``, it does
    not raise when a value differs: its verdict says so, and the lesson runs on.

    >>> paper = sl.Paper("santander-neto-2021")
    >>> ours = {"male age at maturity": 8.62, "female age at maturity": 9.91, "longevity": 27.1}
    >>> paper.compare("growth-text", ours).counts["one off"]
    1
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._notes = tomllib.loads((paper_folder(name) / "notes.toml").read_text(encoding="utf-8"))
        self._compared: dict[str, Comparison] = {}

    def table(self, name: str, *, as_text: bool = False) -> pd.DataFrame:
        """A table as it is printed, as ``published`` gives it."""
        return published(self.name, name, as_text=as_text)

    def compare(self, table: str, computed: pd.DataFrame | Mapping[str, float]) -> Comparison:
        """Set our values beside a printed table. The figures in a paper's text may be given as a dictionary."""
        printed = self.table(table)
        notes = dict(self._notes.get(table, {}))
        for key, kind in (("left_out", Cells), ("unstated", Cells), ("explained", Explained)):
            notes[key] = [kind(**entry) for entry in notes.get(key, [])]
        if isinstance(computed, Mapping):
            computed = pd.Series(computed, name="value")
        self._compared[table] = judge(computed, printed, PrintNotes(**notes), f"{self.name} {table}")
        return self._compared[table]

    def scorecard(self) -> Scorecard:
        """The counts of every table that has been compared."""
        if not self._compared:
            raise ValueError("no table has been compared yet: run the lesson's cells from the top")
        return Scorecard(tuple(self._compared[name] for name in sorted(self._compared)))

    def __repr__(self) -> str:
        return f"Paper({self.name!r})"
