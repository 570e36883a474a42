"""The quick way through a long, regular text: column by column, with no grid of all its cells.

The start and the end of the text go through every check of rows. The rest is searched for anything that those
checks act on. If there is any, the whole text is read as a short one is, so both ways give the same table.
"""

from __future__ import annotations

import sys
import warnings
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from ..progress import progress
from .cells import check_size
from .column_types import Column, PlainNumbers, plain_mark
from .csv_text import lines_of, rows_of, text_grid
from .headers import DITTOS, column_name, find_table
from .notes_and_totals import may_label_a_summary
from .written_numbers import MISSING, numeric_columns

END_LINES = 600  # more than any check looks at to find the separator and the header
BLOCK_ROWS = 500


@dataclass(frozen=True)
class LongTable:
    """``texts`` has each column's cells, one to a line. ``numeric`` are the places of those that are mostly numbers."""

    separator: str
    headers: list[str]
    lines: Sequence[int]
    texts: list[str]
    numeric: set[int]

    def columns(self, declared: Collection[str], as_text: Collection[str], decimal: str | None) -> list[Column] | None:
        """None if some row may be a total, a second header or a ditto."""
        columns: list[Column] = []
        full = 0  # a summary's label is among the first two filled cells of its row
        for place, text in enumerate(progress(self.texts, "Reading columns", len(self.texts))):
            name = self.headers[place] or "column 1"
            mark = None if name in as_text else plain_mark(name, text, declared)
            # The first column may be row numbers, which are told by how they are written.
            if mark == "" or (mark and decimal in (None, mark) and self.headers[place] not in ("", "unnamed: 0")):
                columns.append(PlainNumbers(name, text, mark, self.lines, declared))
                full += "\n\n" not in f"\n{text}\n"
                continue
            cells = list(map(sys.intern, map(str.strip, text.split("\n"))))
            distinct = set(cells)
            if not DITTOS.isdisjoint(distinct) or (full < 2 and may_label_a_summary(distinct, place in self.numeric)):
                return None
            full += "" not in distinct
            columns.append(Column(name, cells, self.lines, declared, name in as_text))
        repeats = (header in map(column_name, each.counts) for header, each in zip(self.headers, columns, strict=True))
        return None if all(found for found, header in zip(repeats, self.headers, strict=True) if header) else columns


def long_table(text: str, separator: str | None, header_row: int | None, declared: Collection[str]) -> LongTable | None:
    """None if the text is short, or if its rows are not all alike."""
    start = list(islice(lines_of(text), 2 * END_LINES + 1))
    if len(start) <= 2 * END_LINES or "\u200b" in text or "```" in text:
        return None
    ends = "".join(start[:END_LINES] + text[-200_000:].splitlines(keepends=True)[1:][-END_LINES:])
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        try:
            grid, separator, _ = text_grid(ends, separator)
            headers, body = find_table(grid, header_row, {*MISSING, *declared}, (), False, False)
        except ValueError:
            return None
    first = min(body)
    named = all(headers[1:]) and len(set(headers) - {"column 1"}) == len(headers)
    if doubts or not named or body[max(body)][0] == "" or len(body) < END_LINES or first > END_LINES:
        return None
    lines, pieces = array("q"), []
    rows = ((line, row) for line, row in rows_of(text, separator) if line >= first and "".join(row).strip())
    while block := dict(islice(rows, BLOCK_ROWS)):
        lines.extend(block)
        if set(map(len, block.values())) != {len(headers)}:
            return None
        check_size((len(lines) + len(grid) - len(body)) * len(headers))
        pieces.append(["\n".join(cells) for cells in zip(*block.values(), strict=True)])
    texts = ["\n".join(column) for column in zip(*pieces, strict=True)]
    if any(column.count("\n") != len(lines) - 1 for column in texts):  # a cell of several lines
        return None
    numeric = numeric_columns(list(body.values())[:200], {*MISSING, *declared})
    return LongTable(separator, headers, lines, texts, numeric)
