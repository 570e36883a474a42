"""Reading a user's table as it was saved."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from .grids import Cell, is_workbook, text_grid, workbook_grid
from .layout import find_table
from .numerals import MISSING, marks_shown, readings
from .text import decode, read_bytes

MAX_BYTES = 50_000_000


class _Column:
    """One column's cells. Each distinct cell is read once."""

    def __init__(self, name: str, cells: Sequence[Cell], lines: Sequence[int], missing: Collection[str]) -> None:
        self.name, self.cells, self.lines = name, cells, lines
        counts = Counter(cells)
        absent = {value for text in missing for value in readings(text).values()}  # such as -999
        self.read = {cell: readings(cell) for cell in counts if str(cell).lower() not in missing and cell not in absent}
        self.words = [cell for cell, values in self.read.items() if not values]
        self.numbers = sum(counts[cell] for cell, values in self.read.items() if values)
        self.mostly_numbers = self.numbers > sum(counts[cell] for cell in self.words)
        self.marks = marks_shown(self.read.values()) if self.mostly_numbers else set()

    def _place(self, cell: Cell) -> str:
        return f"row {self.lines[self.cells.index(cell)]} of column {self.name!r} is {str(cell)[:60]!r}"

    def _number(self, cell: Cell, marks: set[str], decimal: str | None) -> float:
        values = self.read[cell]
        if decimal is not None and decimal not in values:
            raise ValueError(f"{self._place(cell)}, which is not a number with decimal={decimal!r}")
        if decimal is not None or len(set(values.values())) == 1:
            return values[decimal or next(iter(values))]
        if len(marks) != 1:
            raise ValueError(
                f"{self._place(cell)}, which could be {values['.']:.12g} or {values[',']:.12g}. "
                "Say which mark is the decimal one, with decimal='.' or decimal=','"
            )
        return values[next(iter(marks))]

    def values(self, file_marks: set[str], separator: str, decimal: str | None) -> Any:
        if self.words:
            if self.mostly_numbers:
                checks.warn(
                    f"{self._place(self.words[0])}, so that column is kept as text. Correct the cell or, if it "
                    f"means no value, pass missing=[{str(self.words[0])[:60]!r}]"
                )
            return [(f"{c:.15g}" if isinstance(c, float) else c) if c in self.read else np.nan for c in self.cells]
        marks = self.marks or file_marks
        # With nothing else to go by, 1.250 is taken at face value, except where semicolons hint at decimal commas.
        if not marks and separator != ";" and not any("," in str(cell) for cell in self.read):
            marks = {"."}
        known = {cell: self._number(cell, marks, decimal) for cell in self.read}
        numbers = np.array([known.get(cell, np.nan) for cell in self.cells])
        return (
            numbers.astype(np.int64) if np.all((numbers == np.round(numbers)) & (np.abs(numbers) < 2**53)) else numbers
        )


def _frame(columns: list[_Column], separator: str, decimal: str | None) -> pd.DataFrame:
    file_marks = set().union(*(column.marks for column in columns))
    found: dict[str, Any] = {}
    for place, column in enumerate(columns, 1):
        if not column.name and not column.read:
            continue
        unnamed, column.name = column.name in ("", "unnamed: 0"), column.name or f"column {place}"
        values = column.values(file_marks, separator, decimal)
        if unnamed and not found and getattr(values, "dtype", None) == np.int64 and len(set(values)) == len(values):
            continue  # the row numbers of R or pandas
        if column.name in found:
            raise ValueError(f"two columns are both named {column.name!r}, once letter case is ignored: rename one")
        found[column.name] = values
    return pd.DataFrame(found)


def read_table(
    path: Any,
    *,
    sheet: str | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: Iterable[Any] = (),
) -> pd.DataFrame:
    """A CSV, TSV or Excel file as people save it, with its headers trimmed and in lower case.

    Titles, empty rows and R's row numbers are passed over; an age of 21+ is 21. Every argument is needed
    only where the file leaves it open, and the error or warning then names it. The limits are 50 MB and
    5 million cells.

    Args:
        path: A path, an open file, or its bytes.
        sheet: The name of a workbook's sheet.
        header_row: Its number, counted from 1.
        separator: Between cells, such as ";".
        decimal: "." or ",".
        encoding: Such as "cp1251". Unicode is recognised; anything else is read as Western European.
        missing: More ways of writing "no value", such as [-999, "lost"].

    >>> sl.read_table(b"Survey of 2019\\n\\nAge; Length \\n0;61,5\\n21+;NA\\n")
       age  length
    0    0    61.5
    1   21     NaN
    """
    if decimal is not None:
        checks.one_of("decimal", decimal, [".", ","])
    extra = [missing] if isinstance(missing, str) or not np.iterable(missing) else missing
    absent = MISSING | {str(item).strip().lower() for item in extra}
    content, name = read_bytes(path, MAX_BYTES)
    try:
        if is_workbook(content):
            grid, separator = workbook_grid(content, sheet), ""
            as_r = False
        else:
            text = decode(content, encoding, "name its encoding, such as encoding='cp1251'")
            if text.lstrip()[:5].lower() in ("<html", "<!doc", "<?xml", "<tabl", "%pdf-"):
                raise ValueError("it is a web page or a document, not a table. Open it, and save it as .xlsx or .csv")
            grid, separator = text_grid(text, separator)
            as_r = bool(re.match(r'".*\n"|.*\n1[\t ;].*\n2[\t ;]', text))
        names, body = find_table(grid, header_row, absent, as_r)
        lines, cells = list(body), zip(*body.values(), strict=True)
        columns = [_Column(header, column, lines, absent) for header, column in zip(names, cells, strict=True)]
        return _frame(columns, separator, decimal)
    except ValueError as error:
        raise ValueError(f"cannot read {name}: {error}") from None
