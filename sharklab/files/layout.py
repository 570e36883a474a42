"""Finding the table within a grid: its header, and the rows that are data."""

import re
from collections.abc import Collection
from itertools import islice

from .. import checks
from .grids import Cell, Grid
from .numerals import readings

_UNITS = re.compile(r"[(\[].*[)\]]|[mc]?m|k?g|y|yrs?|years?|months?|%|°c|[-–—]+|", flags=re.I)
_TOTALS = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?", flags=re.I)


def _name(cell: Cell) -> str:
    return " ".join((f"{cell:g}" if isinstance(cell, float) else cell).lower().split())


def _is_word(cell: Cell, missing: Collection[str]) -> bool:
    return isinstance(cell, str) and cell.lower() not in missing and not readings(cell)


def _numeric_columns(rows: list[list[Cell]], missing: Collection[str]) -> set[int]:
    """The columns in which numbers outnumber words."""
    balance: dict[int, int] = {}
    for row in rows:
        for column, cell in enumerate(row):
            balance[column] = balance.get(column, 0) + (-1 if _is_word(cell, missing) else bool(readings(cell)))
    return {column for column, lead in balance.items() if lead > 0}


def _header_line(grid: Grid, missing: Collection[str]) -> int:
    """The fullest of the rows above the first one of data."""
    top = dict(islice(grid.items(), 200))
    rows = list(top.values())
    numeric = _numeric_columns(rows[len(rows) // 2 :], missing)
    above: list[int] = []
    usual = sorted(map(len, rows))[len(rows) // 2]
    for line, row in top.items():
        cells = [row[column] for column in numeric if column < len(row)]
        numbers, words = sum(bool(readings(cell)) for cell in cells), sum(_is_word(cell, missing) for cell in cells)
        # A line such as "Year,2019" above the table has a number too, but it is short, and so is all before it.
        headed = any(2 * len(top[earlier]) > usual for earlier in above)
        if numbers and (headed or not words) and (headed or 2 * len(row) > usual) and not str(row[0]).startswith("#"):
            break
        above.append(line)
    if not above:
        raise ValueError(
            f"row {next(iter(top))} holds data, but a header is needed: add one, or point to it with header_row="
        )

    def fullness(line: int) -> tuple[bool, int, int]:
        words = sum(_is_word(cell, missing) for cell in top[line])
        filled = sum(bool(readings(cell)) for cell in top[line]) + words
        return bool(words) and not re.match(r"#\s*\S", str(top[line][0])), min(filled, max(usual, 1)), words

    best = max(map(fullness, above))
    tied = [line for line in above if fullness(line) == best and not _is_units(top[line])] or above
    if numeric and len(tied) > 1 and tied[-1] - tied[-2] == 1 and usual > 1:
        raise ValueError(f"rows {tied[-2]} and {tied[-1]} could each be the header: choose with header_row={tied[-1]}")
    return tied[-1] if numeric else tied[0]


def _is_units(row: list[Cell]) -> bool:
    return all(_UNITS.fullmatch(str(cell)) for cell in row)


def _without_footer(body: Grid, width: int, missing: Collection[str]) -> Grid:
    """Drop notes and totals from below the data, and say so."""
    lines, dropped = list(body), []
    numeric = _numeric_columns([body[line] for line in lines[:200]], missing)
    while len(lines) > 1:
        first, *rest = body[lines[-1]]
        apart = lines[-1] - lines[-2] > 1 or str(first).startswith("#")
        is_note = width > 1 and not rest and _is_word(first, missing) and (0 in numeric or apart)
        if not is_note and not _TOTALS.fullmatch(str(first)):
            break
        dropped.append(lines.pop())
    if dropped:
        shown = ", ".join(f"{line} ({str(body[line][0])[:40]!r})" for line in dropped[:-4:-1])
        checks.warn(f"{len(dropped)} of the last rows are notes or totals, and are left out: row {shown}")
    return {line: body[line] for line in lines}


def find_table(grid: Grid, header_row: int | None, missing: Collection[str], as_r: bool) -> tuple[list[str], Grid]:
    """The names of the columns, and the rows below them, each as long as the names.

    R gives its row names no header. A short header can also mean decimal commas that split their cells, so
    it is taken for R's only ``as_r``: where the rows start with a quoted cell, or with 1, 2... and no comma.
    """
    if not grid:
        raise ValueError("it is empty")
    top = _header_line(grid, missing) if header_row is None else checks.whole("header_row", header_row, 1)
    if top not in grid:
        raise ValueError(f"header_row is {top}, but that row is empty. Rows are counted from 1")
    names = [_name(cell) for cell in grid[top]]
    body = {line: row for line, row in grid.items() if line > top and (len(row) != len(names) or row != grid[top])}
    if (
        body
        and _is_units(first := body[min(body)])
        and (max(map(len, map(str, first))) > 1 or not "".join(map(str, first)).strip("-–—"))
    ):
        checks.warn(f"row {min(body)} gives units, and is left out: {', '.join(map(str, first))}")
        del body[min(body)]
    body = _without_footer(body, len(names), missing)
    if not body:
        raise ValueError(f"it has a header, on row {top}, but no rows of data")
    if too_long := [line for line, row in body.items() if len(row) > len(names)]:
        named = as_r and len({row[0] for row in body.values()}) == len(body)
        if not named or max(map(len, body.values())) > len(names) + 1 or 2 * len(too_long) <= len(body):
            raise ValueError(
                f"row {too_long[0]} has {len(body[too_long[0]])} cells, but the header on row {top} has {len(names)}. "
                "Name every column, put quotes round a cell that holds the separator, or set separator= or header_row="
            )
        names.insert(0, "")
    return names, {line: row + [""] * (len(names) - len(row)) for line, row in body.items()}
