"""What a table of specimens tells its user: how it was read, which animals were set aside, and which look odd."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ..inputs.evidence import Evidence
from ..messages import Message, Remedy, Wording
from ..results import Result, Table
from ..units import MEASURE_WORDS
from .specimen_columns import COLUMN_NAMES
from .specimen_slips import likely_slips
from .specimen_table import SpecimenTable

MOST_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False)
class SpecimenSummary(Result):
    """The fields of ``Specimens``, which describes them, and all that it shows."""

    name: str
    taken: Mapping[str, Any]
    _table: SpecimenTable
    _warnings: tuple[str, ...]

    @property
    def animals(self) -> pd.DataFrame:
        """The sex, age, length in cm, maturity and litter of each row that is used."""
        return self._table.animals.copy()

    def _with_identities(self, reasons: Iterable[tuple[int, str]]) -> pd.DataFrame:
        return pd.DataFrame(reasons, columns=["row", "why"]).set_index("row").join(self._table.identities)

    @property
    def set_aside(self) -> pd.DataFrame:
        """Each animal that is left out of some or all of the fits, by its number: why, and how to find it."""
        return self._with_identities(self._table.set_aside)

    @cached_property
    def _slips(self) -> dict[int, str]:
        return dict(sorted(likely_slips(self._table.animals, self._table.other_lengths)))

    @property
    def suspects(self) -> pd.DataFrame:
        """The animals that look like typing mistakes. They stay in the fits until you name them in ``leave_out``."""
        return self._with_identities(self._slips.items())

    def _animal(self, number: int, *, with_length: bool = False) -> str:
        """Such as "Animal 21 (row 24 of the sheet, tag K17)"."""
        known = self._table.identities.astype(object).loc[number].dropna()
        forms = {"sheet row": "row {} of the sheet", "tag": "tag {}"}
        if with_length:
            forms["length"] = "length {}"
        details = [form.format(str(known[key]).removesuffix(".0")) for key, form in forms.items() if key in known]
        return f"Animal {number} ({', '.join(details)})" if details else f"Animal {number}"

    def to_frame(self) -> pd.DataFrame:
        """For each kind of data, its column and how many females and males have it."""
        rows = {}
        for role in COLUMN_NAMES:
            present = self._table.animals.loc[self._table.animals[role].notna(), "sex"]
            counts = {"females": present.eq("female").sum(), "males": present.eq("male").sum()}
            column = "none" if self.taken[role] is None else self.taken[role]
            rows[role] = {"column": column, **counts}
        return pd.DataFrame(rows).T

    def _title(self) -> str:
        name = self.name
        if not name:
            name = "Specimens"
        return f"{name}: {len(self._table.animals):,} animals"

    def _how_it_was_read(self) -> list[str]:
        measure = MEASURE_WORDS[self.taken["measure"]]
        unit = {"in": "inches", "ft": "feet"}.get(self.taken["unit"], self.taken["unit"])
        notes = [f"Lengths are read as {unit}. Results are in cm of {measure}."]
        if self.taken["mature_from"] is not None:
            notes.append(f"Animals are mature from stage {self.taken['mature_from']}.")
        if self.taken["unstaged"]:
            notes.append(f"These stages count as not examined: {', '.join(map(str, self.taken['unstaged']))}.")
        return notes

    def _left_out_by_the_user(self) -> list[str]:
        numbers = self._table.left_out
        return [f"{self._animal(number, with_length=True)} is left out, as you asked." for number in numbers[:50]]

    def _slip_message(self, number: int) -> Message:
        already = self._table.left_out
        problem = f"{self._animal(number)} may be a typing mistake, but is used. {self._slips[number]}"
        return Message(problem, Remedy("leave_out", (sorted([*already, number]),), "To leave it out"))

    @property
    def notes(self) -> tuple[str, ...]:
        """How the table was read, what was set aside, and what looks odd."""
        notes = self._how_it_was_read()
        left_out = set(self._table.left_out)
        reasons = Counter(why for number, why in self._table.set_aside if number not in left_out)
        for why, count in reasons.most_common(6):
            notes.append(f"{count:,} {'animal' if count == 1 else 'animals'}: {why}")
        notes += self._left_out_by_the_user()
        notes += map(self._slip_message, list(self._slips)[:MOST_SHOWN])
        if len(self._slips) > MOST_SHOWN:
            notes.append(f"{len(self._slips):,} animals look odd in all.")
        return (*notes, *self._table.remarks)

    def worded(self, wording: Wording) -> Table:
        """What it shows, for a reader who gives its arguments in another way than in Python."""
        return Table(self._title(), self.to_frame(), [Message.of(note).worded(wording) for note in self.notes])

    def _notes(self) -> list[str]:
        if self._table.set_aside or self._slips:
            return [*self.notes, "In Python, .set_aside and .suspects list those animals."]
        return list(self.notes)

    def _evidence(self) -> Evidence:
        """What a report tells its reviewer of the table."""
        notes = (*self._how_it_was_read(), *self._left_out_by_the_user(), *self._table.remarks)
        warnings = (*self._warnings, *map(self._slip_message, self._slips))
        return Evidence(left_out=self._table.set_aside, notes=notes, table_warnings=warnings)
