"""The cells of a sheet, row by row, with no thought yet of their meaning."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import Self, TypeAlias

from ..progress import progress

Cell: TypeAlias = str | float
Grid: TypeAlias = dict[int, list[Cell]]  # by line or row number, without the empty ones

MAX_TABLE_CELLS = 5_000_000
DITTO = "〃"


class Unsaved(float):
    """A formula with no saved result. It stands as 0 while the table is looked for."""

    address: str

    def __new__(cls, row: int, column: int) -> Self:
        from openpyxl.utils import get_column_letter

        cell = super().__new__(cls, 0)
        cell.address = f"{get_column_letter(column)}{row}"
        return cell


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return value
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def check_size(cells: int) -> None:
    if cells > MAX_TABLE_CELLS:
        raise ValueError(f"it has more than the limit of {MAX_TABLE_CELLS:,} cells")


def to_grid(rows: Iterable[tuple[int, Iterable[object]]], expected: int = 0) -> Grid:
    """If the number of filled rows is ``expected``, a table that is too large is refused at its first wide row."""
    grid: Grid = {}
    widest = 0
    total = expected if expected > 0 else None
    for number, row in progress(rows, "Reading rows", total):
        cells = [_cell(value) for value in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            grid[number] = cells
            widest = max(widest, len(cells))
            check_size(max(len(grid), expected) * widest)
    return grid
