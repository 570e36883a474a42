"""The quick way through a long, regular text: pandas cuts it into columns, with no grid of all its cells.

The start and the end of the text go through every check of rows. The rest is searched for anything that those
checks act on. If there is any, the whole text is read as a short one is, so both ways give the same table.
"""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from .. import checks
from ..progress import progress
from .cells import check_size
from .column_types import Column, PlainNumbers, TableColumns, plain_mark, plain_number
from .csv_text import lines_of, text_grid
from .headers import DITTOS, FoundTable, column_name, find_table
from .notes_and_totals import may_label_a_summary
from .written_numbers import MISSING, numeric_columns

FIRST_LINES = 520  # more than any check looks at to find the separator and the header
LAST_LINES = 50
MOST_COLUMNS = 300  # past this, the pattern of a row takes too long to compile
# Before pandas 3.1, reading a number exactly had to be asked for.
_EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}


def _sample(
    text: str, separator: str | None, header_row: int | None, declared: Collection[str]
) -> tuple[str, FoundTable] | None:
    """The separator, and the table of the first and last rows. None if the text is short, or its ends are odd."""
    start = list(islice(lines_of(text), 2 * FIRST_LINES + 1))
    if len(start) <= 2 * FIRST_LINES or "\u200b" in text or ("`" in text and "```" in text):
        return None
    ends = "".join(start[:FIRST_LINES] + list(lines_of(text[-200_000:]))[1:][-LAST_LINES:])
    with checks.quietly() as doubts:
        try:
            grid, separator, _ = text_grid(ends, separator)
            found = find_table(grid, header_row, {*MISSING, *declared}, (), False, False)
        except ValueError:
            return None
    headers = found.headers
    body = found.body
    named = all(headers[1:]) and len(set(headers) - {"column 1"}) == len(headers) <= MOST_COLUMNS
    if doubts or not named or separator not in "\0\t;|," or body[max(body)][0] == "" or 2 * min(body) > FIRST_LINES:
        return None
    return separator, found


def _without_empty_rows(text: str, first: int, separator: str) -> tuple[str, Sequence[int]]:
    """The rows from line ``first`` on, each after a line break, and the number of each one's line."""
    rows = "\n" + text.split("\n", first - 1)[-1].rstrip("\n")
    empty = re.compile(rf'\n(?:[ \t{re.escape(separator)}]|"")*(?![^\n])')
    if not empty.search(rows):
        return rows, range(first, first + rows.count("\n"))
    lines = [number for number, row in enumerate(rows.split("\n")[1:], first) if not empty.match(f"\n{row}")]
    return empty.sub("", rows), lines


def _shapes(rows: str) -> str:
    """Each distinct row once, with every digit as 1, except for a 0 that may start a number. Most tables have few."""
    codes = np.frombuffer(rows.encode(), np.uint8)
    is_digit = (codes >= ord("0")) & (codes <= ord("9"))
    becomes_one = is_digit & ((codes != ord("0")) | np.roll(is_digit | (codes == ord(".")), 1))
    content = (codes + becomes_one * (ord("1") - codes)).tobytes()
    return b"\n".join(dict.fromkeys(content.split(b"\n"))).decode()


def _still_plain(rows: str, separator: str, width: int, patterns: dict[int, str]) -> dict[int, str] | None:
    """Those of the columns' ``patterns`` that fit every row. None if a row is not ``width`` cells on one line."""
    between = re.escape(separator)
    any_cell = rf' *(?:[^{between}"\n ][^{between}\n]*|"(?:[^"\n]|"")*"|)'
    any_row = re.compile(between.join([f"({any_cell})"] * width) + r"(?![^\n])")
    place = 0
    while True:
        usual = between.join(patterns.get(column, any_cell) for column in range(width))
        if not (odd := re.compile(rf"\n(?!{usual}(?![^\n]))").search(rows, place)):
            return patterns
        if not (cells := any_row.match(rows, odd.end())):
            return None
        patterns = {column: form for column, form in patterns.items() if re.fullmatch(form, cells[column + 1])}
        place = odd.end()


def _cut(rows: str, separator: str, width: int, plain: Collection[int], mark: str) -> pd.DataFrame:
    """The ``plain`` columns as numbers, and the rest as they were typed."""
    return pd.read_csv(
        io.BytesIO(rows.encode()),
        sep=separator,
        decimal=mark,
        names=range(width),
        dtype={column: float if column in plain else object for column in range(width)},
        na_values={column: ["", "NA"] for column in plain},
        keep_default_na=False,
        skipinitialspace=" " in rows,
        **_EXACT,
    )


def long_table(
    text: str,
    separator: str | None,
    header_row: int | None,
    decimal: str | None,
    declared: Collection[str],
    as_text: Collection[str],
) -> TableColumns | None:
    """None if the text is short, if its rows are not all alike, or if one may be a total, a header or a ditto."""
    if not (sample := _sample(text, separator, header_row, declared)):
        return None
    separator, found = sample
    headers = found.headers
    body = found.body
    names = list(headers)
    if not names[0]:
        names[0] = "column 1"
    cut_at = separator.replace("\0", "\x1f")
    rows, lines = _without_empty_rows(text, min(body), cut_at)
    check_size((len(lines) + 1) * len(names))

    seen = [[str(row[place]) if place < len(row) else "" for row in body.values()] for place in range(len(names))]
    marks = [
        None if name in as_text else plain_mark(name, cells, declared) for name, cells in zip(names, seen, strict=True)
    ]
    if decimal is not None:
        mark = decimal
    else:
        mark = "," if "," in marks else "."
    # The first column may be row numbers, which are told by how they are written.
    patterns = {
        place: plain_number(own, "NA" in seen[place])
        for place, own in enumerate(marks)
        if own == "" or (own == mark != cut_at and headers[place] not in ("", "unnamed: 0"))
    }
    if mark == cut_at or (plain := _still_plain(_shapes(rows), cut_at, len(names), patterns)) is None:
        return None
    table = _cut(rows, cut_at, len(names), plain, mark)
    if len(table) != len(lines):
        return None

    numeric = numeric_columns(list(body.values())[:200], {*MISSING, *declared}) if len(plain) < len(names) else ()
    columns: list[Column] = []
    full = 0  # a summary's label is among the first two filled cells of its row
    for place, name in enumerate(progress(names, "Reading columns", len(names))):
        if place in plain:
            numbers = table.pop(place).to_numpy(copy=True)
            full += not np.isnan(numbers).any()
            columns.append(PlainNumbers(name, numbers, str(marks[place]), "NA" in seen[place], lines, declared))
            continue
        column = Column(name, list(map(str.strip, table.pop(place).tolist())), lines, declared, name in as_text)
        is_ditto = any(ditto in column.counts for ditto in DITTOS)
        if is_ditto or (full < 2 and may_label_a_summary(map(str, column.counts), place in numeric)):
            return None
        full += "" not in column.counts
        columns.append(column)
    shortest_first = sorted(zip(headers, columns, strict=True), key=lambda pair: len(pair[1].counts))
    repeats = all(header in map(column_name, column.counts) for header, column in shortest_first if header)
    return None if repeats else TableColumns(separator, headers, columns, lines, found.title, units={})
