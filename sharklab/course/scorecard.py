"""The outcome of comparing a table with the print, and how it is shown."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict, dataclass

import pandas as pd

from ..results import Result, escape

# Each status has a sign and a word as well as a tint, which is faint enough for light and dark themes.
MARKS = {"match": "✓", "rounding": "≈", "explained": "†", "differs": "✗"}
TINTS = {"rounding": "86,180,233", "explained": "230,159,0", "differs": "213,94,0"}


@dataclass(frozen=True)
class Verdict:
    """One printed number, and what became of it."""

    row: str
    column: str
    printed: str
    computed: float
    shown: str
    status: str
    tolerance: float | None = None
    reason: str = ""
    reading: str = ""


def count_line(name: str, counts: dict[str, int]) -> str:
    return (
        f"{name}: {counts['values']} values, {counts['match']} match, {counts['rounding']} rounding, "
        f"{counts['explained']} explained, {counts['differ']} differ"
    )


def total_line(tables: list[dict[str, int]]) -> str:
    total = {key: sum(counts[key] for counts in tables) for key in tables[0]}
    agree = total["match"] + total["rounding"]
    return (
        f"Of {total['values']} printed numbers, {agree} are reproduced ({total['unstated']} of them only under "
        f"a reading that the paper does not state), {total['explained']} are explained and "
        f"{total['differ']} remain."
    )


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """What ``compare`` returns: every printed number of one table beside ours."""

    name: str
    cells: tuple[Verdict, ...]
    row_title: str = ""

    @property
    def counts(self) -> dict[str, int]:
        """How many values match, are rounding, are explained, differ, and need an unstated reading."""
        found = Counter(cell.status for cell in self.cells)
        return {
            "values": len(self.cells) - found["left out"],
            **{status: found[status] for status in ("match", "rounding", "explained")},
            "differ": found["differs"],
            "unstated": sum(bool(cell.reading) and cell.status in ("match", "rounding") for cell in self.cells),
        }

    def to_frame(self) -> pd.DataFrame:
        """One row for each printed number."""
        return pd.DataFrame(map(asdict, self.cells)).drop(columns="shown")

    def _reasons(self, status: str) -> list[str]:
        return list(dict.fromkeys(cell.reason for cell in self.cells if cell.status == status))

    def _readings(self) -> list[str]:
        return list(dict.fromkeys(cell.reading for cell in self.cells if cell.reading))

    def __repr__(self) -> str:
        notes = [f"†{number} {reason}" for number, reason in enumerate(self._reasons("explained"), 1)]
        return "\n".join([count_line(self.name, self.counts), *notes])

    def _cell_html(self, cell: Verdict | None) -> str:
        if cell is None:
            return "<td></td>"
        if cell.status == "left out":
            return f"<td><i>{escape(cell.printed)}</i></td>"
        mark = MARKS[cell.status]
        if cell.status == "explained":
            mark += str(self._reasons("explained").index(cell.reason) + 1)
        tint = f' style="background-color:rgba({TINTS[cell.status]},0.3)"' if cell.status in TINTS else ""
        return f"<td{tint}>{escape(cell.printed)}<br>{mark}&nbsp;<b>{cell.shown}</b></td>"

    def _repr_html_(self) -> str:
        cells = {(cell.row, cell.column): cell for cell in self.cells}
        rows = dict.fromkeys(cell.row for cell in self.cells)
        widest = max(([column for r, column in cells if r == row] for row in rows), key=len, default=[])
        columns = dict.fromkeys([*widest, *(cell.column for cell in self.cells)])
        head = "".join(f"<th>{escape(label)}</th>" for label in [self.row_title, *columns])
        body = "".join(
            f"<tr><th>{escape(row)}</th>{''.join(self._cell_html(cells.get((row, c))) for c in columns)}</tr>\n"
            for row in rows
        )
        sampled = any(cell.tolerance is not None for cell in self.cells)
        notes = [
            "Printed above, computed below in bold. "
            f"✓ match{' (within the Monte Carlo tolerance)' if sampled else ''}; "
            "≈ rounding, one off in the last digit; † explained; ✗ differs.",
            *repr(self).splitlines()[1:],
            *(f"Reading that the paper does not state: {reading}" for reading in self._readings()),
            *(f"In italics, not checked. {reason}" for reason in self._reasons("left out")),
        ]
        return (
            f"<p><b>{escape(count_line(self.name, self.counts))}</b></p>"
            '<div style="max-height:52em;overflow:auto">'
            f'<table class="dataframe" style="table-layout:auto"><thead><tr>{head}</tr></thead>\n'
            f"<tbody>{body}</tbody></table></div>"
            f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in notes)}</ul>"
        )


@dataclass(frozen=True, repr=False)
class Scorecard(Result):
    """What ``scorecard`` returns: a line of counts for each table of a paper."""

    tables: tuple[Comparison, ...]

    def to_frame(self) -> pd.DataFrame:
        """The counts, one row for each table."""
        return pd.DataFrame([table.counts for table in self.tables], [table.name for table in self.tables])

    def _title(self) -> str:
        return "Scorecard"

    def _notes(self) -> list[str]:
        return [total_line([table.counts for table in self.tables])]

    def _shown(self) -> pd.DataFrame:
        return self.to_frame().rename(columns={"unstated": "need an unstated reading"})

    def __repr__(self) -> str:
        return "\n".join([*(count_line(table.name, table.counts) for table in self.tables), *self._notes()])

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, object]]:
        """The metadata lets the command line and the docs read a scorecard out of a notebook."""
        record = [
            {
                "name": table.name,
                "counts": table.counts,
                "readings": table._readings(),
                "left_out": table._reasons("left out"),
                "explained": {
                    reason: [[c.row, c.column, c.printed, c.shown] for c in table.cells if c.reason == reason]
                    for reason in table._reasons("explained")
                },
            }
            for table in self.tables
        ]
        return {"text/plain": repr(self), "text/html": self._repr_html_()}, {"sharklab_scorecard": record}


def scorecard(*comparisons: Comparison) -> Scorecard:
    """The counts of several comparisons together, with which a paper's lesson ends."""
    if not comparisons or not all(isinstance(item, Comparison) for item in comparisons):
        raise ValueError("scorecard takes one or more results of compare")
    return Scorecard(comparisons)
